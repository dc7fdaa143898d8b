// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Slows writers to the pace of the disk.
 *
 * A write that finds the pool at its ceiling waits until eviction has made room. That is
 * the back-pressure which reclaim expects of a disk. The wait has a bound, after which
 * the write goes on, so nothing that the disk itself waits for can be stuck here.
 *
 * A pool may be far above its ceiling, as when the limit has been lowered. Writers are
 * not stopped until it is back. Each batch gives them credit for half of its pages.
 *
 * A writer also waits while its account is full, if accounts have limits.
 *
 * Nobody waits for a disk that cannot help. Swap then makes the pool grow, as if it had
 * no limit: that ends in an OOM kill, where failed writes would freeze the machine.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include "evict.h"
#include "pace.h"
#include "store/pressure.h"
#include "packer.h"

/* So while the disk is paused, each writer adds 40 KiB a second to the pool. */
#define LONGEST_WAIT	(HZ / 10)
/* For swap by a task inside a file system, whose journal a backing file may need */
#define SHORTEST_WAIT	1
/* The block layer's usual timeout, and longer than a disk takes to spin up */
#define PATIENCE	(30 * HZ)

#define MOST_CREDITS	(LCP_WINDOW_BYTES / LCP_PAGE_SIZE / 2)

/*
 * Just under the limit. But the pages in flight are still in the pool, so to keep the
 * disk busy swap may pass a small limit. Other writes pass only a tiny one.
 */
static s64 ceiling(struct lcp_backing *backing, bool is_swap)
{
	s64 limit = lcp_evict_limit(backing), mark = lcp_evict_mark(backing, limit);
	s64 under_limit = limit - LCP_POOL_STEP_BYTES;

	if (!is_swap && under_limit > mark)
		return under_limit;
	return max(under_limit, mark + LCP_WINDOW_BYTES);
}

static s64 bytes_over_ceiling(struct lcp_backing *backing, bool is_swap)
{
	return lcp_pool_bytes(&backing->store->pool) - ceiling(backing, is_swap);
}

static enum lcp_disk_state state_for(struct lcp_backing *backing, bool is_swap)
{
	enum lcp_disk_state state = lcp_evict_outlook(backing);
	u64 since = READ_ONCE(backing->still_since);

	/* Any other write would rather wait than fail, so it gives the disk every chance. */
	if (!is_swap || state != LCP_DISK_READY)
		return state;
	if (lcp_disk_is_failing(backing))
		return LCP_DISK_FAILING;
	if (since && time_after_eq64(get_jiffies_64(), since + PATIENCE))
		return LCP_DISK_STANDS_STILL;
	return lcp_evict_is_starved(backing) ? LCP_DISK_FULL : LCP_DISK_READY;
}

static bool may_go_on(struct lcp_backing *backing, const struct lcp_account *account, bool is_swap,
		      enum lcp_disk_state *state)
{
	*state = state_for(backing, is_swap);
	/* The batches that took the last blocks, or the last of the budget, will make room. */
	if (!is_swap && (*state == LCP_DISK_FULL || *state == LCP_DISK_OUT_OF_BUDGET) &&
	    !lcp_packer_is_idle(backing->packer))
		*state = LCP_DISK_READY;
	if (*state != LCP_DISK_READY)
		return true;
	if (!lcp_account_has_reached(account, LCP_ACCOUNT_FULL_PERCENT) &&
	    (bytes_over_ceiling(backing, is_swap) <= 0 ||
	     atomic_add_unless(&backing->credits, -1, 0)))
		return true;
	lcp_evict_hurry(backing);
	return false;
}

enum lcp_disk_state lcp_pace(struct lcp_backing *backing, const struct lcp_account *account,
			     bool is_swap)
{
	long bound = is_swap && lcp_task_is_in_fs() ? SHORTEST_WAIT : LONGEST_WAIT;
	struct lcp_store *store = backing->store;
	enum lcp_disk_state state;
	u64 start_ns;

	if (lcp_account_has_reached(account, LCP_ACCOUNT_CROWDED_PERCENT))
		lcp_evict_for_accounts(backing);
	if (may_go_on(backing, account, is_swap, &state))
		return state;
	start_ns = ktime_get_ns();
	lcp_pressure_note_overtaken(store);
	if (!wait_event_killable_timeout(backing->progress,
					 may_go_on(backing, account, is_swap, &state), bound) &&
	    !READ_ONCE(backing->still_since))
		WRITE_ONCE(backing->still_since, get_jiffies_64());
	lcp_stat_inc(store->stats, LCP_STAT_SLOWED_WRITES);
	lcp_stat_add(store->stats, LCP_STAT_SLOWED_NS, ktime_get_ns() - start_ns);
	return state;
}

void lcp_pace_note_write(struct lcp_backing *backing, enum lcp_disk_state state)
{
	static const char *const causes[] = {
		[LCP_DISK_READY]		= "the backing device is not keeping up",
		[LCP_DISK_FULL]			= "the backing device is full",
		[LCP_DISK_OUT_OF_BUDGET]	= "writeback_limit is spent",
		[LCP_DISK_FAILING]		= "the backing device is failing",
		[LCP_DISK_STANDS_STILL]		= "the backing device stands still",
		[LCP_DISK_PAUSED]		= "the machine is going to sleep",
	};
	struct lcp_store *store = backing->store;
	u64 limit = READ_ONCE(store->pool.limit);

	if (READ_ONCE(backing->still_since) && lcp_packer_is_idle(backing->packer))
		WRITE_ONCE(backing->still_since, 0);
	lcp_evict_if_due(backing);
	if (!limit || lcp_pool_bytes(&store->pool) <= limit)
		return;
	lcp_stat_inc(store->stats, LCP_STAT_LIMIT_OVERRUNS);
	/* The pages that keep a disk busy are not worth a message. */
	if ((state != LCP_DISK_READY || bytes_over_ceiling(backing, true) > 2 * LCP_POOL_STEP_BYTES) &&
	    __ratelimit(&backing->overrun_messages))
		pr_warn("%s: the pool is over mem_limit: %s\n", store->name, causes[state]);
}

void lcp_pace_note_batch(struct lcp_backing *backing, bool written, unsigned int moved)
{
	if (written)
		WRITE_ONCE(backing->still_since, 0);
	else if (lcp_disk_is_failing(backing))
		lcp_evict_note_failure(backing);
	if (bytes_over_ceiling(backing, true) <= LCP_POOL_STEP_BYTES)
		atomic_set(&backing->credits, 0);
	else if (atomic_read(&backing->credits) < MOST_CREDITS)
		atomic_add(DIV_ROUND_UP(moved, 2), &backing->credits);
	lcp_evict_if_due(backing);
}
