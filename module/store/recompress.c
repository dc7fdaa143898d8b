// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A page in RAM is warm until it has been recompressed, and then it is cold. It stays
 * so until it is written or promoted. Recompressing is encoding it again, in the
 * store's cold format and as thoroughly as that can be done. Identical pages are one
 * object, so they all turn cold together.
 *
 * The page is decoded with its cell locked, and encoded under a claim alone, so
 * that no load waits for the slow part.
 *
 * A walk recompresses the pages that have not been used for recompress_after seconds,
 * with a tenth of one CPU, and stops while no page is warm. pressure.c does so sooner
 * and faster when memory is short.
 *
 * Another walk encodes again the pages that keep an unwanted dictionary alive, whether
 * they gain by it or not. They stay as warm or as cold as they were.
 */
#include "draft.h"
#include "learning.h"
#include "recompress.h"

/* Less would not reach another of zsmalloc's size classes. */
#define MIN_SAVING	16

/* So a page is found within a quarter of recompress_after again. */
#define WALKS_PER_PERIOD 4

#define PAGES_PER_COMPACTION 64

/* After a round that has left an unwanted dictionary, for lack of memory */
#define BETWEEN_RELEASES (5 * HZ)

/* One page */

static bool gains_enough(const struct lcp_draft *draft, const struct lcp_entry *old)
{
	return lcp_draft_cost(draft) + MIN_SAVING <= old->desc.size &&
	       lcp_draft_cost(draft) < draft->store->pool.huge_size;
}

/* Unlocks the cell once the page is decoded, so that no load waits for the rest. */
static int make_entry(struct lcp_draft *draft, struct lcp_cell *cell, enum lcp_format format,
		      bool to_shrink)
	__releases(cell)
{
	struct lcp_store *store = draft->store;
	struct lcp_buffer *buffer = lcp_buffer_get(&store->buffers);
	struct lcp_span span = lcp_whole_page(draft->page, buffer->object);
	struct lcp_entry old;
	int err;

	lcp_cell_get(cell, &old);
	draft->owner = lcp_entry_owner(store, &old);
	draft->thorough = to_shrink || old.cold;
	err = lcp_entry_decode(store, &old, buffer, &span);
	lcp_cell_unlock(cell);
	if (err)
		goto put_buffer;

	lcp_draft_encode(draft, buffer, format, buffer->object, buffer->object);
	if (!draft->holds_twin)
		draft->entry.cold = draft->thorough;
	/* A full pool is the one that needs it most, and one with a disk may be far over. */
	draft->place.allowance = store->backing ? LCP_PAST_LIMIT : LCP_INTO_RESERVE;
	if (to_shrink && !gains_enough(draft, &old))
		err = -E2BIG;
	else
		err = lcp_draft_put(draft, buffer->object, GFP_NOWAIT | __GFP_HIGH);
	lcp_draft_end(draft);
put_buffer:
	lcp_buffer_put(buffer);
	return err;
}

/*
 * Takes a cell that is locked and not claimed, and unlocks it. If @to_shrink, the
 * page becomes cold, and stays as it is unless that gains something. Returns whether
 * the page was replaced.
 */
static bool remake(struct lcp_store *store, struct lcp_cell *cell, enum lcp_format format,
		   bool to_shrink)
	__releases(cell)
{
	struct lcp_draft draft = lcp_draft_again(store, cell);
	bool unchanged, replaced = false;
	int err;

	/* The caller may be any task, so it must not sleep with the claim. */
	preempt_disable();
	lcp_cell_claim(cell);
	err = make_entry(&draft, cell, format, to_shrink);

	lcp_cell_lock(cell);
	unchanged = lcp_cell_unclaim(cell);
	if (!err && unchanged)
		replaced = lcp_draft_move_in(&draft, cell);
	else if (!err)
		lcp_entry_release(store, &draft.entry);
	/* What did not shrink, or is damaged, is not to be tried again. */
	else if ((err == -E2BIG || err == -EILSEQ) && unchanged)
		lcp_cell_make_cold(store, cell);
	if (unchanged && lcp_cell_has(cell, LCP_CELL_COLD))
		lcp_cell_update(cell, LCP_CELL_READ, 0);
	lcp_cell_unlock(cell);
	preempt_enable();

	if (err == -ENOSPC || err == -ENOMEM)
		lcp_pool_compact(&store->pool);
	return replaced;
}

