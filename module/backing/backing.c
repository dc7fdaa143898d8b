// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The disk tier keeps on a backing device the pages that RAM has no room for.
 *
 * A page that is stored is in one of four states. Its cell tells which, by its tier and
 * by whether it is claimed.
 *
 *	in RAM		Every write leaves it so, whatever it was before.
 *	leaving		In RAM, and copied into a batch that is on its way to the disk
 *	on the disk	Only the cell is in RAM, and the page's dictionary if it has one.
 *	relocating	On the disk, and copied into a batch, to be stored there afresh
 *
 *	from		to		who, and why
 *	in RAM		leaving		the mover: the pool or an account is full (evict.c),
 *					or an administrator has named the page (writeback.c)
 *	leaving		on the disk	the worker that commits the batch (packer.c)
 *	leaving		in RAM		that worker, if the disk has failed the batch
 *	on the disk	relocating	the mover: the disk is full, or the page's
 *					dictionary is unwanted (move.c)
 *	relocating	on the disk	the worker that commits, in the new place or the old
 *	on the disk	in RAM		the task that reads it for the second time
 *	any		in RAM, or none	the task that writes it, or frees it
 *
 * A claim holds up no request. A page that is written or freed under one is just that,
 * and the commit drops the copy. So the old copy goes only once the new one is safe, and
 * a page in RAM has nothing to do with the disk, however that fares.
 *
 * Each request is served by the task that makes it. A write never goes to the disk, nor
 * waits for it without a bound, since the disk may be a file whose file system is waiting
 * for that very task. It is only slowed (pace.c). A request that needs a page from the
 * disk waits for its block (reader.c), and then asks the store again.
 *
 * Only the mover writes to the disk, and it stops for the machine's sleep.
 */
#include "backing.h"
#include "evict.h"
#include "move.h"
#include "pace.h"
#include "reader.h"

/* Beyond one a page: a page on its way to the disk may briefly have two. */
#define EXTRA_BLOCKS	4096

/* Enough to commit beside a read that waits for the disk's queue */
#define IO_WORKERS	4

/* A disk that has stopped must not keep the machine awake. */
#define SLEEP_WAIT	(10 * HZ)

#define OOM_WAIT	(5 * HZ)
#define OOM_LEAST_BYTES	(128 << 10)

#define BETWEEN_MESSAGES (60 * HZ)

/* Sleep */

/*
 * No batch may reach a disk that is asleep, as taking a CPU offline would wait for it
 * for ever. Nor may the disk change once a hibernation image has recorded what is where.
 * A freezable queue would not do: a loop device's freezes along with it.
 */
static void fall_asleep(struct lcp_backing *backing)
{
	WRITE_ONCE(backing->asleep, true);
	wake_up_all(&backing->progress);
	wait_event_timeout(backing->progress, lcp_packer_is_idle(backing->packer), SLEEP_WAIT);
}

static void wake(struct lcp_backing *backing)
{
	WRITE_ONCE(backing->asleep, false);
	lcp_evict_if_due(backing);
}

static int pm_notify(struct notifier_block *notifier, unsigned long event, void *unused)
{
	struct lcp_backing *backing = container_of(notifier, struct lcp_backing, pm_notifier);

	mutex_lock(&backing->sleep_lock);
	backing->hibernating = event == PM_HIBERNATION_PREPARE;
	if (event == PM_SUSPEND_PREPARE || event == PM_HIBERNATION_PREPARE ||
	    event == PM_RESTORE_PREPARE)
		fall_asleep(backing);
	else
		wake(backing);
	mutex_unlock(&backing->sleep_lock);
	return NOTIFY_DONE;
}

static bool has_evicted(struct lcp_backing *backing)
{
	if (!lcp_evict_is_due(backing) || lcp_evict_outlook(backing) != LCP_DISK_READY)
		return true;
	lcp_evict_hurry(backing);
	return false;
}

/*
 * Hibernation swaps pages out to make room for its image, after the notifiers, and kswapd
 * helps. It freezes kswapd before any disk sleeps, so the mover may work for as long as
 * either task is in here.
 */
static void make_room_for_image(struct lcp_backing *backing)
{
	if (freezing(current) || (!lcp_task_is_suspending() && !current_is_kswapd()))
		return;
	mutex_lock(&backing->sleep_lock);
	if (backing->hibernating && lcp_evict_is_due(backing) &&
	    lcp_packer_is_idle(backing->packer)) {
		wake(backing);
		wait_event_timeout(backing->progress, has_evicted(backing), SLEEP_WAIT);
		fall_asleep(backing);
	}
	mutex_unlock(&backing->sleep_lock);
}

/* The OOM killer */

