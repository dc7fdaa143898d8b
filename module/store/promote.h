/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Brings back pages that were set aside automatically, and are in use again.
 * The caller holds the cell's lock.
 */
#ifndef LCP_STORE_PROMOTE_H
#define LCP_STORE_PROMOTE_H

#include "store.h"

/*
 * Before a read is noted: whether this is the second since the page was set
 * aside. One read proves nothing, as swap frees most pages straight after it.
 */
static inline bool lcp_is_hot_again(struct lcp_store *store, const struct lcp_cell *cell)
{
	if (!lcp_cell_has(cell, LCP_CELL_READ))
		return false;
	if (lcp_cell_tier(cell) == LCP_TIER_DISK)
		return READ_ONCE(store->pool.limit);
	return lcp_cell_has(cell, LCP_CELL_COLD) &&
	       READ_ONCE(store->recompressor.after_seconds);
}

/* Gives up if memory is not at hand. Overwrites buffer->object, the page. */
void lcp_promote(struct lcp_store *store, struct lcp_cell *cell,
		 struct lcp_buffer *buffer);

#endif /* LCP_STORE_PROMOTE_H */
