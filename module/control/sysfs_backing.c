// SPDX-License-Identifier: GPL-2.0
/*
 * The files of /sys/block/lcpN for the backing device. The syntax is zram's.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/file.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "backing/backing.h"
#include "backing/writeback.h"
#include "parse.h"
#include "sysfs.h"

#define NO_BACKING "none"

static struct lcp_backing_settings *settings_of(struct device *dev)
{
	return &to_lcp(dev)->backing;
}

static ssize_t backing_dev_show(struct device *dev,
				struct device_attribute *attr, char *buf)
{
	struct lcp_device *device = to_lcp(dev);
	const char *path = NO_BACKING;
	size_t length;

	down_read(&device->config_lock);
	if (device->backing.file)
		path = file_path(device->backing.file, buf, PAGE_SIZE - 1);
	up_read(&device->config_lock);
	if (IS_ERR(path))
		return PTR_ERR(path);

	length = strlen(path);
	memmove(buf, path, length);
	buf[length] = '\n';
	return length + 1;
}

static int check_disk(struct file *file)
{
	struct block_device *bdev;

	if (!S_ISBLK(file_inode(file)->i_mode))
		return -ENOTBLK;
	bdev = lcp_bdev_of(file);
	if (bdev_read_only(bdev))
		return -EROFS;
	if (bdev_nr_bytes(bdev) / LCP_BLOCK_SIZE <= LCP_FIRST_BLOCK || bdev_is_zoned(bdev) ||
	    bdev_logical_block_size(bdev) > LCP_BLOCK_SIZE)
		return -EINVAL;
	return 0;
}

static struct file *open_exclusively(const char *path)
{
	struct file *file = filp_open(path, O_RDWR | O_EXCL | O_LARGEFILE, 0);
	int err;

	if (IS_ERR(file))
		return file;
	err = check_disk(file);
	if (!err)
		return file;
	fput(file);
	return ERR_PTR(err);
}

static struct file *open_backing(const char *text)
{
	char *copy = kstrdup(text, GFP_KERNEL), *path;
	struct file *file;

	if (!copy)
		return ERR_PTR(-ENOMEM);
	path = strim(copy);
	if (!*path)
		file = ERR_PTR(-EINVAL);
	else
		file = strcmp(path, NO_BACKING) ? open_exclusively(path) : NULL;
	kfree(copy);
	return file;
}

static ssize_t backing_dev_store(struct device *dev,
				 struct device_attribute *attr,
				 const char *buf, size_t length)
{
	struct lcp_device *device = to_lcp(dev);
	struct file *file = open_backing(buf);
	int err;

	if (IS_ERR(file))
		return PTR_ERR(file);
	err = lock_before_init(device);
	if (!err) {
		swap(device->backing.file, file);
		up_write(&device->config_lock);
	}
	if (file)
		fput(file);
	return err ?: length;
}
static DEVICE_ATTR_RW(backing_dev);

static ssize_t bd_stat_show(struct device *dev, struct device_attribute *attr,
			    char *buf)
{
	struct lcp_device *device = to_lcp(dev);
	ssize_t length;

	down_read(&device->config_lock);
	length = sysfs_emit(buf, "%8llu %8llu %8llu\n",
			    lcp_device_stat(device, LCP_STAT_DISK_PAGES),
			    lcp_device_stat(device, LCP_STAT_DISK_READS),
			    lcp_device_stat(device, LCP_STAT_DISK_WRITES));
	up_read(&device->config_lock);
	return length;
}
static DEVICE_ATTR_RO(bd_stat);

static ssize_t compressed_writeback_show(struct device *dev,
					 struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", READ_ONCE(settings_of(dev)->compressed));
}

static ssize_t compressed_writeback_store(struct device *dev,
					  struct device_attribute *attr,
					  const char *buf, size_t length)
{
	bool compressed;
	int err = kstrtobool(skip_spaces(buf), &compressed) ?: lock_before_init(to_lcp(dev));

	if (err)
		return err;
	settings_of(dev)->compressed = compressed;
	up_write(&to_lcp(dev)->config_lock);
	return length;
}
static DEVICE_ATTR_RW(compressed_writeback);

static ssize_t writeback_limit_show(struct device *dev,
				    struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%llu\n", (u64)atomic64_read(&settings_of(dev)->budget.pages));
}

/* Eviction may have been waiting for a larger budget. */
static void unlock_and_evict(struct lcp_device *device)
{
	if (device->front.store)
		lcp_backing_reconsider(device->front.store);
	up_read(&device->config_lock);
}

