// SPDX-License-Identifier: GPL-2.0
/*
 * /sys/block/lcpN. What zram also has keeps zram's spelling, units and columns.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/device.h>
#include <linux/sysfs.h>

#include "backing/backing.h"
#include "format/md_set.h"
#include "frontend/owner.h"
#include "parse.h"
#include "store/assemble.h"
#include "sysfs.h"

int lcp_emit_choices(char *buf, int length, const char *(*name)(unsigned int),
		     unsigned int chosen)
{
	unsigned int choice;

	for (choice = 0; name(choice); choice++)
		length += sysfs_emit_at(buf, length,
					choice == chosen ? "[%s]%c" : "%s%c",
					name(choice), name(choice + 1) ? ' ' : '\n');
	return length;
}

static ssize_t disksize_show(struct device *dev, struct device_attribute *attr,
			     char *buf)
{
	return sysfs_emit(buf, "%llu\n",
			  (u64)get_capacity(dev_to_disk(dev)) << SECTOR_SHIFT);
}

static ssize_t disksize_store(struct device *dev, struct device_attribute *attr,
			      const char *buf, size_t length)
{
	u64 bytes;

	if (lcp_parse_size(buf, &bytes) || !bytes)
		return -EINVAL;
	return lcp_device_set_size(to_lcp(dev), bytes) ?: length;
}
static DEVICE_ATTR_RW(disksize);

static ssize_t initstate_show(struct device *dev, struct device_attribute *attr,
			      char *buf)
{
	return sysfs_emit(buf, "%d\n", !!lcp_frontend_store(&to_lcp(dev)->front));
}
static DEVICE_ATTR_RO(initstate);

static ssize_t reset_store(struct device *dev, struct device_attribute *attr,
			   const char *buf, size_t length)
{
	u64 number;

	if (lcp_parse_number(buf, U16_MAX, &number) || !number)
		return -EINVAL;
	return lcp_device_reset(to_lcp(dev)) ?: length;
}
static DEVICE_ATTR_WO(reset);

static ssize_t comp_algorithm_show(struct device *dev,
				   struct device_attribute *attr, char *buf)
{
	return lcp_emit_choices(buf, 0, lcp_format_name_or_alias,
				READ_ONCE(to_lcp(dev)->settings.format));
}

static ssize_t comp_algorithm_store(struct device *dev,
				    struct device_attribute *attr,
				    const char *buf, size_t length)
{
	int format = lcp_parse_format(buf);
	struct lcp_device *device = to_lcp(dev);
	int err = format < 0 ? format : lock_before_init(device);

	if (err)
		return err;
	lcp_device_set_format(device, format);
	up_write(&device->config_lock);
	return length;
}
static DEVICE_ATTR_RW(comp_algorithm);

static int check_parameter(void *unused, const char *key, char *value)
{
	u64 priority;
	int number;

	if (!value || !*value)
		return -EINVAL;
	if (lcp_parse_is(key, "algo"))
		return lcp_parse_format(value) < 0 ? -EINVAL : 0;
	if (lcp_parse_is(key, "priority"))
		return lcp_parse_number(value, LCP_MAX_PRIORITY, &priority);
	if (lcp_parse_is(key, "level") || lcp_parse_is(key, "deflate.winbits"))
		return kstrtoint(value, 10, &number) ? -EINVAL : 0;
	return 0;
}

static int report_parameter(void *disk_name, const char *key, char *value)
{
	if (!lcp_parse_is(key, "algo") && !lcp_parse_is(key, "priority"))
		pr_info("%s: algorithm_params: %.32s is ignored; the formats choose their own effort and dictionaries\n",
			(const char *)disk_name, key);
	return 0;
}

/* zram takes any key, so scripts may give some that neither driver knows. */
static ssize_t algorithm_params_store(struct device *dev, struct device_attribute *attr,
				      const char *buf, size_t length)
{
	int err = lcp_parse_words(buf, check_parameter, NULL);

	if (!err && lcp_frontend_store(&to_lcp(dev)->front))
		err = -EBUSY;
	return err ?: lcp_parse_words(buf, report_parameter, dev_to_disk(dev)->disk_name) ?: length;
}
static DEVICE_ATTR_WO(algorithm_params);

