// SPDX-License-Identifier: GPL-2.0
/*
 * Finishes the parts of block requests that need the disk, after ->submit_bio() has
 * returned. A read joins the reader's list. A write may come from reclaim, so
 * deferring one takes no memory: the bio waits in a list for a worker, and its own
 * count of remaining parts tracks its pages in flight.
 *
 * A write that waits for the disk needs two safeguards.
 *
 * Under cgroup v1, reclaim waits for writes that it has started, even with a
 * journal handle that a backing file needs. So when the disk stands still, a
 * watchdog fails those writes, and swap's next try finds room in RAM, past the limit.
 *
 * Hibernation swaps pages out to make room for its image, and does not wait for
 * them. A write that reached a disk which was already asleep would stay in its
 * queue, and taking a CPU offline waits for that queue for ever. That swapping goes
 * on after the notifiers and after ->prepare(), so the module has a device that does
 * nothing but wait for the writes. Devices sleep in the reverse order of their
 * arrival, which puts it before every disk that was there when the module was loaded.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/cgroup.h>
#include <linux/delay.h>
#include <linux/platform_device.h>
#include <linux/sizes.h>

#include "backing/evict.h"
#include "backing/fetch.h"
#include "bio_span.h"
#include "deferred.h"
#include "owner.h"

/* When the kernel has no memory: enough for swap's readahead on two CPUs */
#define RESERVED_LOADS	16

/* So that a batch does not wait for ever behind pages that all fit in RAM */
#define SPANS_PER_FLUSH	256

#define WATCH_INTERVAL	(HZ / 2)
#define STALL_TIMEOUT	(2 * HZ)
/* More than any holder of a journal handle needs in order to finish */
#define GRACE_BYTES	SZ_16M

#define SLEEPER_NAME	"lcp-sleep"
#define SLEEP_MAX_WAIT	(10 * HZ)
#define SLEEP_POLL_MS	10

/* Those that have a store with a disk. The lock keeps the store, too. */
static LIST_HEAD(all_deferred);
static DEFINE_MUTEX(all_deferred_lock);
static struct platform_device *sleeper;

struct bio_load {
	struct lcp_load load;
	struct lcp_deferred *deferred;
	struct bio *bio;
	struct bvec_iter iter;
};

void lcp_report_failure(struct lcp_store *store, bool write, int err)
{
	const char *cause;

	lcp_stat_inc(store->stats,
		     write ? LCP_STAT_FAILED_WRITES : LCP_STAT_FAILED_READS);
	switch (err) {
	case -ENOSPC:
		lcp_stat_inc(store->stats, LCP_STAT_LIMIT_FAILURES);
		cause = store->backing ? "mem_limit is reached, and the backing device is full" :
					 "mem_limit is reached";
		break;
	case -EDQUOT:
		lcp_stat_inc(store->stats, LCP_STAT_LIMIT_FAILURES);
		cause = "mem_limit and writeback_limit are both reached";
		break;
	case -ENOMEM:
		lcp_stat_inc(store->stats, LCP_STAT_ALLOC_FAILURES);
		cause = "out of memory";
		break;
	case -EILSEQ:
		cause = "the stored page is corrupt";
		break;
	case -EIO:
		cause = "the backing device gave an error";
		break;
	case -ETIMEDOUT:
		cause = "the backing device stands still, and may be waiting for reclaim; the page stays in RAM";
		break;
	case -EBADMSG:
		cause = "the backing device returned other bytes than were written";
		break;
	case -EPERM:
		cause = "refusing a hibernation image, which would be lost with this RAM; hibernate to a disk";
		break;
	default:
		cause = "bad request";
	}
	pr_warn_ratelimited("%s: a %s failed: %s\n", store->name,
			    write ? "write" : "read", cause);
}

