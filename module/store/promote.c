// SPDX-License-Identifier: GPL-2.0
#include "draft.h"
#include "promote.h"
#include "shared.h"

void lcp_promote(struct lcp_store *store, struct lcp_cell *cell,
		 struct lcp_buffer *buffer)
{
	struct lcp_draft draft = { .store = store, .page = cell - store->cells };
	struct lcp_entry old;
	bool would_return;

	lcp_cell_get(cell, &old);
	draft.owner = lcp_entry_owner(store, &old);
	lcp_draft_encode(&draft, buffer, store->coder.format, buffer->object, buffer->object);
	/* A huge page would be the first to go back. */
	would_return = old.tier == LCP_TIER_DISK && draft.entry.desc.size >= store->pool.huge_size;
	if (would_return || lcp_draft_put(&draft, buffer->object, GFP_NOWAIT)) {
		lcp_cell_update(cell, LCP_CELL_READ, 0);
	} else {
		lcp_store_replace(store, cell, &draft.entry);
		lcp_stat_inc(store->stats, LCP_STAT_PROMOTIONS);
	}
	lcp_draft_end(&draft);
	if (store->backing)
		store->evict_if_due(store);
}
