// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Once the pool passes 90% of its limit, a worker moves pages to the disk until it
 * is at 80%. Huge pages go first, as they save nothing, and then the oldest. But it
 * begins by recompressing what it can (store/pressure.c), which may be enough.
 *
 * The disk holds each of a set of identical pages, and their object leaves RAM only
 * with the last. So an object that more than a few pages use stays where it is.
 *
 * Each cell has a time of last use. A pass scans the table once to find the age
 * above which there are enough bytes to free, and again to send those pages off.
 * It frees a tenth of the limit, which pays for the scans.
 */
#include "evict.h"
#include "writeback.h"

#define START_PERCENT	90
#define STOP_PERCENT	80

#define FEW_USERS	4

#define MAX_WAIT	HZ
/* After a pass that failed, so that a bad disk is not hammered */
#define BACKOFF		(HZ / 2)

/* Ages are binned like small floats, which tells them apart to an eighth. */
#define MANTISSA_BITS	3
#define NR_BINS		((32 - MANTISSA_BITS) << MANTISSA_BITS)

struct lcp_evictor {
	struct lcp_store *store;
	struct workqueue_struct *workqueue;
	struct work_struct work;
	struct lcp_writer writer;
	wait_queue_head_t progress;
	atomic_t running;
	struct notifier_block pm_notifier;
	u64 not_before;		/* in jiffies */
	u64 bytes_by_age[NR_BINS];
};

static unsigned int bin_of(u32 age)
{
	unsigned int exponent = max(fls(age) - MANTISSA_BITS - 1, 0);

	return (exponent << MANTISSA_BITS) + (age >> exponent);
}

static u32 least_age_of(unsigned int bin)
{
	unsigned int exponent = max((int)(bin >> MANTISSA_BITS) - 1, 0);

	return (bin - (exponent << MANTISSA_BITS)) << exponent;
}

static s64 bytes_above(struct lcp_store *store, unsigned int percent)
{
	u64 limit = READ_ONCE(store->pool.limit);

	return limit ? lcp_pool_bytes(&store->pool) - limit / 100 * percent : 0;
}

static unsigned int gain_of(const struct lcp_scan *scan, struct lcp_cell *cell)
{
	unsigned int gain;

	if (!lcp_cell_record(cell))
		return lcp_cell_size(cell);
	lcp_cell_lock(cell);
	gain = lcp_scan_gain(scan, cell);
	lcp_cell_unlock(cell);
	return gain;
}

/* The youngest bin that has to lose pages */
static unsigned int find_cutoff(struct lcp_evictor *evictor, struct lcp_scan scan,
				s64 wanted)
{
	u64 *bytes = evictor->bytes_by_age;
	unsigned int bin = NR_BINS;
	struct lcp_cell *cell;

	memset(bytes, 0, sizeof(evictor->bytes_by_age));
	while ((cell = lcp_scan_next(evictor->store, &scan)))
		bytes[bin_of(lcp_cell_age(cell, scan.now))] += gain_of(&scan, cell);
	while (bin && wanted > 0)
		wanted -= bytes[--bin];
	return bin;
}

static int evict_from_bin_up(struct lcp_evictor *evictor, struct lcp_scan scan,
			     unsigned int bin, s64 *wanted)
{
	struct lcp_store *store = evictor->store;
	int err = 0;

	scan.min_age = least_age_of(bin);
	while (!err && *wanted > 0 && scan.next < scan.end) {
		if (lcp_backing_is_paused(store))
			return -ECANCELED;
		err = lcp_writeback_batch(&evictor->writer, &scan, wanted);
		/* Freed objects give back no pages until the rest are packed. */
		if (wq_has_sleeper(&evictor->progress)) {
			lcp_pool_compact(&store->pool);
			wake_up_all(&evictor->progress);
		}
	}
	return err;
}

static int evict_coldest(struct lcp_evictor *evictor, u32 min_size, s64 *wanted)
{
	struct lcp_scan scan = lcp_scan_all(evictor->store);
	unsigned int cutoff;

	if (*wanted <= 0)
		return 0;
	scan.min_size = min_size;
	scan.most_users = FEW_USERS;
	cutoff = find_cutoff(evictor, scan, *wanted);
	return evict_from_bin_up(evictor, scan, cutoff + 1, wanted) ?:
	       evict_from_bin_up(evictor, scan, cutoff, wanted);
}

/* Recompression is slower than a disk, so no write is made to wait for it. */
static bool can_recompress_first(struct lcp_store *store)
{
	return bytes_above(store, STOP_PERCENT) > 0 && lcp_evict_has_room(store) &&
	       !lcp_backing_is_paused(store);
}