void lcp_bio_end_part(struct lcp_store *store, struct bio *bio, int err)
{
	if (unlikely(err) && !READ_ONCE(bio->bi_status)) {
		lcp_report_failure(store, op_is_write(bio_op(bio)), err);
		WRITE_ONCE(bio->bi_status, err == -ENOSPC || err == -EDQUOT ?
					   BLK_STS_NOSPC : BLK_STS_IOERR);
	}
	bio_endio(bio);
}

/* Reads */

static void deliver(struct lcp_load *load, const void *lines)
{
	struct bio_load *part = container_of(load, struct bio_load, load);

	lcp_bio_scatter(part->bio, part->iter, lines, lcp_span_bytes(&load->span));
}

static void end_load(struct lcp_fetch *fetch, int err)
{
	struct bio_load *part = container_of(fetch, struct bio_load, load.fetch);
	struct lcp_store *store = fetch->store;
	struct bio *bio = part->bio;

	mempool_free(part, &part->deferred->loads);
	lcp_bio_end_part(store, bio, err);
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

/* Writes */

static void end_spilled(struct lcp_spill *spill, void *bio, int err)
{
	lcp_bio_end_part(spill->writer.store, bio, err);
}

static int write_and_wait(struct lcp_deferred *deferred, const struct lcp_span *span,
			  bool zeros)
{
	struct lcp_store *store = deferred->store;
	int err;

	lcp_writer_send(&deferred->spill.writer);
	err = zeros ? lcp_try_zero(store, span) : lcp_try_write(store, span);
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
		lcp_bio_end_part(deferred->store, bio, write_and_wait(deferred, &span, zeros));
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
	mempool_t *pages = &deferred->store->backing->spiller->pages;
	void *page = mempool_alloc(pages, GFP_NOIO);
	unsigned int count = 0;
	struct bio *bio;

	while ((bio = next_write(deferred))) {
		write_first_span(deferred, bio, page);
		if (!(++count % SPANS_PER_FLUSH))
			lcp_writer_send(&deferred->spill.writer);
		cond_resched();
	}
	lcp_writer_send(&deferred->spill.writer);
	mempool_free(page, pages);
}

/* In this order, since it is the work that puts batches in flight */
static bool is_writing(struct lcp_deferred *deferred)
{
	return work_busy(&deferred->work) || atomic_read(&deferred->spill.writer.in_flight);
}

/* The opposite of the kernel's writeback_throttling_sane() */
static bool reclaim_waits_for_writes(void)
{
#ifdef CONFIG_MEMCG
	return !IS_ENABLED(CONFIG_CGROUP_WRITEBACK) ||
	       !cgroup_subsys_on_dfl(memory_cgrp_subsys);
#else
	return false;
#endif
}

static bool fail_if_swap(void *spill, void *context)
{
	struct bio *bio = context;

	if (!(bio->bi_opf & REQ_SWAP))
		return false;
	end_spilled(spill, bio, -ETIMEDOUT);
	return true;
}

static void fail_swap_writes(struct lcp_deferred *deferred)
{
	struct bio_list waiting;
	struct bio *bio;

	spin_lock(&deferred->lock);
	waiting = deferred->writes;
	bio_list_init(&deferred->writes);
	while ((bio = bio_list_pop(&waiting))) {
		if (!fail_if_swap(&deferred->spill, bio))
			bio_list_add(&deferred->writes, bio);
	}
	spin_unlock(&deferred->lock);
	lcp_spill_revoke(&deferred->spill, fail_if_swap);
}

static void arm_watchdog(struct lcp_deferred *deferred)
{
	queue_delayed_work(deferred->store->backing->spiller->workqueue, &deferred->watchdog,
			   WATCH_INTERVAL);
}

static void watch_disk(struct work_struct *work)
{
	struct lcp_deferred *deferred = container_of(work, struct lcp_deferred, watchdog.work);
	struct lcp_store *store = deferred->store;
	bool stalled = lcp_batches_are_stalled(store->backing->batches, STALL_TIMEOUT);

	WRITE_ONCE(store->pool.grace, stalled ? GRACE_BYTES : 0);
	if (stalled)
		fail_swap_writes(deferred);
	if (stalled || is_writing(deferred))
		arm_watchdog(deferred);
}

void lcp_defer_write(struct lcp_deferred *deferred, struct bio *bio)
{
	/* Under the lock, as the store may go as soon as the bio has ended. */
	spin_lock(&deferred->lock);
	bio_list_add(&deferred->writes, bio);
	queue_work(deferred->store->backing->spiller->workqueue, &deferred->work);
	if (bio->bi_opf & REQ_SWAP && reclaim_waits_for_writes())
		arm_watchdog(deferred);
	spin_unlock(&deferred->lock);
}

bool lcp_deferred_has_backlog(struct lcp_deferred *deferred)
{
	return READ_ONCE(deferred->writes.head) && !lcp_evict_has_room(deferred->store) &&
	       !READ_ONCE(deferred->store->pool.grace);
}

void lcp_deferred_set_store(struct lcp_deferred *deferred, struct lcp_store *store)
{
	deferred->store = store;
	lcp_spill_init(&deferred->spill, store, end_spilled);
	if (!store->backing)
		return;
	mutex_lock(&all_deferred_lock);
	list_add(&deferred->sleep_link, &all_deferred);
	mutex_unlock(&all_deferred_lock);
}

void lcp_deferred_stop(struct lcp_deferred *deferred)
{
	cancel_delayed_work_sync(&deferred->watchdog);
	mutex_lock(&all_deferred_lock);
	list_del_init(&deferred->sleep_link);
	mutex_unlock(&all_deferred_lock);
}

int lcp_deferred_init(struct lcp_deferred *deferred)
{
	INIT_WORK(&deferred->work, run_writes);
	INIT_DELAYED_WORK(&deferred->watchdog, watch_disk);
	spin_lock_init(&deferred->lock);
	bio_list_init(&deferred->writes);
	INIT_LIST_HEAD(&deferred->sleep_link);
	return mempool_init_kmalloc_pool(&deferred->loads, RESERVED_LOADS,
					 sizeof(struct bio_load));
}

void lcp_deferred_destroy(struct lcp_deferred *deferred)
{
	mempool_exit(&deferred->loads);
}

/* System sleep */

/* Eviction and writeback start nothing new by now, but may have batches on their way. */
static bool needs_the_disk(struct lcp_deferred *deferred)
{
	struct lcp_store *store = deferred->store;

	return is_writing(deferred) || lcp_evict_is_running(store) ||
	       READ_ONCE(store->backing->batches->in_flight);
}

/* A disk that has stopped must not keep the machine awake, so this cannot fail. */
static int finish_writes(struct device *unused)
{
	unsigned long deadline = jiffies + SLEEP_MAX_WAIT;
	struct lcp_deferred *deferred;

	mutex_lock(&all_deferred_lock);
	list_for_each_entry(deferred, &all_deferred, sleep_link) {
		while (needs_the_disk(deferred) && time_before(jiffies, deadline))
			msleep(SLEEP_POLL_MS);
	}
	mutex_unlock(&all_deferred_lock);
	return 0;
}

static const struct dev_pm_ops sleep_ops = { .suspend = finish_writes, .freeze = finish_writes };

static struct platform_driver sleep_driver = {
	.driver = { .name = SLEEPER_NAME, .pm = &sleep_ops, .suppress_bind_attrs = true },
};

int __init lcp_sleep_init(void)
{
	int err = platform_driver_register(&sleep_driver);

	if (err)
		return err;
	sleeper = platform_device_register_simple(SLEEPER_NAME, PLATFORM_DEVID_NONE, NULL, 0);
	if (IS_ERR(sleeper))
		platform_driver_unregister(&sleep_driver);
	return PTR_ERR_OR_ZERO(sleeper);
}

void lcp_sleep_exit(void)
{
	platform_device_unregister(sleeper);
	platform_driver_unregister(&sleep_driver);
}
