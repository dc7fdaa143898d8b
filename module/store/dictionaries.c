// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The life of a dictionary, from when it is learned (learning.c) until it is freed.
 *
 * A dictionary belongs to one owner. An object that was encoded with it ends with its
 * id, in place of the owner, and is counted in it. So a load only looks the id up. An
 * object on the disk is counted too, and its cell has the id.
 *
 * Each owner has at most two current dictionaries: a hot one for new pages, and a cold
 * one for recompression. Either stands in for the other where that is missing. One
 * that has been replaced encodes no more, and stays for its objects' sake.
 *
 * Encoding needs an index, which may be larger than the dictionary. So only a
 * current dictionary has one, and only while it is in use. A store that finds none
 * asks for it, and goes on without the dictionary.
 *
 * A dictionary that is not in use and has few objects takes more RAM than it saves. It
 * is then unwanted, and a walk of the table encodes its pages again (recompress.c). It
 * is freed once its last object has gone.
 *
 * One worker makes all of these changes, so they need no lock. A store finds the
 * dictionary and its index, encodes, and counts its object, all under RCU. So a grace
 * period after the index was taken away, a count of zero is final.
 */
#include "dictionaries.h"

/* For how long a dictionary counts as in use after it was asked for */
#define BUSY_TICKS		(10 * LCP_TICKS_PER_SECOND)
#define EMPTY_BUSY_TICKS	(2 * LCP_TICKS_PER_SECOND)

/* No dictionary is expected to save an object more bytes than this. */
#define BEST_SAVING		256

/* Dictionaries and indexes take at most one part in so many of mem_limit. */
#define PARTS_OF_LIMIT		8

/* An allowance for a struct lcp_dict, and for its share of the arrays' nodes */
#define BOOKKEEPING_BYTES	1024

/*
 * Free memory hovers at the kernel's minimum while it swaps, so this may dip below
 * that. It neither swaps nor wakes the OOM killer.
 */
#define GFP_DICTIONARY		(GFP_NOIO | __GFP_HIGH | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

/* Memory */

void *lcp_dicts_alloc(size_t size)
{
	return __vmalloc(size, GFP_DICTIONARY);
}

size_t lcp_dict_bytes(u32 text_size)
{
	return PAGE_ALIGN(lcp_dictionary_bytes(text_size)) + BOOKKEEPING_BYTES;
}

static size_t index_bytes(u32 text_size, bool cold)
{
	return PAGE_ALIGN(lcp_dictionary_index_bytes(text_size, cold));
}

size_t lcp_dict_ready_bytes(u32 text_size, bool cold)
{
	return lcp_dict_bytes(text_size) + index_bytes(text_size, cold);
}

static bool fits(struct lcp_dicts *dicts, size_t bytes)
{
	struct lcp_store *store = dicts->store;
	u64 limit = READ_ONCE(store->pool.limit);
	u64 taken = lcp_stat_read(store->stats, LCP_STAT_DICTIONARY_BYTES);
	u64 used = lcp_pool_bytes(&store->pool);

	/* A pool that its disk cannot keep to the limit needs dictionaries all the more. */
	return !limit || (taken + bytes <= limit / PARTS_OF_LIMIT &&
			  (used + bytes <= limit || (store->backing && used > limit)));
}

bool lcp_dicts_have_room(struct lcp_dicts *dicts, u32 text_size, bool cold)
{
	return fits(dicts, lcp_dict_ready_bytes(text_size, cold));
}

static void charge(struct lcp_dicts *dicts, s64 bytes)
{
	lcp_pool_charge(&dicts->store->pool, bytes);
	lcp_stat_add(dicts->store->stats, LCP_STAT_DICTIONARY_BYTES, bytes);
}

struct lcp_dict *lcp_dict_create(u32 owner, bool cold, u32 text_size)
{
	struct lcp_dict *dict = kzalloc(sizeof(*dict), GFP_DICTIONARY);

	if (!dict)
		return NULL;
	dict->owner = owner;
	dict->cold = cold;
	dict->text_size = text_size;
	dict->contents = lcp_dicts_alloc(lcp_dictionary_bytes(text_size));
	RCU_INIT_POINTER(dict->index, lcp_dicts_alloc(index_bytes(text_size, cold)));
	if (dict->contents && lcp_dict_index(dict))
		return dict;
	lcp_dict_destroy(dict);
	return NULL;
}

void lcp_dict_destroy(struct lcp_dict *dict)
{
	kvfree_sensitive(lcp_dict_index(dict), index_bytes(dict->text_size, dict->cold));
	kvfree_sensitive(dict->contents, lcp_dictionary_bytes(dict->text_size));
	kfree(dict);
}

/* What requests do */

static unsigned long key_of(u32 owner, bool cold)
{
	return 2UL * owner + cold;
}

static struct lcp_dict *find(struct lcp_dicts *dicts, u32 owner, bool cold)
{
	return xa_load(&dicts->by_owner, key_of(owner, cold)) ?:
	       xa_load(&dicts->by_owner, key_of(owner, !cold));
}

