// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "draft.h"
#include "vectors.h"

/* @entry is the locked cell's. Gives the cell a record if it has none. */
static bool take_hold(struct lcp_draft *draft, struct lcp_cell *cell, struct lcp_entry *entry)
{
	struct lcp_store *store = draft->store;

	/* A twin of a page that keeps an orphan would keep it for longer. */
	if (lcp_entry_owner(store, entry) != draft->owner || lcp_entry_keeps_orphan(store, entry))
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
	draft->held_desc = entry->desc;
	lcp_shared_use(store, draft->held, &entry->desc, LCP_ONE_DEPENDENT);
	return true;
}

void lcp_draft_end(struct lcp_draft *draft)
{
	if (draft->held)
		lcp_shared_use(draft->store, draft->held, &draft->held_desc, -LCP_ONE_DEPENDENT);
	draft->held = NULL;
}

static void let_go(struct lcp_peers *peers)
{
	lcp_draft_end(container_of(peers, struct lcp_draft, peers));
}

static bool hold(struct lcp_peers *peers, const struct lcp_coder *coder, lcp_hint_t hint,
		 bool as_base, u8 *page, struct lcp_desc *desc)
{
	struct lcp_draft *draft = container_of(peers, struct lcp_draft, peers);
	struct lcp_span span = lcp_whole_page(lcp_hint_page(hint), page);
	struct lcp_cell *cell = &draft->store->cells[span.page];
	struct lcp_entry entry;
	bool held;

	/* Only a try, as this is against the lock order. */
	if (!lcp_cell_trylock(cell))
		return false;
	lcp_cell_get(cell, &entry);
	held = lcp_cell_has_stamp(cell, lcp_hint_stamp(hint)) &&
	       !(as_base && entry.desc.encoding == LCP_ENC_BASED) &&
	       take_hold(draft, cell, &entry);
	lcp_cell_unlock(cell);

	*desc = entry.desc;
	if (held && !lcp_entry_decode_with(draft->store, &entry, coder, draft->buffer, &span))
		return true;
	lcp_draft_end(draft);
	return false;
}

static void encode_among_peers(struct lcp_draft *draft, const struct lcp_coder *coder,
			       const void *page, void *object)
{
	struct lcp_hints *hints = draft->store->hints;
	struct lcp_entry *entry = &draft->entry;

	rcu_read_lock();
	draft->peers = (struct lcp_peers) {
		.index = draft->stands_alone ? NULL : rcu_dereference(hints->index),
		.salt = hints->salt + draft->owner * LCP_HASH_FACTOR,
		.self = draft->page,
		.hold = hold,
		.let_go = let_go,
	};
	draft->kinship = lcp_page_encode_among(coder, &draft->peers, page, &entry->desc, object,
					       &draft->keys);
	rcu_read_unlock();
	entry->indexed = entry->desc.size;
	entry->stamp = lcp_keys_stamp(&draft->keys);
}

void lcp_draft_encode(struct lcp_draft *draft, struct lcp_buffer *buffer,
		      enum lcp_format format, const void *page, void *object)
{
	struct lcp_store *store = draft->store;
	struct lcp_coder coder = buffer->coder;

	lockdep_assert_held(&buffer->lock);
	draft->entry = (struct lcp_entry) { .tier = LCP_TIER_RAM };
	draft->buffer = buffer;
	if (store->settings->share == LCP_SHARE_ALL)
		draft->owner = LCP_ONLY_OWNER;
	coder.format = format;
	lcp_vectors_begin(&coder);
	if (store->hints && draft->owner != LCP_NO_OWNER && lcp_format_is_lcpz(format))
		encode_among_peers(draft, &coder, page, object);
	else
		lcp_page_encode(&coder, page, &draft->entry.desc, object);
	lcp_vectors_end(&coder);
}

static void write_trailer(const struct lcp_draft *draft, u8 *trailer)
{
	const struct lcp_desc *base = &draft->held_desc;

	if (draft->kinship == LCP_BASED)
		*(struct lcp_link *)trailer =
			(struct lcp_link) { draft->held, base->size - 1, base->encoding };
	else if (draft->entry.desc.encoding != LCP_ENC_RAW)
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

	if (draft->kinship == LCP_IDENTICAL) {
		lcp_shared_use(store, draft->held, &entry->desc, LCP_ONE_CELL - LCP_ONE_DEPENDENT);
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
		lcp_hints_add(store->hints, &draft->keys, draft->page);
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
