/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Chooses a page's bases and shapes. The size of the object is known before any
 * of it is written, so a plan that loses to another encoding wastes little.
 */
#ifndef LCP_FORMAT_LCPX_BASES_PLAN_H
#define LCP_FORMAT_LCPX_BASES_PLAN_H

#include "bases.h"
#include "clusters.h"

/* Neighbouring clusters that have been merged, in the place of the lowest */
struct lcp_group {
	struct lcp_cluster words;
	u8 above, below;	/* the places of the next groups */
};

#define LCP_SHAPE_HASH_BITS	10

struct lcp_bases_plan {
	/* The result */
	unsigned int size;
	unsigned int wide_bytes;	/* in fields that save next to nothing */
	unsigned int recurring_bytes;	/* in fields of words that recur */
	unsigned int nr_bases, nr_shapes;
	u64 values[LCP_MAX_BASES];
	u8 widths[LCP_MAX_BASES], shifts[LCP_MAX_BASES];
	u32 shapes[LCP_MAX_SHAPES + 1];
	u8 entries[LCP_PAGE_LINES];
	u8 shape_of[LCP_PAGE_LINES];
	u32 tags[LCP_PAGE_LINES];

	/* The way there */
	u16 field_bits[LCP_PAGE_LINES];
	u8 tag_of[LCP_MAX_CLUSTERS + 1];	/* by cluster */
	u8 order[LCP_MAX_CLUSTERS];		/* clusters, lowest first */
	struct lcp_group groups[LCP_MAX_CLUSTERS + 1];
	u32 prices[LCP_MAX_CLUSTERS];		/* of merging a group with the next */
	u8 first_with_hash[1 << LCP_SHAPE_HASH_BITS];
	struct lcp_clusters clusters;
};

/* @lines has a bit for each line that is not zero, and is not zero itself. */
void lcp_bases_plan(enum lcp_simd simd, struct lcp_bases_plan *plan,
		    const u8 *page, u64 lines);

/* Writes plan->size bytes, and may write LCP_CODE_REACH more. */
void lcp_bases_encode(enum lcp_simd simd, const struct lcp_bases_plan *plan,
		      const u8 *page, u8 *object);

/* Each sets plan->tags and plan->field_bits. */
void lcp_tag_lines_avx2(struct lcp_bases_plan *plan, const u8 *cluster_of);
void lcp_tag_lines_avx512(struct lcp_bases_plan *plan, const u8 *cluster_of);

#endif /* LCP_FORMAT_LCPX_BASES_PLAN_H */
