/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_DEVICE_H
#define LCP_DEVICE_H

#include <linux/blkdev.h>
#include <linux/rwsem.h>
#include <linux/srcu.h>
#include <linux/wait_bit.h>

#include "deferred.h"

#define LCP_MAX_DEVICES 256

struct lcp_device {
	struct gendisk *disk;
	struct dentry *debugfs;
	atomic_t line_users;	/* rises only under config_lock */
	/* Spans a line writer's look at the disk's claim, and its write. */
	struct srcu_struct line_writers;
	mempool_t gather_pages;	/* for writes in scattered pieces */
	struct lcp_deferred deferred;

	struct rw_semaphore config_lock;	/* guards the rest */
	struct lcp_settings settings;
	/*
	 * NULL until disksize is set. It goes only while both nodes are closed,
	 * so I/O uses it without the lock.
	 */
	struct lcp_store *store;
	bool captured;
	bool dying;		/* set under disk->open_mutex as well */
};

extern const struct block_device_operations lcp_block_ops;

struct lcp_device *lcp_device_create(int major, int id);
int lcp_device_set_size(struct lcp_device *device, u64 bytes);
int lcp_device_reset(struct lcp_device *device);
/* Fails if the device is in use; else nothing can use it again. */
int lcp_device_retire(struct lcp_device *device);
void lcp_device_destroy(struct lcp_device *device);

/* For the I/O path */
static inline struct lcp_store *lcp_device_store(struct lcp_device *device)
{
	/* Pairs with the release in lcp_device_set_size(). */
	return smp_load_acquire(&device->store);
}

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

/* With config_lock held */
static inline u64 lcp_device_stat(struct lcp_device *device, enum lcp_stat stat)
{
	return device->store ? lcp_stat_read(device->store->stats, stat) : 0;
}

#endif /* LCP_DEVICE_H */
