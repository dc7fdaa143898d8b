// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "plain_cache.h"

int lcp_plain_cache_init(struct plain_cache *cache, u32 lines, u32 ways,
			 u32 data_size)
{
	*cache = (struct plain_cache){
		.sets = lines / ways,
		.ways = ways,
		.data_size = data_size,
		.tags = calloc(lines, sizeof(*cache->tags)),
		.data = data_size ? calloc(lines, data_size) : NULL,
	};
	if (!cache->tags || (data_size && !cache->data))
		return -ENOMEM;
	while (lines)
		cache->tags[--lines].line = LCP_NO_LINE;
	return 0;
}

void lcp_plain_cache_exit(struct plain_cache *cache)
{
	free(cache->tags);
	free(cache->data);
}

u32 lcp_plain_cache_victim(const struct plain_cache *cache, u64 line)
{
	u32 first = lcp_set_of(line, cache->sets) * cache->ways;
	u64 oldest = cache->tags[first].state;
	u32 victim = first, slot;

	for (slot = first + 1; slot < first + cache->ways; slot++) {
		u64 use = cache->tags[slot].state;

		victim = use < oldest ? slot : victim;
		oldest = use < oldest ? use : oldest;
	}
	return victim;
}

void lcp_plain_cache_drop(struct plain_cache *cache, u32 slot)
{
	cache->tags[slot] = (struct plain_tag){ LCP_NO_LINE, 0 };
}
