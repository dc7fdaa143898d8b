/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Encodes a page in RAM again, without holding up its loads.
 */
#ifndef LCP_COLD_REMAKE_H
#define LCP_COLD_REMAKE_H

#include "store/store.h"

/*
 * Takes a cell that is locked and not claimed, and unlocks it. If @to_shrink, the
 * page becomes cold, and stays as it is unless that gains something. Returns whether
 * the page was replaced.
 */
bool lcp_remake(struct lcp_store *store, struct lcp_cell *cell, enum lcp_format format,
		bool to_shrink) __releases(cell);

#endif /* LCP_COLD_REMAKE_H */
