// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "draft.h"
#include "format/plain.h"
#include "format/workspace.h"
#include "vectors.h"

/* @entry is the locked cell's. Gives the cell a record if it has none. */
static bool take_hold(struct lcp_draft *draft, struct lcp_cell *cell, struct lcp_entry *entry)
{
	struct lcp_store *store = draft->store;

	if (lcp_entry_owner(store, entry) != draft->owner)
		return false;
	if (!entry->shared) {
		struct lcp_shared *shared = lcp_shared_create(store, entry->ref, draft->owner);

		if (!shared)
			return false;
		lcp_cell_share(cell, (u64)shared);
		lcp_cell_get(cell, entry);
	}
	if (!lcp_shared_takes_more(lcp_entry_shared(entry)))
		return false;
	draft->held = lcp_entry_shared(entry);
	draft->entry.desc = entry->desc;
	lcp_shared_use(store, draft->held, &entry->desc, 1);
	return true;
}

void lcp_draft_end(struct lcp_draft *draft)
{
	if (draft->held)
		lcp_shared_use(draft->store, draft->held, &draft->entry.desc, -1);
	draft->held = NULL;
}

/* Returns whether the draft now holds an object that decodes to @page. */
static bool hold_twin(struct lcp_draft *draft, const struct lcp_coder *coder, const void *page)
{
	struct lcp_workspace *work = coder->workspace;
	struct lcp_span span = lcp_whole_page(0, work->page);
	struct lcp_store *store = draft->store;
	struct lcp_entry entry;
	struct lcp_cell *cell;
	lcp_hint_t hint;
	bool held;

	rcu_read_lock();
	hint = lcp_index_find(rcu_dereference(store->hints->index), draft->key);
	rcu_read_unlock();
	if (!hint || lcp_hint_page(hint) == draft->page)
		return false;
	cell = &store->cells[lcp_hint_page(hint)];
	/* Only a try, as this is against the lock order. */
	if (!lcp_cell_trylock(cell))
		return false;
	lcp_cell_get(cell, &entry);
	held = lcp_cell_has_stamp(cell, lcp_hint_stamp(hint)) && take_hold(draft, cell, &entry);
	lcp_cell_unlock(cell);

	if (held && !lcp_entry_decode_with(store, &entry, coder, &span) &&
	    !memcmp(span.data, page, LCP_PAGE_SIZE))
		return true;
	lcp_draft_end(draft);
	return false;
}

static void encode_indexed(struct lcp_draft *draft, const struct lcp_coder *coder,
			   const void *page, void *object)
{
	/* By format too, or a page could never leave its twin for a denser one. */
	u64 salt = draft->store->hints->salt + draft->owner * LCP_HASH_FACTOR + coder->format;
	struct lcp_entry *entry = &draft->entry;

	if (lcp_filled_encode(coder, page, &entry->desc))
		return;
	draft->key = lcp_page_key(page, salt);
	if (draft->stands_alone || !hold_twin(draft, coder, page))
		lcp_page_encode(coder, page, &entry->desc, object);
	entry->indexed = entry->desc.size;
	entry->stamp = lcp_key_stamp(draft->key);
}

void lcp_draft_encode(struct lcp_draft *draft, struct lcp_buffer *buffer,
		      enum lcp_format format, const void *page, void *object)
{
	struct lcp_store *store = draft->store;
	struct lcp_coder coder = buffer->coder;

	lockdep_assert_held(&buffer->lock);
	draft->entry = (struct lcp_entry) { .tier = LCP_TIER_RAM };
	if (store->settings->share == LCP_SHARE_ALL)
		draft->owner = LCP_ONLY_OWNER;
	coder.format = format;
	lcp_vectors_begin(&coder);
	if (store->hints && draft->owner != LCP_NO_OWNER && lcp_format_is_lcpz(format))
		encode_indexed(draft, &coder, page, object);
	else
		lcp_page_encode(&coder, page, &draft->entry.desc, object);
	lcp_vectors_end(&coder);
}

static void write_trailer(const struct lcp_draft *draft, u8 *trailer)
{
	if (draft->entry.desc.encoding != LCP_ENC_RAW)
		memcpy(trailer, &draft->owner, sizeof(draft->owner));
}

/* Without memory for a record, the page is stored all the same, but not shared. */
static void give_record(struct lcp_draft *draft)
{
	struct lcp_entry *entry = &draft->entry;
	struct lcp_shared *shared = lcp_shared_create(draft->store, entry->ref, draft->owner);

	entry->indexed = shared;
	entry->shared = shared;
	if (!shared)
		return;
	entry->ref = (u64)shared;
	lcp_stat_add(draft->store->stats, LCP_STAT_COMPRESSED_BYTES, entry->desc.size);
}

/* entry->ref is the handle of the memory that it has been given, if it needs any. */
static void fill(struct lcp_draft *draft, u8 *object)
{
	struct lcp_store *store = draft->store;
	struct lcp_entry *entry = &draft->entry;

	if (draft->held) {
		entry->shared = true;
		entry->ref = (u64)draft->held;
	} else if (entry->desc.size) {
		if (entry->indexed)
			write_trailer(draft, object + entry->desc.size);
		lcp_pool_write(&store->pool, entry->ref, object, lcp_entry_pool_size(entry));
		if (entry->indexed && entry->desc.encoding == LCP_ENC_RAW)
			give_record(draft);
	}
	/* The hold is now the entry's. */
	draft->held = NULL;
	if (entry->indexed)
		lcp_hints_add(store->hints, draft->key, draft->page);
}

int lcp_draft_put(struct lcp_draft *draft, void *object, gfp_t gfp)
{
	struct lcp_entry *entry = &draft->entry;
	int err = 0;

	if (lcp_draft_cost(draft))
		err = lcp_pool_alloc(&draft->store->pool, lcp_entry_pool_size(entry), gfp,
				     &entry->ref);
	if (!err)
		fill(draft, object);
	return err;
}

int lcp_draft_put_nowait(struct lcp_draft *draft, void *object, struct lcp_spare *spare)
{
	unsigned int size = lcp_entry_pool_size(&draft->entry);
	int err;

	if (lcp_draft_cost(draft) && size <= spare->size) {
		draft->entry.ref = spare->handle;
		spare->size = 0;
		fill(draft, object);
		return 0;
	}
	spare->wanted = size;
	err = lcp_draft_put(draft, object, GFP_NOWAIT);
	return err == -ENOMEM ? -EAGAIN : err;
}

/* Ends an attempt that gave @err. Returns true if it has slept for a spare. */
bool lcp_spare_retry(struct lcp_store *store, struct lcp_spare *spare, int *err)
{
	if (spare->size)
		lcp_pool_free(&store->pool, spare->handle);
	if (*err != -EAGAIN)
		return false;
	*err = lcp_pool_alloc(&store->pool, spare->wanted, GFP_NOIO, &spare->handle);
	spare->size = spare->wanted;
	return !*err;
}
