// SPDX-License-Identifier: GPL-2.0
/*
 * A device's life: created, given a size, reset any number of times, destroyed.
 */
#include <linux/file.h>
#include <linux/part_stat.h>
#include <linux/slab.h>

#include "assemble.h"
#include "device.h"
#include "format/md_set.h"
#include "frontend/block_device.h"
#include "frontend/line_device.h"

static const struct lcp_settings default_settings = {
	.format = LCP_FORMAT_LCP,
	.classes = LCP_CLASSES_FINE,
	.md_cache_entries = LCP_MD_DEFAULT_ENTRIES,
	.recomp_formats = { [0 ... LCP_MAX_PRIORITY - 1] = LCP_NR_FORMATS },
	.backing.compressed = true,
};

struct lcp_device *lcp_device_create(int major, int id)
{
	struct lcp_device *device = kzalloc(sizeof(*device), GFP_KERNEL);
	int err = device ? lcp_nodes_init(&device->nodes, major, id, &lcp_block_ops) : -ENOMEM;

	if (err) {
		kfree(device);
		return ERR_PTR(err);
	}
	init_rwsem(&device->config_lock);
	device->settings = default_settings;
	return device;
}

int lcp_device_publish(struct lcp_device *device, const struct attribute_group **sysfs)
{
	int err = device_add_disk(NULL, device->nodes.disk, sysfs);

	if (err)
		return err;
	err = lcp_lines_add(&device->nodes);
	if (err)
		del_gendisk(device->nodes.disk);
	return err;
}

void lcp_device_unpublish(struct lcp_device *device)
{
	lcp_lines_remove(&device->nodes);
	del_gendisk(device->nodes.disk);
}

int lcp_device_set_size(struct lcp_device *device, u64 bytes)
{
	struct lcp_nodes *nodes = &device->nodes;
	struct lcp_store *store;
	int err = -EBUSY;

	down_write(&device->config_lock);
	if (!nodes->store && !nodes->dying) {
		store = lcp_store_create(nodes->disk->disk_name,
					 DIV_ROUND_UP(bytes, LCP_PAGE_SIZE),
					 &device->settings);
		if (store)
			lcp_nodes_attach(nodes, store);
		err = store ? 0 : -ENOMEM;
	}
	up_write(&device->config_lock);
	return err;
}

struct lcp_store *lcp_device_hold_store(struct lcp_device *device)
{
	struct lcp_store *store;

	down_read(&device->config_lock);
	store = device->nodes.store;
	if (store)
		atomic_inc(&store->holders);
	up_read(&device->config_lock);
	return store;
}

static void drop_contents(struct lcp_device *device, struct lcp_store *store)
{
	lcp_deferred_stop(&device->nodes.deferred);
	if (store)
		lcp_store_destroy(store);
	if (device->settings.backing.file)
		fput(device->settings.backing.file);
	device->settings = default_settings;
}

static int reset(struct lcp_device *device, bool retire)
{
	struct lcp_store *store;
	int err;

	down_write(&device->config_lock);
	store = device->nodes.store;
	err = lcp_nodes_detach(&device->nodes, retire);
	if (!err) {
		drop_contents(device, store);
		part_stat_set_all(device->nodes.disk->part0, 0);
	}
	up_write(&device->config_lock);
	return err;
}

int lcp_device_reset(struct lcp_device *device)
{
	return reset(device, false);
}

int lcp_device_retire(struct lcp_device *device)
{
	return reset(device, true);
}

void lcp_device_destroy(struct lcp_device *device)
{
	/* Only when the module unloads is there a store left. */
	drop_contents(device, device->nodes.store);
	lcp_nodes_destroy(&device->nodes);
	kfree(device);
}