static bool has_shrunk(struct lcp_backing *backing, u64 before)
{
	return lcp_pool_bytes(&backing->store->pool) + OOM_LEAST_BYTES <= before ||
	       (has_evicted(backing) && lcp_packer_is_idle(backing->packer));
}

/* Nothing is killed for want of RAM that the pool can give back. */
static int before_oom_kill(struct notifier_block *notifier, unsigned long unused, void *freed)
{
	struct lcp_backing *backing = container_of(notifier, struct lcp_backing, oom_notifier);
	struct lcp_pool *pool = &backing->store->pool;
	u64 before = lcp_pool_bytes(pool), after;

	lcp_pool_note_shortage(pool);
	wait_event_timeout(backing->progress, has_shrunk(backing, before), OOM_WAIT);
	after = lcp_pool_bytes(pool);
	if (after + OOM_LEAST_BYTES > before)
		return NOTIFY_DONE;
	*(unsigned long *)freed += (before - after) >> PAGE_SHIFT;
	lcp_stat_inc(backing->store->stats, LCP_STAT_OOM_REPRIEVES);
	return NOTIFY_OK;
}

/* Requests */

typedef enum lcp_result request_fn(struct lcp_store *store, const struct lcp_span *span);

/* For a request that has given LCP_ON_DISK. The page may move again at any time. */
static enum lcp_result with_fetched(struct lcp_store *store, const struct lcp_span *wanted,
				    u64 more_pages, request_fn *request)
{
	struct lcp_span span = *wanted;
	enum lcp_result result;
	struct lcp_fetch fetch;

	span.fetched = &fetch.fetched;
	do {
		result = lcp_fetch(store->backing, span.page, more_pages, &fetch);
		if (result != LCP_DONE)
			break;
		result = request(store, &span);
		lcp_fetch_end(store->backing, &fetch);
	} while (result == LCP_ON_DISK);
	return result;
}

enum lcp_result lcp_serve_from_disk(struct lcp_store *store, const struct lcp_span *span,
				    u64 more_pages)
{
	enum lcp_result result = with_fetched(store, span, more_pages, lcp_read);

	/* The page may have come back to RAM. */
	lcp_evict_if_due(store->backing);
	return result;
}

void lcp_serve_capture(struct lcp_store *store, u64 page)
{
	struct lcp_span span = lcp_whole_page(page, NULL);

	if (lcp_show_to_capture(store, &span) == LCP_ON_DISK)
		with_fetched(store, &span, store->nr_pages - page - 1, lcp_show_to_capture);
}

static enum lcp_result change(struct lcp_store *store, const struct lcp_span *span,
			      request_fn *request)
{
	enum lcp_result result = request(store, span);

	if (unlikely(result == LCP_AT_LIMIT) && lcp_pressure_make_room(store))
		result = request(store, span);
	if (unlikely(result == LCP_ON_DISK))
		result = with_fetched(store, span, 0, request);
	lcp_pressure_check_limit(store);
	return result;
}

/* NULL if the write has no limit of a cgroup's to keep to */
static struct lcp_account *limited_account(struct lcp_store *store, const struct lcp_span *span)
{
	return lcp_store_limits_cgroups(store) ? span->account : NULL;
}

/* Before the page is encoded, as reclaim tries every page many times before it gives up */
static bool refuses(struct lcp_account *account)
{
	if (likely(!lcp_account_has_reached(account, LCP_ACCOUNT_FULL_PERCENT)))
		return false;
	atomic64_add(1, &account->refusals);
	return true;
}

static enum lcp_result change_in_pace(struct lcp_store *store, const struct lcp_span *wanted,
				      bool is_swap, request_fn *request)
{
	struct lcp_account *account = limited_account(store, wanted);
	enum lcp_disk_state state = lcp_pace(store->backing, account, is_swap);
	bool will_make_room = state == LCP_DISK_READY || state == LCP_DISK_PAUSED;
	struct lcp_span span = *wanted;
	enum lcp_result result;

	span.may_pass_limit = is_swap || will_make_room;
	result = !will_make_room && refuses(account) ? LCP_AT_CGROUP_LIMIT :
						       change(store, &span, request);
	if (result == LCP_DONE)
		lcp_pace_note_write(store->backing, state);
	else
		lcp_evict_if_due(store->backing);
	if (unlikely(is_swap && state == LCP_DISK_PAUSED))
		make_room_for_image(store->backing);
	return result;
}

enum lcp_result lcp_serve_write(struct lcp_store *store, const struct lcp_span *span,
				bool is_swap)
{
	if (store->backing)
		return change_in_pace(store, span, is_swap, lcp_write);
	return refuses(limited_account(store, span)) ? LCP_AT_CGROUP_LIMIT :
						       change(store, span, lcp_write);
}

