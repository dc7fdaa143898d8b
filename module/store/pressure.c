// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Recompresses warm pages ahead of their time, when the room is needed.
 *
 * Whoever does so goes round the table in slices, and compacts the pool after each,
 * which is what gives the memory back. A round takes the pages that are at least half
 * as old as the oldest that the round before it left, so the coldest go first.
 *
 * A worker acts while there is still time: when the pool is near its limit, or when
 * reclaim is running and little memory is available. Reclaim alone means nothing, as
 * it also trims a large page cache. The worker takes a whole CPU, but leaves pages
 * that have only just come, and rests for each cold page that is read back. So on a
 * machine that swaps the same pages in and out, it wastes about a tenth of one CPU.
 *
 * When there is no time left, the task that needs the room makes it, from pages of any
 * age: the evictor before it evicts, a write before it fails at the limit, and the OOM
 * killer before it kills. None of them depends on another task, or waits for memory.
 * The OOM killer holds off only if that has gained a fair amount, and only for so long.
 *
 * With a disk, writes that overtake all this near the limit make it rest. It would only
 * take the CPU from them, for pages that are about to leave.
 *
 * All of this needs recompress_after to be set, except on an lcpz-dense device, whose
 * pages load no slower once they are cold.
 */
#include "pressure.h"
#include "recompress.h"

#define NEAR_LIMIT_PERCENT	80
/* Memory is short when less than one part in so many is available, */
#define SHORTAGE_PARTS		16
/* and reclaim has run this recently. For as long, the worker waits for pages to age. */
#define SINCE_WAKING		(5 * HZ)

#define WORKER_MIN_AGE		(2 * LCP_TICKS_PER_SECOND)
/* About what a page takes to recompress */
#define PAGE_NS			(200 * NSEC_PER_USEC)
#define LONGEST_REST		(5 * HZ)

/* A write does not search more cells than this for each warm page. */
#define CELLS_PER_WARM_PAGE	4096
#define WRITE_NS		NSEC_PER_SEC
/* After a write has made no room, others fail at once for this long. */
#define WRITE_BACKOFF		HZ
#define OVERTAKEN_REST		(2 * HZ)

/* For less than this, the kernel would go through all of reclaim again to no purpose. */
#define OOM_LEAST_BYTES		(128 << 10)
/* A turn ends after this long, if it has gained that much. */
#define OOM_TURN_NS		NSEC_PER_SEC
/* Pages may be waiting for a dictionary's index, so a turn looks again a few times. */
#define OOM_NAPS		10
#define OOM_NAP			(HZ / 25)
/* For all turns, until there has been none for OOM_QUIET. Each counts as a tenth at least. */
#define OOM_ALLOWANCE_NS	(30 * NSEC_PER_SEC)
#define OOM_QUIET		(30 * HZ)

/* Where one task's rounds have got to. Ages are in ticks. */
struct rounds {
	u64 next_page;
	u32 min_age;
	s64 oldest_left;	/* negative if this round has left no page */
};

/* The first round only finds the oldest age. */
#define FIRST_ROUND ((struct rounds) { .min_age = U32_MAX, .oldest_left = -1 })

struct lcp_pressure {
	struct lcp_store *store;
	struct shrinker *shrinker;
	u64 awake_until;	/* in jiffies, as are the other times */
	u64 writes_try_at;
	u64 overtaken_until;

	/* The worker's */
	struct delayed_work work;
	struct rounds rounds;
	u64 forget_at;
	u64 cold_loads;

	/* Under the kernel's oom_lock */
	struct notifier_block oom_notifier;
	u64 oom_quiet_at;
	s64 oom_allowance_ns;
};

static bool has_come(u64 time)
{
	return time_after_eq64(get_jiffies_64(), time);
}

static bool applies(const struct lcp_store *store)
{
	return store->pressure &&
	       (READ_ONCE(store->recompress_after) || store->coder.format == LCP_FORMAT_LCPZ_DENSE);
}

static u64 warm_pages(struct lcp_store *store)
{
	return applies(store) ? lcp_stat_read(store->stats, LCP_STAT_WARM_PAGES) : 0;
}

/* Rounds */

/* Returns false when a round has ended, and has left no page of @least_age or more. */
static bool run_slice(struct lcp_store *store, struct rounds *rounds, u32 least_age,
		      enum lcp_stat stat)
{
	struct lcp_scan scan = lcp_scan_all(store);
	u64 start_ns = ktime_get_ns(), moved = 0;
	struct lcp_cell *cell;
	s64 oldest;

