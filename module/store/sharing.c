// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Identical pages of one owner are kept once.
 *
 * A page that others may share is "indexed": a hash of it is the key of a hint in a
 * table, and its object ends with a trailer: its owner, or its dictionary, which knows
 * the owner. Hints may be wrong, so the table is read and written under RCU alone. A
 * draft follows the hint for its key, checks the owner, and compares the contents
 * (draft.c).
 *
 * When a second page wants an object, the object gets a record, which counts its
 * users and takes over its description from the cell. The hint then names the record
 * rather than a page, and so lasts as long as the object, whichever users come and
 * go. A raw page has no room for a trailer, so it has a record from the start.
 *
 * Whoever reads a shared object, or adds or removes a user, has its record pinned.
 * Any number may at once. One that has the only pin may seize the record, and give
 * all the users another object in one step; new pins wait for that. Seizing is only
 * ever tried, so neither has a place in the lock order.
 *
 * Freeing an object leaves its hint behind. After enough changes a worker sweeps
 * those out, and replaces the table if it has become the wrong size.
 */
#include "sharing.h"

/* Changes that a CPU saves up, so that CPUs seldom write to the same counter */
#define REPORT_EVERY	64

#define PLACES_PER_REST	4096

static struct kmem_cache *records __ro_after_init;

/* The records */

static u32 object_fields(const struct lcp_entry *entry)
{
	return FIELD_PREP(LCP_CELL_ENCODING, entry->desc.encoding) |
	       FIELD_PREP(LCP_CELL_STAMP, entry->stamp) |
	       FIELD_PREP(LCP_CELL_SIZE, entry->desc.size) | (entry->cold ? LCP_CELL_COLD : 0);
}

bool lcp_entry_share(struct lcp_store *store, struct lcp_entry *entry, u32 owner,
		     struct lcp_account *account)
{
	struct lcp_shared *shared = kmem_cache_alloc(records, GFP_NOWAIT | __GFP_NOWARN);
	u32 last = min_t(u64, store->nr_pages - 1, INT_MAX);

	if (!shared)
		return false;
	*shared = (struct lcp_shared) {
		.count = ATOMIC64_INIT(LCP_ONE_USER + LCP_ONE_PIN),
		.handle = entry->ref,
		.account = account,
		.object = object_fields(entry),
		.owner = owner,
		.last_use = lcp_now() & ~LCP_SHARED_CHOSEN,
	};
	if (xa_alloc(&store->records, &shared->number, shared, XA_LIMIT(0, last),
		     GFP_NOWAIT | __GFP_NOWARN)) {
		kmem_cache_free(records, shared);
		return false;
	}
	lcp_account_get(account);
	lcp_pool_charge(&store->pool, LCP_RECORD_BYTES);
	entry->shared = true;
	entry->ref = (u64)shared;
	return true;
}

static void count_twins(struct lcp_store *store, const struct lcp_entry *entry, s64 twins)
{
	lcp_stat_add(store->stats, LCP_STAT_IDENTICAL_PAGES, twins);
	lcp_stat_add(store->stats, LCP_STAT_IDENTICAL_BYTES, twins * entry->desc.size);
}

/* Makes @entry one more user of a record that the caller keeps from being freed. */
static bool join(struct lcp_store *store, struct lcp_shared *shared, struct lcp_entry *entry)
{
	if (!atomic64_add_unless(&shared->count, LCP_ONE_USER + LCP_ONE_PIN, 0))
		return false;
	lcp_shared_await(shared);
	*entry = (struct lcp_entry) {
		.tier = LCP_TIER_RAM,
		.cold = shared->object & LCP_CELL_COLD,
		.indexed = true,
		.shared = true,
		.stamp = FIELD_GET(LCP_CELL_STAMP, shared->object),
		.desc.encoding = FIELD_GET(LCP_CELL_ENCODING, shared->object),
		.desc.size = FIELD_GET(LCP_CELL_SIZE, shared->object),
		.ref = (u64)shared,
	};
	count_twins(store, entry, 1);
	return true;
}

static void read_trailer(struct lcp_store *store, const struct lcp_entry *entry, void *trailer,
			 size_t size)
{
	u64 handle = lcp_entry_handle(entry);
	const u8 *object;

	preempt_disable();
	object = lcp_pool_read_begin(&store->pool, handle, entry->desc.size + size);
	memcpy(trailer, object + entry->desc.size, size);
	lcp_pool_read_end(&store->pool, handle, entry->desc.size + size, object);
	preempt_enable();
}