static void tidy_soon(struct lcp_dicts *dicts)
{
	if (!READ_ONCE(dicts->store->stopping))
		mod_delayed_work(dicts->workqueue, &dicts->tidying, 0);
}

/* Returns whether it has asked for the index, which it does once a tick at most. */
static bool touch(struct lcp_dicts *dicts, struct lcp_dict *dict)
{
	u32 now = lcp_now();

	if (READ_ONCE(dict->last_use) == now)
		return false;
	WRITE_ONCE(dict->last_use, now);
	if (rcu_access_pointer(dict->index))
		return false;
	tidy_soon(dicts);
	return true;
}

struct lcp_dict *lcp_dicts_encode(struct lcp_dicts *dicts, u32 owner,
				  const struct lcp_coder *coder, const void *page,
				  struct lcp_desc *desc, void *object)
{
	struct lcp_coder with = *coder;
	struct lcp_dict *dict;

	rcu_read_lock();
	dict = find(dicts, owner, coder->thorough);
	if (dict) {
		touch(dicts, dict);
		with.index = rcu_dereference(dict->index);
		with.dictionary = with.index ? dict->contents : NULL;
	}
	lcp_page_encode(&with, page, desc, object);
	if (dict && desc->encoding == LCP_ENC_LEARNED)
		atomic_inc(&dict->objects);
	else
		dict = NULL;
	rcu_read_unlock();
	return dict;
}

/* With no more objects than this, it cannot be paying for itself. */
static int few_objects(const struct lcp_dict *dict)
{
	return lcp_dict_bytes(dict->text_size) / BEST_SAVING;
}

void lcp_dict_put(struct lcp_dicts *dicts, struct lcp_dict *dict)
{
	/* In this order, as it may be freed once this object no longer counts. */
	int few = few_objects(dict);
	int left = atomic_dec_return(&dict->objects);

	if (!left || left == few)
		tidy_soon(dicts);
}

bool lcp_dicts_lack_index(struct lcp_dicts *dicts, u32 owner)
{
	struct lcp_dict *dict;
	bool lacks;

	rcu_read_lock();
	dict = find(dicts, owner, true);
	lacks = dict && !rcu_access_pointer(dict->index);
	if (lacks)
		touch(dicts, dict);
	rcu_read_unlock();
	return lacks;
}

void lcp_dicts_wake(struct lcp_dicts *dicts, u32 owner, bool cold)
{
	struct lcp_dict *dict;
	bool asked;

	rcu_read_lock();
	dict = find(dicts, owner, cold);
	asked = dict && touch(dicts, dict);
	rcu_read_unlock();
	if (asked)
		flush_delayed_work(&dicts->tidying);
}

void lcp_dicts_settle(struct lcp_dicts *dicts)
{
	WRITE_ONCE(dicts->all_idle, true);
	tidy_soon(dicts);
	flush_delayed_work(&dicts->tidying);
}

/* What the worker does */

static void give_index(struct lcp_dicts *dicts, struct lcp_dict *dict)
{
	size_t bytes = index_bytes(dict->text_size, dict->cold);
	struct lcp_dictionary_index *index;

	if (lcp_dict_index(dict) || !fits(dicts, bytes))
		return;
	index = lcp_dicts_alloc(bytes);
	if (!index) {
		lcp_stat_inc(dicts->store->stats, LCP_STAT_LEARNING_FAILURES);
		return;
	}
	lcp_dictionary_index(dict->contents, index, dict->cold);
	charge(dicts, bytes);
	rcu_assign_pointer(dict->index, index);
}

/* Also waits for the stores that have found the dictionary. */
static void take_index(struct lcp_dicts *dicts, struct lcp_dict *dict)
{
	struct lcp_dictionary_index *index = lcp_dict_index(dict);

	RCU_INIT_POINTER(dict->index, NULL);
	synchronize_rcu_expedited();
	if (index)
		charge(dicts, -(s64)index_bytes(dict->text_size, dict->cold));
	kvfree_sensitive(index, index_bytes(dict->text_size, dict->cold));
}

bool lcp_dicts_serve(struct lcp_dicts *dicts, u32 owner)
{
	return find(dicts, owner, false);
}

struct lcp_dict *lcp_dicts_rival(struct lcp_dicts *dicts, const struct lcp_dict *new)
{
	struct lcp_dict *dict = find(dicts, new->owner, new->cold);

	/* A cold one leaves the hot ones no pages, and so takes only the RAM that they did. */
	if (!dict || (new->cold && !dict->cold))
		return NULL;
	give_index(dicts, dict);
	/* Unless it is used, the index goes again. */
	tidy_soon(dicts);
	return lcp_dict_index(dict) ? dict : NULL;
}