/* A page turns cold only once, and one of lcpz-dense would gain little or nothing by it now. */
static bool must_await_dictionary(struct lcp_store *store, struct lcp_cell *cell)
{
	struct lcp_entry entry;

	if (!store->dicts || store->coder.format != LCP_FORMAT_LCPZ_DENSE)
		return false;
	lcp_cell_get(cell, &entry);
	return lcp_dicts_lack_index(store->dicts, lcp_entry_owner(store, &entry));
}

bool lcp_recompress_page(struct lcp_store *store, const struct lcp_scan *scan,
			 struct lcp_cell *cell)
{
	if (scan->patient)
		lcp_learning_prepare(store, cell);
	lcp_cell_lock(cell);
	if (!lcp_scan_matches(scan, cell) || must_await_dictionary(store, cell)) {
		lcp_cell_unlock(cell);
		return false;
	}
	if (!remake(store, cell, store->cold_format, true))
		return false;
	lcp_stat_inc(store->stats, LCP_STAT_RECOMPRESSIONS);
	return true;
}

/* Unwanted dictionaries */

/* Returns its owner if so. The cell is locked. */
static u32 keeps_unwanted(struct lcp_store *store, const struct lcp_scan *scan,
			  struct lcp_cell *cell)
{
	struct lcp_entry entry;
	struct lcp_dict *dict;

	if (!lcp_scan_matches(scan, cell))
		return LCP_NO_OWNER;
	lcp_cell_get(cell, &entry);
	dict = lcp_entry_dict(store, &entry);
	return READ_ONCE(dict->unwanted) ? dict->owner : LCP_NO_OWNER;
}

static bool reencode_page(struct lcp_store *store, const struct lcp_scan *scan,
			  struct lcp_cell *cell)
{
	u32 owner;

	lcp_cell_lock(cell);
	owner = keeps_unwanted(store, scan, cell);
	lcp_cell_unlock(cell);
	if (owner == LCP_NO_OWNER)
		return false;
	lcp_dicts_wake(store->dicts, owner, lcp_cell_has(cell, LCP_CELL_COLD));

	lcp_cell_lock(cell);
	if (keeps_unwanted(store, scan, cell) == LCP_NO_OWNER) {
		lcp_cell_unlock(cell);
		return false;
	}
	if (!remake(store, cell, LCP_FORMAT_LCPZ_DENSE, false))
		return false;
	lcp_stat_inc(store->stats, LCP_STAT_REENCODINGS);
	return true;
}

static void release_work(struct work_struct *work)
{
	struct lcp_store *store = container_of(work, struct lcp_store, dictionary_release.work.work);
	struct lcp_walk *walk = &store->dictionary_release;
	struct lcp_scan scan = lcp_scan_all(store);
	unsigned long rest;

	if (!READ_ONCE(store->dicts->any_unwanted) || READ_ONCE(store->stopping))
		return;
	if (store->disk_ops && !walk->next_page)
		store->disk_ops->release_dictionaries(store);
	scan.learned = true;
	rest = nsecs_to_jiffies(lcp_walk_slice(store, walk, &scan, reencode_page) * LCP_REST_FACTOR);
	mod_delayed_work(lcp_unbound_wq, &walk->work,
			 rest + (walk->next_page ? 1 : BETWEEN_RELEASES));
}

