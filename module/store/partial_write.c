// SPDX-License-Identifier: GPL-2.0
/*
 * Writes of less than a page, to pages in RAM: in place where the page allows it.
 */
#include "draft.h"
#include "partial_write.h"
#include "record_use.h"
#include "shared.h"
#include "vectors.h"

/* A cold page may be in another format than the device's. */
static bool must_be_rewritten(const struct lcp_entry *entry)
{
	return entry->cold || entry->desc.encoding == LCP_ENC_BASED ||
	       lcp_entry_has_company(entry);
}

static int rewrite(struct lcp_store *store, struct lcp_buffer *buffer,
		   const struct lcp_span *span, const struct lcp_entry *entry,
		   struct lcp_write_result *result)
{
	struct lcp_span whole = lcp_whole_page(span->page, buffer->object);
	int err = lcp_store_decode(store, entry, buffer, &whole);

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
	rewritten = must_be_rewritten(&entry);
	err = (rewritten ? rewrite : edit)(store, buffer, span, &entry, &result);
	if (err)
		return err;

	/* Zeros written to an empty cell stay in place, yet make it a page. */
	if (result.moved || entry.tier == LCP_TIER_NONE) {
		draft.entry.desc = result.desc;
		err = lcp_draft_put_or_ask(&draft, buffer->object, spare);
		if (err)
			return err;
		lcp_store_replace(store, cell, &draft.entry);
	}
	if (rewritten)
		lcp_stat_inc(store->stats, LCP_STAT_LINE_REWRITES);
	for (event = 0; event < LCP_NR_WRITE_EVENTS; event++)
		lcp_stat_add(store->stats, LCP_STAT_WRITE_EVENTS + event,
			     result.events[event]);
	lcp_record_use(store, span, LCP_CAPTURE_STORE);
	return 0;
}

int lcp_write_lines(struct lcp_store *store, const struct lcp_span *span)
{
	struct lcp_cell *cell = &store->cells[span->page];
	struct lcp_spare spare = {};
	struct lcp_buffer *buffer;
	int err;

	do {
		lcp_cell_lock(cell);
		buffer = lcp_buffer_get(&store->buffers);
		err = write_locked(store, buffer, span, &spare);
		lcp_buffer_put(buffer);
		lcp_cell_unlock(cell);
	} while (lcp_spare_retry(store, &spare, &err));
	return err;
}
