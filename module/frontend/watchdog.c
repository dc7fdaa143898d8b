// SPDX-License-Identifier: GPL-2.0
/*
 * Under cgroup v1, reclaim waits for writes that it has started, even with a
 * journal handle that a backing file needs. So when the disk stands still those
 * writes fail, and swap's next try finds room in RAM, past the limit.
 */
#include <linux/cgroup.h>
#include <linux/sizes.h>

#include "deferred.h"
#include "watchdog.h"

#define WATCH_INTERVAL	(HZ / 2)
#define STALL_TIMEOUT	(2 * HZ)
/* More than any holder of a journal handle needs in order to finish */
#define GRACE_BYTES	SZ_16M

/* The opposite of the kernel's writeback_throttling_sane() */
static bool reclaim_waits_for_writes(void)
{
#ifdef CONFIG_MEMCG
	return !IS_ENABLED(CONFIG_CGROUP_WRITEBACK) ||
	       !cgroup_subsys_on_dfl(memory_cgrp_subsys);
#else
	return false;
#endif
}

static bool fail_if_swap(void *context)
{
	struct bio *bio = context;

	if (!(bio->bi_opf & REQ_SWAP))
		return false;
	lcp_bio_end_part(bio, -ETIMEDOUT);
	return true;
}

static void fail_swap_writes(struct lcp_deferred *deferred)
{
	struct bio_list waiting;
	struct bio *bio;

	spin_lock(&deferred->lock);
	waiting = deferred->writes;
	bio_list_init(&deferred->writes);
	while ((bio = bio_list_pop(&waiting))) {
		if (!fail_if_swap(bio))
			bio_list_add(&deferred->writes, bio);
	}
	spin_unlock(&deferred->lock);
	lcp_spill_revoke(&deferred->spill, fail_if_swap);
}

static void arm_watchdog(struct lcp_deferred *deferred)
{
	queue_delayed_work(deferred->store->spiller->workqueue, &deferred->watchdog,
			   WATCH_INTERVAL);
}

static void watch_disk(struct work_struct *work)
{
	struct lcp_deferred *deferred = container_of(work, struct lcp_deferred, watchdog.work);
	struct lcp_store *store = deferred->store;
	bool stalled = lcp_batches_are_stalled(store->batches, STALL_TIMEOUT);

	WRITE_ONCE(store->pool.grace, stalled ? GRACE_BYTES : 0);
	if (stalled)
		fail_swap_writes(deferred);
	if (stalled || lcp_deferred_is_writing(deferred))
		arm_watchdog(deferred);
}

void lcp_watchdog_start(struct lcp_deferred *deferred)
{
	if (reclaim_waits_for_writes())
		arm_watchdog(deferred);
}

void lcp_watchdog_init(struct lcp_deferred *deferred)
{
	INIT_DELAYED_WORK(&deferred->watchdog, watch_disk);
}