/* Recompression has left the older dictionaries few pages, and no use for an index. */
static int release_now(struct lcp_store *store)
{
	struct lcp_scan scan = lcp_scan_all(store);
	struct lcp_cell *cell;
	int err = 0;

	lcp_dicts_settle(store->dicts);
	scan.learned = true;
	while (!err && READ_ONCE(store->dicts->any_unwanted) &&
	       (cell = lcp_scan_next(store, &scan))) {
		reencode_page(store, &scan, cell);
		cond_resched();
		err = lcp_scan_check(store);
	}
	lcp_dicts_settle(store->dicts);
	return err;
}

/* Many pages */

int lcp_recompress(struct lcp_store *store, struct lcp_scan *scan, u64 max_pages)
{
	unsigned int moved = 0;
	struct lcp_cell *cell = NULL;
	int err;

	err = lcp_buffers_widen(&store->buffers, store->cold_format);
	scan->not_cold = true;
	scan->patient = true;
	while (!err && max_pages-- && (cell = lcp_scan_next(store, scan))) {
		/* Now and then, or the pool would grow by all the new copies first. */
		if (lcp_recompress_page(store, scan, cell) && !(++moved % PAGES_PER_COMPACTION))
			lcp_pool_compact(&store->pool);
		cond_resched();
		err = lcp_scan_check(store);
	}
	if (!err && moved && !cell && store->dicts)
		err = release_now(store);
	if (!err)
		lcp_pool_compact(&store->pool);
	return err;
}

static void recompress_work(struct work_struct *work)
{
	struct lcp_store *store = container_of(work, struct lcp_store, recompression.work.work);
	u32 seconds = READ_ONCE(store->recompress_after);
	struct lcp_walk *walk = &store->recompression;
	struct lcp_scan scan = lcp_scan_all(store);
	unsigned long rest;
	u64 spent_ns;

	if (!seconds || !lcp_stat_read(store->stats, LCP_STAT_WARM_PAGES))
		return;
	scan.min_age = seconds * LCP_TICKS_PER_SECOND;
	scan.not_cold = true;
	scan.patient = true;
	spent_ns = lcp_walk_slice(store, walk, &scan, lcp_recompress_page);
	lcp_stat_add(store->stats, LCP_STAT_RECOMPRESS_NS, spent_ns);
	rest = nsecs_to_jiffies(spent_ns * LCP_REST_FACTOR) + 1;
	if (!walk->next_page)
		rest = max(rest, (unsigned long)seconds * HZ / WALKS_PER_PERIOD);
	/* A write may have queued it meanwhile, for later. */
	mod_delayed_work(lcp_unbound_wq, &walk->work, rest);
}

int lcp_recompress_after(struct lcp_store *store, u32 seconds)
{
	if (!lcp_can_recompress(store))
		return 0;
	if (seconds && lcp_buffers_widen(&store->buffers, store->cold_format))
		return -ENOMEM;
	WRITE_ONCE(store->recompress_after, seconds);
	if (seconds)
		mod_delayed_work(lcp_unbound_wq, &store->recompression.work, 0);
	else
		cancel_delayed_work_sync(&store->recompression.work);
	return 0;
}

enum lcp_format lcp_cold_format(const struct lcp_settings *settings)
{
	enum lcp_format second = LCP_NR_FORMATS;
	unsigned int i;

	for (i = 0; i < LCP_MAX_PRIORITY; i++)
		second = lcp_denser_format(second, settings->recomp_formats[i]);
	return lcp_format_when_cold(settings->format, second);
}

void lcp_walks_init(struct lcp_store *store)
{
	INIT_DELAYED_WORK(&store->recompression.work, recompress_work);
	INIT_DELAYED_WORK(&store->dictionary_release.work, release_work);
}

void lcp_walks_stop(struct lcp_store *store)
{
	cancel_delayed_work_sync(&store->recompression.work);
	cancel_delayed_work_sync(&store->dictionary_release.work);
}
