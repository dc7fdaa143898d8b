// SPDX-License-Identifier: GPL-2.0
/*
 * Writes of less than a page: in place where the page allows it, and otherwise
 * by making the whole page again.
 */
#include <linux/sched.h>

#include "evict.h"
#include "fetch.h"
#include "note.h"
#include "place.h"
#include "simd.h"
#include "write_lines.h"

/*
 * With the slot locked. A page that overflows needs a new object: @spare, if
 * it is the right size, or one that is to be had without sleeping. Failing
 * both, returns -EAGAIN and sets @wanted. Returns -EREMOTE for a page that is
 * on the disk, or may be in another format than the device's.
 */
static int write_locked(struct lcp_store *store, struct lcp_buffer *buffer,
			const struct lcp_span *span,
			struct lcp_entry *spare, u16 *wanted)
{
	struct lcp_slot *slot = &store->slots[span->page];
	struct lcp_write_result result;
	struct lcp_entry entry;
	void *object = NULL;
	unsigned int event;
	int err;

	lcp_slot_get(slot, &entry);
	if (entry.tier == LCP_TIER_DISK || entry.cold)
		return -EREMOTE;
	if (entry.desc.size)
		object = lcp_pool_edit_begin(&store->pool, entry.ref, entry.desc.size);
	lcp_simd_begin(&buffer->codec);
	err = lcp_page_write_lines(&buffer->codec, &entry.desc, object,
				   span->first, span->count, span->data,
				   buffer->object, &result);
	lcp_simd_end(&buffer->codec);
	if (entry.desc.size)
		lcp_pool_edit_end(&store->pool, entry.ref, entry.desc.size, object);
	if (unlikely(err)) {
		lcp_stat_inc(store->stats, LCP_STAT_DECODE_FAILURES);
		return -EILSEQ;
	}

	if (result.moved && result.desc.size) {
		*wanted = result.desc.size;
		if (spare->desc.size == *wanted) {
			entry.ref = spare->ref;
			spare->desc.size = 0;
		} else if (lcp_pool_alloc(&store->pool, *wanted, GFP_NOWAIT,
					  &entry.ref)) {
			return -EAGAIN;
		}
		lcp_pool_write(&store->pool, entry.ref, buffer->object, *wanted);
	}
	if (result.moved)
		entry.desc = result.desc;
	/* Zeros written to an empty slot stay in place, yet make it a page. */
	if (result.moved || entry.tier == LCP_TIER_NONE) {
		entry.tier = LCP_TIER_RAM;
		lcp_store_replace(store, slot, &entry);
	}

	for (event = 0; event < LCP_NR_WRITE_EVENTS; event++)
		lcp_stat_add(store->stats, LCP_STAT_WRITE_EVENTS + event,
			     result.events[event]);
	lcp_note_access(store, span, LCP_CAPTURE_STORE);
	return 0;
}

static int write_in_place(struct lcp_store *store, const struct lcp_span *span)
{
	struct lcp_slot *slot = &store->slots[span->page];
	struct lcp_entry spare = { .tier = LCP_TIER_RAM };
	struct lcp_buffer *buffer;
	u16 wanted;
	int err;

	for (;;) {
		buffer = lcp_buffer_get(&store->buffers);
		lcp_slot_lock(slot);
		err = write_locked(store, buffer, span, &spare, &wanted);
		lcp_slot_unlock(slot);
		lcp_buffer_put(buffer);
		lcp_store_release(store, &spare);
		if (err != -EAGAIN)
			return err;

		/* The page may change while we sleep, so start again after. */
		err = lcp_pool_alloc(&store->pool, wanted, GFP_NOIO, &spare.ref);
		if (err)
			return err;
		spare.desc.size = wanted;
	}
}

/* Fails with -EAGAIN if the page was claimed, or changed under our claim. */
static int try_rewrite(struct lcp_store *store, const struct lcp_span *span,
		       u8 *page)
{
	struct lcp_slot *slot = &store->slots[span->page];
	struct lcp_entry entry;
	bool claimed;
	int err;

	lcp_slot_lock(slot);
	claimed = lcp_slot_claim(slot);
	lcp_slot_unlock(slot);
	if (!claimed) {
		/* Rare enough not to be worth a wait queue */
		schedule_timeout_uninterruptible(1);
		return -EAGAIN;
	}

	err = lcp_fetch_page(store, span->page, page);
	if (!err) {
		memcpy(page + span->first * LCP_LINE_SIZE, span->data,
		       lcp_span_bytes(span));
		err = lcp_place(store, page, &entry);
	}

	lcp_slot_lock(slot);
	if (lcp_store_end_claim(store, slot, err ? NULL : &entry)) {
		lcp_stat_inc(store->stats, LCP_STAT_LINE_REWRITES);
		lcp_note_access(store, span, LCP_CAPTURE_STORE);
	} else if (!err) {
		err = -EAGAIN;
	}
	lcp_slot_unlock(slot);
	return err;
}

static bool needs_rewrite(struct lcp_store *store, int err)
{
	return err == -EREMOTE ||
	       (store->backing && (err == -ENOSPC || err == -ENOMEM));
}

int lcp_write_lines(struct lcp_store *store, const struct lcp_span *span)
{
	void *page;
	int err;

	do {
		err = write_in_place(store, span);
		if (!needs_rewrite(store, err))
			break;
		page = mempool_alloc(&store->peek_pages, GFP_NOIO);
		err = try_rewrite(store, span, page);
		mempool_free(page, &store->peek_pages);
	} while (err == -EAGAIN);
	lcp_evict_if_due(store);
	return err;
}
