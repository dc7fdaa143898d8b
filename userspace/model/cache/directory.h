/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The tag store of a compressed cache: which blocks it holds, and how many
 * segments they take. Segments come from a pool, which is one set's share of
 * the data store or, under a global policy, a whole region's. Blocks are taken
 * to be compacted, so any free segments of a pool will do.
 */
#ifndef LCP_MODEL_CACHE_DIRECTORY_H
#define LCP_MODEL_CACHE_DIRECTORY_H

#include "model/host.h"
#include "model/line.h"

struct policy_ops;

struct block {
	u64 line;		/* LCP_NO_LINE if there is none */
	u32 last_use;		/* the owner's */
	bool unused;		/* fetched early, and not yet asked for */
};

/* A slot is the index of a tag: set * @tags + way. */
struct directory {
	const struct lcp_config *config;
	const struct policy_ops *policy;
	void *state;			/* the policy's */
	struct lcp_error *failure;

	u32 sets, tags;
	u32 regions;			/* 0 if each set is a pool */
	u32 pool_segments;
	u32 segment_shift;
	/*
	 * By slot, and all in one table. They are apart so that a search of a set reads
	 * little. Those of bytes may be read up to LCP_SPAN too far.
	 */
	struct block *blocks;
	u8 *digests;			/* of the lines; 0 where there is none */
	u8 *sizes;			/* compressed, in bytes */
	u64 *ranks;			/* the policy's; UINT64_MAX where there is no block */
	u8 *grades;			/* likewise, but 0 there */
	bool *dirty;			/* the owner's */
	u8 *data;			/* the owner's */
	size_t table_size;

	u32 *pool_used;
	u64 nr_blocks, nr_segments;
	u64 evictions;
	u64 unobserved;			/* demand accesses that the policy need not see */
	u32 audits;

	/* Optional: called for each victim, before it goes */
	void (*evicting)(struct directory *dir, u32 slot);
};

/* Visits the slots of @set that hold a block. */
#define lcp_for_each_block(slot, dir, set)				\
	for ((slot) = (set) * (dir)->tags;				\
	     (slot) < ((set) + 1) * (dir)->tags; (slot)++)		\
		if ((dir)->blocks[slot].line != LCP_NO_LINE)

/* Each slot has @data_size bytes of data. */
int lcp_directory_init(struct directory *dir, const struct lcp_config *config,
		       const struct policy_ops *policy, u32 sets, u32 data_size,
		       struct lcp_error *failure);
void lcp_directory_exit(struct directory *dir);

static inline u8 lcp_digest_of(u64 line)
{
	u8 digest = line * LCP_HASH_FACTOR >> 56;

	return digest + !digest;
}

/* LCP_NO_SLOT if @set does not hold @line */
static inline u32 lcp_directory_find(const struct directory *dir, u32 set, u64 line)
{
	u32 at = set * dir->tags, end = at + dir->tags, way;

	do {
		u32 likely_ways = lcp_span_equal(dir->digests + at, end - at, lcp_digest_of(line));

		lcp_take_each_bit(way, likely_ways) {
			if (likely(dir->blocks[at + way].line == line))
				return at + way;
		}
	} while ((at += LCP_SPAN) < end);
	return LCP_NO_SLOT;
}

/* The first slot of @set that has @value in @bytes, or LCP_NO_SLOT */
static inline u32 lcp_directory_first(const struct directory *dir, u32 set, const u8 *bytes,
				      u8 value)
{
	u32 at = set * dir->tags, end = at + dir->tags;

	do {
		u32 ways = lcp_span_equal(bytes + at, end - at, value);

		if (ways)
			return at + __builtin_ctz(ways);
	} while ((at += LCP_SPAN) < end);
	return LCP_NO_SLOT;
}

/*
 * Regions duel, so each must see a fair sample of the pages and of the offsets
 * within them. Any eight aligned sets lie in eight regions.
 */
static inline u32 lcp_directory_pool(const struct directory *dir, u32 set)
{
	return dir->regions ? (set + set / 8 + set / 64) & (dir->regions - 1) : set;
}

static inline u32 lcp_directory_segments(const struct directory *dir, u32 size)
{
	return ((size - 1) >> dir->segment_shift) + 1;
}

/* These two evict as many other blocks as it takes. */
u32 lcp_directory_insert(struct directory *dir, u32 set, u64 line, u32 size);
void lcp_directory_resize(struct directory *dir, u32 set, u32 slot, u32 size);
void lcp_directory_remove(struct directory *dir, u32 slot);
/* Between directories of like sets, under local policies */
void lcp_directory_copy_set(struct directory *to, u32 to_set,
			    const struct directory *from, u32 from_set);

/* Is @set, and the pool that it draws on, rightly counted and within bounds? */
bool lcp_directory_audit(struct directory *dir, u32 set);

#endif /* LCP_MODEL_CACHE_DIRECTORY_H */
