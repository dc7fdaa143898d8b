// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The life of an entry once it is made: it is put in a cell, decoded any number of
 * times, and released when another takes its place. The counters of what a store
 * holds change here, along with the cells.
 */
#include "entry.h"
#include "vectors.h"

#ifdef CONFIG_LOCKDEP
static struct lock_class_key cell_lock_key;
struct lockdep_map lcp_cell_lock_map =
	STATIC_LOCKDEP_MAP_INIT("lcp_cell_lock", &cell_lock_key);
#endif

/* @buffer may be NULL unless lcp_decode_needs_workspace(). */
static struct lcp_coder begin_decoding(struct lcp_store *store, const struct lcp_desc *desc,
				       struct lcp_buffer *buffer, const struct lcp_span *span)
{
	struct lcp_coder coder = buffer ? buffer->coder : store->coder;

	if (buffer)
		lockdep_assert_held(&buffer->lock);
	/* Saving the vector registers pays only for a page of work. */
	if (lcp_span_is_page(span) && lcp_decode_has_vector_path(desc))
		lcp_vectors_begin_load(&coder);
	return coder;
}

static int count_failure(struct lcp_store *store, int err)
{
	if (likely(!err))
		return 0;
	lcp_stat_inc(store->stats, LCP_STAT_DECODE_FAILURES);
	return -EILSEQ;
}

int lcp_entry_decode_with(struct lcp_store *store, const struct lcp_entry *entry,
			  const struct lcp_coder *coder, const struct lcp_span *span)
{
	const struct lcp_desc *desc = &entry->desc;
	const void *object = desc->size ? lcp_entry_map(store, entry) : NULL;
	struct lcp_coder with = *coder;
	int err;

	if (object && desc->encoding == LCP_ENC_LEARNED)
		with.dictionary = lcp_dict_named(store->dicts, object + desc->size)->contents;
	err = lcp_page_read_lines(&with, desc, object, span->first, span->count, span->data);
	if (desc->size)
		lcp_entry_unmap(store, entry, object);
	return count_failure(store, err);
}

int lcp_entry_decode(struct lcp_store *store, const struct lcp_entry *entry,
		     struct lcp_buffer *buffer, const struct lcp_span *span)
{
	struct lcp_coder coder = begin_decoding(store, &entry->desc, buffer, span);
	int err = lcp_entry_decode_with(store, entry, &coder, span);

	lcp_vectors_end(&coder);
	return err;
}

int lcp_object_decode(struct lcp_store *store, const struct lcp_entry *entry,
		      const void *object, struct lcp_buffer *buffer,
		      const struct lcp_span *span)
{
	struct lcp_coder coder;
	struct lcp_dict *dict;
	int err;

	if (!object)
		return lcp_entry_decode(store, entry, buffer, span);
	dict = lcp_entry_dict(store, entry);
	coder = begin_decoding(store, &entry->desc, buffer, span);
	if (dict)
		coder.dictionary = dict->contents;
	err = lcp_page_read_lines(&coder, &entry->desc, object, span->first, span->count,
				  span->data);
	lcp_vectors_end(&coder);
	return count_failure(store, err);
}

/* When a store is destroyed, its disk tier has gone first. */
static void release_on_disk(struct lcp_store *store, const struct lcp_entry *entry)
{
	struct lcp_dict *dict = lcp_entry_dict(store, entry);

	if (store->disk_ops)
		store->disk_ops->release_entry(store, entry);
	if (dict)
		lcp_dict_put(store->dicts, dict);
}

/* Frees what holds an entry that is in no cell. */
void lcp_entry_release(struct lcp_store *store, const struct lcp_entry *entry)
{
	if (entry->tier == LCP_TIER_DISK)
		release_on_disk(store, entry);
	else if (entry->indexed)
		lcp_indexed_release(store, entry);
	else if (entry->desc.size)
		lcp_pool_free(&store->pool, entry->ref);
}

/* So many @pages have come to use the entry's object, or have ceased to. */
static void count_pages(struct lcp_store *store, const struct lcp_entry *entry, s64 pages)
{
	int size = entry->desc.size;

	if (entry->tier == LCP_TIER_NONE)
		return;
	lcp_stat_add(store->stats, LCP_STAT_PAGES, pages);
	lcp_note_size(size, pages);
	if (entry->desc.encoding == LCP_ENC_LEARNED)
		lcp_stat_add(store->stats, LCP_STAT_DICTIONARY_PAGES, pages);
	if (entry->tier == LCP_TIER_DISK) {
		lcp_stat_add(store->stats, LCP_STAT_DISK_PAGES, pages);
		return;
	}
	/* A shared object is counted until its last user goes. */
	if (!entry->shared)
		lcp_stat_add(store->stats, LCP_STAT_COMPRESSED_BYTES, pages * size);
	if (!size)
		lcp_stat_add(store->stats, LCP_STAT_SAME_FILLED_PAGES, pages);
	else if (size >= store->pool.huge_size)
		lcp_stat_add(store->stats, LCP_STAT_HUGE_PAGES, pages);
	if (!size || entry->cold)
		return;
	lcp_stat_add(store->stats, LCP_STAT_WARM_PAGES, pages);
	if (pages > 0)
		lcp_store_has_warm_pages(store);
}

void lcp_cell_replace(struct lcp_store *store, struct lcp_cell *cell,
		      const struct lcp_entry *entry, struct lcp_account *account)
{
	struct lcp_entry old;

	lcp_cell_get(cell, &old);
	lcp_cell_set(cell, entry);
	count_pages(store, &old, -1);
	count_pages(store, entry, 1);
	lcp_accounts_replace(&store->accounts, cell - store->cells, &old, entry, account);
	if (entry->tier == LCP_TIER_RAM && entry->desc.size >= store->pool.huge_size)
		lcp_stat_inc(store->stats, LCP_STAT_HUGE_PAGES_SINCE);
	lcp_entry_release(store, &old);
	if (old.indexed)
		lcp_hints_note_removal(store->hints);
}

bool lcp_cell_change_object(struct lcp_store *store, struct lcp_cell *cell,
			    const struct lcp_entry *entry)
{
	struct lcp_entry old, new;
	s64 users;

	lcp_cell_get(cell, &old);
	users = lcp_entry_seize(&old);
	if (!users)
		return false;
	lcp_shared_change(store, &old, entry, users);
	lcp_cell_update(cell, LCP_CELL_OBJECT, lcp_entry_shared(&old)->object);
	lcp_entry_let_go(&old);

	lcp_cell_get(cell, &new);
	count_pages(store, &old, -users);
	count_pages(store, &new, users);
	return true;
}

bool lcp_cell_make_cold(struct lcp_store *store, struct lcp_cell *cell)
{
	struct lcp_entry entry;

	lcp_cell_get(cell, &entry);
	if (entry.shared) {
		entry.ref = lcp_entry_handle(&entry);
		entry.shared = false;
		entry.cold = true;
		return lcp_cell_change_object(store, cell, &entry);
	}
	count_pages(store, &entry, -1);
	entry.cold = true;
	count_pages(store, &entry, 1);
	lcp_cell_update(cell, 0, LCP_CELL_COLD);
	return true;
}
