/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The backing device, and what its reads and writes share.
 *
 * The disk may be a file, whose file system may be waiting for a task that is
 * in reclaim and writing to us. So a task that submits a request never waits
 * for the disk, nor submits to it. Workers do both, on three queues that have a
 * rescuer each, and a queue waits only for those after it:
 *
 *	spill.c		writes that found no room in RAM
 *	evict.c		eviction
 *	@workqueue	starts reads, and finishes reads and writes
 */
#ifndef LCP_BACKING_BACKING_H
#define LCP_BACKING_BACKING_H

#include "store/disk_block.h"
#include "store/store.h"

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
	struct lcp_store *store;
	struct block_device *bdev;
	struct lcp_backing_settings *settings;
	struct workqueue_struct *workqueue;
	struct workqueue_struct *writeback_queue;
	struct lcp_reader *reader;
	struct lcp_batches *batches;
	struct lcp_repacker *repacker;
	struct lcp_evictor *evictor;
	struct lcp_spiller *spiller;
	bool suspending;	/* the machine is going to sleep */
};

/* Whether background work is to leave the disk alone */
static inline bool lcp_backing_is_paused(const struct lcp_store *store)
{
	return READ_ONCE(store->stopping) || READ_ONCE(store->backing->suspending);
}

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
	       (lcp_space_has_room(&backing->store->space) ||
		lcp_space_can_repack(&backing->store->space));
}

#endif /* LCP_BACKING_BACKING_H */
