/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What a block is worth to Minimal-Value Eviction, in a set or in a whole region.
 */
#ifndef LCP_MODEL_POLICY_MVE_H
#define LCP_MODEL_POLICY_MVE_H

#include "policy.h"

/*
 * The value p / s, times the largest s so that nothing is lost to rounding.
 * Sizes of 0-7, 8-15, 16-31, 32-63 and 64 bytes give s = 2, 4, 8, 16 and 32,
 * and 128 gives 64.
 */
static inline u32 lcp_mve_value(u32 priority, u32 size)
{
	return priority << (__builtin_clz(size | 4) - __builtin_clz(LCP_MAX_LINE_SIZE));
}

/* The least goes first: by value, and of equals the larger, which frees more. */
static inline u32 lcp_mve_order(u32 priority, u32 size)
{
	return lcp_mve_value(priority, size) << 8 | (LCP_MAX_LINE_SIZE - size);
}

#endif /* LCP_MODEL_POLICY_MVE_H */
