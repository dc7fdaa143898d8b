// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Reads wait in a list, which one work item sorts and submits. Those that want
 * the same block share a transfer, and the block layer merges adjacent ones.
 * Data never goes straight to the caller's memory: a block holds others' pages.
 */
#include "reader.h"

/* The depth of a typical disk's queue */
#define MAX_TRANSFERS		128
/* When the kernel has no memory: enough for swap's usual readahead */
#define RESERVED_TRANSFERS	8

struct lcp_reader {
	struct lcp_backing *backing;
	mempool_t transfers;
	atomic_t nr_transfers;
	atomic_t nr_waiting;
	struct work_struct work;
	struct list_head sorted;	/* the work's own */
	spinlock_t lock;		/* guards @incoming */
	struct list_head incoming;
};

struct transfer {
	struct lcp_reader *reader;
	struct list_head reads;
	struct work_struct work;
	struct page *page;
	struct bio_vec vec;
	struct bio bio;
};

static void *alloc_transfer(gfp_t gfp, void *unused)
{
	struct transfer *transfer = kmalloc(sizeof(*transfer), gfp);

	if (!transfer)
		return NULL;
	transfer->page = alloc_page(gfp);
	if (transfer->page)
		return transfer;
	kfree(transfer);
	return NULL;
}

static void free_transfer(void *element, void *unused)
{
	struct transfer *transfer = element;

	__free_page(transfer->page);
	kfree(transfer);
}

static void finish_transfer(struct work_struct *work)
{
	struct transfer *transfer = container_of(work, struct transfer, work);
	const u8 *data = transfer->bio.bi_status ? NULL : page_address(transfer->page);
	struct lcp_reader *reader = transfer->reader;
	struct lcp_block_read *read, *next;

	if (data)
		lcp_stat_add(reader->backing->store->stats, LCP_STAT_DISK_BYTES_READ,
			     LCP_BLOCK_SIZE);
	list_for_each_entry_safe(read, next, &transfer->reads, link)
		read->done(read, data);
	bio_uninit(&transfer->bio);
	mempool_free(transfer, &reader->transfers);

	/* Ordered, so that a read that found no transfer to be had is seen here */
	atomic_dec_return(&reader->nr_transfers);
	if (atomic_read(&reader->nr_waiting))
		queue_work(reader->backing->workqueue, &reader->work);
}

static void end_io(struct bio *bio)
{
	struct transfer *transfer = container_of(bio, struct transfer, bio);

	queue_work(transfer->reader->backing->workqueue, &transfer->work);
}

/* Reads the block that comes first, for all who want it. */
static void start_transfer(struct lcp_reader *reader, struct transfer *transfer)
{
	u32 block = list_first_entry(&reader->sorted, struct lcp_block_read, link)->block;
	struct lcp_block_read *read, *next;
	struct bio *bio = &transfer->bio;

	transfer->reader = reader;
	INIT_WORK(&transfer->work, finish_transfer);
	INIT_LIST_HEAD(&transfer->reads);
	list_for_each_entry_safe(read, next, &reader->sorted, link) {
		if (read->block != block)
			break;
		list_move_tail(&read->link, &transfer->reads);
		atomic_dec(&reader->nr_waiting);
	}
	atomic_inc(&reader->nr_transfers);

	bio_init(bio, reader->backing->bdev, &transfer->vec, 1, REQ_OP_READ);
	__bio_add_page(bio, transfer->page, LCP_BLOCK_SIZE, 0);
	bio->bi_iter.bi_sector = (sector_t)block * LCP_BLOCK_SECTORS;
	bio->bi_end_io = end_io;
	submit_bio(bio);
}

static int compare_blocks(void *unused, const struct list_head *a,
			  const struct list_head *b)
{
	return list_entry(a, struct lcp_block_read, link)->block >
	       list_entry(b, struct lcp_block_read, link)->block;
}

/* Takes new reads only once the old have started, so that none starves. */
static bool has_reads(struct lcp_reader *reader)
{
	if (list_empty(&reader->sorted)) {
		spin_lock(&reader->lock);
		list_splice_init(&reader->incoming, &reader->sorted);
		spin_unlock(&reader->lock);
		list_sort(NULL, &reader->sorted, compare_blocks);
	}
	return !list_empty(&reader->sorted);
}

/* It cannot wait for a transfer, as they finish on its own queue. */
static void start_transfers(struct work_struct *work)
{
	struct lcp_reader *reader = container_of(work, struct lcp_reader, work);
	struct transfer *transfer;
	struct blk_plug plug;

	blk_start_plug(&plug);
	while (atomic_read(&reader->nr_transfers) < MAX_TRANSFERS && has_reads(reader)) {
		transfer = mempool_alloc(&reader->transfers, GFP_NOWAIT);
		if (!transfer)
			break;
		start_transfer(reader, transfer);
	}
	blk_finish_plug(&plug);
}

void lcp_reader_queue(struct lcp_reader *reader, struct lcp_block_read *read)
{
	atomic_inc(&reader->nr_waiting);
	spin_lock(&reader->lock);
	list_add_tail(&read->link, &reader->incoming);
	spin_unlock(&reader->lock);
	queue_work(reader->backing->workqueue, &reader->work);
}

u64 lcp_reader_ram_bytes(struct lcp_reader *reader)
{
	return (RESERVED_TRANSFERS + atomic_read(&reader->nr_transfers)) *
	       (sizeof(struct transfer) + PAGE_SIZE);
}

struct lcp_reader *lcp_reader_create(struct lcp_backing *backing)
{
	struct lcp_reader *reader = kzalloc(sizeof(*reader), GFP_KERNEL);

	if (!reader)
		return NULL;
	if (mempool_init(&reader->transfers, RESERVED_TRANSFERS, alloc_transfer,
			 free_transfer, NULL)) {
		kfree(reader);
		return NULL;
	}
	reader->backing = backing;
	INIT_WORK(&reader->work, start_transfers);
	INIT_LIST_HEAD(&reader->sorted);
	spin_lock_init(&reader->lock);
	INIT_LIST_HEAD(&reader->incoming);
	return reader;
}

void lcp_reader_destroy(struct lcp_reader *reader)
{
	if (!reader)
		return;
	drain_workqueue(reader->backing->workqueue);
	mempool_exit(&reader->transfers);
	kfree(reader);
}
