/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The backing device, and what its reads and writes share.
 *
 * The disk may be a file, whose file system may be waiting for a task that is
 * in reclaim and writing to us. So a task that submits a request never waits
 * for the disk, nor submits to it. Workers do both, on three queues that have a
 * rescuer each, and a queue waits only for those after it:
 *
 *	cold/spill.c	writes that found no room in RAM
 *	cold/evict.c	eviction
 *	@workqueue	starts reads, and finishes reads and writes
 */
#ifndef LCP_STORE_DISK_H
#define LCP_STORE_DISK_H

#include <linux/atomic.h>
#include <linux/blkdev.h>

#include "disk_space.h"
#include "stats.h"

/* writeback_limit: how many more pages may be written to the disk */
struct lcp_budget {
	atomic64_t pages;
	bool enabled;
};

struct lcp_backing_settings {
	struct file *file;
	bool compressed;
	struct lcp_budget budget;
};

struct lcp_backing {
	struct block_device *bdev;
	struct lcp_backing_settings *settings;
	struct lcp_stats __percpu *stats;
	struct workqueue_struct *workqueue;
	struct lcp_space space;
};

/* Opens a block device for our use alone. Close it with fput(). */
struct file *lcp_backing_open(const char *path);

/* @settings must outlast it. */
struct lcp_backing *lcp_backing_create(struct lcp_backing_settings *settings,
				       const char *name, u64 nr_pages,
				       struct lcp_stats __percpu *stats);
void lcp_backing_destroy(struct lcp_backing *backing);

static inline bool lcp_budget_is_spent(struct lcp_budget *budget)
{
	return READ_ONCE(budget->enabled) && !atomic64_read(&budget->pages);
}

/* Takes one page from the budget, or returns false. */
static inline bool lcp_budget_charge(struct lcp_budget *budget)
{
	return !READ_ONCE(budget->enabled) ||
	       atomic64_add_unless(&budget->pages, -1, 0);
}

static inline void lcp_budget_refund(struct lcp_budget *budget)
{
	if (READ_ONCE(budget->enabled))
		atomic64_add_unless(&budget->pages, 1, (s64)U64_MAX);
}

static inline bool lcp_backing_takes_pages(struct lcp_backing *backing)
{
	return !lcp_budget_is_spent(&backing->settings->budget) &&
	       (lcp_space_has_room(&backing->space) ||
		lcp_space_can_repack(&backing->space));
}

#endif /* LCP_STORE_DISK_H */
