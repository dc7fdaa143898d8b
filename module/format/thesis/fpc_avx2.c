// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * FPC's pattern matching, eight words at a time.
 */
#include "format/intrinsics.h"
#include "fpc.h"

#if LCP_INTRINSICS

/* All ones in the words that each pattern could hold */
struct fits {
	__m256i zero, signed_4, signed_8, signed_16;
	__m256i high_half, two_bytes, equal_bytes;
};

static __always_inline __m256i splat(u32 word)
{
	return _mm256_set1_epi32(word);
}

static __always_inline __m256i none_set(__m256i words, u32 mask)
{
	return _mm256_cmpeq_epi32(words & splat(mask), _mm256_setzero_si256());
}

static __always_inline __m256i fits_signed(__m256i words, unsigned int bits)
{
	return none_set(_mm256_add_epi32(words, splat(1U << (bits - 1))),
			~0U << bits);
}

static __always_inline struct fits test_patterns(__m256i words)
{
	return (struct fits) {
		.zero = none_set(words, ~0U),
		.signed_4 = fits_signed(words, 4),
		.signed_8 = fits_signed(words, 8),
		.signed_16 = fits_signed(words, 16),
		.high_half = none_set(words, 0xffff),
		.two_bytes = none_set(_mm256_add_epi16(words, splat(0x00800080)),
				      0xff00ff00),
		.equal_bytes = none_set(words ^ _mm256_srli_epi32(words, 8),
					0x00ffffff),
	};
}

static __always_inline u32 word_mask(__m256i fit)
{
	return _mm256_movemask_ps((__m256)fit);
}

unsigned int lcp_fpc_bits_avx2(const u8 *line)
{
	__m256i saved = _mm256_setzero_si256();
	unsigned int half;
	u32 zeros = 0;
	__m128i sum;

#pragma GCC unroll 16
	for (half = 0; half < 2; half++) {
		struct fits fit = test_patterns(lcp_load256(line + 32 * half));
		__m256i in_8 = fit.signed_8 | fit.equal_bytes;
		__m256i in_16 = in_8 | fit.signed_16 | fit.high_half |
				fit.two_bytes;

		/* What each step down in size saves, in a byte of its own */
		saved = _mm256_add_epi8(saved, (in_16 & splat(16)) |
					(in_8 & splat(8 << 8)) |
					(fit.signed_4 & splat(4 << 16)) |
					(fit.zero & splat(7 << 24)));
		zeros |= word_mask(fit.zero) << 8 * half;
	}
	saved = _mm256_sad_epu8(saved, _mm256_setzero_si256());
	sum = _mm_add_epi64(_mm256_castsi256_si128(saved),
			    _mm256_extracti128_si256(saved, 1));
	return 8 * LCP_FPC_MAX_BYTES - (sum[0] + sum[1]) +
	       LCP_FPC_RUN_BITS * lcp_popcount(lcp_fpc_run_starts(zeros));
}

static __always_inline __m256i choose(__m256i where, __m256i yes, __m256i no)
{
	return _mm256_blendv_epi8(no, yes, where);
}

static __always_inline __m256i best_pattern(const struct fits *fit)
{
	__m256i best = splat(LCP_FPC_RAW);

	best = choose(fit->two_bytes, splat(LCP_FPC_TWO_BYTES), best);
	best = choose(fit->high_half, splat(LCP_FPC_HIGH_HALF), best);
	best = choose(fit->signed_16, splat(LCP_FPC_SIGNED_16), best);
	best = choose(fit->equal_bytes, splat(LCP_FPC_EQUAL_BYTES), best);
	best = choose(fit->signed_8, splat(LCP_FPC_SIGNED_8), best);
	best = choose(fit->signed_4, splat(LCP_FPC_SIGNED_4), best);
	return _mm256_andnot_si256(fit->zero, best);
}

static __always_inline __m256i payloads(__m256i words, __m256i pattern)
{
	/* By pattern: the bits kept in place, and those moved down, how far */
	__m256i kept = _mm256_setr_epi32(0, 0xf, 0xff, 0xffff, 0, 0xff, 0xff, -1);
	__m256i moved = _mm256_setr_epi32(0, 0, 0, 0, -0x10000, 0xff0000, 0, 0);
	__m256i shift = _mm256_setr_epi32(0, 0, 0, 0, 16, 8, 0, 0);

	kept = words & _mm256_permutevar8x32_epi32(kept, pattern);
	moved = words & _mm256_permutevar8x32_epi32(moved, pattern);
	shift = _mm256_permutevar8x32_epi32(shift, pattern);
	return kept | _mm256_srlv_epi32(moved, shift);
}

void lcp_fpc_match_avx2(const u8 *line, struct lcp_fpc_words *words)
{
	unsigned int i;

	words->zeros = 0;
#pragma GCC unroll 16
	for (i = 0; i < LCP_FPC_WORDS; i += 8) {
		__m256i half = lcp_load256(line + 4 * i);
		struct fits fit = test_patterns(half);
		__m256i pattern = best_pattern(&fit);

		lcp_store256(words->pattern + i, pattern);
		lcp_store256(words->payload + i, payloads(half, pattern));
		words->zeros |= word_mask(fit.zero) << i;
	}
}

#endif /* LCP_INTRINSICS */
