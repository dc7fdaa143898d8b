// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "format/intrinsics.h"
#include "weave.h"

#if LCP_INTRINSICS

/* The steps that move whole bytes, which one shuffle does */
#define BYTE_STEPS	2

static __always_inline __m256i move_bytes(__m256i words, u64 order)
{
	return _mm256_shuffle_epi8(words, _mm256_setr_epi64x(order, order + 8 * LCP_EACH_BYTE,
							     order, order + 8 * LCP_EACH_BYTE));
}

static __always_inline __m256i move_bits(__m256i words, bool undo)
{
	unsigned int n;

#pragma GCC unroll 3
	for (n = BYTE_STEPS; n < LCP_WEAVE_STEPS; n++) {
		unsigned int step = undo ? LCP_WEAVE_STEPS + BYTE_STEPS - 1 - n : n;
		__m256i swap = _mm256_xor_si256(words, _mm256_srli_epi64(words, 16 >> step));

		swap = _mm256_and_si256(swap, _mm256_set1_epi64x(lcp_weave_mask(step)));
		words = _mm256_xor_si256(_mm256_xor_si256(words, swap),
					 _mm256_slli_epi64(swap, 16 >> step));
	}
	return words;
}

void lcp_weave_avx2(bool undo, const u8 *from, u8 *to, unsigned int lines)
{
	unsigned int i;

	for (i = 0; i < lines * LCP_LINE_SIZE; i += 32) {
		__m256i words = lcp_load256(from + i);

		if (undo)
			words = move_bytes(move_bits(words, true), 0x0705030106040200);
		else
			words = move_bits(move_bytes(words, 0x0703060205010400), false);
		lcp_store256(to + i, words);
	}
}

#endif
