// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "evict.h"
#include "fetch.h"
#include "repack.h"
#include "spill.h"
#include "store/draft.h"

/* Other writers may take the room that eviction makes. */
#define MAX_WAITS	3

/* One for the work that holds a series of pages, and one to rewrite a page */
#define RESERVED_PAGES	2

static int write_through(struct lcp_writer *writer, struct lcp_batch_item *item,
			 const void *object)
{
	struct lcp_store *store = writer->store;
	struct lcp_buffer *buffer;
	int err;

	do {
		lcp_writer_open(writer);
		buffer = lcp_buffer_get(&store->buffers);
		err = lcp_writer_pack(writer, item, object, buffer);
		lcp_buffer_put(buffer);
		if (err)
			lcp_writer_send(writer);
	} while (err == -EAGAIN || (err == -ENOSPC && lcp_repack(store)));
	return err ?: -EINPROGRESS;
}

/*
 * At the limit, a page waits for colder ones to leave. Sending new pages to the
 * disk instead would leave RAM to those that came first. But a huge page would
 * be the next to go, and a pool that is smaller than the batches cannot keep
 * the disk busy.
 */
static bool deserves_ram(struct lcp_store *store, const struct lcp_entry *entry)
{
	return entry->desc.size < store->pool.huge_size &&
	       READ_ONCE(store->pool.limit) > lcp_batches_ram_bytes();
}

static bool wait_for_room(struct lcp_writer *writer)
{
	if (!lcp_evict_is_running(writer->store))
		return lcp_evict_has_room(writer->store);
	lcp_writer_send(writer);
	return lcp_evict_wait(writer->store);
}

/*
 * Encodes @page where it is. Returns 0 if item->entry is then in the pool, and
 * -EINPROGRESS if the item is in the writer's batch.
 */
static int place(struct lcp_writer *writer, struct lcp_batch_item *item, void *page,
		 u32 owner)
{
	struct lcp_store *store = writer->store;
	struct lcp_draft draft = {
		.store = store, .page = item->page, .owner = owner, .stands_alone = true,
	};
	struct lcp_buffer *buffer = lcp_buffer_get(&store->buffers);
	unsigned int waits = 0;
	int err, disk_err;

	lcp_draft_encode(&draft, buffer, store->coder.format, page, page);
	lcp_buffer_put(buffer);
	for (;;) {
		/* Reclaim may be waiting for this worker, so it must not reclaim. */
		err = lcp_draft_put(&draft, page, GFP_NOWAIT);
		item->entry = draft.entry;
		lcp_evict_if_due(store);
		if (!err)
			return 0;
		if (err == -ENOSPC && deserves_ram(store, &item->entry) &&
		    waits++ < MAX_WAITS && wait_for_room(writer))
			continue;

		disk_err = write_through(writer, item, page);
		if (disk_err != -ENOSPC && disk_err != -EDQUOT)
			return disk_err;
		if (err != -ENOSPC)
			return err;
		/* What filled the disk may still be on its way out of RAM. */
		if (waits++ > MAX_WAITS || !wait_for_room(writer))
			return disk_err;
	}
}

static void commit_page(struct lcp_writer *writer, struct lcp_batch_item *item,
			const void *object, int err)
{
	struct lcp_spill *spill = container_of(writer, struct lcp_spill, writer);
	struct lcp_store *store = writer->store;
	struct lcp_cell *cell = &store->cells[item->page];
	void *context = lcp_item_swap_context(store->backing->batches, item, NULL);

	if (!context) {
		if (!err)
			lcp_entry_release(store, &item->entry);
		return;
	}
	if (!err) {
		if (item->entry.tier == LCP_TIER_DISK)
			lcp_stat_inc(store->stats, LCP_STAT_WRITE_THROUGHS);
		lcp_cell_lock(cell);
		lcp_cell_replace(store, cell, &item->entry);
		lcp_record_store_of_object(store, item->page, &item->entry, object);
		lcp_cell_unlock(cell);
	}
	spill->done(spill, context, err);
}

void lcp_spill_init(struct lcp_spill *spill, struct lcp_store *store,
		    void (*done)(struct lcp_spill *spill, void *context, int err))
{
	*spill = (struct lcp_spill) {
		.writer = { .store = store, .commit = commit_page },
		.done = done,
	};
}

void lcp_spill_page(struct lcp_spill *spill, const struct lcp_span *span,
		    void *context)
{
	int err;

	spill->next.page = span->page;
	lcp_item_swap_context(spill->writer.store->backing->batches, &spill->next, context);
	err = place(&spill->writer, &spill->next, span->data, span->owner);
	if (err != -EINPROGRESS)
		commit_page(&spill->writer, &spill->next, span->data, err);
}

void lcp_spill_revoke(struct lcp_spill *spill, lcp_revoke_fn *revoke)
{
	lcp_batches_revoke(spill->writer.store->backing->batches, &spill->next, revoke, spill);
}

/* A page that is read, changed and stored again, under a claim */
struct rewrite {
	struct lcp_fetch fetch;
	struct lcp_writer writer;
	struct lcp_batch_item item;
	u8 *page;
};

