// SPDX-License-Identifier: GPL-2.0 OR MIT
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include "format/bytes.h"
#include "writer.h"

/* Returns the first block with room for an object, which may be a new one. */
static int find_block(struct lcp_writer *writer, unsigned int size)
{
	struct lcp_batch *batch = writer->open;
	unsigned int block;
	int err;

	if (batch->nr_items == LCP_BATCH_ITEMS)
		return -EAGAIN;
	for (block = 0; block < batch->nr_blocks; block++) {
		if (batch->filled[block] + lcp_block_footprint(size) <= LCP_BLOCK_SIZE)
			return block;
	}
	if (block == LCP_BATCH_BLOCKS)
		return -EAGAIN;
	err = lcp_space_reserve(&writer->store->space,
				lcp_block_has_label(size), writer->uses_spare_blocks);
	if (err)
		return err;
	batch->filled[block] = 0;
	return batch->nr_blocks++;
}

static void append(struct lcp_batch *batch, unsigned int block,
		   struct lcp_batch_item *from, const struct lcp_desc *desc,
		   const void *object)
{
	struct lcp_batch_item *item = &batch->items[batch->nr_items++];
	struct lcp_batches *batches = batch->writer->store->backing->batches;
	unsigned int offset = batch->filled[block];
	u8 *data = batch->data[block];

	if (lcp_block_has_label(desc->size)) {
		lcp_put_le(data + offset, FIELD_PREP(LCP_LABEL_PAGE, from->page) |
			   desc->size, LCP_LABEL_BYTES);
		offset += LCP_LABEL_BYTES;
	}
	memcpy(data + offset, object, desc->size);
	batch->filled[block] += lcp_block_footprint(desc->size);

	item->page = from->page;
	lcp_item_move_context(batches, item, from);
	item->entry = (struct lcp_entry) {
		.tier = LCP_TIER_DISK,
		.desc = *desc,
		.checksum = lcp_block_checksum(data + offset, desc->size),
		.ref = block | FIELD_PREP(LCP_REF_OFFSET, offset),
	};
}

int lcp_writer_pack(struct lcp_writer *writer, struct lcp_batch_item *item,
		    const void *object, struct lcp_buffer *buffer)
{
	static const struct lcp_desc raw = { .size = LCP_PAGE_SIZE, .encoding = LCP_ENC_RAW };
	struct lcp_backing_settings *settings = writer->store->backing->settings;
	const struct lcp_desc *desc = &item->entry.desc;
	int block;

	if (!settings->compressed && desc->encoding != LCP_ENC_RAW) {
		struct lcp_span span = lcp_whole_page(item->page, buffer->object);
		int err = lcp_object_decode(writer->store, desc, object, buffer, &span);

		if (err)
			return err;
		desc = &raw;
		object = buffer->object;
	}
	if (!lcp_budget_charge(&settings->budget))
		return -EDQUOT;
	block = find_block(writer, desc->size);
	if (block < 0) {
		lcp_budget_refund(&settings->budget);
		return block;
	}
	append(writer->open, block, item, desc, object);
	return 0;
}

static void commit_item(struct lcp_batch *batch, struct lcp_batch_item *item,
			u32 generation)
{
	unsigned int block = lcp_ref_block(item->entry.ref);
	unsigned int offset = lcp_ref_offset(item->entry.ref);
	struct lcp_writer *writer = batch->writer;
	struct lcp_store *store = writer->store;

	item->entry.ref = batch->places[block] | FIELD_PREP(LCP_REF_OFFSET, offset) |
			    FIELD_PREP(LCP_REF_GENERATION, generation);
	lcp_stat_inc(store->stats, batch->failed ? LCP_STAT_DISK_ERRORS :
						   LCP_STAT_DISK_WRITES);
	if (batch->failed) {
		lcp_entry_release(store, &item->entry);
		lcp_budget_refund(&store->backing->settings->budget);
	}
	writer->commit(writer, item, batch->data[block] + offset,
		       batch->failed ? -EIO : 0);
}

