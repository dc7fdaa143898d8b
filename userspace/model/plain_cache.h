/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * An uncompressed LRU cache. It only keeps lines: its owner moves them.
 */
#ifndef LCP_MODEL_PLAIN_CACHE_H
#define LCP_MODEL_PLAIN_CACHE_H

#include "line.h"

#define PLAIN_DIRTY	1
#define PLAIN_ONE_USE	2

struct plain_tag {
	u64 line;
	u64 state;		/* @uses at its last use, and PLAIN_DIRTY; 0 if empty */
};

struct plain_cache {
	u32 sets, ways;
	u32 data_size;		/* of a line; 0 keeps tags alone */
	u64 uses;		/* in steps of PLAIN_ONE_USE */
	struct plain_tag *tags;
	u8 *data;
};

int lcp_plain_cache_init(struct plain_cache *cache, u32 lines, u32 ways,
			 u32 data_size);
void lcp_plain_cache_exit(struct plain_cache *cache);

/* The slot that @line would take */
u32 lcp_plain_cache_victim(const struct plain_cache *cache, u64 line);
void lcp_plain_cache_drop(struct plain_cache *cache, u32 slot);

/* The way cannot be predicted, so reading them all is quicker than a branch. */
static inline u32 lcp_plain_cache_find(const struct plain_cache *cache, u64 line)
{
	u32 first = lcp_set_of(line, cache->sets) * cache->ways;
	u32 found = LCP_NO_SLOT, slot;

	for (slot = first; slot < first + cache->ways; slot++)
		found = cache->tags[slot].line == line ? slot : found;
	return found;
}

static inline void lcp_plain_cache_use(struct plain_cache *cache, u32 slot, bool writes)
{
	cache->uses += PLAIN_ONE_USE;
	cache->tags[slot].state = cache->uses | (cache->tags[slot].state & PLAIN_DIRTY) | writes;
}

static inline void lcp_plain_cache_fill(struct plain_cache *cache, u32 slot,
					u64 line)
{
	cache->tags[slot] = (struct plain_tag){ line, 0 };
	lcp_plain_cache_use(cache, slot, false);
}

/* The line that @tag holds if it is dirty, or else LCP_NO_LINE */
static inline u64 lcp_dirty_line(const struct plain_tag *tag)
{
	return tag->line | ((tag->state & PLAIN_DIRTY) - 1);
}

static inline u8 *lcp_plain_cache_data(const struct plain_cache *cache, u32 slot)
{
	return cache->data + (size_t)slot * cache->data_size;
}

#endif /* LCP_MODEL_PLAIN_CACHE_H */
