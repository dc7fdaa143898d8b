/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What the files of the disk tier share.
 */
#ifndef LCP_BACKING_TIER_H
#define LCP_BACKING_TIER_H

#include "space.h"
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

/* Whether pages can be moved to the disk, and if not, why */
enum lcp_disk_state {
	LCP_DISK_READY,
	LCP_DISK_FULL,
	LCP_DISK_OUT_OF_BUDGET,
	LCP_DISK_FAILING,
	LCP_DISK_STANDS_STILL,
	LCP_DISK_PAUSED,	/* for the machine's sleep, or for a reset */
};

struct lcp_backing {
	struct lcp_store *store;
	struct block_device *bdev;
	struct lcp_backing_settings *settings;
	struct lcp_space space;

	/* Ordered, so there is one mover. It waits for work on @io, and never the reverse. */
	struct workqueue_struct *mover;
	struct workqueue_struct *io;
	struct lcp_reader *reader;
	struct lcp_packer *packer;
	struct lcp_evictor *evictor;
	struct work_struct dictionary_release;
	u32 next_victim;		/* of repacking; the mover's */

	/* Woken when a batch is over, and when the mover has done what it can */
	wait_queue_head_t progress;
	atomic64_t leaving;		/* bytes of the pool that are on their way out */
	atomic_t failures;		/* of batches, since one was written */

	/* See pace.c. */
	atomic_t credits;
	u64 still_since;		/* when a writer first waited in vain, or zero */
	struct ratelimit_state overrun_messages;

	struct notifier_block oom_notifier, pm_notifier;
	struct mutex sleep_lock;	/* for @hibernating, and to change @asleep */
	bool asleep, hibernating;
};

/* One failure may be a bad block, which the next batch has passed. */
#define LCP_FAILURES_ALLOWED	2

static inline bool lcp_disk_is_failing(struct lcp_backing *backing)
{
	return atomic_read(&backing->failures) > LCP_FAILURES_ALLOWED;
}

static inline bool lcp_disk_is_paused(const struct lcp_backing *backing)
{
	return READ_ONCE(backing->asleep) || READ_ONCE(backing->store->stopping);
}

static inline bool lcp_budget_is_spent(struct lcp_budget *budget)
{
	return READ_ONCE(budget->enabled) && !atomic64_read(&budget->pages);
}

#endif /* LCP_BACKING_TIER_H */
