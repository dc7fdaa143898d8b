// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Serves reads, writes and frees. A request is for a span: whole lines of one page. It
 * is atomic, and if it fails the page stays as it was. One that needs a page from the
 * disk says so, and its caller asks again with the object.
 *
 * A read decodes only its own lines, and straight to the caller's memory. It takes
 * the longer way, through the whole page, if a capture has yet to see the page, or
 * if the page was set aside and is in use again. Such a page is then promoted: it
 * comes back to RAM, in the device's own format.
 *
 * A whole page is encoded, and given its memory, before its cell is locked. A write
 * of less edits the object in place, with the cell locked, unless the lines no
 * longer fit, other pages need the object as it is, or lcp_format_rewrites().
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

/* Tells all that follows a page's use: its age, the MD cache, the counters and the capture. */
static void record_use(struct lcp_store *store, const struct lcp_span *span,
		       enum lcp_capture_type type)
{
	bool hit = lcp_md_tags_lookup(&store->md_tags, span->page);
	struct lcp_cell *cell = &store->cells[span->page];
	bool load = type == LCP_CAPTURE_LOAD;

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
	lcp_capture(store, span, type);
}

static bool is_at_hand(const struct lcp_span *span, const struct lcp_entry *entry)
{
	return entry->tier != LCP_TIER_DISK || lcp_is_fetched(span->fetched, entry);
}

/* Into buffer->object. The page is at hand. */
static int decode_whole(struct lcp_store *store, const struct lcp_span *span,
			const struct lcp_entry *entry, struct lcp_buffer *buffer)
{
	const void *object = entry->tier == LCP_TIER_DISK ? span->fetched->object : NULL;
	struct lcp_span whole = lcp_whole_page(span->page, buffer->object);

	return lcp_object_decode(store, entry, object, buffer, &whole);
}

/* Of decoding, and of allocating */
static enum lcp_result result_of(int err)
{
	if (likely(!err))
		return LCP_DONE;
	if (err == -EILSEQ)
		return LCP_CORRUPT;
	return err == -ENOSPC ? LCP_AT_LIMIT : LCP_NO_MEMORY;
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

/* A huge page would be the first to go back, and a crowded account has no room for any. */
static bool would_return(const struct lcp_draft *draft, const struct lcp_cell *cell)
{
	struct lcp_store *store = draft->store;

	if (lcp_cell_tier(cell) != LCP_TIER_DISK)
		return false;
	return draft->entry.desc.size >= store->pool.huge_size ||
	       (lcp_store_limits_cgroups(store) &&
		lcp_account_has_reached(lcp_cell_account(store, cell), LCP_ACCOUNT_ROOMY_PERCENT));
}

/* Gives up if memory is not at hand. Overwrites buffer->object, the page. */
static void promote(struct lcp_store *store, struct lcp_cell *cell, struct lcp_buffer *buffer)
{
	struct lcp_draft draft = lcp_draft_again(store, cell);
	struct lcp_entry old;

	lcp_cell_get(cell, &old);
	draft.owner = lcp_entry_owner(store, &old);
	lcp_draft_encode(&draft, buffer, store->coder.format, buffer->object, buffer->object);
	if (would_return(&draft, cell) || lcp_draft_put(&draft, buffer->object, GFP_NOWAIT) ||
	    !lcp_draft_move_in(&draft, cell))
		lcp_cell_update(cell, LCP_CELL_READ, 0);
	else
		lcp_stat_inc(store->stats, LCP_STAT_PROMOTIONS);
	lcp_draft_end(&draft);
}

/*
 * Shows the page to a capture that has not seen it. Calls use(), if there is one, with
 * the cell locked and the page in buffer->object.
 */
static enum lcp_result with_whole_page(struct lcp_store *store, const struct lcp_span *span,
				       void (*use)(struct lcp_store *store,
						   const struct lcp_span *span,
						   struct lcp_buffer *buffer))
{
	struct lcp_cell *cell = &store->cells[span->page];
	enum lcp_result result = LCP_ON_DISK;
	struct lcp_buffer *buffer;
	struct lcp_entry entry;
	struct lcp_span whole;

	lcp_cell_lock(cell);
	lcp_cell_get(cell, &entry);
	if (is_at_hand(span, &entry)) {
		buffer = lcp_buffer_get(&store->buffers);
		whole = lcp_whole_page(span->page, buffer->object);
		result = result_of(decode_whole(store, span, &entry, buffer));
		if (result == LCP_DONE && lcp_capture_needs_contents(store, span->page))
			lcp_capture_contents(store, &whole, entry.tier != LCP_TIER_NONE);
		if (result == LCP_DONE && use)
			use(store, span, buffer);
		lcp_buffer_put(buffer);
	}
	lcp_cell_unlock(cell);
	return result;
}

enum lcp_result lcp_show_to_capture(struct lcp_store *store, const struct lcp_span *span)
{
	return with_whole_page(store, span, NULL);
}

static void copy_out(struct lcp_store *store, const struct lcp_span *span,
		     struct lcp_buffer *buffer)
{
	struct lcp_cell *cell = &store->cells[span->page];
	/* Its twins may be idle, and would only have it recompressed again. */
	bool hot = is_hot_again(store, cell) && lcp_cell_users(cell) == 1;

