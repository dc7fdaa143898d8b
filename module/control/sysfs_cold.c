// SPDX-License-Identifier: GPL-2.0
/*
 * The files of /sys/block/lcpN that mark pages idle, and recompress them. The
 * syntax is zram's.
 */
#include <linux/string.h>

#include "parse.h"
#include "store/recompress.h"
#include "sysfs.h"

static int mark_idle(struct lcp_store *store, const char *text)
{
	u64 seconds = 0;

	if (!lcp_parse_is(text, "all") &&
	    lcp_parse_number(text, LCP_MAX_AGE_SECONDS, &seconds))
		return -EINVAL;
	lcp_scan_mark_idle(store, seconds);
	return 0;
}

static ssize_t idle_store(struct device *dev, struct device_attribute *attr,
			  const char *buf, size_t length)
{
	return with_store(dev, mark_idle, buf) ?: length;
}
static DEVICE_ATTR_WO(idle);

int lcp_narrow_to_type(struct lcp_store *store, struct lcp_scan *scan, const char *type)
{
	bool both = lcp_parse_is(type, "huge_idle");
	bool idle = both || lcp_parse_is(type, "idle");
	u32 size = 0;

	if (both || lcp_parse_is(type, "huge"))
		size = store->pool.huge_size;
	else if (lcp_parse_is(type, "incompressible"))
		size = LCP_PAGE_SIZE;
	else if (!idle)
		return -EINVAL;
	scan->idle |= idle;
	scan->min_size = max(scan->min_size, size);
	return 0;
}

struct second_algorithm {
	int format;
	u64 priority;
};

static int take_algorithm_word(void *context, const char *key, char *value)
{
	struct second_algorithm *second = context;

	if (value && lcp_parse_is(key, "algo")) {
		second->format = lcp_parse_format(value);
		return second->format < 0 ? -EINVAL : 0;
	}
	if (!value || !lcp_parse_is(key, "priority") ||
	    lcp_parse_number(value, LCP_MAX_PRIORITY, &second->priority))
		return -EINVAL;
	return second->priority ? 0 : -EINVAL;
}

static bool has_priority(const struct lcp_settings *settings, unsigned int priority)
{
	return priority == 1 || settings->recomp_formats[priority - 1] < LCP_NR_FORMATS;
}

static ssize_t recomp_algorithm_show(struct device *dev,
				     struct device_attribute *attr, char *buf)
{
	struct lcp_device *device = to_lcp(dev);
	unsigned int priority;
	int length = 0;

	down_read(&device->config_lock);
	for (priority = 1; priority <= LCP_MAX_PRIORITY; priority++) {
		if (!has_priority(&device->settings, priority))
			continue;
		length += sysfs_emit_at(buf, length, "#%u: ", priority);
		length = lcp_emit_choices(buf, length, lcp_format_name_or_alias,
					  lcp_cold_format(&device->settings));
	}
	up_read(&device->config_lock);
	return length;
}

static ssize_t recomp_algorithm_store(struct device *dev,
				      struct device_attribute *attr,
				      const char *buf, size_t length)
{
	struct second_algorithm second = { .format = -EINVAL, .priority = 1 };
	struct lcp_device *device = to_lcp(dev);
	int err = lcp_parse_words(buf, take_algorithm_word, &second);

	if (!err)
		err = second.format < 0 ? second.format : lock_before_init(device);
	if (err)
		return err;
	device->settings.recomp_formats[second.priority - 1] = second.format;
	up_write(&device->config_lock);
	return length;
}
static DEVICE_ATTR_RW(recomp_algorithm);

struct recompress_request {
	struct lcp_store *store;
	struct lcp_scan scan;
	u64 max_pages;
	struct second_algorithm second;
};

static int take_recompress_word(void *context, const char *key, char *value)
{
	struct recompress_request *request = context;
	u64 bytes;

	if (!value)
		return -EINVAL;
	if (lcp_parse_is(key, "type"))
		return lcp_narrow_to_type(request->store, &request->scan, value);
	if (lcp_parse_is(key, "max_pages"))
		return lcp_parse_number(value, U64_MAX, &request->max_pages);
	if (!lcp_parse_is(key, "threshold"))
		return take_algorithm_word(&request->second, key, value);
	if (lcp_parse_size(value, &bytes) || bytes >= LCP_PAGE_SIZE)
		return -EINVAL;
	request->scan.min_size = max_t(u32, request->scan.min_size, bytes);
	return 0;
}

/* A store has one second format, and whatever was set up is a name for that. */
static bool is_set_up(struct lcp_store *store, const struct second_algorithm *second)
{
	bool known = lcp_formats_alike(second->format, store->cold_format);
	unsigned int i;

	for (i = 0; i < LCP_MAX_PRIORITY; i++)
		known |= lcp_formats_alike(second->format, store->settings->recomp_formats[i]);
	return known && has_priority(store->settings, second->priority);
}

static int recompress(struct lcp_store *store, const char *text)
{
	struct recompress_request request = {
		.store = store,
		.scan = lcp_scan_all(store),
		.max_pages = U64_MAX,
		.second = { .format = store->cold_format, .priority = 1 },
	};
	int err = lcp_parse_words(text, take_recompress_word, &request);

	if (err || !is_set_up(store, &request.second))
		return err ?: -EINVAL;
	return lcp_recompress(store, &request.scan, request.max_pages);
}

static ssize_t recompress_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t length)
{
	return with_store(dev, recompress, buf) ?: length;
}
static DEVICE_ATTR_WO(recompress);

static ssize_t recompress_after_show(struct device *dev,
				     struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n",
			  READ_ONCE(to_lcp(dev)->settings.recompress_after));
}

static ssize_t recompress_after_store(struct device *dev,
				      struct device_attribute *attr,
				      const char *buf, size_t length)
{
	struct lcp_device *device = to_lcp(dev);
	u64 seconds;
	int err;

	err = lcp_parse_number(buf, LCP_MAX_AGE_SECONDS, &seconds);
	if (err)
		return err;
	down_write(&device->config_lock);
	if (device->front.store)
		err = lcp_recompress_after(device->front.store, seconds);
	if (!err) {
		device->settings.recompress_after = seconds;
		device->recompress_after_written = true;
	}
	up_write(&device->config_lock);
	return err ?: length;
}
static DEVICE_ATTR_RW(recompress_after);

static struct attribute *cold_attrs[] = {
	&dev_attr_idle.attr,
	&dev_attr_recomp_algorithm.attr,
	&dev_attr_recompress.attr,
	&dev_attr_recompress_after.attr,
	NULL
};

const struct attribute_group lcp_cold_group = {
	.attrs = cold_attrs,
};
