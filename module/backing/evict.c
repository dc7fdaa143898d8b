// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Once the pool passes 90% of its limit, the mover sends pages to the disk until 80% will
 * be left. But it begins by recompressing (store/pressure.c), which may be enough.
 *
 * Objects go in order of rank. Huge ones rank highest, as they save nothing, and then the
 * oldest. An object leaves RAM only with the last page that uses it, so a shared one is as
 * young as its youngest page, and once it is chosen all its pages go. Each of them is a
 * write, so an object with more than a few goes last, and one with very many never does.
 *
 * A pass scans the table once to find the rank above which there are enough bytes to free,
 * and again to send those pages off. It frees a tenth of the limit, which pays for the
 * scans. It does not wait for its batches, so the next pass keeps the disk busy.
 *
 * When accounts have limits, a writer whose account is crowded asks for another kind of
 * pass. It gives each crowded account an excess to lose, and sees only the pages of those
 * that still have some. None of these is spared. It does wait for its batches, as no
 * account knows what is on its way out.
 */
#include "evict.h"
#include "move.h"
#include "store/pressure.h"
#include "store/scan.h"

#define START_PERCENT	90
#define STOP_PERCENT	80
/* A pass is given up below this, as when the limit has been raised. */
#define ENOUGH_PERCENT	70

/* Of the RAM that it shares with programs and files, whatever mem_limit is */
#define MOST_PERCENT	75
/* For so long, the size at which it ran the machine out of RAM is its limit. */
#define SHORTAGE_LASTS	(10 * HZ)

#define FEW_USERS	4
#define MOST_USERS	64

#define SMALL_BYTES	(LCP_WINDOW_BYTES / 8)
#define MOMENT		DIV_ROUND_UP(HZ, 100)
/* After the disk has failed, or been found full */
#define REST		(HZ / 2)

/* Ages are binned like small floats, which tells them apart to an eighth. */
#define MANTISSA_BITS	3
#define NR_BINS		((32 - MANTISSA_BITS) << MANTISSA_BITS)

/* The first rank of each kind of object. Within a kind, its age is added. */
enum {
	RANK_NEVER,
	RANK_WIDELY_SHARED,
	RANK_ORDINARY = RANK_WIDELY_SHARED + NR_BINS,
	RANK_HUGE = RANK_ORDINARY + NR_BINS,
	RANK_CHOSEN = RANK_HUGE + NR_BINS,
};

struct lcp_evictor {
	struct lcp_backing *backing;
	struct delayed_work work;
	atomic_t hurried;		/* the work is running, or queued with no delay */
	bool accounts_due;
	u64 full_until, failing_until;	/* in jiffies */
	/* The pool's bytes when a pass last found nothing to take, or zero */
	s64 floor;

	/* The pass */
	bool for_accounts;
	struct lcp_scan scan;
	unsigned int cutoff;		/* the lowest rank that has to lose objects */
	s64 quota;			/* the bytes that it has yet to lose */
	u64 bytes_by_rank[RANK_CHOSEN + 1];
};

/* When */

static bool has_come(const u64 *time)
{
	return time_after_eq64(get_jiffies_64(), READ_ONCE(*time));
}

s64 lcp_evict_limit(struct lcp_backing *backing)
{
	struct lcp_pool *pool = &backing->store->pool;
	u64 most = (lcp_pool_bytes(pool) + lcp_movable_bytes()) / 100 * MOST_PERCENT;
	u64 short_bytes = READ_ONCE(pool->short_bytes);

	if (short_bytes && get_jiffies_64() - READ_ONCE(pool->short_at) < SHORTAGE_LASTS)
		most = min(most, short_bytes);
	return min(READ_ONCE(pool->limit) ?: most, most);
}

static s64 staying_bytes(struct lcp_backing *backing)
{
	return lcp_pool_bytes(&backing->store->pool) - atomic64_read(&backing->leaving);
}

s64 lcp_evict_mark(struct lcp_backing *backing, s64 limit)
{
	return max(limit / 100 * START_PERCENT, READ_ONCE(backing->evictor->floor));
}

bool lcp_evict_is_due(struct lcp_backing *backing)
{
	return staying_bytes(backing) > lcp_evict_mark(backing, lcp_evict_limit(backing));
}

static s64 bytes_above(struct lcp_backing *backing, unsigned int percent)
{
	return staying_bytes(backing) - lcp_evict_limit(backing) / 100 * percent;
}

