// SPDX-License-Identifier: GPL-2.0
#include <linux/blkdev.h>
#include <linux/file.h>
#include <linux/slab.h>

#include "backing.h"
#include "format/port.h"

#define BLOCK_SECTORS	(LCP_PAGE_SIZE >> SECTOR_SHIFT)

/* Block 0 stays as it is, so that no page can pass for a partition table. */
#define FIRST_BLOCK	1

/* Pages on their way to the disk may briefly have a second block. */
#define SPARE_BLOCKS	4096

static struct block_device *bdev_of(struct file *file)
{
	return I_BDEV(file->f_mapping->host);
}

static u64 blocks_of(struct block_device *bdev)
{
	return bdev_nr_bytes(bdev) / LCP_PAGE_SIZE;
}

static int check(struct file *file)
{
	struct block_device *bdev;

	if (!S_ISBLK(file_inode(file)->i_mode))
		return -ENOTBLK;
	bdev = bdev_of(file);
	if (bdev_read_only(bdev))
		return -EROFS;
	if (blocks_of(bdev) <= FIRST_BLOCK || bdev_is_zoned(bdev) ||
	    bdev_logical_block_size(bdev) > LCP_PAGE_SIZE)
		return -EINVAL;
	return 0;
}

struct file *lcp_backing_open(const char *path)
{
	struct file *file = filp_open(path, O_RDWR | O_EXCL | O_LARGEFILE, 0);
	int err;

	if (IS_ERR(file))
		return file;
	err = check(file);
	if (!err)
		return file;
	fput(file);
	return ERR_PTR(err);
}

struct lcp_backing *lcp_backing_create(struct file *file, const char *name,
				       u64 nr_pages,
				       struct lcp_stats __percpu *stats)
{
	struct lcp_backing *backing;
	u64 blocks;

	backing = kzalloc(sizeof(*backing), GFP_KERNEL);
	if (!backing)
		return NULL;
	backing->bdev = bdev_of(file);
	backing->stats = stats;
	spin_lock_init(&backing->lock);

	blocks = min(blocks_of(backing->bdev), nr_pages + SPARE_BLOCKS);
	backing->nr_blocks = clamp_t(u64, blocks, FIRST_BLOCK, U32_MAX);
	backing->nr_free = backing->nr_blocks - FIRST_BLOCK;
	backing->used = kvcalloc(BITS_TO_LONGS(backing->nr_blocks), sizeof(long),
				 GFP_KERNEL | __GFP_NOWARN);
	backing->workqueue = alloc_workqueue("%s_io", WQ_UNBOUND | WQ_HIGHPRI |
					     WQ_MEM_RECLAIM, 0, name);
	if (!backing->used || !backing->workqueue ||
	    bioset_init(&backing->bios, BIO_POOL_SIZE, 0, BIOSET_NEED_BVECS) ||
	    mempool_init_page_pool(&backing->bounce_pages, 1, 0)) {
		lcp_backing_destroy(backing);
		return NULL;
	}
	bitmap_set(backing->used, 0, FIRST_BLOCK);
	return backing;
}

void lcp_backing_destroy(struct lcp_backing *backing)
{
	if (!backing)
		return;
	mempool_exit(&backing->bounce_pages);
	bioset_exit(&backing->bios);
	if (backing->workqueue)
		destroy_workqueue(backing->workqueue);
	kvfree(backing->used);
	kfree(backing);
}

/* Going on from the last one keeps writes sequential, and passes bad blocks. */
int lcp_backing_alloc(struct lcp_backing *backing, u64 *ref)
{
	u32 block;

	spin_lock(&backing->lock);
	if (!backing->nr_free) {
		spin_unlock(&backing->lock);
		return -ENOSPC;
	}
	block = find_next_zero_bit(backing->used, backing->nr_blocks, backing->next);
	if (block == backing->nr_blocks)
		block = find_first_zero_bit(backing->used, backing->nr_blocks);
	__set_bit(block, backing->used);
	backing->next = block + 1;
	WRITE_ONCE(backing->nr_free, backing->nr_free - 1);
	backing->generation++;
	*ref = (u64)backing->generation << 32 | block;
	spin_unlock(&backing->lock);
	return 0;
}

void lcp_backing_free(struct lcp_backing *backing, u64 ref)
{
	spin_lock(&backing->lock);
	if (!WARN_ON_ONCE(!__test_and_clear_bit(lower_32_bits(ref), backing->used)))
		WRITE_ONCE(backing->nr_free, backing->nr_free + 1);
	spin_unlock(&backing->lock);
}

struct lcp_transfer {
	struct work_struct work;
	struct lcp_backing *backing;
	blk_opf_t opf;
	struct lcp_block_io *ios;
	unsigned int count;
	atomic_t pending;
	struct completion done;
};

static void end_io(struct bio *bio)
{
	struct lcp_block_io *io = bio->bi_private;
	struct lcp_transfer *transfer = io->transfer;

	io->err = bio->bi_status ? -EIO : 0;
	bio_put(bio);
	if (atomic_dec_and_test(&transfer->pending))
		complete(&transfer->done);
}

static void submit_and_wait(struct work_struct *work)
{
	struct lcp_transfer *transfer = container_of(work, struct lcp_transfer, work);
	struct lcp_backing *backing = transfer->backing;
	struct blk_plug plug;
	unsigned int i;

	blk_start_plug(&plug);
	for (i = 0; i < transfer->count; i++) {
		struct lcp_block_io *io = &transfer->ios[i];
		struct bio *bio = bio_alloc_bioset(backing->bdev, 1, transfer->opf,
						   GFP_NOIO, &backing->bios);

		io->transfer = transfer;
		__bio_add_page(bio, io->page, LCP_PAGE_SIZE, io->offset);
		bio->bi_iter.bi_sector = (sector_t)lower_32_bits(io->ref) * BLOCK_SECTORS;
		bio->bi_end_io = end_io;
		bio->bi_private = io;
		submit_bio(bio);
	}
	blk_finish_plug(&plug);
	wait_for_completion_io(&transfer->done);
}

void lcp_backing_transfer(struct lcp_backing *backing, enum req_op op,
			  struct lcp_block_io *ios, unsigned int count)
{
	bool write = op_is_write(op);
	struct lcp_transfer transfer = {
		.backing = backing,
		/* Reclaim may be waiting, so no cgroup is to throttle it. */
		.opf = op | (write ? REQ_SYNC | REQ_SWAP : 0),
		.ios = ios,
		.count = count,
		.pending = ATOMIC_INIT(count),
	};
	unsigned int i;

	if (!count)
		return;
	init_completion(&transfer.done);
	INIT_WORK_ONSTACK(&transfer.work, submit_and_wait);
	/* A bio submitted from ->submit_bio() would not start until it returns. */
	if (current->bio_list) {
		queue_work(backing->workqueue, &transfer.work);
		flush_work(&transfer.work);
	} else {
		submit_and_wait(&transfer.work);
	}
	destroy_work_on_stack(&transfer.work);

	for (i = 0; i < count; i++) {
		if (ios[i].err)
			lcp_stat_inc(backing->stats, LCP_STAT_DISK_ERRORS);
		else
			lcp_stat_inc(backing->stats, write ? LCP_STAT_DISK_WRITES :
							     LCP_STAT_DISK_READS);
	}
}
