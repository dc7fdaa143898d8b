// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Identical pages all point to one object.
 *
 * A page that others may share is "indexed": its key is in a hash table, and its
 * object ends with a trailer, which is its owner. The table
 * gives only hints, so it is read and written under RCU alone. A draft checks each
 * hint against the cell and the owner, and takes a hold on the object (draft.c).
 *
 * When another page first wants an object, its cell is pointed at a record that
 * counts the users. A raw page has no room for a trailer,
 * so it has a record from the start. A shared object is never changed, and goes
 * with its last user, so it is read without any lock of its own.
 *
 * Freeing a page leaves its hints behind. After enough changes a worker sweeps
 * those out, and replaces the table if it has become the wrong size.
 */
#include "sharing.h"

/* Half of what a count can hold, as CPUs that raise it at once do not see each other */
#define MOST_USERS	(1 << 30)

/* Changes that a CPU saves up, so that CPUs seldom write to the same counter */
#define REPORT_EVERY	64

#define PLACES_PER_REST	4096

static struct kmem_cache *records __ro_after_init;

/* The records */

struct lcp_shared *lcp_shared_create(struct lcp_store *store, u64 handle, u32 owner)
{
	struct lcp_shared *shared = kmem_cache_alloc(records, GFP_NOWAIT | __GFP_NOWARN);

	if (!shared)
		return NULL;
	*shared = (struct lcp_shared) { handle, owner, ATOMIC_INIT(1) };
	lcp_pool_charge(&store->pool, sizeof(*shared));
	return shared;
}

bool lcp_shared_takes_more(const struct lcp_shared *shared)
{
	return atomic_read(&shared->users) < MOST_USERS;
}

static void read_trailer(struct lcp_store *store, u64 handle, const struct lcp_desc *desc,
			 void *trailer, size_t size)
{
	const u8 *object;

	preempt_disable();
	object = lcp_pool_read_begin(&store->pool, handle, desc->size + size);
	memcpy(trailer, object + desc->size, size);
	lcp_pool_read_end(&store->pool, handle, desc->size + size, object);
	preempt_enable();
}

void lcp_shared_use(struct lcp_store *store, struct lcp_shared *shared,
		    const struct lcp_desc *desc, int change)
{
	int users = atomic_add_return(change, &shared->users);

	if (users) {
		lcp_stat_add(store->stats, LCP_STAT_IDENTICAL_PAGES, change);
		lcp_stat_add(store->stats, LCP_STAT_IDENTICAL_BYTES, change * desc->size);
		return;
	}
	lcp_stat_add(store->stats, LCP_STAT_COMPRESSED_BYTES, -(int)desc->size);
	lcp_pool_free(&store->pool, shared->handle);
	kmem_cache_free(records, shared);
	lcp_pool_charge(&store->pool, -(s64)sizeof(*shared));
}

void lcp_indexed_release(struct lcp_store *store, const struct lcp_entry *entry)
{
	if (entry->shared)
		lcp_shared_use(store, lcp_entry_shared(entry), &entry->desc, -1);
	else
		lcp_pool_free(&store->pool, entry->ref);
}

u32 lcp_entry_owner(struct lcp_store *store, const struct lcp_entry *entry)
{
	u32 owner;

	if (!entry->indexed)
		return LCP_NO_OWNER;
	if (entry->shared)
		return lcp_entry_shared(entry)->owner;
	read_trailer(store, entry->ref, &entry->desc, &owner, sizeof(owner));
	return owner;
}

bool lcp_entry_has_other_users(const struct lcp_entry *entry)
{
	/* Ordered after the last reads of whoever has just stopped using it */
	return entry->shared &&
	       atomic_read_acquire(&lcp_entry_shared(entry)->users) != 1;
}

int __init lcp_sharing_init(void)
{
	records = KMEM_CACHE(lcp_shared, 0);
	return records ? 0 : -ENOMEM;
}

void lcp_sharing_exit(void)
{
	kmem_cache_destroy(records);
}

/* The hints */

static u64 ram_bytes(u32 capacity)
{
	return PAGE_ALIGN(lcp_index_bytes(capacity));
}

u64 lcp_hints_least_bytes(void)
{
	return sizeof(struct lcp_hints) + ram_bytes(lcp_index_capacity_for(0));
}

