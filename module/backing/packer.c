// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Writes objects to the disk. The mover packs them into a batch, sends that off, and
 * fills another while it is in flight. When the disk has answered, a worker commits the
 * batch: each page that is still the same gets its new place, and lets go of its old one.
 *
 * The batches are made ahead, because they are needed when memory is short.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include "format/bytes.h"
#include "packer.h"
#include "reader.h"
#include "store/entry.h"

/* Fills a batch with pages that compress to an eighth */
#define BATCH_ITEMS	(8 * LCP_BATCH_BLOCKS)

struct batch {
	u8 data[LCP_BATCH_BLOCKS][LCP_BLOCK_SIZE];	/* first, to be aligned */
	struct lcp_packer *packer;
	struct work_struct commit;
	atomic_t pending;
	bool failed;
	unsigned int nr_blocks, nr_items;
	unsigned int gain;
	u16 filled[LCP_BATCH_BLOCKS];
	u32 places[LCP_BATCH_BLOCKS];
	struct item {
		u64 page;
		struct lcp_entry entry;
	} items[BATCH_ITEMS];
};

struct lcp_packer {
	struct lcp_backing *backing;
	lcp_batch_over_fn *over;
	struct bio_set bios;
	atomic_t failed_batches;
	struct batch *open;		/* the mover's */
	spinlock_t lock;		/* guards the rest */
	unsigned int nr_free;
	struct batch *free[LCP_NR_BATCHES];
};

/* Batches */

/* Under the lock, so that whoever pauses the disk and then finds it idle is right */
static bool take_batch_or_pause(struct lcp_packer *packer)
{
	bool paused;

	spin_lock(&packer->lock);
	paused = lcp_disk_is_paused(packer->backing);
	if (!paused && packer->nr_free)
		packer->open = packer->free[--packer->nr_free];
	spin_unlock(&packer->lock);
	return paused || packer->open;
}

bool lcp_packer_open(struct lcp_packer *packer)
{
	if (!packer->open)
		wait_event(packer->backing->progress, take_batch_or_pause(packer));
	return packer->open;
}

static void put_batch(struct batch *batch)
{
	struct lcp_packer *packer = batch->packer;

	batch->failed = false;
	batch->nr_blocks = 0;
	batch->nr_items = 0;
	batch->gain = 0;
	spin_lock(&packer->lock);
	packer->free[packer->nr_free++] = batch;
	spin_unlock(&packer->lock);
	wake_up_all(&packer->backing->progress);
}

bool lcp_packer_is_idle(struct lcp_packer *packer)
{
	bool idle;

	spin_lock(&packer->lock);
	idle = packer->nr_free == LCP_NR_BATCHES;
	spin_unlock(&packer->lock);
	return idle;
}

unsigned int lcp_packer_failed_batches(struct lcp_packer *packer)
{
	return atomic_read(&packer->failed_batches);
}

/* Packing */

static void add_to_budget(struct lcp_backing *backing, int pages)
{
	struct lcp_budget *budget = &backing->settings->budget;

	if (READ_ONCE(budget->enabled))
		atomic64_add_unless(&budget->pages, pages, pages < 0 ? 0 : (s64)U64_MAX);
}

static void append(struct batch *batch, unsigned int block, const struct lcp_parcel *parcel)
{
	struct lcp_backing *backing = batch->packer->backing;
	unsigned int offset = batch->filled[block], size = parcel->desc.size;
	struct item *item = &batch->items[batch->nr_items++];
	u8 *data = batch->data[block];

	item->page = parcel->cell - backing->store->cells;
	if (lcp_block_has_label(size)) {
		lcp_put_le(data + offset, FIELD_PREP(LCP_LABEL_PAGE, item->page) | size,
			   LCP_LABEL_BYTES);
		offset += LCP_LABEL_BYTES;
	}
	memcpy(data + offset, parcel->object, size);
	batch->filled[block] += lcp_block_footprint(size);
	item->entry = (struct lcp_entry) {
		.tier = LCP_TIER_DISK,
		.desc = parcel->desc,
		.checksum = lcp_block_checksum(data + offset, size),
		.ref = batch->places[block] | FIELD_PREP(LCP_REF_OFFSET, offset),
	};
	if (parcel->dict)
		item->entry.ref |= FIELD_PREP(LCP_REF_DICTIONARY, lcp_dict_get(parcel->dict));

	lcp_cell_claim(parcel->cell);
	add_to_budget(backing, -1);
	batch->gain += parcel->gain;
	atomic64_add(parcel->gain, &backing->leaving);
}

