// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "compresso_cache.h"
#include "format/md_set.h"
#include "model/line.h"

struct compresso_set {
	unsigned int count, halves;
	/* Most recent first. The last is for an entry about to be evicted. */
	struct compresso_tag {
		struct page *page;
		unsigned int halves;
	} tags[2 * LCP_MD_WAYS + 1];
};

int lcp_compresso_cache_init(struct compresso_cache *cache, u32 entries)
{
	cache->entries = entries;
	cache->sets = entries ? calloc(lcp_md_sets(entries), sizeof(*cache->sets)) : NULL;
	return entries && !cache->sets ? -ENOMEM : 0;
}

void lcp_compresso_cache_exit(struct compresso_cache *cache)
{
	free(cache->sets);
}

static struct compresso_set *set_of(const struct compresso_cache *cache, const struct page *page)
{
	return cache->entries ? &cache->sets[lcp_set_of(page->number, lcp_md_sets(cache->entries))] :
				NULL;
}

static struct page *take_out(struct compresso_set *set, struct compresso_tag *tag)
{
	struct page *page = tag->page;

	set->halves -= tag->halves;
	set->count--;
	memmove(tag, tag + 1, (set->tags + set->count - tag) * sizeof(*tag));
	return page;
}

bool lcp_compresso_cache_drop(struct compresso_cache *cache, const struct page *page)
{
	struct compresso_set *set = set_of(cache, page);
	unsigned int i;

	for (i = 0; set && i < set->count; i++) {
		if (set->tags[i].page == page)
			return take_out(set, &set->tags[i]);
	}
	return false;
}

bool lcp_compresso_cache_use(struct compresso_cache *cache, struct page *page, bool half)
{
	struct compresso_set *set = set_of(cache, page);
	bool hit = lcp_compresso_cache_drop(cache, page);

	if (!set)
		return false;
	memmove(set->tags + 1, set->tags, set->count++ * sizeof(*set->tags));
	set->tags[0] = (struct compresso_tag){ page, half ? 1 : 2 };
	set->halves += set->tags[0].halves;
	return hit;
}

struct page *lcp_compresso_cache_evict(struct compresso_cache *cache, const struct page *page)
{
	struct compresso_set *set = set_of(cache, page);

	if (!set || set->halves <= 2 * lcp_md_ways(cache->entries, set - cache->sets))
		return NULL;
	return take_out(set, &set->tags[set->count - 1]);
}
