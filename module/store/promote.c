// SPDX-License-Identifier: GPL-2.0
#include "promote.h"

void lcp_promote(struct lcp_store *store, struct lcp_cell *cell,
		 struct lcp_buffer *buffer)
{
	struct lcp_entry entry;
	bool would_return;

	lcp_store_encode(buffer, store->codec.format, buffer->object, buffer->object,
			 &entry);
	/* A huge page would be the first to go back. */
	would_return = lcp_cell_tier(cell) == LCP_TIER_DISK &&
		       entry.desc.size >= store->pool.huge_size;
	if (would_return || lcp_store_put(store, &entry, buffer->object, GFP_NOWAIT)) {
		lcp_cell_update(cell, LCP_CELL_READ, 0);
	} else {
		lcp_store_replace(store, cell, &entry);
		lcp_stat_inc(store->stats, LCP_STAT_PROMOTIONS);
	}
	if (store->backing)
		store->evict_if_due(store);
}
