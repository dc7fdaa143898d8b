// SPDX-License-Identifier: GPL-2.0
/*
 * /dev/lcpN: splits the block layer's requests into spans of the page store.
 */
#include <linux/module.h>
#include <linux/pagemap.h>

#include "backing/backing.h"
#include "bio_span.h"
#include "block_device.h"
#include "cgroups.h"
#include "compat.h"
#include "failure.h"
#include "frontend.h"
#include "owner.h"

static enum lcp_result read_direct(struct lcp_store *store, struct bio_vec *piece,
				   struct lcp_span *span, u64 more_pages)
{
	enum lcp_result result;

	span->data = bvec_kmap_local(piece);
	result = lcp_serve_read(store, span, more_pages);
	kunmap_local(span->data);
	flush_dcache_page(piece->bv_page);
	return result;
}

/* @page is where the span's data comes from, or the first of it. */
static enum lcp_result write_from(struct lcp_store *store, struct page *page,
				  struct lcp_span *span, bool is_swap)
{
	enum lcp_result result;

	span->node = page_to_nid(page);
	span->account = lcp_page_account(store, page);
	result = lcp_serve_write(store, span, is_swap);
	lcp_account_put(&store->accounts, span->account);
	return result;
}

static enum lcp_result write_direct(struct lcp_store *store, struct bio_vec *piece,
				    struct lcp_span *span, bool is_swap)
{
	enum lcp_result result;

	if (store->hints)
		span->owner = lcp_page_owner(piece->bv_page);
	span->data = bvec_kmap_local(piece);
	result = write_from(store, piece->bv_page, span, is_swap);
	kunmap_local(span->data);
	return result;
}

static enum lcp_result transfer(struct lcp_frontend *front, struct bio *bio,
				struct bvec_iter iter, struct lcp_span *span)
{
	u64 more_pages = DIV_ROUND_UP(iter.bi_size - lcp_span_bytes(span), LCP_PAGE_SIZE);
	bool write = bio_op(bio) == REQ_OP_WRITE, is_swap = bio->bi_opf & REQ_SWAP;
	struct bio_vec piece = bio_iter_iovec(bio, iter);
	struct lcp_store *store = front->store;
	enum lcp_result result;

	if (likely(piece.bv_len >= lcp_span_bytes(span)))
		return write ? write_direct(store, &piece, span, is_swap) :
			       read_direct(store, &piece, span, more_pages);

	span->data = mempool_alloc(&front->gather_pages, GFP_NOIO);
	if (write) {
		lcp_bio_gather(bio, iter, span);
		result = write_from(store, piece.bv_page, span, is_swap);
	} else {
		result = lcp_serve_read(store, span, more_pages);
		if (result == LCP_DONE)
			lcp_bio_scatter(bio, iter, span->data, lcp_span_bytes(span));
	}
	mempool_free(span->data, &front->gather_pages);
	return result;
}

/*
 * While it has the others frozen, the task that hibernates writes only pages
 * that it swaps out, and the image. Knowing the image by its writer also finds
 * it in a swap file or a logical volume on this device.
 */
static bool is_hibernation_image(struct bio *bio)
{
	return lcp_task_is_suspending() && bio_op(bio) == REQ_OP_WRITE && !(bio->bi_opf & REQ_SWAP);
}

/* NULL if there is no reason to refuse it */
static const char *refusal_of(struct lcp_store *store, struct bio *bio)
{
	enum req_op op = bio_op(bio);

	if (bio->bi_iter.bi_size % SECTOR_SIZE ||
	    lcp_iter_offset(&bio->bi_iter) + bio->bi_iter.bi_size > lcp_store_bytes(store) ||
	    (op != REQ_OP_READ && op != REQ_OP_WRITE && op != REQ_OP_DISCARD &&
	     op != REQ_OP_WRITE_ZEROES))
		return "bad request";
	if (is_hibernation_image(bio))
		return "refusing a hibernation image, which would be lost with this RAM; hibernate to a disk";
	return NULL;
}

