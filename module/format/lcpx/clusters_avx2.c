// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Sweeps all the words once for each cluster, as clusters_avx512.c does. AVX2
 * has no 64-bit minimum, so words are split into halves. Those of one cluster
 * differ only in the low half, in every sieve but the last.
 */
#include "clusters.h"
#include "format/intrinsics.h"

#if LCP_INTRINSICS

/* Writes four words' room at the end of the @left that are kept so far. */
static __always_inline unsigned int keep(u64 *words, unsigned int left,
					 __m256i four, unsigned int which)
{
	/* For each set of words, the numbers of their halves */
	static const u64 picks[16] = {
		0, 0x0100, 0x0302, 0x03020100,
		0x0504, 0x05040100, 0x05040302, 0x050403020100,
		0x0706, 0x07060100, 0x07060302, 0x070603020100,
		0x07060504, 0x070605040100, 0x070605040302, 0x0706050403020100,
	};
	__m256i from = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(picks[which]));

	lcp_store256(words + left, _mm256_permutevar8x32_epi32(four, from));
	return left + lcp_popcount(which);
}

unsigned int lcp_drop_zeros_avx2(struct lcp_clusters *clusters, const u8 *page)
{
	unsigned int left = 0, i;

#pragma GCC unroll 4
	for (i = 0; i < LCP_PAGE_WORDS; i += 4) {
		__m256i words = lcp_load256(page + 8 * i);
		__m256i is_zero = _mm256_cmpeq_epi64(words, _mm256_setzero_si256());
		u32 zeros = _mm256_movemask_pd(_mm256_castsi256_pd(is_zero));

		left = keep(clusters->words, left, words, zeros ^ 15);
		/* Gives each of the four bits a byte. */
		lcp_put_le(clusters->taken[LCP_SIEVE_ZERO] + i,
			   (zeros * 0x204081 & 0x01010101) * LCP_ZERO_CLUSTER, 4);
	}
	return left;
}

/* The hashes of eight keys, which need only the top half of each product */
static __always_inline __m128i hash_keys(__m256i low, __m256i high)
{
	const __m256i factor_low = _mm256_set1_epi32((u32)LCP_HASH_FACTOR);
	const __m256i factor_high = _mm256_set1_epi32(LCP_HASH_FACTOR >> 32);
	__m256i even = _mm256_mul_epu32(low, factor_low);
	__m256i odd = _mm256_mul_epu32(_mm256_srli_epi64(low, 32), factor_low);
	__m256i top = _mm256_blend_epi32(_mm256_srli_epi64(even, 32), odd, 0xaa);

	top = _mm256_add_epi32(top, _mm256_mullo_epi32(low, factor_high));
	top = _mm256_add_epi32(top, _mm256_mullo_epi32(high, factor_low));
	top = _mm256_srli_epi32(top, 32 - LCP_SIEVE_HASH_BITS);
	return _mm_packus_epi32(_mm256_castsi256_si128(top),
				_mm256_extracti128_si256(top, 1));
}

/* Also splits the words, padded with copies of the first. */
void lcp_hash_words_avx2(struct lcp_clusters *clusters, enum lcp_sieve sieve,
			 unsigned int count)
{
	const __m256i apart = _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7);
	const __m256i down = _mm256_set1_epi32(lcp_sieve_shift(sieve));
	const __m256i up = _mm256_set1_epi32(32 - lcp_sieve_shift(sieve));
	__m256i padding = _mm256_set1_epi64x(clusters->words[0]);
	unsigned int i;

	for (i = 0; i < 32; i += 4)
		lcp_store256(clusters->words + count + i, padding);
	for (i = 0; i < DIV_ROUND_UP(count, 32) * 32; i += 8) {
		__m256i a = _mm256_permutevar8x32_epi32(lcp_load256(clusters->words + i), apart);
		__m256i b = _mm256_permutevar8x32_epi32(lcp_load256(clusters->words + i + 4),
							apart);
		__m256i low = _mm256_permute2x128_si256(a, b, 0x20);
		__m256i high = _mm256_permute2x128_si256(a, b, 0x31);

		lcp_store256(clusters->lows + i, low);
		lcp_store256(clusters->highs + i, high);
		low = _mm256_or_si256(_mm256_srlv_epi32(low, down), _mm256_sllv_epi32(high, up));
		_mm_storeu_si128((void *)(clusters->hashes + i),
				 hash_keys(low, _mm256_srlv_epi32(high, down)));
	}
}

/* All but the first are of low halves. */
struct sweep {
	__m256i founder_high, founder;
	__m256i least, most, varying;
};

/* Of the eight words from @first on, takes those that have the founder's key. */
static __always_inline __m256i take_eight(struct sweep *s,
					  const struct lcp_clusters *clusters,
					  enum lcp_sieve sieve, size_t first)
{
	__m256i found = _mm256_cmpeq_epi32(lcp_load256(clusters->highs + first),
					   s->founder_high);
	__m256i low = lcp_load256(clusters->lows + first);
	__m256i differing = _mm256_xor_si256(low, s->founder);

	if (sieve == LCP_SIEVE_EQUAL)
		return _mm256_and_si256(found, _mm256_cmpeq_epi32(low, s->founder));
	if (sieve == LCP_SIEVE_NEAR) {
		low = _mm256_srli_epi32(differing, lcp_sieve_shift(LCP_SIEVE_NEAR));
		found = _mm256_and_si256(found, _mm256_cmpeq_epi32(low, _mm256_setzero_si256()));
	}
	/* The other words become the founder, which widens nothing. */
	differing = _mm256_and_si256(differing, found);
	low = _mm256_xor_si256(differing, s->founder);
	s->least = _mm256_min_epu32(s->least, low);
	s->most = _mm256_max_epu32(s->most, low);
	s->varying = _mm256_or_si256(s->varying, differing);
	return found;
}

