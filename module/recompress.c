// SPDX-License-Identifier: GPL-2.0
#include <linux/ktime.h>
#include <linux/sched/signal.h>

#include "compat.h"
#include "fetch.h"
#include "recompress.h"

/* The background work rests nine times as long as it runs: 10% of one CPU. */
#define REST_FACTOR	9
#define SLICE_NS	(10 * NSEC_PER_MSEC)
/* Slots to search between looks at the clock */
#define STRIDE		4096

/* So a page is found within a quarter of the time again. */
#define WALKS_PER_PERIOD 4

/* Less would not reach another of zsmalloc's size classes. */
#define MIN_SAVING	16

/* Ends the claim on @slot. Returns whether the page shrank. */
static bool recompress_page(struct lcp_store *store, struct lcp_slot *slot)
{
	void *data = mempool_alloc(&store->recompressor.pages, GFP_NOIO);
	size_t size = max_t(size_t, lcp_slot_size(slot), MIN_SAVING);
	struct lcp_entry entry;
	bool shrank;
	int err;

	/* A full pool is the one that needs it most, so it may use the reserve. */
	err = lcp_fetch_page(store, slot - store->slots, data) ?:
	      lcp_store_encode(store, data, LCP_COLD_FORMAT,
			       min(size - MIN_SAVING, store->pool.huge_size - 1),
			       GFP_NOIO | __GFP_NORETRY | __GFP_HIGH, &entry);
	mempool_free(data, &store->recompressor.pages);
	entry.cold = true;

	lcp_slot_lock(slot);
	/* What did not shrink is not to be tried again. */
	if (err == -E2BIG && !lcp_slot_has(slot, LCP_SLOT_CHANGED))
		lcp_slot_update(slot, LCP_SLOT_READ, LCP_SLOT_COLD);
	shrank = lcp_store_end_claim(store, slot, err ? NULL : &entry);
	lcp_slot_unlock(slot);

	if (shrank)
		lcp_stat_inc(store->stats, LCP_STAT_RECOMPRESSIONS);
	if (err == -ENOSPC)
		lcp_pool_compact(&store->pool);
	return shrank;
}

int lcp_recompress(struct lcp_store *store, struct lcp_scan *scan, u64 max_pages)
{
	struct lcp_slot *slot;
	int err;

	err = lcp_buffers_widen(&store->buffers, LCP_COLD_FORMAT);
	scan->not_cold = true;
	while (!err && max_pages-- && (slot = lcp_scan_claim(store, scan))) {
		recompress_page(store, slot);
		if (fatal_signal_pending(current))
			err = -EINTR;
		cond_resched();
	}
	lcp_pool_compact(&store->pool);
	return err;
}

/* Returns whether the walk has reached the end. */
static bool run_slice(struct lcp_store *store, u32 seconds, u64 deadline_ns)
{
	struct lcp_recompressor *recompressor = &store->recompressor;
	struct lcp_scan scan = lcp_scan_all(store);
	struct lcp_slot *slot;
	bool left_holes = false;

	scan.next = recompressor->next_page;
	scan.min_age = seconds * LCP_TICKS_PER_SECOND;
	scan.not_cold = true;
	do {
		scan.end = min(scan.next + STRIDE, store->nr_pages);
		slot = lcp_scan_claim(store, &scan);
		if (slot && recompress_page(store, slot))
			left_holes = true;
		cond_resched();
	} while (scan.next < store->nr_pages && ktime_get_ns() < deadline_ns);

	/* Each time, or the pool would grow by all the new copies first. */
	if (left_holes)
		lcp_pool_compact(&store->pool);
	recompressor->next_page = scan.next % store->nr_pages;
	return !recompressor->next_page;
}

static void recompress_work(struct work_struct *work)
{
	struct lcp_store *store = container_of(to_delayed_work(work),
					       struct lcp_store, recompressor.work);
	u32 seconds = READ_ONCE(store->recompressor.after_seconds);
	u64 start_ns = ktime_get_ns(), spent_ns;
	unsigned long rest = 0;

	if (!seconds)
		return;
	if (run_slice(store, seconds, start_ns + SLICE_NS))
		rest = (unsigned long)seconds * HZ / WALKS_PER_PERIOD;
	spent_ns = ktime_get_ns() - start_ns;
	lcp_stat_add(store->stats, LCP_STAT_RECOMPRESS_NS, spent_ns);
	rest = max(rest, nsecs_to_jiffies(spent_ns * REST_FACTOR) + 1);
	queue_delayed_work(lcp_unbound_wq, &store->recompressor.work, rest);
}

int lcp_recompressor_init(struct lcp_recompressor *recompressor)
{
	INIT_DELAYED_WORK(&recompressor->work, recompress_work);
	return mempool_init_kmalloc_pool(&recompressor->pages, 1, LCP_PAGE_SIZE);
}

void lcp_recompressor_destroy(struct lcp_recompressor *recompressor)
{
	cancel_delayed_work_sync(&recompressor->work);
	mempool_exit(&recompressor->pages);
}

int lcp_recompress_after(struct lcp_store *store, u32 seconds)
{
	struct lcp_recompressor *recompressor = &store->recompressor;

	if (store->codec.format == LCP_COLD_FORMAT)
		return 0;
	if (seconds && lcp_buffers_widen(&store->buffers, LCP_COLD_FORMAT))
		return -ENOMEM;
	WRITE_ONCE(recompressor->after_seconds, seconds);
	if (seconds)
		mod_delayed_work(lcp_unbound_wq, &recompressor->work, 0);
	else
		cancel_delayed_work_sync(&recompressor->work);
	return 0;
}
