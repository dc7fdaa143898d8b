// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Serves reads, writes and frees, as far as RAM allows. A request is for a span:
 * whole lines of one page. It is atomic, and if it fails the page stays as it was.
 *
 * A read decodes only its own lines, and straight to the caller's memory. It takes
 * the longer way, through the whole page, if a capture has yet to see the page, or
 * if the page was set aside and is in use again. Such a page is then promoted: it
 * comes back to RAM, in the device's own format.
 *
 * A whole page is encoded, and given its memory, before its cell is locked. A write
 * of less edits the object in place, with the cell locked, unless the lines no
 * longer fit or other pages need the object as it is.
 *
 * Each use is counted and captured under the cell's lock, so a page's records are
 * in the order that it saw.
 */
#include "draft.h"
#include "format/bytes.h"
#include "learning.h"
#include "requests.h"
#include "ring.h"
#include "vectors.h"

static void count_use(struct lcp_store *store, const struct lcp_span *span, bool load)
{
	bool hit = lcp_md_tags_lookup(&store->md_tags, span->page);
	struct lcp_cell *cell = &store->cells[span->page];

	if (load && lcp_cell_has(cell, LCP_CELL_COLD) && !lcp_cell_has(cell, LCP_CELL_READ))
		lcp_stat_inc(store->stats, LCP_STAT_COLD_LOADS);
	lcp_cell_touch(cell, !load);
	lcp_stat_inc(store->stats, hit ? LCP_STAT_MD_HITS : LCP_STAT_MD_MISSES);
	if (lcp_span_is_page(span))
		lcp_stat_inc(store->stats,
			     load ? LCP_STAT_PAGE_LOADS : LCP_STAT_PAGE_STORES);
	else
		lcp_stat_add(store->stats,
			     load ? LCP_STAT_LINE_LOADS : LCP_STAT_LINE_STORES,
			     span->count);
}

void lcp_record_use(struct lcp_store *store, const struct lcp_span *span,
		    enum lcp_capture_type type)
{
	count_use(store, span, type == LCP_CAPTURE_LOAD);
	lcp_capture(store, span, type);
}

static int decode(struct lcp_store *store, const struct lcp_entry *entry, const void *object,
		  struct lcp_buffer *buffer, const struct lcp_span *span)
{
	return object ? lcp_object_decode(store, &entry->desc, object, buffer, span) :
			lcp_entry_decode(store, entry, buffer, span);
}

void lcp_record_store_of_object(struct lcp_store *store, u64 page, const struct lcp_entry *entry,
				const void *object)
{
	struct lcp_span span = lcp_whole_page(page, NULL);
	struct lcp_buffer *buffer;

	count_use(store, &span, false);
	if (!rcu_access_pointer(store->capture))
		return;
	buffer = lcp_buffer_get(&store->buffers);
	span.data = buffer->object;
	if (!decode(store, entry, entry->tier == LCP_TIER_DISK ? object : NULL, buffer, &span))
		lcp_capture(store, &span, LCP_CAPTURE_STORE);
	lcp_buffer_put(buffer);
}

/* Reads */

/*
 * Before a read is noted: whether this is the second since the page was set
 * aside. One read proves nothing, as swap frees most pages straight after it.
 */
static bool is_hot_again(struct lcp_store *store, const struct lcp_cell *cell)
{
	if (!lcp_cell_has(cell, LCP_CELL_READ))
		return false;
	if (lcp_cell_tier(cell) == LCP_TIER_DISK)
		return READ_ONCE(store->pool.limit);
	return lcp_cell_has(cell, LCP_CELL_COLD) && READ_ONCE(store->recompress_after) &&
	       store->cold_format != store->coder.format;
}

