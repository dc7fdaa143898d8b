// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "weave.h"

/* In words: a prime, so as to keep to no field of a record */
#define SAMPLE_STEP	17

/*
 * A plain field that reaches into both halves spans all of the low one. More
 * bases can make up for much of that, so at most this many bits are charged.
 */
#define MAX_GAP_BITS	8

/* Weaving costs time at every load, so it has to save a sixteenth. */
#define WORTH_WEAVING(plain_bits)	((plain_bits) * 15 / 16)

static __always_inline unsigned int distance_bits(u32 a, u32 b)
{
	u32 sign = (s32)(a - b) >> 31;

	return lcp_bit_length(((a - b) ^ sign) - sign);
}

bool lcp_weaving_helps(const u8 *page)
{
	unsigned int plain = 0, woven = 0, i;

	for (i = 0; i + 1 < LCP_PAGE_WORDS; i += SAMPLE_STEP) {
		const u8 *at = page + 8 * i;
		unsigned int low = distance_bits(lcp_get_le(at, 4), lcp_get_le(at + 8, 4));
		unsigned int high = distance_bits(lcp_get_le(at + 4, 4), lcp_get_le(at + 12, 4));

		plain += high + low + (high * low != 0) * lcp_min(32 - low, MAX_GAP_BITS);
		/* A woven field has two bits for each of the wider half. */
		woven += 2 * (low + high - lcp_min(low, high));
	}
	return woven < WORTH_WEAVING(plain);
}

static __always_inline void weave(bool undo, const u8 *from, u8 *to,
				  unsigned int lines)
{
	unsigned int i, n;

	for (i = 0; i < lines * LCP_LINE_SIZE; i += 8) {
		u64 word = lcp_get_le(from + i, 8);

#pragma GCC unroll 5
		for (n = 0; n < LCP_WEAVE_STEPS; n++) {
			unsigned int step = undo ? LCP_WEAVE_STEPS - 1 - n : n;
			u64 swap = (word ^ (word >> (16 >> step))) & lcp_weave_mask(step);

			word ^= swap ^ (swap << (16 >> step));
		}
		lcp_put_le(to + i, word, 8);
	}
}

void lcp_weave(enum lcp_simd simd, bool undo, const u8 *from, u8 *to,
	       unsigned int lines)
{
	if (lcp_has_avx2(simd))
		lcp_weave_avx2(undo, from, to, lines);
	else if (undo)
		weave(true, from, to, lines);
	else
		weave(false, from, to, lines);
}