struct lcp_dict *lcp_entry_dict(struct lcp_store *store, const struct lcp_entry *entry)
{
	lcp_dict_id_t id;

	if (entry->desc.encoding != LCP_ENC_LEARNED)
		return NULL;
	if (entry->tier == LCP_TIER_DISK)
		id = FIELD_GET(LCP_REF_DICTIONARY, entry->ref);
	else
		read_trailer(store, entry, &id, sizeof(id));
	return lcp_dict_named(store->dicts, &id);
}

static void free_object(struct lcp_store *store, const struct lcp_entry *entry)
{
	struct lcp_dict *dict = lcp_entry_dict(store, entry);

	lcp_pool_free(&store->pool, lcp_entry_handle(entry));
	if (dict)
		lcp_dict_put(store->dicts, dict);
}

void lcp_indexed_release(struct lcp_store *store, const struct lcp_entry *entry)
{
	struct lcp_shared *shared = entry->shared ? lcp_entry_shared(entry) : NULL;

	if (shared && atomic64_add_return(-LCP_ONE_USER - LCP_ONE_PIN, &shared->count)) {
		count_twins(store, entry, -1);
		return;
	}
	free_object(store, entry);
	if (!shared)
		return;
	lcp_stat_add(store->stats, LCP_STAT_COMPRESSED_BYTES, -(int)entry->desc.size);
	lcp_account_resize(shared->account, entry->desc.size, 0);
	lcp_account_put(&store->accounts, shared->account);
	xa_erase(&store->records, shared->number);
	kmem_cache_free(records, shared);
	lcp_pool_charge(&store->pool, -LCP_RECORD_BYTES);
}

u64 lcp_entry_seize(const struct lcp_entry *entry)
{
	atomic64_t *count;
	s64 was;

	if (!entry->shared)
		return 1;
	count = &lcp_entry_shared(entry)->count;
	was = atomic64_read(count);
	if (FIELD_GET(LCP_SHARED_PINS, was) != 1 ||
	    !atomic64_try_cmpxchg(count, &was, was | LCP_SHARED_SEIZED))
		return 0;
	return FIELD_GET(LCP_SHARED_USERS, was);
}

void lcp_entry_let_go(const struct lcp_entry *entry)
{
	if (entry->shared)
		atomic64_add_return(-(s64)LCP_SHARED_SEIZED, &lcp_entry_shared(entry)->count);
}

void lcp_shared_change(struct lcp_store *store, const struct lcp_entry *old,
		       const struct lcp_entry *new, u64 users)
{
	struct lcp_shared *shared = lcp_entry_shared(old);

	count_twins(store, old, 1 - users);
	count_twins(store, new, users - 1);
	lcp_stat_add(store->stats, LCP_STAT_COMPRESSED_BYTES, new->desc.size - old->desc.size);
	lcp_account_resize(shared->account, old->desc.size, new->desc.size);
	if (new->ref != shared->handle)
		free_object(store, old);
	shared->handle = new->ref;
	WRITE_ONCE(shared->object, object_fields(new));
}