/* The same for 32 words, with a byte for each */
static __always_inline __m256i take_32(struct sweep *s,
				       const struct lcp_clusters *clusters,
				       enum lcp_sieve sieve, size_t first)
{
	__m256i found[4];
	size_t i;

#pragma GCC unroll 4
	for (i = 0; i < 4; i++)
		found[i] = take_eight(s, clusters, sieve, first + 8 * i);
	found[0] = _mm256_packs_epi16(_mm256_packs_epi32(found[0], found[1]),
				      _mm256_packs_epi32(found[2], found[3]));
	return _mm256_permutevar8x32_epi32(found[0], _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
}

/* Brings what the eight lanes have seen into the first. */
static __always_inline void join_lanes(struct sweep *s)
{
	unsigned int step;

#pragma GCC unroll 3
	for (step = 4; step; step /= 2) {
		__m256i other = _mm256_setr_epi32(step, 1 + step, 2 + step, 3 + step, 0, 0, 0, 0);

		s->least = _mm256_min_epu32(s->least, _mm256_permutevar8x32_epi32(s->least, other));
		s->most = _mm256_max_epu32(s->most, _mm256_permutevar8x32_epi32(s->most, other));
		s->varying = _mm256_or_si256(s->varying,
					     _mm256_permutevar8x32_epi32(s->varying, other));
	}
}

static __always_inline void sweep(struct lcp_clusters *clusters,
				  enum lcp_sieve sieve, unsigned int count,
				  unsigned int id)
{
	struct lcp_cluster *cluster = &clusters->each[id];
	u64 high = cluster->low >> 32;
	__m256i founder = _mm256_set1_epi32(cluster->low), ids = _mm256_set1_epi8(id);
	struct sweep s = {
		_mm256_set1_epi32(high), founder, founder, founder, _mm256_setzero_si256()
	};
	unsigned int total = 0;
	u64 last = 0;
	size_t i;

	for (i = 0; i < count; i += 32) {
		u8 *taken = clusters->taken[sieve] + i;
		__m256i found = take_32(&s, clusters, sieve, i);

		lcp_store256(taken, _mm256_or_si256(lcp_load256(taken),
						    _mm256_and_si256(found, ids)));
		last = (u32)_mm256_movemask_epi8(found);
		total += lcp_popcount(last);
	}
	cluster->count = total - lcp_popcount(last >> (count + 32 - i));
	if (sieve == LCP_SIEVE_EQUAL)
		return;
	join_lanes(&s);
	cluster->low = high << 32 | (u32)_mm256_cvtsi256_si32(s.least);
	cluster->high = high << 32 | (u32)_mm256_cvtsi256_si32(s.most);
	cluster->varying = (u32)_mm256_cvtsi256_si32(s.varying);
}

unsigned int lcp_take_words_avx2(struct lcp_clusters *clusters,
				 enum lcp_sieve sieve, unsigned int count,
				 unsigned int first)
{
	u8 *taken = clusters->taken[sieve];
	unsigned int left = 0, id, i, j;

	for (i = 0; i < LCP_PAGE_WORDS; i += 32)
		lcp_store256(taken + i, _mm256_setzero_si256());
	for (id = first; id <= clusters->count; id++) {
		if (sieve == LCP_SIEVE_EQUAL)
			sweep(clusters, LCP_SIEVE_EQUAL, count, id);
		else if (sieve == LCP_SIEVE_NEAR)
			sweep(clusters, LCP_SIEVE_NEAR, count, id);
		else
			sweep(clusters, LCP_SIEVE_FAR, count, id);
	}
	for (i = 0; i < count; i += 32) {
		__m256i is_gap = _mm256_cmpeq_epi8(lcp_load256(taken + i), _mm256_setzero_si256());
		u32 gaps = _bzhi_u32(_mm256_movemask_epi8(is_gap), lcp_min(count - i, 32));

#pragma GCC unroll 8
		for (j = 0; j < 32; j += 4)
			left = keep(clusters->words, left,
				    lcp_load256(clusters->words + i + j), gaps >> j & 15);
	}
	return left;
}

void lcp_fill_gaps_avx2(u8 *taken, const u8 *later, unsigned int count)
{
	unsigned int i;

	for (i = 0; i < count; i += 16) {
		__m128i ids = lcp_load128(taken + i);
		__m128i gaps = _mm_cmpeq_epi8(ids, _mm_setzero_si128());
		/* Minus the gaps so far; its complement is a gap's place in @later. */
		__m128i sums = _mm_add_epi8(gaps, _mm_slli_si128(gaps, 1));

		sums = _mm_add_epi8(sums, _mm_slli_si128(sums, 2));
		sums = _mm_add_epi8(sums, _mm_slli_si128(sums, 4));
		sums = _mm_add_epi8(sums, _mm_slli_si128(sums, 8));
		sums = _mm_shuffle_epi8(lcp_load128(later), _mm_xor_si128(sums, gaps));
		_mm_storeu_si128((void *)(taken + i), _mm_or_si128(ids, _mm_and_si128(sums, gaps)));
		later += lcp_popcount(_mm_movemask_epi8(gaps));
	}
}

#endif
