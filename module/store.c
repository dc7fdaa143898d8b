// SPDX-License-Identifier: GPL-2.0
/*
 * Turns pages into entries and back, and puts entries in slots.
 */
#include "simd.h"
#include "store.h"

#ifdef CONFIG_LOCKDEP
static struct lock_class_key slot_lock_key;
struct lockdep_map lcp_slot_lock_map =
	STATIC_LOCKDEP_MAP_INIT("lcp_slot_lock", &slot_lock_key);
#endif

/* @buffer may be NULL unless lcp_decode_needs_workspace(). */
int lcp_store_decode(struct lcp_store *store, const struct lcp_entry *entry,
		     struct lcp_buffer *buffer, const struct lcp_span *span)
{
	struct lcp_codec codec = buffer ? buffer->codec : store->codec;
	const struct lcp_desc *desc = &entry->desc;
	const void *object = NULL;
	int err;

	if (desc->size)
		object = lcp_pool_read_begin(&store->pool, entry->ref, desc->size);
	if (lcp_span_is_page(span)) {
		/* Saving the vector registers pays only for a page of work. */
		if (desc->size && desc->encoding != LCP_ENC_RAW)
			lcp_simd_begin(&codec);
		err = lcp_page_decode(&codec, desc, object, span->data);
		lcp_simd_end(&codec);
	} else {
		err = lcp_page_read_lines(&codec, desc, object, span->first,
					  span->count, span->data);
	}
	if (desc->size)
		lcp_pool_read_end(&store->pool, entry->ref, desc->size, object);

	if (unlikely(err)) {
		lcp_stat_inc(store->stats, LCP_STAT_DECODE_FAILURES);
		return -EILSEQ;
	}
	return 0;
}

/*
 * Makes an entry that is in no slot yet, or fails with -E2BIG if it would be
 * larger than @max_size. Its descriptor is set even on error.
 */
int lcp_store_encode(struct lcp_store *store, const void *page,
		     enum lcp_format format, size_t max_size, gfp_t gfp,
		     struct lcp_entry *entry)
{
	struct lcp_buffer *buffer = lcp_buffer_get(&store->buffers);
	struct lcp_codec codec = buffer->codec;
	int err = 0;

	*entry = (struct lcp_entry) { .tier = LCP_TIER_RAM };
	codec.format = format;
	lcp_simd_begin(&codec);
	lcp_page_encode(&codec, page, &entry->desc, buffer->object);
	lcp_simd_end(&codec);

	if (entry->desc.size > max_size) {
		err = -E2BIG;
	} else if (entry->desc.size) {
		err = lcp_pool_alloc(&store->pool, entry->desc.size, gfp, &entry->ref);
		if (!err)
			lcp_pool_write(&store->pool, entry->ref, buffer->object,
				       entry->desc.size);
	}
	lcp_buffer_put(buffer);
	return err;
}

/* Frees what holds an entry that is in no slot. */
void lcp_store_release(struct lcp_store *store, const struct lcp_entry *entry)
{
	if (entry->tier == LCP_TIER_DISK)
		lcp_backing_free(store->backing, entry->ref);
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
	lcp_stat_add(store->stats, LCP_STAT_COMPRESSED_BYTES, sign * size);
	if (entry->tier == LCP_TIER_DISK) {
		lcp_stat_add(store->stats, LCP_STAT_DISK_PAGES, sign);
	} else if (!size) {
		lcp_stat_add(store->stats, LCP_STAT_SAME_FILLED_PAGES, sign);
	} else if (size >= store->pool.huge_size) {
		lcp_stat_add(store->stats, LCP_STAT_HUGE_PAGES, sign);
		if (sign > 0)
			lcp_stat_inc(store->stats, LCP_STAT_HUGE_PAGES_SINCE);
	}
}

void lcp_store_replace(struct lcp_store *store, struct lcp_slot *slot,
		       const struct lcp_entry *entry)
{
	struct lcp_entry old;

	lcp_slot_get(slot, &old);
	lcp_slot_set(slot, entry);
	account(store, &old, -1);
	account(store, entry, 1);
	lcp_store_release(store, &old);
}

/*
 * Puts @entry, the page's new copy, in the slot and returns true; or releases
 * it, if the page has changed under the claim. NULL gives the move up.
 */
bool lcp_store_end_claim(struct lcp_store *store, struct lcp_slot *slot,
			 const struct lcp_entry *entry)
{
	bool unchanged = lcp_slot_unclaim(slot);

	if (!entry)
		return false;
	if (unchanged)
		lcp_store_replace(store, slot, entry);
	else
		lcp_store_release(store, entry);
	return unchanged;
}
