// SPDX-License-Identifier: GPL-2.0
/*
 * Each set has its own lock, so that the I/O path shares none across a device.
 */
#include <linux/cache.h>
#include <linux/slab.h>
#include <linux/spinlock.h>

#include "format/md_set.h"
#include "md_cache.h"

struct lcp_md_locked_set {
	spinlock_t lock;	/* guards @set */
	struct lcp_md_set set;
} ____cacheline_aligned_in_smp;

int lcp_md_cache_init(struct lcp_md_cache *cache, u32 entries)
{
	u32 i;

	cache->entries = entries;
	cache->nr_sets = lcp_md_sets(entries);
	cache->sets = kvcalloc(cache->nr_sets, sizeof(*cache->sets),
			       GFP_KERNEL | __GFP_NOWARN);
	if (!cache->sets)
		return -ENOMEM;
	for (i = 0; i < cache->nr_sets; i++)
		spin_lock_init(&cache->sets[i].lock);
	return 0;
}

void lcp_md_cache_destroy(struct lcp_md_cache *cache)
{
	kvfree(cache->sets);
}

u64 lcp_md_cache_ram_bytes(const struct lcp_md_cache *cache)
{
	return cache->nr_sets * sizeof(*cache->sets);
}

bool lcp_md_cache_lookup(struct lcp_md_cache *cache, u64 page)
{
	struct lcp_md_locked_set *locked;
	u32 index;
	bool hit;

	if (!cache->nr_sets)
		return false;
	index = page % cache->nr_sets;
	locked = &cache->sets[index];
	spin_lock(&locked->lock);
	hit = lcp_md_set_lookup(&locked->set,
				lcp_md_ways(cache->entries, index), page);
	spin_unlock(&locked->lock);
	return hit;
}

void lcp_md_cache_forget(struct lcp_md_cache *cache, u64 page)
{
	struct lcp_md_locked_set *locked;

	if (!cache->nr_sets)
		return;
	locked = &cache->sets[page % cache->nr_sets];
	spin_lock(&locked->lock);
	lcp_md_set_forget(&locked->set, page);
	spin_unlock(&locked->lock);
}
