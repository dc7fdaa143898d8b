// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "compat.h"
#include "shared.h"

/* Half of what a count can hold, as CPUs that raise it at once do not see each other */
#define MOST_USERS	(1 << 14)

/* With more dependents than this, a freed base saves more than it takes. */
#define FEW_DEPENDENTS	3

static struct kmem_cache *records __ro_after_init;

static int cells(int users)
{
	return users % LCP_ONE_DEPENDENT;
}

static int dependents(int users)
{
	return users / LCP_ONE_DEPENDENT;
}

static bool is_orphan(int users)
{
	return users && !cells(users);
}

static bool is_idle_orphan(int users)
{
	return is_orphan(users) && dependents(users) <= FEW_DEPENDENTS;
}

struct lcp_shared *lcp_shared_create(struct lcp_store *store, u64 handle, u32 owner)
{
	struct lcp_shared *shared = kmem_cache_alloc(records, GFP_NOWAIT | __GFP_NOWARN);

	if (!shared)
		return NULL;
	*shared = (struct lcp_shared) { handle, owner, ATOMIC_INIT(LCP_ONE_CELL) };
	lcp_pool_charge(&store->pool, sizeof(*shared));
	return shared;
}

bool lcp_shared_takes_more(const struct lcp_shared *shared)
{
	int users = atomic_read(&shared->users);

	return cells(users) < MOST_USERS && dependents(users) < MOST_USERS;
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

static struct lcp_link read_link(struct lcp_store *store, const struct lcp_entry *entry)
{
	struct lcp_link link;

	read_trailer(store, lcp_entry_handle(entry), &entry->desc, &link, sizeof(link));
	return link;
}

static void count_change(struct lcp_store *store, int size, int before, int after)
{
	int twins = max(cells(after), 1) - max(cells(before), 1);
	int orphans = is_orphan(after) - is_orphan(before);
	int idle = is_idle_orphan(after) - is_idle_orphan(before);

	lcp_stat_add(store->stats, LCP_STAT_IDENTICAL_PAGES, twins);
	lcp_stat_add(store->stats, LCP_STAT_IDENTICAL_BYTES, twins * size);
	lcp_stat_add(store->stats, LCP_STAT_FREED_BASE_PAGES, orphans);
	lcp_stat_add(store->stats, LCP_STAT_FREED_BASE_BYTES, orphans * size);
	lcp_stat_add(store->stats, LCP_STAT_BASES_TO_RELEASE, idle);
	if (idle > 0 && !delayed_work_pending(&store->releaser.work) &&
	    !READ_ONCE(store->stopping))
		queue_delayed_work(lcp_unbound_wq, &store->releaser.work, HZ);
}

void lcp_shared_use(struct lcp_store *store, struct lcp_shared *shared,
		    const struct lcp_desc *desc, int change)
{
	int users = atomic_add_return(change, &shared->users);

	count_change(store, desc->size, users - change, users);
	if (users)
		return;
	lcp_stat_add(store->stats, LCP_STAT_COMPRESSED_BYTES, -(int)desc->size);
	/* This goes one level deep at most, since a base has no base. */
	lcp_indexed_release(store, &(struct lcp_entry) { .desc = *desc, .ref = shared->handle });
	kmem_cache_free(records, shared);
	lcp_pool_charge(&store->pool, -(s64)sizeof(*shared));
}

void lcp_indexed_release(struct lcp_store *store, const struct lcp_entry *entry)
{
	if (entry->shared) {
		lcp_shared_use(store, lcp_entry_shared(entry), &entry->desc, -LCP_ONE_CELL);
		return;
	}
	if (entry->desc.encoding == LCP_ENC_BASED) {
		struct lcp_link link = read_link(store, entry);
		struct lcp_desc desc = lcp_link_desc(&link);

		lcp_shared_use(store, link.base, &desc, -LCP_ONE_DEPENDENT);
	}
	lcp_pool_free(&store->pool, entry->ref);
}

u32 lcp_entry_owner(struct lcp_store *store, const struct lcp_entry *entry)
{
	u32 owner;

	if (!entry->indexed)
		return LCP_NO_OWNER;
	if (entry->shared)
		return lcp_entry_shared(entry)->owner;
	if (entry->desc.encoding == LCP_ENC_BASED)
		return read_link(store, entry).base->owner;
	read_trailer(store, entry->ref, &entry->desc, &owner, sizeof(owner));
	return owner;
}

bool lcp_entry_has_company(const struct lcp_entry *entry)
{
	/* Ordered after the last reads of whoever has just stopped using it */
	return entry->shared &&
	       atomic_read_acquire(&lcp_entry_shared(entry)->users) != LCP_ONE_CELL;
}

bool lcp_entry_is_base(const struct lcp_entry *entry)
{
	return entry->shared && dependents(atomic_read(&lcp_entry_shared(entry)->users));
}

bool lcp_entry_keeps_orphan(struct lcp_store *store, const struct lcp_entry *entry)
{
	return entry->desc.encoding == LCP_ENC_BASED &&
	       is_idle_orphan(atomic_read(&read_link(store, entry).base->users));
}

int __init lcp_shared_init(void)
{
	records = KMEM_CACHE(lcp_shared, 0);
	return records ? 0 : -ENOMEM;
}

void lcp_shared_exit(void)
{
	kmem_cache_destroy(records);
}