static void copy_old_page(struct lcp_fetch *fetch, struct lcp_buffer *buffer)
{
	memcpy(container_of(fetch, struct rewrite, fetch)->page, buffer->object,
	       LCP_PAGE_SIZE);
}

static void keep_entry(struct lcp_writer *writer, struct lcp_batch_item *item,
		       const void *object, int err)
{
	container_of(writer, struct rewrite, writer)->item.entry = item->entry;
	if (!err)
		lcp_stat_inc(writer->store->stats, LCP_STAT_WRITE_THROUGHS);
}

static int make_new_entry(struct lcp_store *store, const struct lcp_span *span,
			  u8 *page, struct lcp_entry *entry)
{
	struct rewrite rewrite = {
		.fetch = { .store = store, .page = span->page, .use = copy_old_page },
		.writer = { .store = store, .commit = keep_entry },
		.item = { .page = span->page },
		.page = page,
	};
	int err = lcp_span_is_page(span) ? 0 : lcp_fetch_and_wait(&rewrite.fetch);

	if (err)
		return err;
	memcpy(page + span->first * LCP_LINE_SIZE, span->data, lcp_span_bytes(span));
	/* The rest of the page may be someone else's. */
	err = place(&rewrite.writer, &rewrite.item, page,
		    lcp_span_is_page(span) ? span->owner : LCP_NO_OWNER);
	if (err == -EINPROGRESS)
		err = lcp_writer_drain(&rewrite.writer);
	*entry = rewrite.item.entry;
	return err;
}

/* Fails with -EAGAIN if the page was claimed, or changed under our claim. */
static int try_rewrite(struct lcp_store *store, const struct lcp_span *span, u8 *page)
{
	struct lcp_cell *cell = &store->cells[span->page];
	struct lcp_entry entry;
	bool claimed;
	int err;

	lcp_cell_lock(cell);
	claimed = lcp_cell_claim(cell);
	lcp_cell_unlock(cell);
	if (!claimed) {
		/* Rare enough not to be worth a wait queue */
		schedule_timeout_uninterruptible(1);
		return -EAGAIN;
	}

	err = make_new_entry(store, span, page, &entry);
	lcp_cell_lock(cell);
	if (lcp_cell_end_claim(store, cell, err ? NULL : &entry)) {
		if (!lcp_span_is_page(span))
			lcp_stat_inc(store->stats, LCP_STAT_LINE_REWRITES);
		lcp_record_use(store, span, LCP_CAPTURE_STORE);
	} else if (!err) {
		err = -EAGAIN;
	}
	lcp_cell_unlock(cell);
	return err;
}

int lcp_spill_write(struct lcp_store *store, const struct lcp_span *span)
{
	void *page = mempool_alloc(&store->backing->spiller->pages, GFP_NOIO);
	int err;

	do {
		err = try_rewrite(store, span, page);
		if (err == -EAGAIN)
			err = lcp_try_write(store, span);
	} while (err == -EREMOTE);
	mempool_free(page, &store->backing->spiller->pages);
	return err;
}

int lcp_spill_zero(struct lcp_store *store, const struct lcp_span *span)
{
	struct lcp_span zeros = lcp_span_of_zeros(span);
	int err = lcp_spill_write(store, &zeros);

	if (!err)
		lcp_free_if_zero(store, span->page);
	return err;
}

struct errand {
	struct work_struct work;
	struct lcp_store *store;
	const struct lcp_span *span;
	int err;
};

static void run_errand(struct work_struct *work)
{
	struct errand *errand = container_of(work, struct errand, work);

	errand->err = lcp_spill_write(errand->store, errand->span);
}

int lcp_spill_and_wait(struct lcp_store *store, const struct lcp_span *span)
{
	struct errand errand = { .store = store, .span = span };

	INIT_WORK_ONSTACK(&errand.work, run_errand);
	queue_work(store->backing->spiller->workqueue, &errand.work);
	flush_work(&errand.work);
	destroy_work_on_stack(&errand.work);
	return errand.err;
}

struct lcp_spiller *lcp_spiller_create(const char *name)
{
	struct lcp_spiller *spiller = kzalloc(sizeof(*spiller), GFP_KERNEL);

	if (!spiller)
		return NULL;
	/* Not freezable: swapping goes on while the machine prepares to sleep. */
	spiller->workqueue = alloc_workqueue("%s_spill", WQ_UNBOUND | WQ_MEM_RECLAIM,
					     0, name);
	if (!spiller->workqueue ||
	    mempool_init_kmalloc_pool(&spiller->pages, RESERVED_PAGES, LCP_PAGE_SIZE)) {
		lcp_spiller_destroy(spiller);
		return NULL;
	}
	return spiller;
}

void lcp_spiller_destroy(struct lcp_spiller *spiller)
{
	if (!spiller)
		return;
	if (spiller->workqueue)
		destroy_workqueue(spiller->workqueue);
	mempool_exit(&spiller->pages);
	kfree(spiller);
}