enum lcp_disk_state lcp_evict_outlook(struct lcp_backing *backing)
{
	if (lcp_budget_is_spent(&backing->settings->budget))
		return LCP_DISK_OUT_OF_BUDGET;
	if (!has_come(&backing->evictor->failing_until))
		return LCP_DISK_FAILING;
	if (!lcp_space_has_room(&backing->space) && !lcp_space_can_repack(&backing->space))
		return LCP_DISK_FULL;
	return lcp_disk_is_paused(backing) ? LCP_DISK_PAUSED : LCP_DISK_READY;
}

bool lcp_evict_is_starved(struct lcp_backing *backing)
{
	return !has_come(&backing->evictor->full_until) &&
	       READ_ONCE(backing->space.nr_free) < LCP_WINDOW_BYTES / LCP_BLOCK_SIZE;
}

void lcp_evict_note_failure(struct lcp_backing *backing)
{
	WRITE_ONCE(backing->evictor->failing_until, get_jiffies_64() + REST);
}

/* Under RCU, so that lcp_evictor_stop() can wait for whoever missed the stop */
static void start(struct lcp_evictor *evictor, unsigned long delay)
{
	struct lcp_backing *backing = evictor->backing;

	rcu_read_lock();
	if (lcp_disk_is_paused(backing))
		goto unlock;
	if (delay && !delayed_work_pending(&evictor->work))
		queue_delayed_work(backing->mover, &evictor->work, delay);
	else if (!delay && !atomic_read(&evictor->hurried) && !atomic_xchg(&evictor->hurried, 1))
		mod_delayed_work(backing->mover, &evictor->work, 0);
unlock:
	rcu_read_unlock();
}

void lcp_evict_hurry(struct lcp_backing *backing)
{
	if (lcp_evict_is_due(backing))
		start(backing->evictor, 0);
}

/*
 * A small pass waits a moment for more pages, if it would be one of very many. In a tiny
 * pool a few pages take much room, as each begins a size class.
 */
static unsigned long delay_of_pass(struct lcp_backing *backing)
{
	s64 wanted = bytes_above(backing, STOP_PERCENT);

	if (lcp_evict_is_starved(backing))
		return REST;
	if (READ_ONCE(backing->evictor->accounts_due))
		return 0;
	if (lcp_evict_limit(backing) < SMALL_BYTES)
		return wanted < LCP_WINDOW_BYTES / 2 ? MOMENT : 0;
	return wanted < SMALL_BYTES && atomic64_read(&backing->leaving) ? MOMENT : 0;
}

void lcp_evict_if_due(struct lcp_backing *backing)
{
	struct lcp_evictor *evictor = backing->evictor;
	s64 floor = READ_ONCE(evictor->floor);
	enum lcp_disk_state outlook;

	/* Pages have gone since, so others may be free to go. */
	if (floor && (s64)lcp_pool_bytes(&backing->store->pool) < floor)
		WRITE_ONCE(evictor->floor, 0);
	if (!lcp_evict_is_due(backing) && !READ_ONCE(evictor->accounts_due))
		return;
	outlook = lcp_evict_outlook(backing);
	if (outlook == LCP_DISK_READY)
		start(evictor, delay_of_pass(backing));
	else if (outlook == LCP_DISK_FAILING)
		start(evictor, REST);
}

void lcp_evict_for_accounts(struct lcp_backing *backing)
{
	if (READ_ONCE(backing->evictor->accounts_due))
		return;
	WRITE_ONCE(backing->evictor->accounts_due, true);
	lcp_evict_if_due(backing);
}

/* Whose */

/* Returns their sum, which counts bytes twice if crowded accounts are nested. */
static s64 find_excesses(struct lcp_store *store)
{
	struct lcp_account *account;
	unsigned long number;
	s64 sum = 0;

	rcu_read_lock();
	xa_for_each(&store->accounts.by_number, number, account) {
		account->excess = 0;
		if (lcp_account_bytes_above(account, LCP_ACCOUNT_CROWDED_PERCENT) >= 0)
			account->excess = lcp_account_bytes_above(account, LCP_ACCOUNT_ROOMY_PERCENT);
		sum += account->excess;
	}
	rcu_read_unlock();
	return sum;
}

/* Without the cell's lock, this is a hint. */
static bool is_in_pass(struct lcp_evictor *evictor, const struct lcp_cell *cell)
{
	struct lcp_account *account;

	if (!evictor->for_accounts)
		return true;
	rcu_read_lock();
	account = lcp_cell_account(evictor->backing->store, cell);
	while (account && account->excess <= 0)
		account = account->parent;
	rcu_read_unlock();
	return account;
}

