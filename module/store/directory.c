// SPDX-License-Identifier: GPL-2.0
#include <linux/random.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "compat.h"
#include "directory.h"

/* Changes that a CPU saves up, so that CPUs seldom write to the same counter */
#define REPORT_EVERY	64

#define PLACES_PER_REST	4096

static u64 ram_bytes(u32 capacity)
{
	return PAGE_ALIGN(lcp_index_bytes(capacity));
}

u64 lcp_directory_least_bytes(void)
{
	return sizeof(struct lcp_directory) + ram_bytes(lcp_index_capacity_for(0));
}

static struct lcp_index *alloc_index(struct lcp_store *store, u32 capacity, gfp_t gfp)
{
	struct lcp_index *index = __vmalloc(ram_bytes(capacity), gfp | __GFP_ZERO | __GFP_NOWARN);

	if (index)
		lcp_index_init(index, capacity, store->nr_pages);
	return index;
}

/* Its keys are hashes of users' data. */
static void free_index(struct lcp_index *index)
{
	if (index)
		kvfree_sensitive(index, lcp_index_bytes(index->capacity));
}

static bool is_current(struct lcp_store *store, lcp_hint_t hint)
{
	return lcp_cell_has_stamp(&store->cells[lcp_hint_page(hint)], lcp_hint_stamp(hint));
}

/* Returns the number of entries that are left. */
static u64 sweep(struct lcp_store *store, struct lcp_index *index)
{
	u32 place;
	u64 kept = 0;

	for (place = 0; place < lcp_index_places(index); place++) {
		lcp_hint_t hint = lcp_index_hint_at(index, place);

		if (hint && is_current(store, hint))
			kept++;
		else if (hint)
			lcp_index_clear_at(index, place);
		if (!(place % PLACES_PER_REST))
			cond_resched();
	}
	return kept;
}

/* Returns the index that is in use afterwards: @old, if there is no memory. */
static struct lcp_index *resize(struct lcp_directory *directory, struct lcp_index *old,
				u32 capacity)
{
	struct lcp_store *store = directory->store;
	struct lcp_index *index = alloc_index(store, capacity, GFP_KERNEL | __GFP_NORETRY);
	u32 place;

	if (!index)
		return old;
	rcu_assign_pointer(directory->next, index);
	for (place = 0; place < lcp_index_places(old); place++) {
		lcp_index_copy_at(index, old, place);
		if (!(place % PLACES_PER_REST))
			cond_resched();
	}
	rcu_assign_pointer(directory->index, index);
	RCU_INIT_POINTER(directory->next, NULL);
	lcp_pool_charge(&store->pool, ram_bytes(capacity) - ram_bytes(old->capacity));
	/* A normal grace period is long enough for swap to fill the new index too. */
	synchronize_rcu_expedited();
	free_index(old);
	return index;
}

static void tidy(struct work_struct *work)
{
	struct lcp_directory *directory = container_of(work, struct lcp_directory, work.work);
	struct lcp_index *index = rcu_dereference_protected(directory->index, true);
	struct lcp_store *store = directory->store;
	u32 capacity;
	u64 keys;

	if (atomic64_read(&directory->changes) < directory->headroom &&
	    lcp_stat_read(store->stats, LCP_STAT_COMPRESSED_BYTES))
		return;
	atomic64_set(&directory->changes, 0);
	keys = sweep(store, index);
	capacity = lcp_index_capacity_for(keys);
	/* Nearly the right size will do, or steady traffic would have it copied each time. */
	if (abs((s64)capacity - index->capacity) > (keys ? capacity / 32 : 0))
		index = resize(directory, index, capacity);
	/* Even if it is full, the next sweep must be paid for by many changes. */
	WRITE_ONCE(directory->headroom,
		   max_t(u64, lcp_index_headroom(index->capacity, keys), index->capacity / 16));
}

static void note_changes(struct lcp_directory *directory, unsigned int count)
{
	if (this_cpu_add_return(*directory->unreported, count) < REPORT_EVERY)
		return;
	if (atomic64_add_return(this_cpu_xchg(*directory->unreported, 0), &directory->changes) >=
	    READ_ONCE(directory->headroom))
		mod_delayed_work(lcp_unbound_wq, &directory->work, 0);
}

void lcp_directory_add(struct lcp_directory *directory, const struct lcp_keys *keys, u64 page)
{
	struct lcp_index *next;

	rcu_read_lock();
	next = rcu_dereference(directory->next);
	if (unlikely(next))
		lcp_keys_add(keys, next, page);
	lcp_keys_add(keys, rcu_dereference(directory->index), page);
	rcu_read_unlock();
	note_changes(directory, 1 + keys->nr_sketch);
}

void lcp_directory_note_removal(struct lcp_directory *directory)
{
	note_changes(directory, 1);
	/* In case the device is being emptied */
	if (!delayed_work_pending(&directory->work))
		queue_delayed_work(lcp_unbound_wq, &directory->work, HZ);
}

struct lcp_directory *lcp_directory_create(struct lcp_store *store)
{
	struct lcp_directory *directory = kzalloc(sizeof(*directory), GFP_KERNEL);
	u32 capacity = lcp_index_capacity_for(0);

	if (!directory)
		return NULL;
	directory->store = store;
	directory->salt = get_random_u64();
	directory->headroom = lcp_index_headroom(capacity, 0);
	INIT_DELAYED_WORK(&directory->work, tidy);
	directory->unreported = alloc_percpu(unsigned int);
	RCU_INIT_POINTER(directory->index, alloc_index(store, capacity, GFP_KERNEL));
	if (directory->unreported && rcu_access_pointer(directory->index))
		return directory;
	lcp_directory_destroy(directory);
	return NULL;
}

void lcp_directory_destroy(struct lcp_directory *directory)
{
	if (!directory)
		return;
	cancel_delayed_work_sync(&directory->work);
	free_index(rcu_dereference_protected(directory->index, true));
	free_percpu(directory->unreported);
	kfree_sensitive(directory);
}
