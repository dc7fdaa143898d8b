/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_BACKING_WRITEBACK_H
#define LCP_BACKING_WRITEBACK_H

#include "store/scan.h"

struct lcp_page_range {
	u64 first;
	u64 end;
};

/*
 * Moves to the disk all that @scan finds in each of @ranges, and waits for that. Gives
 * zram's errors: -ENOSPC if the disk is full, and -EIO if it fails or the budget is spent.
 * It ends early as lcp_scan_check() does.
 */
int lcp_write_back(struct lcp_store *store, const struct lcp_scan *scan,
		   const struct lcp_page_range *ranges, unsigned int nr_ranges);

#endif /* LCP_BACKING_WRITEBACK_H */
