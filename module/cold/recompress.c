// SPDX-License-Identifier: GPL-2.0
#include <linux/ktime.h>

#include "compat.h"
#include "recompress.h"

/* The background work rests nine times as long as it runs: 10% of one CPU. */
#define REST_FACTOR	9
#define SLICE_NS	(10 * NSEC_PER_MSEC)
/* Cells to search between looks at the clock */
#define STRIDE		4096

/* So a page is found within a quarter of the time again. */
#define WALKS_PER_PERIOD 4

/* Less would not reach another of zsmalloc's size classes. */
#define MIN_SAVING	16

/* Unlocks the cell once the page is decoded, so that no load waits for the rest. */
static int make_smaller(struct lcp_store *store, struct lcp_cell *cell,
			struct lcp_entry *entry)
	__releases(cell)
{
	struct lcp_buffer *buffer = lcp_buffer_get(&store->buffers);
	struct lcp_span span = lcp_whole_page(cell - store->cells, buffer->object);
	unsigned int old_size = lcp_cell_size(cell);
	int err;

	lcp_cell_get(cell, entry);
	err = lcp_store_decode(store, entry, buffer, &span);
	lcp_cell_unlock(cell);
	if (err)
		goto put_buffer;

	lcp_store_encode(buffer, store->recompressor.format, buffer->object,
			 buffer->object, entry);
	entry->cold = true;
	/* A full pool is the one that needs it most, so it may use the reserve. */
	if (entry->desc.size + MIN_SAVING > old_size ||
	    entry->desc.size >= store->pool.huge_size)
		err = -E2BIG;
	else
		err = lcp_store_put(store, entry, buffer->object, GFP_NOWAIT | __GFP_HIGH);
put_buffer:
	lcp_buffer_put(buffer);
	return err;
}

/* Returns whether the page shrank. */
static bool recompress_page(struct lcp_store *store, const struct lcp_scan *scan,
			    struct lcp_cell *cell)
{
	struct lcp_entry entry;
	bool shrank;
	int err;

	lcp_cell_lock(cell);
	if (!lcp_scan_matches(scan, cell)) {
		lcp_cell_unlock(cell);
		return false;
	}
	/* The caller may be any task, so it must not sleep with the claim. */
	preempt_disable();
	lcp_cell_claim(cell);
	err = make_smaller(store, cell, &entry);

	lcp_cell_lock(cell);
	/* What did not shrink is not to be tried again. */
	if (err == -E2BIG && !lcp_cell_has(cell, LCP_CELL_CHANGED))
		lcp_cell_update(cell, LCP_CELL_READ, LCP_CELL_COLD);
	shrank = lcp_store_end_claim(store, cell, err ? NULL : &entry);
	lcp_cell_unlock(cell);
	preempt_enable();

	if (shrank)
		lcp_stat_inc(store->stats, LCP_STAT_RECOMPRESSIONS);
	if (err == -ENOSPC)
		lcp_pool_compact(&store->pool);
	return shrank;
}

int lcp_recompress(struct lcp_store *store, struct lcp_scan *scan, u64 max_pages)
{
	struct lcp_cell *cell;
	int err;

	err = lcp_buffers_widen(&store->buffers, store->recompressor.format);
	scan->not_cold = true;
	while (!err && max_pages-- && (cell = lcp_scan_next(store, scan))) {
		recompress_page(store, scan, cell);
		cond_resched();
		err = lcp_scan_check(store);
	}
	if (!err)
		lcp_pool_compact(&store->pool);
	return err;
}

/* Returns whether the walk has reached the end. */
static bool run_slice(struct lcp_store *store, u32 seconds, u64 deadline_ns)
{
	struct lcp_recompressor *recompressor = &store->recompressor;
	struct lcp_scan scan = lcp_scan_all(store);
	struct lcp_cell *cell;
	bool left_holes = false;

	scan.next = recompressor->next_page;
	scan.min_age = seconds * LCP_TICKS_PER_SECOND;
	scan.not_cold = true;
	do {
		scan.end = min(scan.next + STRIDE, store->nr_pages);
		cell = lcp_scan_next(store, &scan);
		if (cell && recompress_page(store, &scan, cell))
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

enum lcp_format lcp_cold_format(const struct lcp_settings *settings)
{
	enum lcp_format best = settings->format;
	unsigned int i;

	for (i = 0; i < LCP_MAX_PRIORITY; i++) {
		if (settings->recomp_formats[i] < LCP_NR_FORMATS)
			best = max(best, settings->recomp_formats[i]);
	}
	return best > settings->format && lcp_format_is_lcpx(best) ? best :
	       LCP_SMALLEST_FORMAT;
}

void lcp_recompressor_init(struct lcp_recompressor *recompressor,
			   const struct lcp_settings *settings)
{
	INIT_DELAYED_WORK(&recompressor->work, recompress_work);
	recompressor->format = lcp_cold_format(settings);
}

void lcp_recompressor_destroy(struct lcp_recompressor *recompressor)
{
	cancel_delayed_work_sync(&recompressor->work);
}

int lcp_recompress_after(struct lcp_store *store, u32 seconds)
{
	struct lcp_recompressor *recompressor = &store->recompressor;

	if (store->codec.format == recompressor->format)
		return 0;
	if (seconds && lcp_buffers_widen(&store->buffers, recompressor->format))
		return -ENOMEM;
	WRITE_ONCE(recompressor->after_seconds, seconds);
	if (seconds)
		mod_delayed_work(lcp_unbound_wq, &recompressor->work, 0);
	else
		cancel_delayed_work_sync(&recompressor->work);
	return 0;
}
