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
	while (lines--)
		cache->tags[lines] = (struct plain_tag){ LCP_NO_LINE, lines << PLAIN_SLOT_SHIFT };
	return 0;
}

void lcp_plain_cache_exit(struct plain_cache *cache)
{
	free(cache->tags);
	free(cache->data);
}

void lcp_plain_cache_drop(struct plain_cache *cache, u64 line)
{
	struct plain_tag *last = lcp_plain_cache_set(cache, line) + cache->ways - 1;
	struct plain_tag *tag = lcp_plain_cache_search(cache, line);
	u64 state = tag->state;

	if (tag->line != line)
		return;
	memmove(tag, tag + 1, (last - tag) * sizeof(*tag));
	*last = (struct plain_tag){ LCP_NO_LINE, state & ~(u64)PLAIN_DIRTY };
}
