/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_STORE_RECOMPRESS_H
#define LCP_STORE_RECOMPRESS_H

#include "scan.h"

/*
 * The smallest of recomp_algorithm's formats; or the smallest of the device's
 * own family, if none of those could gain.
 */
enum lcp_format lcp_cold_format(const struct lcp_settings *settings);

void lcp_walks_init(struct lcp_store *store);
void lcp_walks_stop(struct lcp_store *store);

/* Zero stops it. Callers exclude each other. */
int lcp_recompress_after(struct lcp_store *store, u32 seconds);

/* Tries up to @max_pages of what the scan finds, and compacts the pool. */
int lcp_recompress(struct lcp_store *store, struct lcp_scan *scan, u64 max_pages);

#endif /* LCP_STORE_RECOMPRESS_H */