static struct lcp_index *alloc_index(u32 capacity, u64 nr_pages, gfp_t gfp)
{
	struct lcp_index *index = __vmalloc(ram_bytes(capacity), gfp | __GFP_ZERO | __GFP_NOWARN);

	if (index)
		lcp_index_init(index, capacity, nr_pages);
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
static struct lcp_index *resize(struct lcp_hints *hints, struct lcp_index *old, u32 capacity)
{
	struct lcp_index *index = alloc_index(capacity, lcp_bit_mask(old->page_bits),
					      GFP_KERNEL | __GFP_NORETRY);
	u32 place;

	if (!index)
		return old;
	rcu_assign_pointer(hints->next, index);
	for (place = 0; place < lcp_index_places(old); place++) {
		lcp_index_copy_at(index, old, place);
		if (!(place % PLACES_PER_REST))
			cond_resched();
	}
	rcu_assign_pointer(hints->index, index);
	RCU_INIT_POINTER(hints->next, NULL);
	lcp_pool_charge(&hints->store->pool, ram_bytes(capacity) - ram_bytes(old->capacity));
	/* A normal grace period is long enough for swap to fill the new index too. */
	synchronize_rcu_expedited();
	free_index(old);
	return index;
}

static void tidy(struct work_struct *work)
{
	struct lcp_hints *hints = container_of(work, struct lcp_hints, work.work);
	struct lcp_index *index = rcu_dereference_protected(hints->index, true);
	struct lcp_store *store = hints->store;
	u32 capacity;
	u64 keys;

	if (atomic64_read(&hints->changes) < hints->headroom &&
	    lcp_stat_read(store->stats, LCP_STAT_COMPRESSED_BYTES))
		return;
	atomic64_set(&hints->changes, 0);
	keys = sweep(store, index);
	capacity = lcp_index_capacity_for(keys);
	/* Nearly the right size will do, or steady traffic would have it copied each time. */
	if (abs((s64)capacity - index->capacity) > (keys ? capacity / 32 : 0))
		index = resize(hints, index, capacity);
	/* Even if it is full, the next sweep must be paid for by many changes. */
	WRITE_ONCE(hints->headroom,
		   max_t(u64, lcp_index_headroom(index->capacity, keys), index->capacity / 16));
}

static void note_changes(struct lcp_hints *hints, unsigned int count)
{
	if (this_cpu_add_return(*hints->unreported, count) < REPORT_EVERY)
		return;
	if (atomic64_add_return(this_cpu_xchg(*hints->unreported, 0), &hints->changes) >=
	    READ_ONCE(hints->headroom))
		mod_delayed_work(lcp_unbound_wq, &hints->work, 0);
}

void lcp_hints_add(struct lcp_hints *hints, u64 key, u64 page)
{
	lcp_hint_t hint = lcp_hint(page, lcp_key_stamp(key));
	struct lcp_index *next;

	rcu_read_lock();
	next = rcu_dereference(hints->next);
	if (unlikely(next))
		lcp_index_add(next, key, hint);
	lcp_index_add(rcu_dereference(hints->index), key, hint);
	rcu_read_unlock();
	note_changes(hints, 1);
}

void lcp_hints_note_removal(struct lcp_hints *hints)
{
	note_changes(hints, 1);
	/* In case the device is being emptied */
	if (!delayed_work_pending(&hints->work))
		queue_delayed_work(lcp_unbound_wq, &hints->work, HZ);
}

struct lcp_hints *lcp_hints_create(struct lcp_store *store)
{
	struct lcp_hints *hints = kzalloc(sizeof(*hints), GFP_KERNEL);
	u32 capacity = lcp_index_capacity_for(0);

	if (!hints)
		return NULL;
	hints->store = store;
	hints->salt = get_random_u64();
	hints->headroom = lcp_index_headroom(capacity, 0);
	INIT_DELAYED_WORK(&hints->work, tidy);
	hints->unreported = alloc_percpu(unsigned int);
	RCU_INIT_POINTER(hints->index, alloc_index(capacity, store->nr_pages, GFP_KERNEL));
	if (hints->unreported && rcu_access_pointer(hints->index))
		return hints;
	lcp_hints_destroy(hints);
	return NULL;
}

void lcp_hints_destroy(struct lcp_hints *hints)
{
	if (!hints)
		return;
	cancel_delayed_work_sync(&hints->work);
	free_index(rcu_dereference_protected(hints->index, true));
	free_percpu(hints->unreported);
	kfree_sensitive(hints);
}
