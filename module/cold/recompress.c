// SPDX-License-Identifier: GPL-2.0
#include <linux/ktime.h>

#include "compat.h"
#include "recompress.h"
#include "remake.h"
#include "store/shared.h"

/* The background work rests nine times as long as it runs: 10% of one CPU. */
#define REST_FACTOR	9
#define SLICE_NS	(10 * NSEC_PER_MSEC)
/* Cells to search between looks at the clock */
#define STRIDE		4096

/* So a page is found within a quarter of the time again. */
#define WALKS_PER_PERIOD 4

/* Returns whether the page was replaced. */
static bool recompress_page(struct lcp_store *store, const struct lcp_scan *scan,
			    struct lcp_cell *cell)
{
	struct lcp_entry entry;

	lcp_cell_lock(cell);
	lcp_cell_get(cell, &entry);
	/* A base's old object would stay, for the pages that need it. */
	if (!lcp_scan_matches(scan, cell) || lcp_entry_is_base(&entry)) {
		lcp_cell_unlock(cell);
		return false;
	}
	if (!lcp_remake(store, cell, store->recompressor.format, true))
		return false;
	lcp_stat_inc(store->stats, LCP_STAT_RECOMPRESSIONS);
	return true;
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

/* Higher for formats that hold more. None of the thesis's is worth moving to. */
static const u8 density[LCP_NR_FORMATS + 1] = {
	[LCP_FORMAT_LCPX] = 1,
	[LCP_FORMAT_LCPX_LZ4] = 2,
	[LCP_FORMAT_LCPZ] = 3,
	[LCP_FORMAT_LCPX_ZSTD] = 4,
	[LCP_FORMAT_LCPZ_DENSE] = 5,
};

enum lcp_format lcp_cold_format(const struct lcp_settings *settings)
{
	enum lcp_format best = settings->format;
	unsigned int i;

	for (i = 0; i < LCP_MAX_PRIORITY; i++) {
		if (density[settings->recomp_formats[i]] > density[best])
			best = settings->recomp_formats[i];
	}
	if (best != settings->format)
		return best;
	return lcp_format_is_lcpz(best) ? LCP_FORMAT_LCPZ_DENSE : LCP_FORMAT_LCPX_ZSTD;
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

	if (store->coder.format == recompressor->format)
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