/* An object goes in the first block that has room for it. */
enum lcp_packing lcp_packer_pack(struct lcp_packer *packer, const struct lcp_parcel *parcel)
{
	unsigned int size = parcel->desc.size, block = 0;
	struct lcp_backing *backing = packer->backing;
	struct batch *batch = packer->open;

	if (lcp_budget_is_spent(&backing->settings->budget))
		return LCP_NO_BUDGET;
	while (block < batch->nr_blocks &&
	       batch->filled[block] + lcp_block_footprint(size) > LCP_BLOCK_SIZE)
		block++;
	if (block == LCP_BATCH_BLOCKS || batch->nr_items == BATCH_ITEMS)
		return LCP_BATCH_IS_FULL;
	if (block == batch->nr_blocks) {
		batch->places[block] = lcp_space_take(&backing->space, lcp_block_has_label(size),
						      parcel->may_use_spare);
		if (batch->places[block] == LCP_NO_BLOCK)
			return LCP_NO_FREE_BLOCK;
		batch->filled[batch->nr_blocks++] = 0;
	}
	append(batch, block, parcel);
	return LCP_PACKED;
}

/* Committing */

/* Returns whether the page has left the pool. */
static bool commit_item(struct lcp_backing *backing, const struct item *item, bool failed)
{
	struct lcp_store *store = backing->store;
	struct lcp_cell *cell = &store->cells[item->page];
	bool was_in_ram, moves;

	lcp_stat_inc(store->stats, failed ? LCP_STAT_DISK_ERRORS : LCP_STAT_DISK_WRITES);
	if (failed)
		add_to_budget(backing, 1);
	lcp_cell_lock(cell);
	was_in_ram = lcp_cell_tier(cell) == LCP_TIER_RAM;
	moves = lcp_cell_unclaim(cell) && !failed;
	if (moves)
		lcp_cell_replace(store, cell, &item->entry, lcp_cell_account(store, cell));
	else
		lcp_entry_release(store, &item->entry);
	lcp_cell_unlock(cell);
	return moves && was_in_ram;
}

static void count_batch(struct lcp_backing *backing, const struct batch *batch)
{
	if (!batch->failed) {
		atomic_set(&backing->failures, 0);
		lcp_stat_add(backing->store->stats, LCP_STAT_DISK_BYTES_WRITTEN,
			     (s64)batch->nr_blocks * LCP_BLOCK_SIZE);
		return;
	}
	atomic_inc(&backing->failures);
	atomic_inc(&backing->packer->failed_batches);
	pr_warn_ratelimited("%s: the backing device failed a write; no page that was stored is lost\n",
			    backing->store->name);
}

static void commit_batch(struct work_struct *work)
{
	struct batch *batch = container_of(work, struct batch, commit);
	struct lcp_backing *backing = batch->packer->backing;
	unsigned int i, moved = 0;

	count_batch(backing, batch);
	for (i = 0; i < batch->nr_blocks; i++) {
		lcp_reader_forget(backing->reader, batch->places[i]);
		lcp_space_written(&backing->space, batch->places[i], batch->filled[i]);
	}
	for (i = 0; i < batch->nr_items; i++)
		moved += commit_item(backing, &batch->items[i], batch->failed);
	/* Freed objects give back no RAM until the rest are packed. */
	if (moved)
		lcp_pool_compact(&backing->store->pool);
	atomic64_add(-(s64)batch->gain, &backing->leaving);
	batch->packer->over(backing, !batch->failed, moved);
	put_batch(batch);
}

