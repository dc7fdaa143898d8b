/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_STORE_SCAN_H
#define LCP_STORE_SCAN_H

#include "store.h"

#define LCP_SLICE_NS	(10 * NSEC_PER_MSEC)
/* Cells to search between looks at the clock */
#define LCP_SCAN_STRIDE	4096

/* Matches the pages in the pool that meet every condition, and are not claimed. */
struct lcp_scan {
	u64 next;
	u64 end;
	u32 now;
	u32 min_age;		/* in ticks, at @now */
	u32 min_size;
	bool idle;
	bool not_cold;
	bool learned;		/* it has a dictionary */
	bool patient;		/* no condition: the scan's task may wait for a dictionary */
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
 * Gives the scan's next matches to move(), which returns whether it replaced the
 * page. Returns the nanoseconds taken. walk->next_page is zero after a whole round.
 */
u64 lcp_walk_slice(struct lcp_store *store, struct lcp_walk *walk, struct lcp_scan *scan,
		   bool (*move)(struct lcp_store *store, const struct lcp_scan *scan,
				struct lcp_cell *cell));

/*
 * For a system call that walks for long: the error with which it is to return
 * now, or zero. To let the machine sleep, the call ends and later starts again.
 */
int lcp_scan_check(struct lcp_store *store);

void lcp_scan_mark_idle(struct lcp_store *store, u32 min_seconds);

#endif /* LCP_STORE_SCAN_H */