/* Gives up if memory is not at hand. Overwrites buffer->object, the page. */
static void promote(struct lcp_store *store, struct lcp_cell *cell, struct lcp_buffer *buffer)
{
	struct lcp_draft draft = { .store = store, .page = cell - store->cells, .again = true };
	struct lcp_entry old;
	bool would_return;

	lcp_cell_get(cell, &old);
	draft.owner = lcp_entry_owner(store, &old);
	lcp_draft_encode(&draft, buffer, store->coder.format, buffer->object, buffer->object);
	/* A huge page would be the first to go back. */
	would_return = old.tier == LCP_TIER_DISK && draft.entry.desc.size >= store->pool.huge_size;
	if (would_return || lcp_draft_put(&draft, buffer->object, GFP_NOWAIT) ||
	    !lcp_draft_move_in(&draft, cell))
		lcp_cell_update(cell, LCP_CELL_READ, 0);
	else
		lcp_stat_inc(store->stats, LCP_STAT_PROMOTIONS);
	lcp_draft_end(&draft);
}

int lcp_decode_for_use(struct lcp_store *store, u64 page, const struct lcp_entry *entry,
		       const void *object, struct lcp_buffer *buffer)
{
	struct lcp_span span = lcp_whole_page(page, buffer->object);
	int err = decode(store, entry, object, buffer, &span);

	lcp_cell_assert_locked(&store->cells[page]);
	if (!err && lcp_capture_needs_contents(store, page))
		lcp_capture_contents(store, &span, entry->tier != LCP_TIER_NONE);
	return err;
}

void lcp_end_load(struct lcp_store *store, const struct lcp_span *span, struct lcp_buffer *buffer)
{
	struct lcp_cell *cell = &store->cells[span->page];
	/* Its twins may be idle, and would only have it recompressed again. */
	bool hot = is_hot_again(store, cell) && lcp_cell_users(cell) == 1;

	lcp_record_use(store, span, LCP_CAPTURE_LOAD);
	if (hot)
		promote(store, cell, buffer);
}

/* Calls use(), if there is one, with the cell locked and the page in buffer->object. */
static int with_whole_page(struct lcp_store *store, const struct lcp_span *span,
			   void (*use)(struct lcp_store *store, const struct lcp_span *span,
				       struct lcp_buffer *buffer))
{
	struct lcp_cell *cell = &store->cells[span->page];
	struct lcp_buffer *buffer;
	struct lcp_entry entry;
	int err = -EREMOTE;

	lcp_cell_lock(cell);
	lcp_cell_get(cell, &entry);
	if (entry.tier != LCP_TIER_DISK) {
		buffer = lcp_buffer_get(&store->buffers);
		err = lcp_decode_for_use(store, span->page, &entry, NULL, buffer);
		if (!err && use)
			use(store, span, buffer);
		lcp_buffer_put(buffer);
	}
	lcp_cell_unlock(cell);
	return err;
}

static void copy_out(struct lcp_store *store, const struct lcp_span *span,
		     struct lcp_buffer *buffer)
{
	memcpy(span->data, buffer->object + span->first * LCP_LINE_SIZE, lcp_span_bytes(span));
	lcp_end_load(store, span, buffer);
}

static int read_locked(struct lcp_store *store, struct lcp_cell *cell,
		       const struct lcp_span *span)
{
	struct lcp_buffer *buffer = NULL;
	struct lcp_entry entry;
	int err;

	lcp_cell_get(cell, &entry);
	if (entry.tier == LCP_TIER_DISK)
		return -EREMOTE;
	if (lcp_decode_needs_workspace(&entry.desc, span->count))
		buffer = lcp_buffer_get(&store->buffers);
	err = lcp_entry_decode(store, &entry, buffer, span);
	if (buffer)
		lcp_buffer_put(buffer);
	if (!err)
		lcp_record_use(store, span, LCP_CAPTURE_LOAD);
	return err;
}