	scan.next = rounds->next_page;
	scan.min_age = least_age;
	scan.not_cold = true;
	/* Only the worker may wait for a dictionary to be learned. */
	scan.patient = rounds == &store->pressure->rounds;
	do {
		scan.end = min(scan.next + LCP_SCAN_STRIDE, store->nr_pages);
		while ((cell = lcp_scan_next(store, &scan)) &&
		       lcp_cell_age(cell, scan.now) < rounds->min_age)
			rounds->oldest_left = max_t(s64, rounds->oldest_left,
						    lcp_cell_age(cell, scan.now));
		if (cell)
			moved += lcp_recompress_page(store, &scan, cell);
		cond_resched();
	} while (scan.next < store->nr_pages && ktime_get_ns() - start_ns < LCP_SLICE_NS);

	if (moved)
		lcp_pool_compact(&store->pool);
	lcp_stat_add(store->stats, stat, moved);
	lcp_stat_add(store->stats, LCP_STAT_RECOMPRESS_NS, ktime_get_ns() - start_ns);
	rounds->next_page = scan.next;
	if (scan.next < store->nr_pages)
		return true;
	oldest = rounds->oldest_left;
	*rounds = FIRST_ROUND;
	if (oldest >= 0)
		rounds->min_age = oldest / 2;
	return oldest >= 0;
}

/* For a task that is not the worker */
static bool run_urgent_slice(struct lcp_store *store, struct rounds *rounds, enum lcp_stat stat)
{
	if (fatal_signal_pending(current) || READ_ONCE(store->stopping) || freezing(current))
		return false;
	return warm_pages(store) && run_slice(store, rounds, 0, stat);
}

/* The worker */

static bool is_near_limit(struct lcp_store *store)
{
	u64 limit = READ_ONCE(store->pool.limit);

	return limit && lcp_pool_bytes(&store->pool) > limit / 100 * NEAR_LIMIT_PERCENT &&
	       has_come(READ_ONCE(store->pressure->overtaken_until));
}

void lcp_pressure_note_overtaken(struct lcp_store *store)
{
	if (store->pressure)
		WRITE_ONCE(store->pressure->overtaken_until, get_jiffies_64() + OVERTAKEN_REST);
}

static bool little_is_available(void)
{
	return si_mem_available() < totalram_pages() / SHORTAGE_PARTS;
}

static void work_ahead(struct work_struct *work)
{
	struct lcp_pressure *pressure = container_of(work, struct lcp_pressure, work.work);
	struct lcp_store *store = pressure->store;
	u64 cold_loads = lcp_stat_read(store->stats, LCP_STAT_COLD_LOADS), rest;
	bool awake = !has_come(READ_ONCE(pressure->awake_until));
	bool shortage = awake && little_is_available(), more;

	if (!(shortage || is_near_limit(store)) || !warm_pages(store))
		return;
	if (has_come(pressure->forget_at)) {
		pressure->rounds = FIRST_ROUND;
		pressure->cold_loads = cold_loads;
	}
	rest = nsecs_to_jiffies((cold_loads - pressure->cold_loads) * PAGE_NS * LCP_REST_FACTOR);
	/* What is less than a jiffy is carried over. */
	if (rest)
		pressure->cold_loads = cold_loads;
	more = run_slice(store, &pressure->rounds, WORKER_MIN_AGE,
			 shortage ? LCP_STAT_SHORTAGE_PAGES : LCP_STAT_LIMIT_PAGES);
	pressure->forget_at = get_jiffies_64() + 2 * LONGEST_REST;
	if (more || awake)
		mod_delayed_work(lcp_unbound_wq, &pressure->work,
				 clamp_t(u64, rest, more ? 0 : HZ, LONGEST_REST));
}

/* A worker that is resting is left to. */
static void wake_worker(struct lcp_pressure *pressure)
{
	u64 until = get_jiffies_64() + SINCE_WAKING;

	if (READ_ONCE(pressure->awake_until) != until)
		WRITE_ONCE(pressure->awake_until, until);
	if (!delayed_work_pending(&pressure->work))
		queue_delayed_work(lcp_unbound_wq, &pressure->work, 1);
}

void lcp_pressure_check_limit(struct lcp_store *store)
{
	if (applies(store) && is_near_limit(store))
		wake_worker(store->pressure);
}

static unsigned long count_for_reclaim(struct shrinker *shrinker, struct shrink_control *control)
{
	struct lcp_pressure *pressure = *lcp_shrinker_data(shrinker);

	/* Reclaim asks for half of this, and does not call if that is none. */
	return little_is_available() && warm_pages(pressure->store) ? 2 : 0;
}

/* Reclaim finds memory faster by swapping, so it is not held up. */
static unsigned long note_reclaim(struct shrinker *shrinker, struct shrink_control *control)
{
	wake_worker(*lcp_shrinker_data(shrinker));
	return SHRINK_STOP;
}

/* Tasks that cannot wait */

void lcp_pressure_relieve(struct lcp_store *store, bool (*is_wanted)(struct lcp_store *store))
{
	struct rounds rounds = FIRST_ROUND;

	if (!applies(store) || !has_come(READ_ONCE(store->pressure->overtaken_until)))
		return;
	while (is_wanted(store) && run_urgent_slice(store, &rounds, LCP_STAT_LIMIT_PAGES))
		;
}