	memcpy(span->data, buffer->object + span->first * LCP_LINE_SIZE, lcp_span_bytes(span));
	record_use(store, span, LCP_CAPTURE_LOAD);
	if (hot)
		promote(store, cell, buffer);
}

static enum lcp_result read_locked(struct lcp_store *store, struct lcp_cell *cell,
				   const struct lcp_span *span)
{
	struct lcp_buffer *buffer = NULL;
	struct lcp_entry entry;
	int err;

	lcp_cell_get(cell, &entry);
	if (entry.tier == LCP_TIER_DISK)
		return LCP_ON_DISK;
	if (lcp_decode_needs_workspace(&entry.desc, span->count))
		buffer = lcp_buffer_get(&store->buffers);
	err = lcp_entry_decode(store, &entry, buffer, span);
	if (buffer)
		lcp_buffer_put(buffer);
	if (!err)
		record_use(store, span, LCP_CAPTURE_LOAD);
	return result_of(err);
}

enum lcp_result lcp_read(struct lcp_store *store, const struct lcp_span *span)
{
	struct lcp_cell *cell = &store->cells[span->page];
	enum lcp_result result;

	/* These misses then overlap with those for the cell and its object. */
	lcp_prefetch(span->data, min(lcp_span_bytes(span), LCP_PREFETCH_AHEAD));
	if (unlikely(span->fetched || lcp_capture_needs_contents(store, span->page) ||
		     is_hot_again(store, cell)))
		return with_whole_page(store, span, copy_out);
	lcp_cell_lock(cell);
	result = read_locked(store, cell, span);
	lcp_cell_unlock(cell);
	return result;
}

/* Writes */

static struct lcp_draft draft_for(struct lcp_store *store, const struct lcp_span *span)
{
	return (struct lcp_draft) {
		.store = store,
		.page = span->page,
		.owner = span->owner,
		.account = span->account,
		.place.allowance = span->may_pass_limit ? LCP_PAST_LIMIT : LCP_WITHIN_LIMIT,
		.place.node = span->node,
	};
}

/* A twin or a raw page is shared from the start, and has nothing to teach. */
static void note_for_learning(const struct lcp_draft *draft)
{
	lcp_learning_note(draft->store, draft->page,
			  draft->entry.indexed && !draft->entry.shared ? draft->owner : LCP_NO_OWNER);
}

static int write_page(struct lcp_store *store, const struct lcp_span *span)
{
	struct lcp_cell *cell = &store->cells[span->page];
	struct lcp_spare spare = {};
	struct lcp_buffer *buffer;
	struct lcp_draft draft;
	int err;

	do {
		draft = draft_for(store, span);
		buffer = lcp_buffer_get(&store->buffers);
		lcp_draft_encode(&draft, buffer, store->coder.format, span->data, buffer->object);
		err = lcp_draft_put_nowait(&draft, buffer->object, &spare);
		lcp_draft_end(&draft);
		lcp_buffer_put(buffer);
	} while (lcp_spare_retry(store, &spare, &err));
	if (err)
		return err;

	lcp_cell_lock(cell);
	lcp_cell_replace(store, cell, &draft.entry, span->account);
	record_use(store, span, LCP_CAPTURE_STORE);
	lcp_cell_unlock(cell);
	note_for_learning(&draft);
	return 0;
}

/* A discard comes from no cgroup, and leaves the locked page in its account. */
static struct lcp_draft draft_for_piece(struct lcp_store *store, const struct lcp_span *span)
{
	const struct lcp_cell *cell = &store->cells[span->page];
	struct lcp_draft draft = draft_for(store, span);

	if (!draft.account && lcp_cell_tier(cell) != LCP_TIER_NONE)
		draft.account = lcp_cell_account(store, cell);
	return draft;
}

/* Seizes the object, if it can be edited. A cold page may not be in the device's format. */
static bool seize_for_edit(const struct lcp_entry *entry)
{
	u64 users;

	if (entry->cold || entry->desc.encoding == LCP_ENC_LEARNED || entry->tier == LCP_TIER_DISK)
		return false;
	users = lcp_entry_seize(entry);
	if (users > 1)
		lcp_entry_let_go(entry);
	return users == 1;
}

static int rewrite(struct lcp_store *store, struct lcp_buffer *buffer,
		   const struct lcp_span *span, const struct lcp_entry *entry,
		   struct lcp_spare *spare)
{
	struct lcp_draft draft = draft_for_piece(store, span);
	int err = decode_whole(store, span, entry, buffer);

