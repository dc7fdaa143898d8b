/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_MODEL_CACHE_LLC_H
#define LCP_MODEL_CACHE_LLC_H

#include "directory.h"
#include "model/memory/memory.h"
#include "plain_cache.h"

struct llc_stats {
	u64 accesses, misses, writebacks, bypasses;
	u64 evictions, dirty_evictions, multiple_evictions;
	u64 compressions, decompressions;
	u64 extra_lines, extra_lines_used;
	u64 prefetches, late_prefetches;
	u64 blocks_seen, segments_seen;	/* summed over accesses */

	/* By compressed size */
	u64 insertions[LCP_MAX_LINE_SIZE + 1];
	u64 reuses[LCP_MAX_LINE_SIZE + 1];
	u64 reuse_distance[LCP_MAX_LINE_SIZE + 1];
};

struct llc {
	struct directory dir;
	struct memory *memory;
	struct line_codec codec;
	unsigned int line_size;
	u64 latency;
	struct plain_cache streams;	/* for prefetches and hints, if any */
	u64 *arrival;		/* with prefetches: when each unused block comes */
	u32 uses;		/* for reuse distances; may wrap */
	u64 now;		/* for the write-backs of victims */
	bool has_filled;
	struct llc_stats stats;
};

int lcp_llc_init(struct llc *llc, struct memory *memory);
void lcp_llc_exit(struct llc *llc);

#define LCP_LLC_BYPASSED	UINT64_MAX

/* Returns the cycle at which the line is ready, or LCP_LLC_BYPASSED if it never left the core. */
u64 lcp_llc_read(struct llc *llc, u64 line, u8 *data, u64 now);
/* A whole line: a core's own store if @demand, or else a write-back */
void lcp_llc_write(struct llc *llc, u64 line, const u8 *data, bool demand, u64 now);

/* These are not accesses. The first returns NULL if the line is absent. */
u8 *lcp_llc_peek(const struct llc *llc, u64 line);
bool lcp_llc_is_dirty(const struct llc *llc, u64 line);
/* The line's bytes have been changed through lcp_llc_peek(). */
void lcp_llc_changed(struct llc *llc, u64 line, u64 now);
void lcp_llc_drop(struct llc *llc, u64 line);

/*
 * These two only have the host fetch what an access to @line will need. GCC drops a
 * call that has no other effect, unless it is inlined first.
 */
static __always_inline void lcp_host_prefetch_set(const struct llc *llc, u64 line)
{
	__builtin_prefetch(llc->dir.digests + lcp_set_of(line, llc->dir.sets) * llc->dir.tags);
}

/* Returns a guess at whether the line is present. */
static __always_inline bool lcp_host_prefetch_block(const struct llc *llc, u64 line)
{
	const struct directory *dir = &llc->dir;
	u32 slot = lcp_set_of(line, dir->sets) * dir->tags;
	u32 ways = lcp_span_equal(dir->digests + slot, dir->tags, lcp_digest_of(line));

	slot += ways ? __builtin_ctz(ways) : 0;
	__builtin_prefetch(dir->sizes + slot);
	__builtin_prefetch(dir->grades + slot);
	__builtin_prefetch(dir->blocks + slot);
	__builtin_prefetch(dir->data + (size_t)slot * llc->line_size);
	return ways;
}

static inline u64 lcp_llc_nominal_lines(const struct llc *llc)
{
	return llc->dir.sets * llc->dir.config->llc.ways;
}

void lcp_llc_report(const struct llc *llc, u64 instructions,
		    struct lcp_results *results);

#endif /* LCP_MODEL_CACHE_LLC_H */
