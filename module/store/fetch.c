// SPDX-License-Identifier: GPL-2.0
#include "capture/ring.h"
#include "disk_block.h"
#include "fetch.h"

struct lcp_fetch_waiter {
	struct completion done;
	int err;
};

/* With the cell locked. @object is NULL for a page in RAM. */
static int decode_and_use(struct lcp_fetch *fetch, const struct lcp_entry *entry,
			  const void *object)
{
	struct lcp_store *store = fetch->store;
	struct lcp_buffer *buffer = lcp_buffer_get(&store->buffers);
	struct lcp_span span = lcp_whole_page(fetch->page, buffer->object);
	int err;

	err = object ? lcp_store_decode_object(store, &entry->desc, object, buffer, &span) :
		       lcp_store_decode(store, entry, buffer, &span);
	if (!err) {
		if (lcp_capture_needs_contents(store, fetch->page))
			lcp_capture_contents(store, &span, entry->tier != LCP_TIER_NONE);
		if (fetch->use)
			fetch->use(fetch, buffer);
	}
	lcp_buffer_put(buffer);
	return err;
}

int lcp_fetch_from_ram(struct lcp_fetch *fetch)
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
		lcp_fetch_start(fetch);
	else
		fetch->done(fetch, err);
}

void lcp_fetch_start(struct lcp_fetch *fetch)
{
	int err = lcp_fetch_from_ram(fetch);

	if (err != -EREMOTE) {
		fetch->done(fetch, err);
		return;
	}
	fetch->read.block = lcp_ref_block(fetch->ref);
	fetch->read.done = block_arrived;
	lcp_reader_queue(fetch->store->reader, &fetch->read);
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
	lcp_fetch_start(fetch);
	wait_for_completion_io(&waiter.done);
	fetch->waiter = NULL;
	return waiter.err;
}
