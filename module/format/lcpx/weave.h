/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Weaving interleaves the bits of a word's two halves, the low half's in the
 * even places. Two 32-bit numbers that each vary little become one 64-bit number
 * that varies little, which is what bases need.
 */
#ifndef LCP_FORMAT_LCPX_WEAVE_H
#define LCP_FORMAT_LCPX_WEAVE_H

#include "format/bytes.h"
#include "format/simd.h"

/* Step n swaps these bits with those 16 >> n above. In reverse, they unweave. */
#define LCP_WEAVE_STEPS	5

static __always_inline u64 lcp_weave_mask(unsigned int step)
{
	static const u64 masks[LCP_WEAVE_STEPS] = {
		0x00000000ffff0000, 0x0000ff000000ff00, 0x00f000f000f000f0,
		0x0c0c0c0c0c0c0c0c, 0x2222222222222222,
	};

	return masks[step];
}

/* Judges from a sample of neighbouring words. */
bool lcp_weaving_helps(const u8 *page);

/* @to may be @from. */
void lcp_weave(enum lcp_simd simd, bool undo, const u8 *from, u8 *to,
	       unsigned int lines);
void lcp_weave_avx2(bool undo, const u8 *from, u8 *to, unsigned int lines);

#endif /* LCP_FORMAT_LCPX_WEAVE_H */
