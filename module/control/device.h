/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_CONTROL_DEVICE_H
#define LCP_CONTROL_DEVICE_H

#include <linux/rwsem.h>
#include <linux/wait_bit.h>

#include "backing/backing.h"
#include "frontend/frontend.h"

struct lcp_device {
	struct lcp_frontend front;
	struct dentry *debugfs;
	/* Guards the settings, and changes of front.store and front.dying */
	struct rw_semaphore config_lock;
	struct lcp_settings settings;
	struct lcp_backing_settings backing;
	u32 writeback_batch_size;	/* only for scripts to read back */
	bool recompress_after_written;	/* until then, it follows the format */
};

static inline struct block_device *lcp_bdev_of(struct file *file)
{
	return I_BDEV(file->f_mapping->host);
}

/* In this order. The nodes and sysfs files exist while it is published. */
struct lcp_device *lcp_device_create(int major, int id);
int lcp_device_publish(struct lcp_device *device, const struct attribute_group **sysfs);
void lcp_device_unpublish(struct lcp_device *device);
void lcp_device_destroy(struct lcp_device *device);

/* With config_lock held, and before there is a store */
void lcp_device_set_format(struct lcp_device *device, enum lcp_format format);
int lcp_device_set_size(struct lcp_device *device, u64 bytes);
int lcp_device_reset(struct lcp_device *device);
/* Fails if the device is in use; else nothing can use it again. */
int lcp_device_retire(struct lcp_device *device);

/*
 * For whatever takes long, and so must not hold config_lock. Returns NULL if
 * there is no store. A reset sets store->stopping, and waits for the holders.
 */
struct lcp_store *lcp_device_hold_store(struct lcp_device *device);

static inline void lcp_store_let_go(struct lcp_store *store)
{
	if (atomic_dec_and_test(&store->holders))
		wake_up_var(&store->holders);
}

static inline u64 lcp_device_stat(struct lcp_device *device, enum lcp_stat stat)
{
	lockdep_assert_held(&device->config_lock);
	return device->front.store ? lcp_stat_read(device->front.store->stats, stat) : 0;
}

#endif /* LCP_CONTROL_DEVICE_H */
