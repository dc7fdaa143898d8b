// SPDX-License-Identifier: GPL-2.0
#include <linux/freezer.h>
#include <linux/sched/signal.h>

#include "scan.h"

bool lcp_scan_matches(const struct lcp_scan *scan, const struct lcp_cell *cell)
{
	unsigned int size = lcp_cell_size(cell);

	return size && size >= scan->min_size &&
	       !lcp_cell_has(cell, LCP_CELL_CLAIMED) &&
	       lcp_cell_age(cell, scan->now) >= scan->min_age &&
	       (!scan->idle || lcp_cell_has(cell, LCP_CELL_IDLE)) &&
	       (!scan->not_cold || !lcp_cell_has(cell, LCP_CELL_COLD));
}

struct lcp_cell *lcp_scan_next(struct lcp_store *store, struct lcp_scan *scan)
{
	while (scan->next < scan->end) {
		struct lcp_cell *cell = &store->cells[scan->next++];

		if (!(scan->next % 1024))
			cond_resched();
		if (lcp_scan_matches(scan, cell))
			return cell;
	}
	return NULL;
}

int lcp_scan_check(struct lcp_store *store)
{
	if (fatal_signal_pending(current))
		return -EINTR;
	if (freezing(current))
		return restart_syscall();
	return READ_ONCE(store->stopping) ? -ECANCELED : 0;
}

void lcp_scan_mark_idle(struct lcp_store *store, u32 min_seconds)
{
	struct lcp_scan scan = lcp_scan_all(store);
	struct lcp_cell *cell;

	scan.min_age = min_seconds * LCP_TICKS_PER_SECOND;
	while ((cell = lcp_scan_next(store, &scan))) {
		lcp_cell_lock(cell);
		if (lcp_scan_matches(&scan, cell))
			lcp_cell_update(cell, 0, LCP_CELL_IDLE);
		lcp_cell_unlock(cell);
	}
}
