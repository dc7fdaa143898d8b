/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * An uncompressed LRU cache. It only keeps lines: its owner moves them.
 */
#ifndef LCP_MODEL_CACHE_PLAIN_CACHE_H
#define LCP_MODEL_CACHE_PLAIN_CACHE_H

#include "model/line.h"

#define PLAIN_DIRTY		1
#define PLAIN_SLOT_SHIFT	1

/* A set's tags are in order of use, latest first, and the empty ones last. Data stays put. */
struct plain_tag {
	u64 line;
	u64 state;		/* the slot of its data, and PLAIN_DIRTY */
};

struct plain_cache {
	u32 sets, ways;
	u32 data_size;		/* of a line; 0 keeps tags alone */
	struct plain_tag *tags;
	u8 *data;
};

int lcp_plain_cache_init(struct plain_cache *cache, u32 lines, u32 ways,
			 u32 data_size);
void lcp_plain_cache_exit(struct plain_cache *cache);

static inline struct plain_tag *lcp_plain_cache_set(const struct plain_cache *cache, u64 line)
{
	return cache->tags + lcp_set_of(line, cache->sets) * cache->ways;
}

/* The tag that holds @line, or else the one that it would take */
static inline struct plain_tag *lcp_plain_cache_search(const struct plain_cache *cache, u64 line)
{
	struct plain_tag *tag = lcp_plain_cache_set(cache, line), *last = tag + cache->ways - 1;

	while (tag < last && tag->line != line)
		tag++;
	return tag;
}

/* The state of a @tag that @line has searched for, once it has been used */
static inline u64 lcp_state_after_use(struct plain_tag tag, u64 line, bool writes)
{
	u64 cleaned = tag.line != line ? PLAIN_DIRTY : 0;

	return (tag.state & ~cleaned) | (writes ? PLAIN_DIRTY : 0);
}

/* Gives @line the @tag that its search found, and moves that to the front. */
static inline void lcp_plain_cache_use(const struct plain_cache *cache, struct plain_tag *tag,
				       u64 line, bool writes)
{
	struct plain_tag used = { line, lcp_state_after_use(*tag, line, writes) };
	struct plain_tag *at = lcp_plain_cache_set(cache, line);

	for (; at <= tag; at++) {
		struct plain_tag next = *at;

		*at = used;
		used = next;
	}
}

/* If the cache holds it */
void lcp_plain_cache_drop(struct plain_cache *cache, u64 line);

/* The line that @tag holds if it is dirty, or else LCP_NO_LINE */
static inline u64 lcp_dirty_line(const struct plain_tag *tag)
{
	return tag->line | ((tag->state & PLAIN_DIRTY) - 1);
}

/* It stays where it is when the tag moves. */
static inline u8 *lcp_plain_cache_data(const struct plain_cache *cache, u64 state)
{
	return cache->data + (state >> PLAIN_SLOT_SHIFT) * cache->data_size;
}

#endif /* LCP_MODEL_CACHE_PLAIN_CACHE_H */
