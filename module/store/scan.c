// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * No list links the pages, as that would double the table and need a lock on the
 * I/O path. Whatever looks for pages scans the table instead, without locks, and
 * checks each match again once it has locked the cell.
 *
 * Background work scans as a walk. It runs for a slice of time, remembers where it
 * was, and rests for a multiple of what it took, which bounds its share of a CPU.
 */
#include "scan.h"

#define CELLS_PER_REST	1024

bool lcp_scan_matches(const struct lcp_scan *scan, const struct lcp_cell *cell)
{
	unsigned int size = lcp_cell_size(cell);

	return size && size >= scan->min_size &&
	       !lcp_cell_has(cell, LCP_CELL_CLAIMED) &&
	       lcp_cell_age(cell, scan->now) >= scan->min_age &&
	       (!scan->idle || lcp_cell_has(cell, LCP_CELL_IDLE)) &&
	       (!scan->learned || lcp_cell_encoding(cell) == LCP_ENC_LEARNED) &&
	       (!scan->not_cold || !lcp_cell_has(cell, LCP_CELL_COLD));
}

struct lcp_cell *lcp_scan_next(struct lcp_store *store, struct lcp_scan *scan)
{
	struct lcp_cell *cell, *end;

	might_sleep();
	while (scan->next < scan->end) {
		cell = &store->cells[scan->next];
		end = &store->cells[min(scan->end, (scan->next | (CELLS_PER_REST - 1)) + 1)];
		while (cell < end && !lcp_scan_matches(scan, cell))
			cell++;
		scan->next = cell - store->cells + (cell < end);
		if (!(scan->next % CELLS_PER_REST))
			cond_resched();
		if (cell < end)
			return cell;
	}
	return NULL;
}

u64 lcp_walk_slice(struct lcp_store *store, struct lcp_walk *walk, struct lcp_scan *scan,
		   bool (*move)(struct lcp_store *store, const struct lcp_scan *scan,
				struct lcp_cell *cell))
{
	u64 start_ns = ktime_get_ns();
	bool left_holes = false;
	struct lcp_cell *cell;

	scan->next = walk->next_page;
	do {
		scan->end = min(scan->next + LCP_SCAN_STRIDE, store->nr_pages);
		cell = lcp_scan_next(store, scan);
		if (cell && move(store, scan, cell))
			left_holes = true;
		cond_resched();
	} while (scan->next < store->nr_pages && ktime_get_ns() - start_ns < LCP_SLICE_NS);

	/* Each time, or the pool would grow by all the new copies first. */
	if (left_holes)
		lcp_pool_compact(&store->pool);
	walk->next_page = scan->next % store->nr_pages;
	return ktime_get_ns() - start_ns;
}

int lcp_scan_check(struct lcp_store *store)
{
	if (fatal_signal_pending(current))
		return -EINTR;
	if (freezing(current))
		return restart_syscall();
	return READ_ONCE(store->stopping) ? -ECANCELED : 0;
}

/* As on zram, a page that is too young loses the mark that it had. */
void lcp_scan_mark_idle(struct lcp_store *store, u32 min_seconds)
{
	u32 now = lcp_now(), min_age = min_seconds * LCP_TICKS_PER_SECOND;
	u64 page;

	for (page = 0; page < store->nr_pages; page++) {
		struct lcp_cell *cell = &store->cells[page];
		bool idle;

		if (!(page % CELLS_PER_REST))
			cond_resched();
		if (!lcp_cell_size(cell))
			continue;
		lcp_cell_lock(cell);
		idle = lcp_cell_size(cell) && lcp_cell_age(cell, now) >= min_age;
		lcp_cell_update(cell, LCP_CELL_IDLE, idle ? LCP_CELL_IDLE : 0);
		lcp_cell_unlock(cell);
	}
}