/* A whole page is only freed, which is never slowed. */
enum lcp_result lcp_serve_zero(struct lcp_store *store, const struct lcp_span *span)
{
	return store->backing && !lcp_span_is_page(span) ?
	       change_in_pace(store, span, false, lcp_zero) : change(store, span, lcp_zero);
}

/* What the store and the settings ask */

static void release_entry(struct lcp_store *store, const struct lcp_entry *entry)
{
	struct lcp_space *space = &store->backing->space;
	bool was_full = !lcp_space_has_room(space);

	lcp_space_put(space, lcp_ref_block(entry->ref), lcp_block_footprint(entry->desc.size));
	if (was_full)
		lcp_evict_if_due(store->backing);
}

static void release_work(struct work_struct *work)
{
	lcp_move_off_dictionaries(container_of(work, struct lcp_backing, dictionary_release));
}

static void release_dictionaries(struct lcp_store *store)
{
	queue_work(store->backing->mover, &store->backing->dictionary_release);
}

static const struct lcp_disk_ops disk_ops = {
	.release_entry		= release_entry,
	.release_dictionaries	= release_dictionaries,
};

void lcp_backing_reconsider(struct lcp_store *store)
{
	if (store->backing)
		lcp_evict_if_due(store->backing);
}

u64 lcp_backing_overhead_bytes(struct lcp_store *store)
{
	if (!store->backing)
		return 0;
	return lcp_space_ram_bytes(&store->backing->space) + lcp_reader_ram_bytes() +
	       lcp_packer_ram_bytes();
}

u64 lcp_backing_disk_bytes(struct lcp_store *store)
{
	return store->backing ? lcp_space_used_blocks(&store->backing->space) * LCP_BLOCK_SIZE : 0;
}

/* Setting up */

int lcp_backing_attach(struct lcp_store *store, struct block_device *bdev,
		       struct lcp_backing_settings *settings)
{
	u64 blocks = min_t(u64, bdev_nr_bytes(bdev) / LCP_BLOCK_SIZE,
			   store->nr_pages + EXTRA_BLOCKS);
	struct lcp_backing *backing = kzalloc(sizeof(*backing), GFP_KERNEL);

	if (!backing)
		return -ENOMEM;
	store->backing = backing;
	backing->store = store;
	backing->bdev = bdev;
	backing->settings = settings;
	INIT_WORK(&backing->dictionary_release, release_work);
	init_waitqueue_head(&backing->progress);
	mutex_init(&backing->sleep_lock);
	ratelimit_state_init(&backing->overrun_messages, BETWEEN_MESSAGES, 1);
	ratelimit_set_flags(&backing->overrun_messages, RATELIMIT_MSG_ON_RELEASE);

	backing->mover = alloc_ordered_workqueue("%s_mover", WQ_MEM_RECLAIM, store->name);
	backing->io = alloc_workqueue("%s_io", WQ_UNBOUND | WQ_HIGHPRI | WQ_MEM_RECLAIM,
				      IO_WORKERS, store->name);
	backing->reader = lcp_reader_create(backing);
	backing->packer = lcp_packer_create(backing, lcp_pace_note_batch);
	backing->evictor = lcp_evictor_create(backing);
	if (!backing->mover || !backing->io || !backing->reader || !backing->packer ||
	    !backing->evictor ||
	    lcp_space_init(&backing->space, clamp_t(u64, blocks, LCP_FIRST_BLOCK, U32_MAX)))
		return -ENOMEM;
	store->disk_ops = &disk_ops;
	backing->pm_notifier.notifier_call = pm_notify;
	register_pm_notifier(&backing->pm_notifier);
	backing->oom_notifier.notifier_call = before_oom_kill;
	register_oom_notifier(&backing->oom_notifier);
	return 0;
}

/* Each part goes before those that its work calls on. */
void lcp_backing_detach(struct lcp_store *store)
{
	struct lcp_backing *backing = store->backing;

	if (!backing)
		return;
	WRITE_ONCE(store->stopping, true);
	unregister_oom_notifier(&backing->oom_notifier);
	unregister_pm_notifier(&backing->pm_notifier);
	cancel_delayed_work_sync(&store->dictionary_release.work);
	lcp_evictor_stop(backing->evictor);
	if (backing->mover)
		destroy_workqueue(backing->mover);
	if (backing->packer)
		lcp_packer_drain(backing->packer);
	lcp_reader_destroy(backing->reader);
	if (backing->io)
		destroy_workqueue(backing->io);
	lcp_packer_destroy(backing->packer);
	kfree(backing->evictor);
	lcp_space_destroy(&backing->space);
	store->disk_ops = NULL;
	store->backing = NULL;
	kfree(backing);
}
