// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "draft.h"
#include "format/plain.h"
#include "format/workspace.h"
#include "vectors.h"

void lcp_draft_end(struct lcp_draft *draft)
{
	if (draft->holds_twin)
		lcp_entry_release(draft->store, &draft->entry);
	if (draft->dict)
		lcp_dict_put(draft->store->dicts, draft->dict);
	draft->holds_twin = false;
	draft->dict = NULL;
}

/* Returns whether the entry is now a user of an object that decodes to @page. */
static bool hold_twin(struct lcp_draft *draft, const struct lcp_coder *coder, const void *page)
{
	struct lcp_workspace *work = coder->workspace;
	struct lcp_span span = lcp_whole_page(0, work->page);
	struct lcp_store *store = draft->store;
	struct lcp_entry twin;
	bool is_itself;

	if (!lcp_entry_find(store, draft->key, draft->owner, draft->page, &twin))
		return false;
	is_itself = draft->again &&
		    lcp_entry_shared(&twin) == lcp_cell_record(&store->cells[draft->page]);
	if (is_itself || lcp_entry_decode_with(store, &twin, coder, &span) ||
	    memcmp(span.data, page, LCP_PAGE_SIZE) != 0) {
		lcp_entry_release(store, &twin);
		return false;
	}
	draft->entry = twin;
	draft->holds_twin = true;
	return true;
}

static void encode_indexed(struct lcp_draft *draft, const struct lcp_coder *coder,
			   const void *page, void *object)
{
	struct lcp_dicts *dicts = draft->store->dicts;
	struct lcp_entry *entry = &draft->entry;

	if (lcp_filled_encode(coder, page, &entry->desc))
		return;
	draft->key = lcp_hints_key(draft->store->hints, page, draft->owner);
	if (hold_twin(draft, coder, page))
		return;
	if (dicts && coder->format == LCP_FORMAT_LCPZ_DENSE)
		draft->dict = lcp_dicts_encode(dicts, draft->owner, coder, page, &entry->desc, object);
	else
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
	coder.thorough = draft->thorough;
	lcp_vectors_begin(&coder);
	if (store->hints && draft->owner != LCP_NO_OWNER && lcp_format_is_lcpz(format))
		encode_indexed(draft, &coder, page, object);
	else
		lcp_page_encode(&coder, page, &draft->entry.desc, object);
	lcp_vectors_end(&coder);
}

static void write_trailer(const struct lcp_draft *draft, u8 *trailer)
{
	lcp_dict_id_t id = draft->dict ? draft->dict->id : 0;

	if (draft->dict)
		memcpy(trailer, &id, sizeof(id));
	else if (draft->entry.desc.encoding != LCP_ENC_RAW)
		memcpy(trailer, &draft->owner, sizeof(draft->owner));
}

/* Lets other pages find it. Without memory for a record, a raw page is not shared. */
static void publish(struct lcp_draft *draft)
{
	struct lcp_store *store = draft->store;
	struct lcp_entry *entry = &draft->entry;

	if (entry->indexed && !entry->shared && entry->desc.encoding == LCP_ENC_RAW) {
		struct lcp_account *account = draft->account ?: &store->accounts.nobody;

		entry->indexed = lcp_entry_share(store, entry, draft->owner, account);
		if (entry->shared) {
			lcp_stat_add(store->stats, LCP_STAT_COMPRESSED_BYTES, entry->desc.size);
			lcp_account_resize(account, 0, entry->desc.size);
		}
	}
	if (entry->indexed)
		lcp_hints_add(store->hints, draft->key, draft->page, entry);
}

/* entry->ref is the handle of the memory that it has been given, if it needs any. */
static void fill(struct lcp_draft *draft, u8 *object)
{
	struct lcp_entry *entry = &draft->entry;

	if (lcp_draft_cost(draft)) {
		if (entry->indexed)
			write_trailer(draft, object + entry->desc.size);
		lcp_pool_write(&draft->store->pool, entry->ref, object, lcp_entry_pool_size(entry));
	}
	draft->holds_twin = false;
	draft->dict = NULL;
	if (!draft->again)
		publish(draft);
}

bool lcp_draft_move_in(struct lcp_draft *draft, struct lcp_cell *cell)
{
	struct lcp_store *store = draft->store;
	struct lcp_entry *entry = &draft->entry;

	/* A page whose twins have all gone is rid of its record this way. */
	if (lcp_cell_users(cell) == 1 || entry->shared || !entry->indexed) {
		draft->account = lcp_cell_account(store, cell);
		publish(draft);
		lcp_cell_replace(store, cell, entry, draft->account);
		return true;
	}
	if (lcp_cell_change_object(store, cell, entry))
		return true;
	lcp_entry_release(store, entry);
	return false;
}

int lcp_draft_put(struct lcp_draft *draft, void *object, gfp_t gfp)
{
	struct lcp_pool *pool = &draft->store->pool;
	struct lcp_entry *entry = &draft->entry;
	int err = 0;

	if (lcp_draft_cost(draft))
		err = lcp_pool_alloc(pool, lcp_pool_fit(pool, lcp_entry_pool_size(entry)), gfp,
				     draft->place, &entry->ref);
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
	spare->place = draft->place;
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
	*err = lcp_pool_alloc(&store->pool, spare->wanted, GFP_NOIO, spare->place, &spare->handle);
	spare->size = spare->wanted;
	return !*err;
}