static ssize_t size_classes_show(struct device *dev,
				 struct device_attribute *attr, char *buf)
{
	return lcp_emit_choices(buf, 0, lcp_size_classes_name,
				READ_ONCE(to_lcp(dev)->settings.classes));
}

static ssize_t size_classes_store(struct device *dev,
				  struct device_attribute *attr,
				  const char *buf, size_t length)
{
	int classes = lcp_parse_choice(buf, lcp_size_classes_name);
	struct lcp_device *device = to_lcp(dev);
	int err = classes < 0 ? classes : lock_before_init(device);

	if (err)
		return err;
	device->settings.classes = classes;
	up_write(&device->config_lock);
	return length;
}
static DEVICE_ATTR_RW(size_classes);

static const char *share_name(unsigned int share)
{
	static const char *const names[] = {
		[LCP_SHARE_CGROUP] = "cgroup",
		[LCP_SHARE_ALL] = "all",
		[LCP_SHARE_OFF] = "off",
	};

	return share < ARRAY_SIZE(names) ? names[share] : NULL;
}

static ssize_t share_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	enum lcp_share share = READ_ONCE(to_lcp(dev)->settings.share);

	if (lcp_owners_are_known())
		return lcp_emit_choices(buf, 0, share_name, share);
	/* "cgroup" may still be written, so that one script suits every machine. */
	return sysfs_emit(buf, "%s\n", share == LCP_SHARE_OFF ? "all [off]" : "[all] off");
}

static ssize_t share_store(struct device *dev, struct device_attribute *attr,
			   const char *buf, size_t length)
{
	int share = lcp_parse_choice(buf, share_name);
	struct lcp_device *device = to_lcp(dev);
	int err = share < 0 ? share : lock_before_init(device);

	if (err)
		return err;
	device->settings.share = share;
	up_write(&device->config_lock);
	return length;
}
static DEVICE_ATTR_RW(share);

static ssize_t md_cache_entries_show(struct device *dev,
				     struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n",
			  READ_ONCE(to_lcp(dev)->settings.md_cache_entries));
}

static ssize_t md_cache_entries_store(struct device *dev,
				      struct device_attribute *attr,
				      const char *buf, size_t length)
{
	struct lcp_device *device = to_lcp(dev);
	u64 entries;
	int err;

	err = lcp_parse_number(buf, LCP_MD_MAX_ENTRIES, &entries) ?:
	      lock_before_init(device);
	if (err)
		return err;
	device->settings.md_cache_entries = entries;
	up_write(&device->config_lock);
	return length;
}
static DEVICE_ATTR_RW(md_cache_entries);

static ssize_t mem_limit_store(struct device *dev, struct device_attribute *attr,
			       const char *buf, size_t length)
{
	struct lcp_device *device = to_lcp(dev);
	struct lcp_store *store;
	u64 bytes;

	if (lcp_parse_size(buf, &bytes))
		return -EINVAL;
	down_write(&device->config_lock);
	device->settings.mem_limit = PAGE_ALIGN(bytes);
	store = device->front.store;
	if (store) {
		WRITE_ONCE(store->pool.limit, device->settings.mem_limit);
		lcp_backing_reconsider(store);
	}
	up_write(&device->config_lock);
	return length;
}
static DEVICE_ATTR_WO(mem_limit);

static ssize_t cgroup_limit_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", READ_ONCE(to_lcp(dev)->settings.cgroup_limit));
}

static ssize_t cgroup_limit_store(struct device *dev, struct device_attribute *attr,
				  const char *buf, size_t length)
{
	struct lcp_device *device = to_lcp(dev);
	bool on;

	if (kstrtobool(skip_spaces(buf), &on))
		return -EINVAL;
	down_write(&device->config_lock);
	WRITE_ONCE(device->settings.cgroup_limit, on);
	up_write(&device->config_lock);
	return length;
}
static DEVICE_ATTR_RW(cgroup_limit);

