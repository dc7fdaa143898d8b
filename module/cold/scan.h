/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Walks of the table, in search of pages to move.
 */
#ifndef LCP_COLD_SCAN_H
#define LCP_COLD_SCAN_H

#include "store/store.h"

/* Matches the pages in the pool that meet every condition, and are not claimed. */
struct lcp_scan {
	u64 next;
	u64 end;
	u32 now;
	u32 min_age;		/* in ticks, at @now */
	u32 min_size;
	bool idle;
	bool not_cold;
};

/* Of every page in the pool */
static inline struct lcp_scan lcp_scan_all(const struct lcp_store *store)
{
	return (struct lcp_scan) { .end = store->nr_pages, .now = lcp_now() };
}

/* Returns the next match, or NULL at the end. Check it again once it is locked. */
struct lcp_cell *lcp_scan_next(struct lcp_store *store, struct lcp_scan *scan);
bool lcp_scan_matches(const struct lcp_scan *scan, const struct lcp_cell *cell);

/*
 * For a system call that walks for long: the error with which it is to return
 * now, or zero. To let the machine sleep, the call ends and later starts again.
 */
int lcp_scan_check(struct lcp_store *store);

void lcp_scan_mark_idle(struct lcp_store *store, u32 min_seconds);

#endif /* LCP_COLD_SCAN_H */