/* Sending */

static void put_pending(struct batch *batch)
{
	if (atomic_dec_and_test(&batch->pending))
		queue_work(batch->packer->backing->io, &batch->commit);
}

static void end_write(struct bio *bio)
{
	struct batch *batch = bio->bi_private;

	if (bio->bi_status)
		batch->failed = true;
	bio_put(bio);
	put_pending(batch);
}

/* Writes the adjacent blocks from @first on, and returns the one after them. */
static unsigned int submit_run(struct lcp_packer *packer, struct batch *batch, unsigned int first)
{
	unsigned int end = first + 1, i;
	struct bio *bio;

	while (end < batch->nr_blocks && batch->places[end] == batch->places[end - 1] + 1)
		end++;
	/* Reclaim may be waiting, so no cgroup is to throttle it. */
	bio = bio_alloc_bioset(packer->backing->bdev, end - first,
			       REQ_OP_WRITE | REQ_SYNC | REQ_SWAP, GFP_NOIO, &packer->bios);
	for (i = first; i < end; i++)
		__bio_add_page(bio, vmalloc_to_page(batch->data[i]), LCP_BLOCK_SIZE,
			       offset_in_page(batch->data[i]));
	bio->bi_iter.bi_sector = (sector_t)batch->places[first] * LCP_BLOCK_SECTORS;
	bio->bi_end_io = end_write;
	bio->bi_private = batch;
	atomic_inc(&batch->pending);
	submit_bio(bio);
	return end;
}

void lcp_packer_send(struct lcp_packer *packer)
{
	struct batch *batch = packer->open;
	struct blk_plug plug;
	unsigned int i;

	packer->open = NULL;
	if (!batch)
		return;
	if (!batch->nr_items) {
		put_batch(batch);
		return;
	}
	for (i = 0; i < batch->nr_blocks; i++)
		memset(batch->data[i] + batch->filled[i], 0, LCP_BLOCK_SIZE - batch->filled[i]);
	flush_kernel_vmap_range(batch->data, batch->nr_blocks * LCP_BLOCK_SIZE);

	atomic_set(&batch->pending, 1);
	blk_start_plug(&plug);
	for (i = 0; i < batch->nr_blocks;)
		i = submit_run(packer, batch, i);
	blk_finish_plug(&plug);
	put_pending(batch);
}

void lcp_packer_drain(struct lcp_packer *packer)
{
	lcp_packer_send(packer);
	wait_event(packer->backing->progress, lcp_packer_is_idle(packer));
}

/* Setting up */

u64 lcp_packer_ram_bytes(void)
{
	return LCP_NR_BATCHES * PAGE_ALIGN(sizeof(struct batch));
}

struct lcp_packer *lcp_packer_create(struct lcp_backing *backing, lcp_batch_over_fn *over)
{
	struct lcp_packer *packer = kzalloc(sizeof(*packer), GFP_KERNEL);
	struct batch *batch;

	if (!packer)
		return NULL;
	packer->backing = backing;
	packer->over = over;
	spin_lock_init(&packer->lock);
	if (bioset_init(&packer->bios, LCP_NR_BATCHES, 0, BIOSET_NEED_BVECS))
		goto fail;
	while (packer->nr_free < LCP_NR_BATCHES) {
		batch = __vmalloc(sizeof(*batch), GFP_KERNEL | __GFP_ZERO | __GFP_NOWARN);
		if (!batch)
			goto fail;
		batch->packer = packer;
		INIT_WORK(&batch->commit, commit_batch);
		put_batch(batch);
	}
	return packer;
fail:
	lcp_packer_destroy(packer);
	return NULL;
}

void lcp_packer_destroy(struct lcp_packer *packer)
{
	if (!packer)
		return;
	while (packer->nr_free)
		kvfree_sensitive(packer->free[--packer->nr_free], sizeof(struct batch));
	bioset_exit(&packer->bios);
	kfree(packer);
}