int lcp_read(struct lcp_store *store, const struct lcp_span *span)
{
	struct lcp_cell *cell = &store->cells[span->page];
	int err;

	/* These misses then overlap with those for the cell and its object. */
	lcp_prefetch(span->data, min(lcp_span_bytes(span), LCP_PREFETCH_AHEAD));
	if (unlikely(lcp_capture_needs_contents(store, span->page) || is_hot_again(store, cell)))
		return with_whole_page(store, span, copy_out);
	lcp_cell_lock(cell);
	err = read_locked(store, cell, span);
	lcp_cell_unlock(cell);
	return err;
}

/* Writes */

static int write_page(struct lcp_store *store, const struct lcp_span *span)
{
	struct lcp_cell *cell = &store->cells[span->page];
	struct lcp_spare spare = {};
	struct lcp_buffer *buffer;
	struct lcp_draft draft;
	int err;

	do {
		draft = (struct lcp_draft) {
			.store = store, .page = span->page, .owner = span->owner,
		};
		buffer = lcp_buffer_get(&store->buffers);
		lcp_draft_encode(&draft, buffer, store->coder.format, span->data, buffer->object);
		err = lcp_draft_put_nowait(&draft, buffer->object, &spare);
		lcp_draft_end(&draft);
		lcp_buffer_put(buffer);
	} while (lcp_spare_retry(store, &spare, &err));
	if (err)
		return err;

	lcp_cell_lock(cell);
	lcp_cell_replace(store, cell, &draft.entry);
	lcp_record_use(store, span, LCP_CAPTURE_STORE);
	lcp_cell_unlock(cell);
	/* A twin or a raw page is shared from the start, and has nothing to teach. */
	lcp_learning_note(store, span->page,
			  draft.entry.indexed && !draft.entry.shared ? draft.owner : LCP_NO_OWNER);
	return 0;
}

/* Seizes the object, if it can be edited. A cold page may not be in the device's format. */
static bool seize_for_edit(const struct lcp_entry *entry)
{
	u64 users;

	if (entry->cold || entry->desc.encoding == LCP_ENC_LEARNED)
		return false;
	users = lcp_entry_seize(entry);
	if (users > 1)
		lcp_entry_let_go(entry);
	return users == 1;
}

static int rewrite(struct lcp_store *store, struct lcp_buffer *buffer,
		   const struct lcp_span *span, const struct lcp_entry *entry,
		   struct lcp_write_result *result)
{
	struct lcp_span whole = lcp_whole_page(span->page, buffer->object);
	int err = lcp_entry_decode(store, entry, buffer, &whole);

	if (err)
		return err;
	memcpy(buffer->object + span->first * LCP_LINE_SIZE, span->data,
	       lcp_span_bytes(span));
	*result = (struct lcp_write_result) { .moved = true };
	lcp_vectors_begin(&buffer->coder);
	lcp_page_encode(&buffer->coder, buffer->object, &result->desc, buffer->object);
	lcp_vectors_end(&buffer->coder);
	return 0;
}

static int edit(struct lcp_store *store, struct lcp_buffer *buffer,
		const struct lcp_span *span, const struct lcp_entry *entry,
		struct lcp_write_result *result)
{
	const struct lcp_desc *desc = &entry->desc;
	unsigned int size = lcp_entry_pool_size(entry);
	u64 handle = lcp_entry_handle(entry);
	void *object = NULL;
	int err;

	if (desc->size)
		object = lcp_pool_edit_begin(&store->pool, handle, size);
	lcp_vectors_begin(&buffer->coder);
	err = lcp_page_write_lines(&buffer->coder, desc, object, span->first,
				   span->count, span->data, buffer->object, result);
	lcp_vectors_end(&buffer->coder);
	if (desc->size)
		lcp_pool_edit_end(&store->pool, handle, size, object);
	if (unlikely(err)) {
		lcp_stat_inc(store->stats, LCP_STAT_DECODE_FAILURES);
		return -EILSEQ;
	}
	return 0;
}

