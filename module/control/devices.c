// SPDX-License-Identifier: GPL-2.0
/*
 * The list of devices, and /sys/class/lcp-control, which changes it.
 */
#include <linux/xarray.h>

#include "compat.h"
#include "debugfs.h"
#include "device.h"
#include "devices.h"
#include "parse.h"
#include "sysfs.h"

static int major;
static DEFINE_XARRAY_ALLOC(devices);
static DEFINE_MUTEX(devices_lock);

static struct lcp_device *bring_up(int id)
{
	struct lcp_device *device = lcp_device_create(major, id);
	int err;

	if (IS_ERR(device))
		return device;
	/* First, so that whoever sees the disk arrive finds its files. */
	lcp_debugfs_add(device);
	err = lcp_device_publish(device, lcp_disk_groups);
	if (!err)
		return device;
	lcp_debugfs_remove(device);
	lcp_device_destroy(device);
	return ERR_PTR(err);
}

static void take_down(struct lcp_device *device)
{
	lcp_debugfs_remove(device);
	lcp_device_unpublish(device);
	lcp_device_destroy(device);
}

/* Returns the new device's number. */
static int add_device(void)
{
	struct lcp_device *device;
	int err;
	u32 id;

	mutex_lock(&devices_lock);
	err = xa_alloc(&devices, &id, NULL, XA_LIMIT(0, LCP_MAX_DEVICES - 1), GFP_KERNEL);
	if (err) {
		err = err == -EBUSY ? -ENOSPC : err;
		goto unlock;
	}
	device = bring_up(id);
	if (IS_ERR(device)) {
		xa_erase(&devices, id);
		err = PTR_ERR(device);
		goto unlock;
	}
	/* The entry is reserved, so this cannot fail. */
	xa_store(&devices, id, device, GFP_KERNEL);
unlock:
	mutex_unlock(&devices_lock);
	return err ?: (int)id;
}

static ssize_t hot_add_show(LCP_CLASS_ATTR_CONST struct class *class,
			    LCP_CLASS_ATTR_CONST struct class_attribute *attr,
			    char *buf)
{
	int id = add_device();

	return id < 0 ? id : sysfs_emit(buf, "%d\n", id);
}

/* Reading it creates a device, so it is root's alone. */
static struct class_attribute class_attr_hot_add = __ATTR_RO_MODE(hot_add, 0400);

static ssize_t hot_remove_store(LCP_CLASS_ATTR_CONST struct class *class,
				LCP_CLASS_ATTR_CONST struct class_attribute *attr,
				const char *buf, size_t length)
{
	struct lcp_device *device;
	u64 id;
	int err;

	if (lcp_parse_number(buf, INT_MAX, &id))
		return -EINVAL;

	mutex_lock(&devices_lock);
	device = xa_load(&devices, id);
	err = device ? lcp_device_retire(device) : -ENODEV;
	if (!err) {
		xa_erase(&devices, id);
		take_down(device);
	}
	mutex_unlock(&devices_lock);
	return err ?: length;
}
static CLASS_ATTR_WO(hot_remove);

static struct attribute *control_attrs[] = {
	&class_attr_hot_add.attr,
	&class_attr_hot_remove.attr,
	NULL
};
ATTRIBUTE_GROUPS(control);

static struct class control_class = {
	.name		= "lcp-control",
	.class_groups	= control_groups,
};

static void destroy_devices(void)
{
	struct lcp_device *device;
	unsigned long id;

	mutex_lock(&devices_lock);
	xa_for_each(&devices, id, device)
		take_down(device);
	xa_destroy(&devices);
	mutex_unlock(&devices_lock);
}

int __init lcp_devices_init(unsigned int nr_devices)
{
	int err;

	if (nr_devices > LCP_MAX_DEVICES)
		return -EINVAL;
	major = register_blkdev(0, KBUILD_MODNAME);
	if (major < 0)
		return major;
	while (nr_devices--) {
		err = add_device();
		if (err < 0)
			goto destroy_devices;
	}
	err = class_register(&control_class);
	if (err)
		goto destroy_devices;
	return 0;

destroy_devices:
	destroy_devices();
	unregister_blkdev(major, KBUILD_MODNAME);
	return err;
}

void lcp_devices_exit(void)
{
	class_unregister(&control_class);
	destroy_devices();
	unregister_blkdev(major, KBUILD_MODNAME);
}