static void lessen_excess(struct lcp_store *store, const struct lcp_cell *cell)
{
	struct lcp_account *account;

	for (account = lcp_cell_account(store, cell); account; account = account->parent)
		account->excess -= lcp_object_cost(lcp_cell_size(cell));
}

/* Which */

static unsigned int bin_of(u32 age)
{
	unsigned int exponent = max(fls(age) - MANTISSA_BITS - 1, 0);

	return (exponent << MANTISSA_BITS) + (age >> exponent);
}

static unsigned int rank_alone(struct lcp_evictor *evictor, const struct lcp_cell *cell)
{
	bool huge = lcp_cell_size(cell) >= evictor->backing->store->pool.huge_size;

	if (!is_in_pass(evictor, cell))
		return RANK_NEVER;
	return (huge ? RANK_HUGE : RANK_ORDINARY) + bin_of(lcp_cell_age(cell, evictor->scan.now));
}

static unsigned int rank_of(struct lcp_evictor *evictor, const struct lcp_cell *cell)
{
	struct lcp_shared *shared = lcp_cell_record(cell);
	u64 users = lcp_cell_users(cell);

	lcp_cell_assert_locked(cell);
	if (!lcp_scan_matches(&evictor->scan, cell) ||
	    (users > MOST_USERS && !evictor->for_accounts))
		return RANK_NEVER;
	if (shared && READ_ONCE(shared->last_use) & LCP_SHARED_CHOSEN)
		return RANK_CHOSEN;
	if (users == 1)
		return rank_alone(evictor, cell);
	if (!is_in_pass(evictor, cell))
		return RANK_NEVER;
	return (users > FEW_USERS ? RANK_WIDELY_SHARED : RANK_ORDINARY) +
	       bin_of(lcp_shared_age(shared, evictor->scan.now));
}

static void count_cell(struct lcp_evictor *evictor, struct lcp_cell *cell)
{
	if (!lcp_cell_record(cell)) {
		evictor->bytes_by_rank[rank_alone(evictor, cell)] += lcp_cell_size(cell);
		return;
	}
	lcp_cell_lock(cell);
	evictor->bytes_by_rank[rank_of(evictor, cell)] +=
		DIV_ROUND_UP(lcp_cell_size(cell), lcp_cell_users(cell));
	lcp_cell_unlock(cell);
}

/* Returns the bytes that can be had, or enough of them. */
static s64 find_cutoff(struct lcp_evictor *evictor, s64 wanted)
{
	struct lcp_store *store = evictor->backing->store;
	u64 *bytes = evictor->bytes_by_rank;
	unsigned int rank = RANK_CHOSEN;
	struct lcp_cell *cell;
	s64 above = 0;

	memset(bytes, 0, sizeof(evictor->bytes_by_rank));
	evictor->scan = lcp_scan_all(store);
	while ((cell = lcp_scan_next(store, &evictor->scan)))
		count_cell(evictor, cell);
	evictor->scan.next = 0;

	while (rank > RANK_WIDELY_SHARED && above + (s64)bytes[rank] < wanted)
		above += bytes[rank--];
	evictor->cutoff = rank;
	evictor->quota = wanted - above;
	return above + bytes[rank];
}

static bool passes_cutoff(const struct lcp_evictor *evictor, unsigned int rank)
{
	return rank > evictor->cutoff || rank == RANK_CHOSEN ||
	       (rank == evictor->cutoff && evictor->quota > 0);
}

struct choice {
	struct lcp_evictor *evictor;
	bool made;
};

static bool choose(struct lcp_cell *cell, void *context)
{
	struct lcp_shared *shared = lcp_cell_record(cell);
	struct choice *choice = context;
	struct lcp_evictor *evictor = choice->evictor;
	unsigned int rank = rank_of(evictor, cell);

	/* The page may have been the last of its account's excess. */
	if (choice->made)
		return rank >= evictor->cutoff ||
		       (evictor->for_accounts && lcp_scan_matches(&evictor->scan, cell));
	if (!passes_cutoff(evictor, rank))
		return false;
	choice->made = true;
	if (rank == evictor->cutoff)
		evictor->quota -= lcp_cell_size(cell);
	if (evictor->for_accounts && rank != RANK_CHOSEN)
		lessen_excess(evictor->backing->store, cell);
	if (shared)
		WRITE_ONCE(shared->last_use, READ_ONCE(shared->last_use) | LCP_SHARED_CHOSEN);
	return true;
}