u32 lcp_entry_owner(struct lcp_store *store, const struct lcp_entry *entry)
{
	u32 owner;

	if (!entry->indexed)
		return LCP_NO_OWNER;
	if (entry->shared)
		return lcp_entry_shared(entry)->owner;
	if (entry->desc.encoding == LCP_ENC_LEARNED)
		return lcp_entry_dict(store, entry)->owner;
	read_trailer(store, entry, &owner, sizeof(owner));
	return owner;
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

static struct lcp_index *alloc_index(u32 capacity, u64 names, gfp_t gfp)
{
	struct lcp_index *index = __vmalloc(ram_bytes(capacity), gfp | __GFP_ZERO | __GFP_NOWARN);

	if (index)
		lcp_index_init(index, capacity, names);
	return index;
}

/* Its keys are hashes of users' data. */
static void free_index(struct lcp_index *index)
{
	if (index)
		kvfree_sensitive(index, lcp_index_bytes(index->capacity));
}

static lcp_hint_t hint_for(u64 page, const struct lcp_entry *entry)
{
	u64 name = entry->shared ? 2ULL * lcp_entry_shared(entry)->number + 1 : 2 * page;

	return lcp_hint(name, entry->stamp);
}

static bool names_record(lcp_hint_t hint)
{
	return lcp_hint_name(hint) % 2;
}

static u64 number_in(lcp_hint_t hint)
{
	return lcp_hint_name(hint) / 2;
}

/* The XArray's lock keeps the record from being freed. NULL if the hint is stale. */
static struct lcp_shared *record_for(struct lcp_store *store, lcp_hint_t hint)
{
	struct lcp_shared *shared = xa_load(&store->records, number_in(hint));

	if (shared && FIELD_GET(LCP_CELL_STAMP, READ_ONCE(shared->object)) == lcp_hint_stamp(hint))
		return shared;
	return NULL;
}

static bool join_record(struct lcp_store *store, lcp_hint_t hint, u32 owner,
			struct lcp_entry *entry)
{
	struct lcp_shared *shared;
	bool joined;

	xa_lock(&store->records);
	shared = record_for(store, hint);
	joined = shared && shared->owner == owner && join(store, shared, entry);
	xa_unlock(&store->records);
	return joined;
}

static bool join_page(struct lcp_store *store, lcp_hint_t hint, u32 owner,
		      struct lcp_entry *entry)
{
	struct lcp_cell *cell = &store->cells[number_in(hint)];
	struct lcp_entry twin;
	bool joined = false;

	/* Only a try, as this is against the lock order. */
	if (!lcp_cell_trylock(cell))
		return false;
	lcp_cell_get(cell, &twin);
	if (lcp_cell_has_stamp(cell, lcp_hint_stamp(hint)) &&
	    lcp_entry_owner(store, &twin) == owner &&
	    (twin.shared || lcp_entry_share(store, &twin, owner, lcp_cell_account(store, cell)))) {
		lcp_cell_share(cell, lcp_entry_shared(&twin));
		joined = join(store, lcp_entry_shared(&twin), entry);
	}
	lcp_cell_unlock(cell);
	return joined;
}

bool lcp_entry_find(struct lcp_store *store, u64 key, u32 owner, u64 page,
		    struct lcp_entry *entry)
{
	lcp_hint_t hint;

	rcu_read_lock();
	hint = lcp_index_find(rcu_dereference(store->hints->index), key);
	rcu_read_unlock();
	if (!hint || lcp_hint_stamp(hint) != lcp_key_stamp(key))
		return false;
	if (names_record(hint))
		return join_record(store, hint, owner, entry);
	return number_in(hint) != page && join_page(store, hint, owner, entry);
}

static bool is_current(struct lcp_store *store, lcp_hint_t hint)
{
	bool found;

	if (!names_record(hint))
		return lcp_cell_has_stamp(&store->cells[number_in(hint)], lcp_hint_stamp(hint));
	xa_lock(&store->records);
	found = record_for(store, hint);
	xa_unlock(&store->records);
	return found;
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
	struct lcp_index *index = alloc_index(capacity, lcp_bit_mask(old->name_bits),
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

/* Whether a hint leads to an object that pages already share, under a key like @entry's */
static bool leads_to_twins(struct lcp_store *store, lcp_hint_t hint, const struct lcp_entry *entry)
{
	struct lcp_shared *shared;
	bool twins;

	if (!hint || !names_record(hint) || lcp_hint_stamp(hint) != entry->stamp)
		return false;
	xa_lock(&store->records);
	shared = record_for(store, hint);
	twins = shared && FIELD_GET(LCP_SHARED_USERS, atomic64_read(&shared->count)) > 1;
	xa_unlock(&store->records);
	return twins;
}

/* A copy that lost a race to share must not take the hint away with it. */
void lcp_hints_add(struct lcp_hints *hints, u64 key, u64 page, const struct lcp_entry *entry)
{
	lcp_hint_t hint = hint_for(page, entry);
	struct lcp_index *index, *next;
	lcp_hint_t old;

	rcu_read_lock();
	next = rcu_dereference(hints->next);
	index = rcu_dereference(hints->index);
	old = lcp_index_find(index, key);
	if (old != hint && !leads_to_twins(hints->store, old, entry)) {
		if (unlikely(next))
			lcp_index_add(next, key, hint);
		lcp_index_add(index, key, hint);
	}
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
	RCU_INIT_POINTER(hints->index,
			 alloc_index(capacity, LCP_HINT_NAMES(store->nr_pages), GFP_KERNEL));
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
