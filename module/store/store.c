// SPDX-License-Identifier: GPL-2.0
/*
 * Turns pages into entries and back, and puts entries in cells.
 */
#include "disk_block.h"
#include "store.h"
#include "vectors.h"

#ifdef CONFIG_LOCKDEP
static struct lock_class_key cell_lock_key;
struct lockdep_map lcp_cell_lock_map =
	STATIC_LOCKDEP_MAP_INIT("lcp_cell_lock", &cell_lock_key);
#endif

/* @buffer may be NULL unless lcp_decode_needs_workspace(). */
int lcp_store_decode_object(struct lcp_store *store, const struct lcp_desc *desc,
			    const void *object, struct lcp_buffer *buffer,
			    const struct lcp_span *span)
{
	struct lcp_codec codec = buffer ? buffer->codec : store->codec;
	int err;

	if (lcp_span_is_page(span)) {
		/* Saving the vector registers pays only for a page of work. */
		if (desc->size && desc->encoding != LCP_ENC_RAW)
			lcp_vectors_begin(&codec);
		err = lcp_page_decode(&codec, desc, object, span->data);
		lcp_vectors_end(&codec);
	} else {
		err = lcp_page_read_lines(&codec, desc, object, span->first,
					  span->count, span->data);
	}
	if (unlikely(err)) {
		lcp_stat_inc(store->stats, LCP_STAT_DECODE_FAILURES);
		return -EILSEQ;
	}
	return 0;
}

int lcp_store_decode(struct lcp_store *store, const struct lcp_entry *entry,
		     struct lcp_buffer *buffer, const struct lcp_span *span)
{
	const struct lcp_desc *desc = &entry->desc;
	const void *object = NULL;
	int err;

	if (desc->size)
		object = lcp_pool_read_begin(&store->pool, entry->ref, desc->size);
	err = lcp_store_decode_object(store, desc, object, buffer, span);
	if (desc->size)
		lcp_pool_read_end(&store->pool, entry->ref, desc->size, object);
	return err;
}

/* Makes an entry that has no place in the pool yet. @object may be @page. */
void lcp_store_encode(struct lcp_buffer *buffer, enum lcp_format format,
		      const void *page, void *object, struct lcp_entry *entry)
{
	struct lcp_codec codec = buffer->codec;

	*entry = (struct lcp_entry) { .tier = LCP_TIER_RAM };
	codec.format = format;
	lcp_vectors_begin(&codec);
	lcp_page_encode(&codec, page, &entry->desc, object);
	lcp_vectors_end(&codec);
}

/* Gives such an entry its place. Fails as lcp_pool_alloc() does. */
int lcp_store_put(struct lcp_store *store, struct lcp_entry *entry,
		  const void *object, gfp_t gfp)
{
	int err;

	if (!entry->desc.size)
		return 0;
	err = lcp_pool_alloc(&store->pool, entry->desc.size, gfp, &entry->ref);
	if (!err)
		lcp_pool_write(&store->pool, entry->ref, object, entry->desc.size);
	return err;
}

/* Does not sleep. Gives -EAGAIN if that would take a larger @spare. */
int lcp_store_put_or_ask(struct lcp_store *store, struct lcp_entry *entry,
			 const void *object, struct lcp_spare *spare)
{
	unsigned int size = entry->desc.size;
	int err;

	if (size && size <= spare->size) {
		entry->ref = spare->handle;
		spare->size = 0;
		lcp_pool_write(&store->pool, entry->ref, object, size);
		return 0;
	}
	spare->wanted = size;
	err = lcp_store_put(store, entry, object, GFP_NOWAIT);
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

/* Frees what holds an entry that is in no cell. */
void lcp_store_release(struct lcp_store *store, const struct lcp_entry *entry)
{
	if (entry->tier == LCP_TIER_DISK)
		lcp_space_put(&store->backing->space, lcp_ref_block(entry->ref),
			      lcp_block_footprint(entry->desc.size));
	else if (entry->desc.size)
		lcp_pool_free(&store->pool, entry->ref);
}

static void account(struct lcp_store *store, const struct lcp_entry *entry,
		    int sign)
{
	int size = entry->desc.size;

	if (entry->tier == LCP_TIER_NONE)
		return;
	lcp_stat_add(store->stats, LCP_STAT_PAGES, sign);
	if (entry->tier == LCP_TIER_DISK) {
		lcp_stat_add(store->stats, LCP_STAT_DISK_PAGES, sign);
		return;
	}
	lcp_stat_add(store->stats, LCP_STAT_COMPRESSED_BYTES, sign * size);
	if (!size) {
		lcp_stat_add(store->stats, LCP_STAT_SAME_FILLED_PAGES, sign);
	} else if (size >= store->pool.huge_size) {
		lcp_stat_add(store->stats, LCP_STAT_HUGE_PAGES, sign);
		if (sign > 0)
			lcp_stat_inc(store->stats, LCP_STAT_HUGE_PAGES_SINCE);
	}
}

void lcp_store_replace(struct lcp_store *store, struct lcp_cell *cell,
		       const struct lcp_entry *entry)
{
	struct lcp_entry old;

	lcp_cell_get(cell, &old);
	lcp_cell_set(cell, entry);
	account(store, &old, -1);
	account(store, entry, 1);
	lcp_store_release(store, &old);
}

/*
 * Puts @entry, the page's new copy, in the cell and returns true; or releases
 * it, if the page has changed under the claim. NULL gives the move up.
 */
bool lcp_store_end_claim(struct lcp_store *store, struct lcp_cell *cell,
			 const struct lcp_entry *entry)
{
	bool unchanged = lcp_cell_unclaim(cell);

	if (!entry)
		return false;
	if (unchanged)
		lcp_store_replace(store, cell, entry);
	else
		lcp_store_release(store, entry);
	return unchanged;
}
