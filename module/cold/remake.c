// SPDX-License-Identifier: GPL-2.0
#include "remake.h"
#include "store/draft.h"
#include "store/shared.h"

/* Less would not reach another of zsmalloc's size classes. */
#define MIN_SAVING	16

static bool gains_enough(const struct lcp_draft *draft, const struct lcp_entry *old,
			 enum lcp_format format)
{
	/* At no cost, it is worth it for a page to become one that others can find. */
	bool newly_found = lcp_draft_could_be_base(draft) && format != draft->store->coder.format;

	return lcp_draft_cost(draft) + (newly_found ? 0 : MIN_SAVING) <= old->desc.size &&
	       lcp_draft_cost(draft) < draft->store->pool.huge_size;
}

/* Unlocks the cell once the page is decoded, so that no load waits for the rest. */
static int make_entry(struct lcp_draft *draft, struct lcp_cell *cell, enum lcp_format format,
		      bool to_shrink)
	__releases(cell)
{
	struct lcp_store *store = draft->store;
	struct lcp_buffer *buffer = lcp_buffer_get(&store->buffers);
	struct lcp_span span = lcp_whole_page(draft->page, buffer->object);
	struct lcp_entry old;
	int err;

	lcp_cell_get(cell, &old);
	draft->owner = lcp_entry_owner(store, &old);
	err = lcp_store_decode(store, &old, buffer, &span);
	lcp_cell_unlock(cell);
	if (err)
		goto put_buffer;

	lcp_draft_encode(draft, buffer, format, buffer->object, buffer->object);
	draft->entry.cold = to_shrink || old.cold;
	/* A full pool is the one that needs it most, so it may use the reserve. */
	if (to_shrink && !gains_enough(draft, &old, format))
		err = -E2BIG;
	else
		err = lcp_draft_put(draft, buffer->object, GFP_NOWAIT | __GFP_HIGH);
	lcp_draft_end(draft);
put_buffer:
	lcp_buffer_put(buffer);
	return err;
}

bool lcp_remake(struct lcp_store *store, struct lcp_cell *cell, enum lcp_format format,
		bool to_shrink)
	__releases(cell)
{
	struct lcp_draft draft = { .store = store, .page = cell - store->cells };
	bool replaced;
	int err;

	/* The caller may be any task, so it must not sleep with the claim. */
	preempt_disable();
	lcp_cell_claim(cell);
	err = make_entry(&draft, cell, format, to_shrink);

	lcp_cell_lock(cell);
	/* What did not shrink is not to be tried again. */
	if (err == -E2BIG && !lcp_cell_has(cell, LCP_CELL_CHANGED))
		lcp_cell_update(cell, LCP_CELL_READ, LCP_CELL_COLD);
	replaced = lcp_store_end_claim(store, cell, err ? NULL : &draft.entry);
	lcp_cell_unlock(cell);
	preempt_enable();

	if (err == -ENOSPC)
		lcp_pool_compact(&store->pool);
	return replaced;
}