int lcp_dicts_adopt(struct lcp_dicts *dicts, struct lcp_dict *dict)
{
	struct lcp_dict *old;

	dict->last_use = lcp_now();
	if (xa_alloc(&dicts->by_id, &dict->id, dict, XA_LIMIT(0, (lcp_dict_id_t)~0),
		     GFP_DICTIONARY))
		return -ENOMEM;
	old = xa_store(&dicts->by_owner, key_of(dict->owner, dict->cold), dict, GFP_DICTIONARY);
	if (xa_is_err(old)) {
		xa_erase(&dicts->by_id, dict->id);
		return -ENOMEM;
	}
	charge(dicts, lcp_dict_ready_bytes(dict->text_size, dict->cold));
	lcp_stat_inc(dicts->store->stats, LCP_STAT_DICTIONARIES);
	if (old)
		take_index(dicts, old);
	tidy_soon(dicts);
	return 0;
}

static bool is_busy(struct lcp_dicts *dicts, const struct lcp_dict *dict)
{
	/* First, or a use in between would seem to be from long ago. */
	u32 last_use = READ_ONCE(dict->last_use);
	u32 idle = lcp_now() - last_use;

	if (atomic_read(&dict->objects))
		return idle < BUSY_TICKS;
	return idle < EMPTY_BUSY_TICKS && lcp_stat_read(dicts->store->stats, LCP_STAT_PAGES);
}

/* Returns whether it stays current. */
static bool tidy_current(struct lcp_dicts *dicts, struct lcp_dict *dict)
{
	if (is_busy(dicts, dict)) {
		give_index(dicts, dict);
		return true;
	}
	if (atomic_read(&dict->objects) > few_objects(dict)) {
		if (lcp_dict_index(dict))
			take_index(dicts, dict);
		return true;
	}
	xa_erase(&dicts->by_owner, key_of(dict->owner, dict->cold));
	take_index(dicts, dict);
	return false;
}

/* Returns whether it is left, and unwanted. */
static bool tidy_old(struct lcp_dicts *dicts, struct lcp_dict *dict)
{
	/* Ordered after the loads of the last object */
	int objects = atomic_read_acquire(&dict->objects);

	if (objects) {
		if (objects <= few_objects(dict))
			WRITE_ONCE(dict->unwanted, true);
		return dict->unwanted;
	}
	xa_erase(&dicts->by_id, dict->id);
	charge(dicts, -(s64)lcp_dict_bytes(dict->text_size));
	lcp_stat_add(dicts->store->stats, LCP_STAT_DICTIONARIES, -1);
	lcp_dict_destroy(dict);
	return false;
}

static void tidy(struct work_struct *work)
{
	struct lcp_dicts *dicts = container_of(work, struct lcp_dicts, tidying.work);
	bool all_idle = READ_ONCE(dicts->all_idle), any_busy = false, any_unwanted = false;
	struct lcp_store *store = dicts->store;
	struct lcp_dict *dict;
	unsigned long id;

	if (all_idle)
		WRITE_ONCE(dicts->all_idle, false);
	xa_for_each(&dicts->by_id, id, dict) {
		if (all_idle)
			WRITE_ONCE(dict->last_use, lcp_now() - BUSY_TICKS);
		if (find(dicts, dict->owner, dict->cold) == dict && tidy_current(dicts, dict))
			any_busy |= lcp_dict_index(dict) || is_busy(dicts, dict);
		else
			any_unwanted |= tidy_old(dicts, dict);
		cond_resched();
	}
	WRITE_ONCE(dicts->any_unwanted, any_unwanted);
	if (READ_ONCE(store->stopping))
		return;
	if (any_busy)
		queue_delayed_work(dicts->workqueue, &dicts->tidying, HZ);
	/* Not at once, as the other pages of a program that is ending will go too. */
	if (any_unwanted)
		queue_delayed_work(lcp_unbound_wq, &store->dictionary_release.work, HZ);
}

struct lcp_dicts *lcp_dicts_create(struct lcp_store *store)
{
	struct lcp_dicts *dicts = kzalloc(sizeof(*dicts), GFP_KERNEL);

	if (!dicts)
		return NULL;
	/* It has a thread in reserve, as a new one is slow to come while the machine swaps. */
	dicts->workqueue = alloc_ordered_workqueue("%s_learn", WQ_MEM_RECLAIM, store->name);
	if (!dicts->workqueue) {
		kfree(dicts);
		return NULL;
	}
	dicts->store = store;
	xa_init_flags(&dicts->by_id, XA_FLAGS_ALLOC);
	xa_init(&dicts->by_owner);
	INIT_DELAYED_WORK(&dicts->tidying, tidy);
	return dicts;
}

void lcp_dicts_stop(struct lcp_dicts *dicts)
{
	if (dicts)
		cancel_delayed_work_sync(&dicts->tidying);
}

void lcp_dicts_destroy(struct lcp_dicts *dicts)
{
	struct lcp_dict *dict;
	unsigned long id;

	if (!dicts)
		return;
	cancel_delayed_work_sync(&dicts->tidying);
	destroy_workqueue(dicts->workqueue);
	xa_for_each(&dicts->by_id, id, dict) {
		WARN_ON_ONCE(atomic_read(&dict->objects));
		lcp_dict_destroy(dict);
	}
	xa_destroy(&dicts->by_id);
	xa_destroy(&dicts->by_owner);
	kfree(dicts);
}
