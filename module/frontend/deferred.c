// SPDX-License-Identifier: GPL-2.0
/*
 * A write may come from reclaim, so deferring one takes no memory: the bio waits
 * in a list, and its own count of remaining parts tracks its pages in flight.
 */
#include "bio_span.h"
#include "cold/evict.h"
#include "deferred.h"
#include "nodes.h"
#include "owner.h"
#include "sleep.h"
#include "store/requests.h"
#include "watchdog.h"

/* When the kernel has no memory: enough for swap's readahead on two CPUs */
#define RESERVED_LOADS	16

/* So that a batch does not wait for ever behind pages that all fit in RAM */
#define SPANS_PER_FLUSH	256

struct bio_load {
	struct lcp_load load;
	struct lcp_deferred *deferred;
	struct bio *bio;
	struct bvec_iter iter;
};

void lcp_bio_end_part(void *context, int err)
{
	struct bio *bio = context;

	if (unlikely(err) && !READ_ONCE(bio->bi_status)) {
		lcp_report_failure(lcp_nodes_store(bio->bi_bdev->bd_disk->private_data),
				   op_is_write(bio_op(bio)), err);
		WRITE_ONCE(bio->bi_status, err == -ENOSPC || err == -EDQUOT ?
					   BLK_STS_NOSPC : BLK_STS_IOERR);
	}
	bio_endio(bio);
}

static void deliver(struct lcp_load *load, const void *lines)
{
	struct bio_load *part = container_of(load, struct bio_load, load);

	lcp_bio_scatter(part->bio, part->iter, lines, lcp_span_bytes(&load->span));
}

static void end_load(struct lcp_fetch *fetch, int err)
{
	struct bio_load *part = container_of(fetch, struct bio_load, load.fetch);
	struct bio *bio = part->bio;

	mempool_free(part, &part->deferred->loads);
	lcp_bio_end_part(bio, err);
}

void lcp_defer_read(struct lcp_deferred *deferred, struct bio *bio,
		    struct bvec_iter iter)
{
	struct bio_load *part = mempool_alloc(&deferred->loads, GFP_NOIO);

	*part = (struct bio_load) {
		.load.fetch.done = end_load,
		.load.span = lcp_iter_span(&iter),
		.load.deliver = deliver,
		.deferred = deferred,
		.bio = bio,
		.iter = iter,
	};
	bio_inc_remaining(bio);
	lcp_load_start(deferred->store, &part->load);
}

static int write_and_wait(struct lcp_deferred *deferred, const struct lcp_span *span,
			  bool zeros)
{
	struct lcp_store *store = deferred->store;
	int err;

	lcp_writer_flush(&deferred->spill.writer);
	err = zeros ? lcp_zero(store, span) : lcp_write(store, span);
	if (err != -EREMOTE)
		return err;
	return zeros ? lcp_spill_zero(store, span) : lcp_spill_write(store, span);
}

/* The rest of @bio goes back on the list, where the watchdog can find it. */
static void write_first_span(struct lcp_deferred *deferred, struct bio *bio, void *page)
{
	struct lcp_span span = lcp_iter_span(&bio->bi_iter);
	bool zeros = bio_op(bio) != REQ_OP_WRITE;

	if (READ_ONCE(bio->bi_status)) {
		bio_endio(bio);
		return;
	}
	span.data = page;
	if (!zeros && bio_iovec(bio).bv_len >= LCP_PAGE_SIZE)
		span.owner = lcp_page_owner(bio_page(bio));
	if (!zeros)
		lcp_bio_gather(bio, bio->bi_iter, &span);
	bio_advance_iter(bio, &bio->bi_iter, lcp_span_bytes(&span));
	if (bio->bi_iter.bi_size) {
		bio_inc_remaining(bio);
		spin_lock(&deferred->lock);
		bio_list_add_head(&deferred->writes, bio);
		spin_unlock(&deferred->lock);
	}
	if (!zeros && lcp_span_is_page(&span))
		lcp_spill_page(&deferred->spill, &span, bio);
	else
		lcp_bio_end_part(bio, write_and_wait(deferred, &span, zeros));
}

static struct bio *next_write(struct lcp_deferred *deferred)
{
	struct bio *bio;

	spin_lock(&deferred->lock);
	bio = bio_list_pop(&deferred->writes);
	spin_unlock(&deferred->lock);
	return bio;
}

static void run_writes(struct work_struct *work)
{
	struct lcp_deferred *deferred = container_of(work, struct lcp_deferred, work);
	mempool_t *pages = &deferred->store->spiller->pages;
	void *page = mempool_alloc(pages, GFP_NOIO);
	unsigned int count = 0;
	struct bio *bio;

	while ((bio = next_write(deferred))) {
		write_first_span(deferred, bio, page);
		if (!(++count % SPANS_PER_FLUSH))
			lcp_writer_flush(&deferred->spill.writer);
		cond_resched();
	}
	lcp_writer_flush(&deferred->spill.writer);
	mempool_free(page, pages);
}

void lcp_defer_write(struct lcp_deferred *deferred, struct bio *bio)
{
	/* Under the lock, as the store may go as soon as the bio has ended. */
	spin_lock(&deferred->lock);
	bio_list_add(&deferred->writes, bio);
	queue_work(deferred->store->spiller->workqueue, &deferred->work);
	if (bio->bi_opf & REQ_SWAP)
		lcp_watchdog_start(deferred);
	spin_unlock(&deferred->lock);
}

bool lcp_deferred_has_backlog(struct lcp_deferred *deferred)
{
	return READ_ONCE(deferred->writes.head) && !lcp_evict_has_room(deferred->store) &&
	       !READ_ONCE(deferred->store->pool.grace);
}

/* In this order, since it is the work that puts batches in flight */
bool lcp_deferred_is_writing(struct lcp_deferred *deferred)
{
	return work_busy(&deferred->work) || atomic_read(&deferred->spill.writer.in_flight);
}

void lcp_deferred_set_store(struct lcp_deferred *deferred, struct lcp_store *store)
{
	deferred->store = store;
	lcp_spill_init(&deferred->spill, store, lcp_bio_end_part);
}

void lcp_deferred_stop(struct lcp_deferred *deferred)
{
	cancel_delayed_work_sync(&deferred->watchdog);
}

int lcp_deferred_init(struct lcp_deferred *deferred)
{
	INIT_WORK(&deferred->work, run_writes);
	lcp_watchdog_init(deferred);
	spin_lock_init(&deferred->lock);
	bio_list_init(&deferred->writes);
	lcp_sleep_add(deferred);
	return mempool_init_kmalloc_pool(&deferred->loads, RESERVED_LOADS,
					 sizeof(struct bio_load));
}

void lcp_deferred_destroy(struct lcp_deferred *deferred)
{
	lcp_sleep_remove(deferred);
	mempool_exit(&deferred->loads);
}
