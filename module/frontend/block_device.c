// SPDX-License-Identifier: GPL-2.0
/*
 * /dev/lcpN: splits the block layer's requests into spans of the page store.
 */
#include <linux/module.h>
#include <linux/pagemap.h>

#include "backing/evict.h"
#include "bio_span.h"
#include "block_device.h"
#include "compat.h"
#include "frontend.h"
#include "owner.h"

static int write_pieces(struct lcp_frontend *front, struct bio *bio,
			struct bvec_iter iter, struct lcp_span *span)
{
	int err;

	span->data = mempool_alloc(&front->gather_pages, GFP_NOIO);
	lcp_bio_gather(bio, iter, span);
	err = lcp_try_write(front->store, span);
	mempool_free(span->data, &front->gather_pages);
	return err;
}

static int transfer_direct(struct lcp_store *store, struct bio_vec *piece,
			   struct lcp_span *span, bool write)
{
	int err;

	if (write && store->hints)
		span->owner = lcp_page_owner(piece->bv_page);
	span->data = bvec_kmap_local(piece);
	err = write ? lcp_try_write(store, span) : lcp_try_read(store, span);
	kunmap_local(span->data);
	if (!write)
		flush_dcache_page(piece->bv_page);
	return err;
}

/* Gives -EREMOTE for a write that has to be deferred. */
static int transfer(struct lcp_frontend *front, struct bio *bio,
		    struct bvec_iter iter, struct lcp_span *span)
{
	struct bio_vec piece;
	int err = -EREMOTE;

	switch (bio_op(bio)) {
	case REQ_OP_READ:
		piece = bio_iter_iovec(bio, iter);
		if (piece.bv_len >= lcp_span_bytes(span))
			err = transfer_direct(front->store, &piece, span, false);
		if (err != -EREMOTE)
			return err;
		lcp_defer_read(&front->deferred, bio, iter);
		return 0;
	case REQ_OP_WRITE:
		piece = bio_iter_iovec(bio, iter);
		if (lcp_deferred_has_backlog(&front->deferred))
			return -EREMOTE;
		if (piece.bv_len < lcp_span_bytes(span))
			return write_pieces(front, bio, iter, span);
		return transfer_direct(front->store, &piece, span, true);
	case REQ_OP_DISCARD:
	case REQ_OP_WRITE_ZEROES:
		return lcp_try_zero(front->store, span);
	default:
		return -EOPNOTSUPP;
	}
}

/*
 * While it has the others frozen, the task that hibernates writes only pages
 * that it swaps out, and the image. Knowing the image by its writer also finds
 * it in a swap file or a logical volume on this device.
 */
static bool is_hibernation_image(struct bio *bio)
{
	return current->flags & PF_SUSPEND_TASK && bio_op(bio) == REQ_OP_WRITE &&
	       !(bio->bi_opf & REQ_SWAP);
}

/* Leaves @iter at the span that it could not serve. */
static int serve(struct lcp_frontend *front, struct bio *bio, struct bvec_iter *iter)
{
	if (iter->bi_size % SECTOR_SIZE ||
	    lcp_iter_offset(iter) + iter->bi_size > lcp_store_bytes(front->store))
		return -EINVAL;
	if (unlikely(is_hibernation_image(bio)))
		return -EPERM;

	while (iter->bi_size) {
		struct lcp_span span = lcp_iter_span(iter);
		int err = transfer(front, bio, *iter, &span);

		if (err)
			return err;
		bio_advance_iter(bio, iter, lcp_span_bytes(&span));
		if (iter->bi_size)
			cond_resched();
	}
	return 0;
}

static void lcp_submit_bio(struct bio *bio)
{
	struct lcp_frontend *front = bio->bi_bdev->bd_disk->private_data;
	struct bvec_iter iter = bio->bi_iter;
	unsigned long start;
	int err;

	if (unlikely(!lcp_frontend_store(front))) {
		bio_io_error(bio);
		return;
	}
	/* A bio has no room for @start, so time on the disk is not counted. */
	start = bio_start_io_acct(bio);
	err = serve(front, bio, &iter);
	bio_end_io_acct(bio, start);
	if (err == -EREMOTE) {
		bio->bi_iter = iter;
		lcp_defer_write(&front->deferred, bio);
	} else {
		lcp_bio_end_part(front->store, bio, err);
	}
}

#ifdef LCP_HAVE_RW_PAGE
/* After an error the caller tries again with a bio, which can be deferred. */
static int lcp_rw_page(struct block_device *bdev, sector_t sector,
		       struct page *page, enum req_op op)
{
	struct lcp_frontend *front = bdev->bd_disk->private_data;
	struct lcp_store *store = lcp_frontend_store(front);
	struct bio_vec piece = { .bv_page = page, .bv_len = LCP_PAGE_SIZE };
	u64 offset = (u64)sector << SECTOR_SHIFT;
	unsigned long start;
	int err = 0;

	if (!store || PageTransHuge(page) || offset % LCP_PAGE_SIZE ||
	    offset + PAGE_SIZE > lcp_store_bytes(store))
		return -EOPNOTSUPP;
	if (op_is_write(op) && lcp_deferred_has_backlog(&front->deferred))
		return -EREMOTE;

	start = bdev_start_io_acct(bdev, PAGE_SECTORS, op, jiffies);
	for (; !err && piece.bv_offset < PAGE_SIZE; piece.bv_offset += LCP_PAGE_SIZE) {
		struct lcp_span span = lcp_span_at(offset + piece.bv_offset, LCP_PAGE_SIZE);

		err = transfer_direct(store, &piece, &span, op_is_write(op));
	}
	bdev_end_io_acct(bdev, op, start);
	if (!err)
		page_endio(page, op_is_write(op), 0);
	return err;
}
#endif

/* Runs under swap's spinlocks. @index counts the kernel's pages. */
static void swap_freed_page(struct block_device *bdev, unsigned long index)
{
	struct lcp_store *store = lcp_frontend_store(bdev->bd_disk->private_data);
	unsigned int i;

	lcp_stat_inc(store->stats, LCP_STAT_NOTIFY_FREE);
	for (i = 0; i < LCP_PAGES_PER_KERNEL_PAGE; i++)
		lcp_free(store, index * LCP_PAGES_PER_KERNEL_PAGE + i);
}

static int lcp_open(LCP_OPEN_PARAMETERS)
{
	struct lcp_frontend *front = LCP_OPENED_DISK->private_data;

	if (front->dying)
		return -ENXIO;
	/* Waits out the line writes that missed the claim. */
	if (mode & LCP_OPEN_EXCLUSIVE)
		synchronize_srcu(&front->line_writers);
	return 0;
}

const struct block_device_operations lcp_block_ops = {
	.owner			= THIS_MODULE,
	.open			= lcp_open,
	.submit_bio		= lcp_submit_bio,
	.swap_slot_free_notify	= swap_freed_page,
#ifdef LCP_HAVE_RW_PAGE
	.rw_page		= lcp_rw_page,
#endif
};