static ssize_t mem_used_max_store(struct device *dev,
				  struct device_attribute *attr,
				  const char *buf, size_t length)
{
	struct lcp_device *device = to_lcp(dev);
	struct lcp_store *store;
	u64 zero;

	if (lcp_parse_number(buf, 0, &zero))
		return -EINVAL;
	down_read(&device->config_lock);
	store = device->front.store;
	if (store)
		atomic64_set(&store->pool.peak, lcp_pool_bytes(&store->pool));
	up_read(&device->config_lock);
	return length;
}
static DEVICE_ATTR_WO(mem_used_max);

static int compact(struct lcp_store *store, const char *text)
{
	lcp_pool_compact(&store->pool);
	return 0;
}

static ssize_t compact_store(struct device *dev, struct device_attribute *attr,
			     const char *buf, size_t length)
{
	return with_store(dev, compact, buf) ?: length;
}
static DEVICE_ATTR_WO(compact);

static ssize_t mm_stat_show(struct device *dev, struct device_attribute *attr,
			    char *buf)
{
	struct lcp_device *device = to_lcp(dev);
	struct lcp_store *store;
	u64 used = 0, peak = 0, compacted = 0;
	ssize_t length;

	down_read(&device->config_lock);
	store = device->front.store;
	if (store) {
		used = lcp_pool_bytes(&store->pool);
		peak = atomic64_read(&store->pool.peak);
		compacted = lcp_pool_pages_compacted(&store->pool);
	}
	length = sysfs_emit(buf,
			    "%8llu %8llu %8llu %8llu %8llu %8llu %8llu %8llu %8llu\n",
			    lcp_device_stat(device, LCP_STAT_PAGES) * LCP_PAGE_SIZE,
			    lcp_device_stat(device, LCP_STAT_COMPRESSED_BYTES),
			    used, device->settings.mem_limit, peak,
			    lcp_device_stat(device, LCP_STAT_SAME_FILLED_PAGES),
			    compacted,
			    lcp_device_stat(device, LCP_STAT_HUGE_PAGES),
			    lcp_device_stat(device, LCP_STAT_HUGE_PAGES_SINCE));
	up_read(&device->config_lock);
	return length;
}
static DEVICE_ATTR_RO(mm_stat);

static ssize_t ram_bytes_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct lcp_device *device = to_lcp(dev);
	struct lcp_store *store;
	u64 bytes = 0;

	down_read(&device->config_lock);
	store = device->front.store;
	if (store)
		bytes = lcp_pool_bytes(&store->pool) + lcp_store_table_bytes(store) +
			lcp_store_overhead_bytes(store) + lcp_backing_overhead_bytes(store);
	up_read(&device->config_lock);
	return sysfs_emit(buf, "%llu\n", bytes);
}
static DEVICE_ATTR_RO(ram_bytes);

static ssize_t io_stat_show(struct device *dev, struct device_attribute *attr,
			    char *buf)
{
	struct lcp_device *device = to_lcp(dev);
	ssize_t length;

	down_read(&device->config_lock);
	length = sysfs_emit(buf, "%8llu %8llu 0 %8llu\n",
			    lcp_device_stat(device, LCP_STAT_FAILED_READS),
			    lcp_device_stat(device, LCP_STAT_FAILED_WRITES),
			    lcp_device_stat(device, LCP_STAT_NOTIFY_FREE));
	up_read(&device->config_lock);
	return length;
}
static DEVICE_ATTR_RO(io_stat);

static struct attribute *disk_attrs[] = {
	&dev_attr_disksize.attr,
	&dev_attr_initstate.attr,
	&dev_attr_reset.attr,
	&dev_attr_comp_algorithm.attr,
	&dev_attr_algorithm_params.attr,
	&dev_attr_size_classes.attr,
	&dev_attr_share.attr,
	&dev_attr_md_cache_entries.attr,
	&dev_attr_mem_limit.attr,
	&dev_attr_cgroup_limit.attr,
	&dev_attr_mem_used_max.attr,
	&dev_attr_compact.attr,
	&dev_attr_mm_stat.attr,
	&dev_attr_ram_bytes.attr,
	&dev_attr_io_stat.attr,
	NULL
};

static const struct attribute_group disk_group = {
	.attrs = disk_attrs,
};

const struct attribute_group *lcp_disk_groups[] = {
	&disk_group,
	&lcp_backing_group,
	&lcp_cold_group,
	NULL
};
