/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_STORE_RECOMPRESS_H
#define LCP_STORE_RECOMPRESS_H

#include "scan.h"

/* Work that rests so many times as long as it runs takes a tenth of one CPU. */
#define LCP_REST_FACTOR	9

/*
 * The smallest of recomp_algorithm's formats; or the smallest of the device's
 * own family, if none of those could gain.
 */
enum lcp_format lcp_cold_format(const struct lcp_settings *settings);

/* lcpz-dense is its own cold format, as it can try harder than it does at first. */
static inline bool lcp_can_recompress(const struct lcp_store *store)
{
	return store->cold_format != store->coder.format ||
	       store->cold_format == LCP_FORMAT_LCPZ_DENSE;
}

void lcp_walks_init(struct lcp_store *store);
void lcp_walks_stop(struct lcp_store *store);

/* Zero stops it. Callers exclude each other. */
int lcp_recompress_after(struct lcp_store *store, u32 seconds);

/* Tries up to @max_pages of what the scan finds, and compacts the pool. */
int lcp_recompress(struct lcp_store *store, struct lcp_scan *scan, u64 max_pages);
/*
 * Returns whether the page matched the scan, and has been replaced. For any task that
 * may sleep, even in reclaim unless the scan is patient. The buffers must fit the cold
 * format.
 */
bool lcp_recompress_page(struct lcp_store *store, const struct lcp_scan *scan,
			 struct lcp_cell *cell);

#endif /* LCP_STORE_RECOMPRESS_H */
