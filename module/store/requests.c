// SPDX-License-Identifier: GPL-2.0
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/mm.h>
#include <linux/printk.h>

#include "draft.h"
#include "format/bytes.h"
#include "partial_write.h"
#include "promote.h"
#include "record_use.h"
#include "requests.h"

void lcp_announce(struct lcp_store *store, u64 page)
{
	struct lcp_fetch fetch = { .store = store, .page = page };

	lcp_fetch_and_wait(&fetch);
}

static void use_for_load(struct lcp_fetch *fetch, struct lcp_buffer *buffer)
{
	struct lcp_load *load = container_of(fetch, struct lcp_load, fetch);
	struct lcp_cell *cell = &fetch->store->cells[fetch->page];
	bool hot = lcp_is_hot_again(fetch->store, cell);

	load->deliver(load, buffer->object + load->span.first * LCP_LINE_SIZE);
	lcp_record_use(fetch->store, &load->span, LCP_CAPTURE_LOAD);
	if (hot)
		lcp_promote(fetch->store, cell, buffer);
}

static struct lcp_fetch *fetch_for(struct lcp_store *store, struct lcp_load *load)
{
	load->fetch.store = store;
	load->fetch.page = load->span.page;
	load->fetch.use = use_for_load;
	return &load->fetch;
}

void lcp_load_start(struct lcp_store *store, struct lcp_load *load)
{
	lcp_fetch_start(fetch_for(store, load));
}

static void deliver_to_span(struct lcp_load *load, const void *lines)
{
	memcpy(load->span.data, lines, lcp_span_bytes(&load->span));
}

static int read_by(int (*fetch)(struct lcp_fetch *), struct lcp_store *store,
		   const struct lcp_span *span)
{
	struct lcp_load load = { .span = *span, .deliver = deliver_to_span };

	return fetch(fetch_for(store, &load));
}

int lcp_read_and_wait(struct lcp_store *store, const struct lcp_span *span)
{
	int err = lcp_read(store, span);

	return err == -EREMOTE ? read_by(lcp_fetch_and_wait, store, span) : err;
}

/* With the cell locked. Decodes only the span, and straight to its place. */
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
	err = lcp_store_decode(store, &entry, buffer, span);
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
	if (unlikely(lcp_capture_needs_contents(store, span->page) ||
		     lcp_is_hot_again(store, cell)))
		return read_by(lcp_fetch_from_ram, store, span);
	lcp_cell_lock(cell);
	err = read_locked(store, cell, span);
	lcp_cell_unlock(cell);
	return err;
}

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
		err = lcp_draft_put_or_ask(&draft, buffer->object, &spare);
		lcp_draft_end(&draft);
		lcp_buffer_put(buffer);
	} while (lcp_spare_retry(store, &spare, &err));
	if (err)
		return err;

	lcp_cell_lock(cell);
	lcp_store_replace(store, cell, &draft.entry);
	lcp_record_use(store, span, LCP_CAPTURE_STORE);
	lcp_cell_unlock(cell);
	return 0;
}

static int write_part(struct lcp_store *store, const struct lcp_span *span)
{
	if (lcp_capture_needs_contents(store, span->page)) {
		struct lcp_fetch announce = { .store = store, .page = span->page };

		if (lcp_fetch_from_ram(&announce) == -EREMOTE)
			return -EREMOTE;
	}
	return lcp_write_lines(store, span);
}

int lcp_write(struct lcp_store *store, const struct lcp_span *span)
{
	int err = lcp_span_is_page(span) ? write_page(store, span) :
					   write_part(store, span);

	if (!store->backing)
		return err;
	store->evict_if_due(store);
	return err == -ENOSPC || err == -ENOMEM ? -EREMOTE : err;
}

static void free_locked(struct lcp_store *store, u64 page)
{
	static const struct lcp_entry none;
	struct lcp_span span = lcp_whole_page(page, NULL);

	if (lcp_cell_tier(&store->cells[page]) == LCP_TIER_NONE)
		return;
	lcp_store_replace(store, &store->cells[page], &none);
	lcp_md_cache_forget(&store->md_cache, page);
	lcp_stat_inc(store->stats, LCP_STAT_FREES);
	lcp_capture(store, &span, LCP_CAPTURE_FREE);
}

void lcp_free(struct lcp_store *store, u64 page)
{
	lcp_cell_lock(&store->cells[page]);
	free_locked(store, page);
	lcp_cell_unlock(&store->cells[page]);
}

static void free_fetched_if_zero(struct lcp_fetch *fetch, struct lcp_buffer *buffer)
{
	if (!memchr_inv(buffer->object, 0, LCP_PAGE_SIZE))
		free_locked(fetch->store, fetch->page);
}

void lcp_free_if_zero(struct lcp_store *store, u64 page)
{
	struct lcp_fetch fetch = { .store = store, .page = page, .use = free_fetched_if_zero };

	lcp_fetch_from_ram(&fetch);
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

void lcp_report_failure(struct lcp_store *store, bool write, int err)
{
	const char *cause;

	lcp_stat_inc(store->stats,
		     write ? LCP_STAT_FAILED_WRITES : LCP_STAT_FAILED_READS);
	switch (err) {
	case -ENOSPC:
		lcp_stat_inc(store->stats, LCP_STAT_LIMIT_FAILURES);
		cause = store->backing ? "mem_limit is reached, and the backing device is full" :
					 "mem_limit is reached";
		break;
	case -EDQUOT:
		lcp_stat_inc(store->stats, LCP_STAT_LIMIT_FAILURES);
		cause = "mem_limit and writeback_limit are both reached";
		break;
	case -ENOMEM:
		lcp_stat_inc(store->stats, LCP_STAT_ALLOC_FAILURES);
		cause = "out of memory";
		break;
	case -EILSEQ:
		cause = "the stored page is corrupt";
		break;
	case -EIO:
		cause = "the backing device gave an error";
		break;
	case -ETIMEDOUT:
		cause = "the backing device stands still, and may be waiting for reclaim; the page stays in RAM";
		break;
	case -EBADMSG:
		cause = "the backing device returned other bytes than were written";
		break;
	case -EPERM:
		cause = "refusing a hibernation image, which would be lost with this RAM; hibernate to a disk";
		break;
	default:
		cause = "bad request";
	}
	pr_warn_ratelimited("%s: a %s failed: %s\n", store->name,
			    write ? "write" : "read", cause);
}