/* Returns whether it went well. */
static bool run_pass(struct lcp_evictor *evictor)
{
	struct lcp_store *store = evictor->store;
	s64 goal, wanted;
	int err = 0;

	lcp_pressure_relieve(store, can_recompress_first);
	if (bytes_above(store, START_PERCENT) <= 0)
		return true;
	lcp_pool_compact(&store->pool);
	goal = bytes_above(store, STOP_PERCENT);
	wanted = goal;
	if (lcp_stat_read(store->stats, LCP_STAT_HUGE_PAGES))
		err = evict_coldest(evictor, store->pool.huge_size, &wanted);
	if (!err)
		err = evict_coldest(evictor, 0, &wanted);
	err = lcp_writer_drain(&evictor->writer) ?: err;
	lcp_pool_compact(&store->pool);
	wake_up_all(&evictor->progress);
	/* These two need no backing off: is_due() knows of them. */
	if (err == -ECANCELED || err == -EDQUOT)
		return true;
	return !err && (goal <= 0 || wanted < goal);
}

static bool is_due(struct lcp_evictor *evictor)
{
	struct lcp_store *store = evictor->store;

	return bytes_above(store, START_PERCENT) > 0 && !lcp_backing_is_paused(store) &&
	       lcp_backing_takes_pages(store->backing) &&
	       time_after_eq64(get_jiffies_64(), READ_ONCE(evictor->not_before));
}

static void evict_work(struct work_struct *work)
{
	struct lcp_evictor *evictor = container_of(work, struct lcp_evictor, work);

	while (is_due(evictor)) {
		if (!run_pass(evictor))
			WRITE_ONCE(evictor->not_before, get_jiffies_64() + BACKOFF);
	}
	/* Ordered, so that a call that found the work still running is not lost */
	atomic_xchg(&evictor->running, 0);
	wake_up_all(&evictor->progress);
	lcp_evict_if_due(evictor->store);
}

void lcp_evict_if_due(struct lcp_store *store)
{
	struct lcp_evictor *evictor = store->backing ? store->backing->evictor : NULL;

	if (evictor && is_due(evictor) && !atomic_read(&evictor->running) &&
	    !atomic_xchg(&evictor->running, 1))
		queue_work(evictor->workqueue, &evictor->work);
}

bool lcp_evict_is_running(struct lcp_store *store)
{
	return atomic_read(&store->backing->evictor->running);
}

bool lcp_evict_has_room(struct lcp_store *store)
{
	return bytes_above(store, 100) <= -LCP_POOL_STEP_BYTES ||
	       bytes_above(store, START_PERCENT) <= 0;
}

bool lcp_evict_wait(struct lcp_store *store)
{
	wait_event_timeout(store->backing->evictor->progress,
			   lcp_evict_has_room(store) || !lcp_evict_is_running(store),
			   MAX_WAIT);
	return lcp_evict_has_room(store);
}

/*
 * Eviction pauses while the machine sleeps, as the disk must not change once a
 * hibernation image has recorded which blocks hold what. A freezable queue would
 * do that too, but would hold the sleep up until its batches were written.
 */
static int pm_notify(struct notifier_block *notifier, unsigned long event,
		     void *unused)
{
	struct lcp_store *store = container_of(notifier, struct lcp_evictor,
					       pm_notifier)->store;

	WRITE_ONCE(store->backing->suspending, event == PM_SUSPEND_PREPARE ||
		   event == PM_HIBERNATION_PREPARE || event == PM_RESTORE_PREPARE);
	lcp_evict_if_due(store);
	return NOTIFY_DONE;
}

struct lcp_evictor *lcp_evictor_create(struct lcp_store *store)
{
	struct lcp_evictor *evictor = kzalloc(sizeof(*evictor), GFP_KERNEL);

	if (!evictor)
		return NULL;
	evictor->workqueue = alloc_ordered_workqueue("%s_evict", WQ_MEM_RECLAIM,
						     store->name);
	if (!evictor->workqueue) {
		kfree(evictor);
		return NULL;
	}
	evictor->store = store;
	evictor->writer.store = store;
	evictor->writer.commit = lcp_commit_move;
	INIT_WORK(&evictor->work, evict_work);
	init_waitqueue_head(&evictor->progress);
	evictor->pm_notifier.notifier_call = pm_notify;
	register_pm_notifier(&evictor->pm_notifier);
	return evictor;
}

/* The store must be stopping. */
void lcp_evictor_destroy(struct lcp_evictor *evictor)
{
	if (!evictor)
		return;
	unregister_pm_notifier(&evictor->pm_notifier);
	destroy_workqueue(evictor->workqueue);
	kfree(evictor);
}