	if (err)
		return err;
	memcpy(buffer->object + span->first * LCP_LINE_SIZE, span->data, lcp_span_bytes(span));
	/* The rest of the page may be a stranger's. */
	if (entry->desc.encoding != LCP_ENC_ZERO && lcp_entry_owner(store, entry) != span->owner)
		draft.owner = LCP_NO_OWNER;
	lcp_draft_encode(&draft, buffer, store->coder.format, buffer->object, buffer->object);
	err = lcp_draft_put_nowait(&draft, buffer->object, spare);
	lcp_draft_end(&draft);
	if (err)
		return err;
	lcp_cell_replace(store, &store->cells[span->page], &draft.entry, draft.account);
	lcp_stat_inc(store->stats, LCP_STAT_LINE_REWRITES);
	note_for_learning(&draft);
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

/* Lets go of the object, which has been seized. */
static int write_in_place(struct lcp_store *store, struct lcp_buffer *buffer,
			  const struct lcp_span *span, const struct lcp_entry *entry,
			  struct lcp_spare *spare)
{
	struct lcp_draft draft = draft_for_piece(store, span);
	struct lcp_write_result result;
	int err = edit(store, buffer, span, entry, &result);
	unsigned int event;

	lcp_entry_let_go(entry);
	if (err)
		return err;

	/* Zeros written to an empty cell stay in place, yet make it a page. */
	if (result.moved || entry->tier == LCP_TIER_NONE) {
		draft.entry = (struct lcp_entry) { .tier = LCP_TIER_RAM, .desc = result.desc };
		err = lcp_draft_put_nowait(&draft, buffer->object, spare);
		if (err)
			return err;
		lcp_cell_replace(store, &store->cells[span->page], &draft.entry, draft.account);
	}
	for (event = 0; event < LCP_NR_WRITE_EVENTS; event++)
		lcp_stat_add(store->stats, LCP_STAT_WRITE_EVENTS + event,
			     result.events[event]);
	return 0;
}

static int write_locked(struct lcp_store *store, struct lcp_buffer *buffer,
			const struct lcp_span *span, const struct lcp_entry *entry,
			struct lcp_spare *spare)
{
	bool afresh = lcp_format_rewrites(store->coder.format, span->count);
	int err = !afresh && seize_for_edit(entry) ?
		  write_in_place(store, buffer, span, entry, spare) :
		  rewrite(store, buffer, span, entry, spare);

	if (!err)
		record_use(store, span, LCP_CAPTURE_STORE);
	return err;
}

static enum lcp_result write_lines(struct lcp_store *store, const struct lcp_span *span)
{
	struct lcp_cell *cell = &store->cells[span->page];
	struct lcp_spare spare = {};
	struct lcp_buffer *buffer;
	struct lcp_entry entry;
	bool at_hand;
	int err;

	if (lcp_capture_needs_contents(store, span->page) &&
	    lcp_show_to_capture(store, span) == LCP_ON_DISK)
		return LCP_ON_DISK;
	do {
		lcp_cell_lock(cell);
		lcp_cell_get(cell, &entry);
		buffer = lcp_buffer_get(&store->buffers);
		at_hand = is_at_hand(span, &entry);
		err = at_hand ? write_locked(store, buffer, span, &entry, &spare) : 0;
		lcp_buffer_put(buffer);
		lcp_cell_unlock(cell);
	} while (lcp_spare_retry(store, &spare, &err));
	return at_hand ? result_of(err) : LCP_ON_DISK;
}

enum lcp_result lcp_write(struct lcp_store *store, const struct lcp_span *span)
{
	might_sleep();
	return lcp_span_is_page(span) ? result_of(write_page(store, span)) :
					write_lines(store, span);
}

/* Frees */

static void free_locked(struct lcp_store *store, u64 page)
{
	static const struct lcp_entry none;
	struct lcp_span span = lcp_whole_page(page, NULL);

	if (lcp_cell_tier(&store->cells[page]) == LCP_TIER_NONE)
		return;
	lcp_cell_replace(store, &store->cells[page], &none, NULL);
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

enum lcp_result lcp_zero(struct lcp_store *store, const struct lcp_span *span)
{
	struct lcp_span zeros = lcp_span_of_zeros(span);
	enum lcp_result result;

	if (lcp_cell_tier(&store->cells[span->page]) == LCP_TIER_NONE)
		return LCP_DONE;
	if (lcp_span_is_page(span)) {
		lcp_free(store, span->page);
		return LCP_DONE;
	}
	result = lcp_write(store, &zeros);
	/* So that a page discarded in pieces gives its memory back too */
	if (result == LCP_DONE)
		with_whole_page(store, span, free_if_zero);
	return result;
}
