/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_CONTROL_SYSFS_H
#define LCP_CONTROL_SYSFS_H

#include "device.h"
#include "store/scan.h"

extern const struct attribute_group *lcp_disk_groups[];
extern const struct attribute_group lcp_backing_group;
extern const struct attribute_group lcp_cold_group;

/* Adds a line to the @length bytes in @buf, and returns the new length. */
int lcp_emit_choices(char *buf, int length, const char *(*name)(unsigned int),
		     unsigned int chosen);
/* @type is one of zram's words for a kind of page, such as "huge_idle". */
int lcp_narrow_to_type(struct lcp_store *store, struct lcp_scan *scan, const char *type);

static inline struct lcp_device *to_lcp(struct device *dev)
{
	return container_of(dev_to_disk(dev)->private_data, struct lcp_device, front);
}

/* For settings that a store is made with. Holds the lock if it succeeds. */
static inline int lock_before_init(struct lcp_device *device)
{
	down_write(&device->config_lock);
	if (!device->front.store)
		return 0;
	up_write(&device->config_lock);
	return -EBUSY;
}

static inline int with_store(struct device *dev,
			     int (*act)(struct lcp_store *store, const char *text),
			     const char *text)
{
	struct lcp_store *store = lcp_device_hold_store(to_lcp(dev));
	int err;

	if (!store)
		return -EINVAL;
	err = act(store, text);
	lcp_store_let_go(store);
	return err;
}

#endif /* LCP_CONTROL_SYSFS_H */