/* The pass */

static bool has_enough(struct lcp_evictor *evictor)
{
	return !evictor->for_accounts && bytes_above(evictor->backing, ENOUGH_PERCENT) <= 0;
}

static void send_pages(struct lcp_evictor *evictor)
{
	struct lcp_backing *backing = evictor->backing;
	enum lcp_disk_state state = LCP_DISK_READY;
	struct lcp_cell *cell;

	while (state == LCP_DISK_READY && (cell = lcp_scan_next(backing->store, &evictor->scan))) {
		struct choice choice = { evictor };

		if (!lcp_cell_record(cell) && !passes_cutoff(evictor, rank_alone(evictor, cell)))
			continue;
		state = lcp_move_out(backing, cell, choose, &choice);
		if (choice.made && (!has_come(&evictor->failing_until) || has_enough(evictor)))
			break;
		cond_resched();
	}
	lcp_packer_send(backing->packer);
	if (state == LCP_DISK_FULL)
		WRITE_ONCE(evictor->full_until, get_jiffies_64() + REST);
	else if (state == LCP_DISK_FAILING)
		lcp_evict_note_failure(backing);
}

/* Recompression is slower than a disk, so it stops before any write has to wait. */
static bool can_recompress_first(struct lcp_store *store)
{
	struct lcp_backing *backing = store->backing;

	if (bytes_above(backing, 100) > -LCP_POOL_STEP_BYTES) {
		lcp_pressure_note_overtaken(store);
		return false;
	}
	return bytes_above(backing, STOP_PERCENT) > 0 && !lcp_disk_is_paused(backing);
}

static void run_pass(struct lcp_evictor *evictor)
{
	struct lcp_backing *backing = evictor->backing;
	s64 staying;

	lcp_pressure_relieve(backing->store, can_recompress_first);
	lcp_pool_compact(&backing->store->pool);
	if (!lcp_evict_is_due(backing))
		return;
	staying = staying_bytes(backing);
	if (!find_cutoff(evictor, bytes_above(backing, STOP_PERCENT))) {
		WRITE_ONCE(evictor->floor, staying);
		return;
	}
	WRITE_ONCE(evictor->floor, 0);
	send_pages(evictor);
}

static void run_pass_for_accounts(struct lcp_evictor *evictor)
{
	struct lcp_store *store = evictor->backing->store;
	s64 wanted;

	WRITE_ONCE(evictor->accounts_due, false);
	wanted = lcp_store_limits_cgroups(store) ? find_excesses(store) : 0;
	evictor->for_accounts = true;
	if (wanted > 0 && find_cutoff(evictor, wanted)) {
		send_pages(evictor);
		lcp_packer_drain(evictor->backing->packer);
		/* One account's pages may all have been younger than the others'. */
		WRITE_ONCE(evictor->accounts_due, true);
	}
	evictor->for_accounts = false;
}

static void evict_work(struct work_struct *work)
{
	struct lcp_evictor *evictor = container_of(work, struct lcp_evictor, work.work);
	struct lcp_backing *backing = evictor->backing;

	if (lcp_evict_is_due(backing) && lcp_evict_outlook(backing) == LCP_DISK_READY)
		run_pass(evictor);
	if (READ_ONCE(evictor->accounts_due) && lcp_evict_outlook(backing) == LCP_DISK_READY)
		run_pass_for_accounts(evictor);
	/* Ordered, so that a call that found it hurried already is not lost */
	atomic_xchg(&evictor->hurried, 0);
	wake_up_all(&backing->progress);
	lcp_evict_if_due(backing);
}

struct lcp_evictor *lcp_evictor_create(struct lcp_backing *backing)
{
	struct lcp_evictor *evictor = kzalloc(sizeof(*evictor), GFP_KERNEL);

	if (!evictor)
		return NULL;
	evictor->backing = backing;
	evictor->full_until = get_jiffies_64();
	evictor->failing_until = evictor->full_until;
	INIT_DELAYED_WORK(&evictor->work, evict_work);
	return evictor;
}

void lcp_evictor_stop(struct lcp_evictor *evictor)
{
	if (!evictor)
		return;
	synchronize_rcu_expedited();
	cancel_delayed_work_sync(&evictor->work);
}