static ssize_t writeback_limit_store(struct device *dev, struct device_attribute *attr,
				     const char *buf, size_t length)
{
	u64 pages;

	if (lcp_parse_number(buf, U64_MAX, &pages))
		return -EINVAL;
	down_read(&to_lcp(dev)->config_lock);
	atomic64_set(&settings_of(dev)->budget.pages, pages);
	unlock_and_evict(to_lcp(dev));
	return length;
}
static DEVICE_ATTR_RW(writeback_limit);

static ssize_t writeback_limit_enable_show(struct device *dev,
					   struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", READ_ONCE(settings_of(dev)->budget.enabled));
}

static ssize_t writeback_limit_enable_store(struct device *dev,
					    struct device_attribute *attr,
					    const char *buf, size_t length)
{
	u64 enabled;

	if (lcp_parse_number(buf, U64_MAX, &enabled))
		return -EINVAL;
	down_read(&to_lcp(dev)->config_lock);
	WRITE_ONCE(settings_of(dev)->budget.enabled, enabled);
	unlock_and_evict(to_lcp(dev));
	return length;
}
static DEVICE_ATTR_RW(writeback_limit_enable);

static ssize_t writeback_batch_size_show(struct device *dev, struct device_attribute *attr,
					 char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(to_lcp(dev)->writeback_batch_size));
}

static ssize_t writeback_batch_size_store(struct device *dev, struct device_attribute *attr,
					  const char *buf, size_t length)
{
	u64 pages;

	if (lcp_parse_number(buf, U32_MAX, &pages) || !pages)
		return -EINVAL;
	WRITE_ONCE(to_lcp(dev)->writeback_batch_size, pages);
	pr_info("%s: writeback_batch_size is ignored; writes are always batched\n",
		dev_to_disk(dev)->disk_name);
	return length;
}
static DEVICE_ATTR_RW(writeback_batch_size);

struct writeback_request {
	struct lcp_store *store;
	struct lcp_scan scan;
	struct lcp_page_range *ranges;
	unsigned int nr_ranges;
	bool has_type;
};

static int take_range(struct writeback_request *request, const char *first,
		      const char *last)
{
	struct lcp_page_range *range = &request->ranges[request->nr_ranges++];

	if (!last || lcp_parse_number(last, request->store->nr_pages - 1, &range->end) ||
	    lcp_parse_number(first, range->end, &range->first))
		return -EINVAL;
	range->end++;
	return 0;
}

static int take_writeback_word(void *context, const char *key, char *value)
{
	struct writeback_request *request = context;
	const char *first;

	if (value && lcp_parse_is(key, "page_index"))
		return take_range(request, value, value);
	if (value && lcp_parse_is(key, "page_indexes")) {
		first = strsep(&value, "-");
		return take_range(request, first, value);
	}
	if (request->has_type || (value && !lcp_parse_is(key, "type")))
		return -EINVAL;
	request->has_type = true;
	return lcp_narrow_to_type(request->store, &request->scan, value ?: key);
}

static int write_back(struct lcp_store *store, const char *text)
{
	/* No word that gives a range is shorter than this. */
	size_t max_ranges = strlen(text) / strlen("page_index=0") + 1;
	struct writeback_request request = { .store = store, .scan = lcp_scan_all(store) };
	int err;

	request.ranges = kcalloc(max_ranges, sizeof(*request.ranges), GFP_KERNEL);
	if (!request.ranges)
		return -ENOMEM;
	err = lcp_parse_words(text, take_writeback_word, &request);
	if (!err && !request.nr_ranges) {
		request.ranges[request.nr_ranges++].end = store->nr_pages;
		err = request.has_type ? 0 : -EINVAL;
	}
	if (!err)
		err = lcp_write_back(store, &request.scan, request.ranges, request.nr_ranges);
	kfree(request.ranges);
	return err;
}

static ssize_t writeback_store(struct device *dev, struct device_attribute *attr,
			       const char *buf, size_t length)
{
	return with_store(dev, write_back, buf) ?: length;
}
static DEVICE_ATTR_WO(writeback);

static struct attribute *backing_attrs[] = {
	&dev_attr_backing_dev.attr,
	&dev_attr_bd_stat.attr,
	&dev_attr_compressed_writeback.attr,
	&dev_attr_writeback.attr,
	&dev_attr_writeback_batch_size.attr,
	&dev_attr_writeback_limit.attr,
	&dev_attr_writeback_limit_enable.attr,
	NULL
};

const struct attribute_group lcp_backing_group = {
	.attrs = backing_attrs,
};
