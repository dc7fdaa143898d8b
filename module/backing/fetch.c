// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Decodes a whole page from wherever it is, and shows it to the caller while it is
 * still current. For a page on the disk, the cell is unlocked while its block is
 * read. If the page has moved by then, the fetch starts again.
 */
#include "evict.h"
#include "fetch.h"

struct lcp_fetch_waiter {
	struct completion done;
	int err;
};

/* @object is NULL for a page in RAM. */
static int decode_and_use(struct lcp_fetch *fetch, const struct lcp_entry *entry,
			  const void *object)
{
	struct lcp_buffer *buffer = lcp_buffer_get(&fetch->store->buffers);
	int err = lcp_decode_for_use(fetch->store, fetch->page, entry, object, buffer);

	if (!err && fetch->use)
		fetch->use(fetch, buffer);
	lcp_buffer_put(buffer);
	return err;
}

static int fetch_from_ram(struct lcp_fetch *fetch)
{
	struct lcp_cell *cell = &fetch->store->cells[fetch->page];
	struct lcp_entry entry;
	int err = -EREMOTE;

	lcp_cell_lock(cell);
	lcp_cell_get(cell, &entry);
	if (entry.tier == LCP_TIER_DISK)
		fetch->ref = entry.ref;
	else
		err = decode_and_use(fetch, &entry, NULL);
	lcp_cell_unlock(cell);
	return err;
}

static int use_block(struct lcp_fetch *fetch, const struct lcp_entry *entry,
		     const u8 *block)
{
	const void *object = block ? lcp_block_object(block, entry) : NULL;
	struct lcp_stats __percpu *stats = fetch->store->stats;

	lcp_stat_inc(stats, object ? LCP_STAT_DISK_READS : LCP_STAT_DISK_ERRORS);
	if (object)
		return decode_and_use(fetch, entry, object);
	if (!block)
		return -EIO;
	lcp_stat_inc(stats, LCP_STAT_CHECKSUM_FAILURES);
	return -EBADMSG;
}

static void start_fetch(struct lcp_fetch *fetch);

static void block_arrived(struct lcp_block_read *read, const u8 *block)
{
	struct lcp_fetch *fetch = container_of(read, struct lcp_fetch, read);
	struct lcp_cell *cell = &fetch->store->cells[fetch->page];
	struct lcp_entry entry;
	int err = -EAGAIN;

	lcp_cell_lock(cell);
	lcp_cell_get(cell, &entry);
	if (entry.tier == LCP_TIER_DISK && entry.ref == fetch->ref)
		err = use_block(fetch, &entry, block);
	lcp_cell_unlock(cell);

	/* The page may have moved while its block was read. */
	if (err == -EAGAIN)
		start_fetch(fetch);
	else
		fetch->done(fetch, err);
}

/* It may call done() before it returns. */
static void start_fetch(struct lcp_fetch *fetch)
{
	int err = fetch_from_ram(fetch);

	if (err != -EREMOTE) {
		fetch->done(fetch, err);
		return;
	}
	fetch->read.block = lcp_ref_block(fetch->ref);
	fetch->read.done = block_arrived;
	lcp_reader_queue(fetch->store->backing->reader, &fetch->read);
}

static void wake_waiter(struct lcp_fetch *fetch, int err)
{
	fetch->waiter->err = err;
	complete(&fetch->waiter->done);
}

int lcp_fetch_and_wait(struct lcp_fetch *fetch)
{
	struct lcp_fetch_waiter waiter;

	init_completion(&waiter.done);
	fetch->waiter = &waiter;
	fetch->done = wake_waiter;
	start_fetch(fetch);
	wait_for_completion_io(&waiter.done);
	fetch->waiter = NULL;
	return waiter.err;
}

void lcp_show_to_capture(struct lcp_store *store, u64 page)
{
	struct lcp_fetch fetch = { .store = store, .page = page };

	lcp_fetch_and_wait(&fetch);
}

static void use_for_load(struct lcp_fetch *fetch, struct lcp_buffer *buffer)
{
	struct lcp_load *load = container_of(fetch, struct lcp_load, fetch);

	load->deliver(load, buffer->object + load->span.first * LCP_LINE_SIZE);
	lcp_end_load(fetch->store, &load->span, buffer);
	lcp_evict_if_due(fetch->store);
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
	start_fetch(fetch_for(store, load));
}

static void deliver_to_span(struct lcp_load *load, const void *lines)
{
	memcpy(load->span.data, lines, lcp_span_bytes(&load->span));
}

int lcp_read_and_wait(struct lcp_store *store, const struct lcp_span *span)
{
	struct lcp_load load = { .span = *span, .deliver = deliver_to_span };
	int err = lcp_try_read(store, span);

	return err == -EREMOTE ? lcp_fetch_and_wait(fetch_for(store, &load)) : err;
}