static void commit_batch(struct work_struct *work)
{
	struct lcp_batch *batch = container_of(work, struct lcp_batch, work);
	struct lcp_writer *writer = batch->writer;
	struct lcp_store *store = writer->store;
	struct lcp_batches *batches = store->backing->batches;
	u32 generation = atomic_inc_return(&batches->generation);
	unsigned int i;

	lcp_batches_count_in_flight(batches, -1);
	if (batch->failed) {
		WRITE_ONCE(writer->err, -EIO);
		pr_warn_ratelimited("%s: the backing device failed a write; no page that was stored is lost\n",
				    store->name);
	} else {
		lcp_stat_add(store->stats, LCP_STAT_DISK_BYTES_WRITTEN,
			     batch->nr_blocks * LCP_BLOCK_SIZE);
	}
	for (i = 0; i < batch->nr_items; i++)
		commit_item(batch, &batch->items[i], generation);
	for (i = 0; i < batch->nr_blocks; i++)
		lcp_space_put(&store->space, batch->places[i], LCP_SPACE_UNWRITTEN);

	lcp_batch_put(batches, batch);
	/* After this the writer may be gone. */
	if (atomic_dec_and_test(&writer->in_flight))
		wake_up_all(&batches->committed);
}

void lcp_writer_open(struct lcp_writer *writer)
{
	struct lcp_batch *batch;

	if (writer->open)
		return;
	batch = lcp_batch_get(writer->store->backing->batches);
	INIT_WORK(&batch->work, commit_batch);
	batch->writer = writer;
	batch->failed = false;
	batch->nr_blocks = 0;
	batch->nr_items = 0;
	writer->open = batch;
}

static void put_pending(struct lcp_batch *batch)
{
	if (atomic_dec_and_test(&batch->pending))
		queue_work(batch->writer->store->backing->workqueue, &batch->work);
}

static void end_io(struct bio *bio)
{
	struct lcp_batch *batch = bio->bi_private;

	if (bio->bi_status)
		batch->failed = true;
	bio_put(bio);
	put_pending(batch);
}

/* Writes the adjacent blocks from @first on, and returns the one after them. */
static unsigned int submit_run(struct lcp_batches *batches, struct lcp_batch *batch,
			       unsigned int first)
{
	unsigned int end = first + 1, i;
	struct bio *bio;

	while (end < batch->nr_blocks && batch->places[end] == batch->places[end - 1] + 1)
		end++;
	/* Reclaim may be waiting, so no cgroup is to throttle it. */
	bio = bio_alloc_bioset(batches->backing->bdev, end - first,
			       REQ_OP_WRITE | REQ_SYNC | REQ_SWAP, GFP_NOIO,
			       &batches->bios);
	for (i = first; i < end; i++)
		__bio_add_page(bio, vmalloc_to_page(batch->data[i]), LCP_BLOCK_SIZE,
			       offset_in_page(batch->data[i]));
	bio->bi_iter.bi_sector = (sector_t)batch->places[first] * LCP_BLOCK_SECTORS;
	bio->bi_end_io = end_io;
	bio->bi_private = batch;
	atomic_inc(&batch->pending);
	submit_bio(bio);
	return end;
}

void lcp_writer_send(struct lcp_writer *writer)
{
	struct lcp_batches *batches = writer->store->backing->batches;
	struct lcp_batch *batch = writer->open;
	struct blk_plug plug;
	unsigned int i;

	writer->open = NULL;
	if (!batch)
		return;
	if (!batch->nr_items) {
		lcp_batch_put(batches, batch);
		return;
	}
	for (i = 0; i < batch->nr_blocks; i++) {
		memset(batch->data[i] + batch->filled[i], 0,
		       LCP_BLOCK_SIZE - batch->filled[i]);
		batch->places[i] = lcp_space_take(&batches->backing->store->space,
						  batch->filled[i]);
	}
	flush_kernel_vmap_range(batch->data, batch->nr_blocks * LCP_BLOCK_SIZE);

	lcp_batches_count_in_flight(batches, 1);
	atomic_inc(&writer->in_flight);
	atomic_set(&batch->pending, 1);
	blk_start_plug(&plug);
	for (i = 0; i < batch->nr_blocks;)
		i = submit_run(batches, batch, i);
	blk_finish_plug(&plug);
	put_pending(batch);
}

int lcp_writer_drain(struct lcp_writer *writer)
{
	lcp_writer_send(writer);
	wait_event(writer->store->backing->batches->committed,
		   !atomic_read_acquire(&writer->in_flight));
	return xchg(&writer->err, 0);
}

void lcp_commit_move(struct lcp_writer *writer, struct lcp_batch_item *item,
		     const void *object, int err)
{
	struct lcp_cell *cell = &writer->store->cells[item->page];

	lcp_cell_lock(cell);
	lcp_cell_end_claim(writer->store, cell, err ? NULL : &item->entry);
	lcp_cell_unlock(cell);
}
