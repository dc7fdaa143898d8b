/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Encodes cold pages again, in a slower and smaller format.
 */
#ifndef LCP_COLD_RECOMPRESS_H
#define LCP_COLD_RECOMPRESS_H

#include "scan.h"

/*
 * The smallest of recomp_algorithm's formats; or the smallest of the device's
 * own family, if none of those could gain.
 */
enum lcp_format lcp_cold_format(const struct lcp_settings *settings);

void lcp_recompressor_init(struct lcp_recompressor *recompressor,
			   const struct lcp_settings *settings);
void lcp_recompressor_destroy(struct lcp_recompressor *recompressor);

/* Zero stops it. Callers exclude each other. */
int lcp_recompress_after(struct lcp_store *store, u32 seconds);

/* Tries up to @max_pages of what the scan finds, and compacts the pool. */
int lcp_recompress(struct lcp_store *store, struct lcp_scan *scan, u64 max_pages);

#endif /* LCP_COLD_RECOMPRESS_H */