/* Stops at the first span that fails, and leaves @iter there. */
static enum lcp_result serve(struct lcp_frontend *front, struct bio *bio, struct bvec_iter *iter)
{
	while (iter->bi_size) {
		struct lcp_span span = lcp_iter_span(iter);
		enum lcp_result result = bio_has_data(bio) ? transfer(front, bio, *iter, &span) :
							     lcp_serve_zero(front->store, &span);

		if (result != LCP_DONE)
			return result;
		bio_advance_iter(bio, iter, lcp_span_bytes(&span));
		if (iter->bi_size)
			cond_resched();
	}
	return LCP_DONE;
}

/*
 * For swapoff and MADV_WILLNEED, Linux 7 reads neighbouring slots in one bio, and gives up
 * every folio of it that is not up to date. So those that can be read are marked here. A
 * clone's data may yet have to be decrypted. The bio failed at @failed.
 */
static void save_swapped_neighbours(struct lcp_frontend *front, struct bio *bio, sector_t failed)
{
	struct bvec_iter at, rest;
	struct bio_vec piece;

	if (bio_op(bio) != REQ_OP_READ || bio_flagged(bio, BIO_CLONED))
		return;
	bio_for_each_bvec(piece, bio, at) {
		struct folio *folio = page_folio(piece.bv_page);

		if (!folio_test_swapcache(folio) || folio_test_uptodate(folio) ||
		    piece.bv_len != folio_size(folio))
			return;
		rest = at;
		rest.bi_size = piece.bv_len;
		if (at.bi_sector + (piece.bv_len >> SECTOR_SHIFT) <= failed ||
		    (at.bi_sector > failed && serve(front, bio, &rest) == LCP_DONE))
			folio_mark_uptodate(folio);
	}
}

static void lcp_submit_bio(struct bio *bio)
{
	struct lcp_frontend *front = bio->bi_bdev->bd_disk->private_data;
	struct lcp_store *store = lcp_frontend_store(front);
	const char *refusal = store ? refusal_of(store, bio) : NULL;
	bool write = op_is_write(bio_op(bio));
	struct bvec_iter iter = bio->bi_iter;
	enum lcp_result result;
	unsigned long start;

	if (unlikely(!store || refusal)) {
		if (refusal)
			lcp_report_refusal(store, write, refusal);
		bio_io_error(bio);
		return;
	}
	start = bio_start_io_acct(bio);
	result = serve(front, bio, &iter);
	if (unlikely(result != LCP_DONE)) {
		bio->bi_status = lcp_report_failure(store, write, result) == -ENOSPC ?
				 BLK_STS_NOSPC : BLK_STS_IOERR;
		save_swapped_neighbours(front, bio, iter.bi_sector);
	}
	bio_end_io_acct(bio, start);
	bio_endio(bio);
}

#ifdef LCP_HAVE_RW_PAGE
/* After an error the caller tries again with a bio, which reports it. */
static int lcp_rw_page(struct block_device *bdev, sector_t sector,
		       struct page *page, enum req_op op)
{
	struct lcp_frontend *front = bdev->bd_disk->private_data;
	struct lcp_store *store = lcp_frontend_store(front);
	struct bio_vec piece = { .bv_page = page, .bv_len = LCP_PAGE_SIZE };
	u64 offset = (u64)sector << SECTOR_SHIFT;
	enum lcp_result result = LCP_DONE;
	unsigned long start;

	if (!store || PageTransHuge(page) || offset % LCP_PAGE_SIZE ||
	    offset + PAGE_SIZE > lcp_store_bytes(store))
		return -EOPNOTSUPP;

	start = bdev_start_io_acct(bdev, PAGE_SECTORS, op, jiffies);
	for (; result == LCP_DONE && piece.bv_offset < PAGE_SIZE; piece.bv_offset += LCP_PAGE_SIZE) {
		struct lcp_span span = lcp_span_at(offset + piece.bv_offset, LCP_PAGE_SIZE);

		result = op_is_write(op) ? write_direct(store, &piece, &span, PageSwapCache(page)) :
					   read_direct(store, &piece, &span, 0);
	}
	bdev_end_io_acct(bdev, op, start);
	if (result != LCP_DONE)
		return -EIO;
	page_endio(page, op_is_write(op), 0);
	return 0;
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