static int write_locked(struct lcp_store *store, struct lcp_buffer *buffer,
			const struct lcp_span *span, struct lcp_spare *spare)
{
	struct lcp_cell *cell = &store->cells[span->page];
	struct lcp_draft draft = { .store = store, .entry.tier = LCP_TIER_RAM };
	struct lcp_write_result result;
	struct lcp_entry entry;
	unsigned int event;
	bool rewritten;
	int err;

	lcp_cell_get(cell, &entry);
	if (entry.tier == LCP_TIER_DISK)
		return -EREMOTE;
	rewritten = !seize_for_edit(&entry);
	err = (rewritten ? rewrite : edit)(store, buffer, span, &entry, &result);
	if (!rewritten)
		lcp_entry_let_go(&entry);
	if (err)
		return err;

	/* Zeros written to an empty cell stay in place, yet make it a page. */
	if (result.moved || entry.tier == LCP_TIER_NONE) {
		draft.entry.desc = result.desc;
		err = lcp_draft_put_nowait(&draft, buffer->object, spare);
		if (err)
			return err;
		lcp_cell_replace(store, cell, &draft.entry);
	}
	if (rewritten)
		lcp_stat_inc(store->stats, LCP_STAT_LINE_REWRITES);
	for (event = 0; event < LCP_NR_WRITE_EVENTS; event++)
		lcp_stat_add(store->stats, LCP_STAT_WRITE_EVENTS + event,
			     result.events[event]);
	lcp_record_use(store, span, LCP_CAPTURE_STORE);
	return 0;
}

static int write_lines(struct lcp_store *store, const struct lcp_span *span)
{
	struct lcp_cell *cell = &store->cells[span->page];
	struct lcp_spare spare = {};
	struct lcp_buffer *buffer;
	int err;

	if (lcp_capture_needs_contents(store, span->page) &&
	    with_whole_page(store, span, NULL) == -EREMOTE)
		return -EREMOTE;
	do {
		lcp_cell_lock(cell);
		buffer = lcp_buffer_get(&store->buffers);
		err = write_locked(store, buffer, span, &spare);
		lcp_buffer_put(buffer);
		lcp_cell_unlock(cell);
	} while (lcp_spare_retry(store, &spare, &err));
	return err;
}

int lcp_write(struct lcp_store *store, const struct lcp_span *span)
{
	might_sleep();
	return lcp_span_is_page(span) ? write_page(store, span) : write_lines(store, span);
}

/* Frees */

static void free_locked(struct lcp_store *store, u64 page)
{
	static const struct lcp_entry none;
	struct lcp_span span = lcp_whole_page(page, NULL);

	if (lcp_cell_tier(&store->cells[page]) == LCP_TIER_NONE)
		return;
	lcp_cell_replace(store, &store->cells[page], &none);
	lcp_md_tags_forget(&store->md_tags, page);
	lcp_learning_note(store, page, LCP_NO_OWNER);
	lcp_stat_inc(store->stats, LCP_STAT_FREES);
	lcp_capture(store, &span, LCP_CAPTURE_FREE);
}

void lcp_free(struct lcp_store *store, u64 page)
{
	lcp_cell_lock(&store->cells[page]);
	free_locked(store, page);
	lcp_cell_unlock(&store->cells[page]);
}

static void free_if_zero(struct lcp_store *store, const struct lcp_span *span,
			 struct lcp_buffer *buffer)
{
	if (!memchr_inv(buffer->object, 0, LCP_PAGE_SIZE))
		free_locked(store, span->page);
}

void lcp_free_if_zero(struct lcp_store *store, u64 page)
{
	with_whole_page(store, &(struct lcp_span) { .page = page }, free_if_zero);
}

int lcp_zero(struct lcp_store *store, const struct lcp_span *span)
{
	struct lcp_span zeros = lcp_span_of_zeros(span);
	int err;

	if (lcp_cell_tier(&store->cells[span->page]) == LCP_TIER_NONE)
		return 0;
	if (lcp_span_is_page(span)) {
		lcp_free(store, span->page);
		return 0;
	}
	err = lcp_write(store, &zeros);
	if (!err)
		lcp_free_if_zero(store, span->page);
	return err;
}