static s64 room_left(struct lcp_store *store)
{
	return READ_ONCE(store->pool.limit) - lcp_pool_bytes(&store->pool);
}

bool lcp_pressure_make_room(struct lcp_store *store)
{
	struct rounds rounds = FIRST_ROUND;
	u64 start_ns = ktime_get_ns();
	s64 before = room_left(store);

	if (warm_pages(store) <= store->nr_pages / CELLS_PER_WARM_PAGE ||
	    !has_come(READ_ONCE(store->pressure->writes_try_at)))
		return false;
	while (run_urgent_slice(store, &rounds, LCP_STAT_LIMIT_PAGES) &&
	       room_left(store) < LCP_POOL_STEP_BYTES && ktime_get_ns() - start_ns < WRITE_NS)
		;
	if (room_left(store) <= before)
		WRITE_ONCE(store->pressure->writes_try_at, get_jiffies_64() + WRITE_BACKOFF);
	return true;
}

/* Returns the bytes by which the pool has shrunk. */
static s64 take_oom_turn(struct lcp_pressure *pressure)
{
	struct lcp_store *store = pressure->store;
	s64 before = lcp_pool_bytes(&store->pool), gain, spent_ns;
	struct rounds rounds = FIRST_ROUND;
	u64 start_ns = ktime_get_ns();
	unsigned int flags, naps = 0;
	bool more;

	/* Each new object comes before the larger one goes, so it may take the last reserves. */
	flags = memalloc_noreclaim_save();
	do {
		more = run_urgent_slice(store, &rounds, LCP_STAT_OOM_PAGES);
		gain = before - lcp_pool_bytes(&store->pool);
		if (!more && gain < OOM_LEAST_BYTES && warm_pages(store) && naps++ < OOM_NAPS) {
			schedule_timeout_uninterruptible(OOM_NAP);
			more = true;
		}
		spent_ns = ktime_get_ns() - start_ns;
	} while (more && spent_ns < pressure->oom_allowance_ns &&
		 (spent_ns < OOM_TURN_NS || gain < OOM_LEAST_BYTES));
	memalloc_noreclaim_restore(flags);
	pressure->oom_allowance_ns -= max_t(s64, spent_ns, OOM_TURN_NS / 10);
	return gain;
}

static int before_oom_kill(struct notifier_block *notifier, unsigned long unused, void *freed)
{
	struct lcp_pressure *pressure = container_of(notifier, struct lcp_pressure, oom_notifier);
	s64 gain = 0;

	if (has_come(pressure->oom_quiet_at))
		pressure->oom_allowance_ns = OOM_ALLOWANCE_NS;
	if (pressure->oom_allowance_ns > 0)
		gain = take_oom_turn(pressure);
	pressure->oom_quiet_at = get_jiffies_64() + OOM_QUIET;
	if (gain < OOM_LEAST_BYTES)
		return NOTIFY_DONE;
	*(unsigned long *)freed += gain >> PAGE_SHIFT;
	lcp_stat_inc(pressure->store->stats, LCP_STAT_OOM_REPRIEVES);
	return NOTIFY_OK;
}

/* Setting up */

int lcp_pressure_attach(struct lcp_store *store)
{
	struct lcp_pressure *pressure;
	struct shrinker *shrinker;

	if (!lcp_can_recompress(store))
		return 0;
	pressure = kzalloc(sizeof(*pressure), GFP_KERNEL);
	if (!pressure)
		return -ENOMEM;
	pressure->store = store;
	INIT_DELAYED_WORK(&pressure->work, work_ahead);
	store->pressure = pressure;
	pressure->oom_notifier.notifier_call = before_oom_kill;
	register_oom_notifier(&pressure->oom_notifier);

	shrinker = lcp_shrinker_alloc(store->name);
	if (!shrinker)
		return -ENOMEM;
	pressure->shrinker = shrinker;
	*lcp_shrinker_data(shrinker) = pressure;
	shrinker->count_objects = count_for_reclaim;
	shrinker->scan_objects = note_reclaim;
	shrinker->seeks = 0;
	shrinker->batch = 1;
	return lcp_shrinker_register(shrinker, store->name);
}

/* Also undoes a failed attach. The store is stopping, so a turn that is under way ends. */
void lcp_pressure_detach(struct lcp_store *store)
{
	struct lcp_pressure *pressure = store->pressure;

	if (!pressure)
		return;
	unregister_oom_notifier(&pressure->oom_notifier);
	if (pressure->shrinker)
		lcp_shrinker_free(pressure->shrinker);
	cancel_delayed_work_sync(&pressure->work);
	store->pressure = NULL;
	kfree(pressure);
}
