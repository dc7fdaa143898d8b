// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Where clusters.c looks up each word's cluster, this sweeps all the words once
 * for each cluster.
 */
#include "clusters.h"
#include "format/intrinsics.h"

#if LCP_INTRINSICS

/* Writes eight words' room at the end of the @left that are kept so far. */
static __always_inline unsigned int keep(u64 *words, unsigned int left,
					 __m512i eight, u8 which)
{
	_mm512_storeu_si512(words + left, _mm512_maskz_compress_epi64(which, eight));
	return left + lcp_popcount(which);
}

unsigned int lcp_drop_zeros_avx512(struct lcp_clusters *clusters, const u8 *page)
{
	unsigned int left = 0, i, j;

	for (i = 0; i < LCP_PAGE_WORDS; i += 64) {
		u64 kept = 0;

#pragma GCC unroll 8
		for (j = 0; j < 64; j += 8) {
			__m512i words = _mm512_loadu_si512(page + 8 * (i + j));
			u8 nonzero = _mm512_test_epi64_mask(words, words);

			left = keep(clusters->words, left, words, nonzero);
			kept |= (u64)nonzero << j;
		}
		_mm512_storeu_si512(clusters->taken[LCP_SIEVE_ZERO] + i,
				    _mm512_maskz_set1_epi8(~kept, LCP_ZERO_CLUSTER));
	}
	return left;
}

static __always_inline __m512i magnitudes(__m512i words)
{
	__m512i keys = _mm512_slli_epi64(_mm512_srli_epi64(_mm512_lzcnt_epi64(words), 3), 1);
	u8 top_half = _mm512_testn_epi64_mask(words, _mm512_set1_epi64(~0U));

	return _mm512_mask_add_epi64(keys, top_half, keys, _mm512_set1_epi64(1));
}

/* Also pads the words with copies of the first, which widen no cluster. */
void lcp_hash_words_avx512(struct lcp_clusters *clusters, enum lcp_sieve sieve,
			   unsigned int count)
{
	const __m512i shift = _mm512_set1_epi64(lcp_sieve_shift(sieve));
	const __m512i factor = _mm512_set1_epi64(LCP_HASH_FACTOR);
	__m512i words = _mm512_set1_epi64(clusters->words[0]), keys;
	unsigned int i;

	for (i = 0; i < 32; i += 8)
		_mm512_storeu_si512(clusters->words + count + i, words);
	for (i = 0; i < count; i += 8) {
		words = _mm512_loadu_si512(clusters->words + i);
		if (sieve == LCP_SIEVE_MAGNITUDE) {
			keys = magnitudes(words);
		} else {
			keys = _mm512_mullo_epi64(_mm512_srlv_epi64(words, shift), factor);
			keys = _mm512_srli_epi64(keys, 64 - LCP_SIEVE_HASH_BITS);
		}
		_mm_storeu_si128((void *)(clusters->hashes + i),
				 _mm512_cvtepi64_epi16(keys));
	}
}

struct sweep {
	__m512i founder, key_bits;
	__m512i low, high, varying;
};

/* Of 32 words, takes those that are @offered and have the founder's key. */
static __always_inline u32 take_from(struct sweep *s, const u64 *from, bool equal,
				     u32 offered)
{
	__mmask8 found[4];
	unsigned int i;

#pragma GCC unroll 4
	for (i = 0; i < 4; i++) {
		__m512i words = _mm512_loadu_si512(from + 8 * i);
		__m512i differing = _mm512_xor_si512(words, s->founder);

		if (equal) {
			found[i] = _mm512_cmpeq_epi64_mask(words, s->founder);
			continue;
		}
		found[i] = _mm512_mask_testn_epi64_mask(offered >> 8 * i, differing,
							s->key_bits);
		s->low = _mm512_mask_min_epu64(s->low, found[i], s->low, words);
		s->high = _mm512_mask_max_epu64(s->high, found[i], s->high, words);
		s->varying = _mm512_mask_or_epi64(s->varying, found[i], s->varying,
						  differing);
	}
	return _mm512_kunpackw(_mm512_kunpackb(found[3], found[2]),
			       _mm512_kunpackb(found[1], found[0]));
}

static __always_inline void sweep(struct lcp_clusters *clusters,
				  enum lcp_sieve sieve, unsigned int count,
				  unsigned int id, u64 key_bits)
{
	struct lcp_cluster *cluster = &clusters->each[id];
	__m512i founder = _mm512_set1_epi64(cluster->low);
	struct sweep s = {
		founder, _mm512_set1_epi64(key_bits), founder, founder,
		_mm512_setzero_si512()
	};
	unsigned int total = 0, found = 0, i;

	for (i = 0; i < count; i += 32) {
		u8 *taken = clusters->taken[sieve] + i;

		found = ~0U;
		if (sieve == LCP_SIEVE_MAGNITUDE) {
			u16 key = lcp_sieve_key(sieve, cluster->low);

			found = _mm512_cmpeq_epi16_mask(_mm512_loadu_si512(clusters->hashes + i),
							_mm512_set1_epi16(key));
			found = _bzhi_u32(found, lcp_min(count - i, 32));
		}
		found = take_from(&s, clusters->words + i, sieve == LCP_SIEVE_EQUAL,
				  found);
		lcp_store256(taken, _mm256_mask_set1_epi8(lcp_load256(taken), found, id));
		total += lcp_popcount(found);
	}
	cluster->count = total - lcp_popcount((u64)found >> (count + 32 - i));
	if (sieve == LCP_SIEVE_EQUAL)
		return;
	cluster->low = _mm512_reduce_min_epu64(s.low);
	cluster->high = _mm512_reduce_max_epu64(s.high);
	cluster->varying = _mm512_reduce_or_epi64(s.varying);
}

unsigned int lcp_take_words_avx512(struct lcp_clusters *clusters,
				   enum lcp_sieve sieve, unsigned int count,
				   unsigned int first)
{
	u8 *taken = clusters->taken[sieve];
	unsigned int left = 0, id, i, j;

	for (i = 0; i < LCP_PAGE_WORDS; i += 64)
		_mm512_storeu_si512(taken + i, _mm512_setzero_si512());
	for (id = first; id <= clusters->count; id++) {
		if (sieve == LCP_SIEVE_EQUAL)
			sweep(clusters, LCP_SIEVE_EQUAL, count, id, ~0ULL);
		else if (sieve == LCP_SIEVE_NEAR)
			sweep(clusters, LCP_SIEVE_NEAR, count, id,
			      ~0ULL << lcp_sieve_shift(LCP_SIEVE_NEAR));
		else if (sieve == LCP_SIEVE_FAR)
			sweep(clusters, LCP_SIEVE_FAR, count, id,
			      ~0ULL << lcp_sieve_shift(LCP_SIEVE_FAR));
		else
			sweep(clusters, LCP_SIEVE_MAGNITUDE, count, id, 0);
	}
	for (i = 0; i < count && sieve != LCP_SIEVE_MAGNITUDE; i += 32) {
		__m256i ids = lcp_load256(taken + i);
		u32 gaps = _bzhi_u32(_mm256_testn_epi8_mask(ids, ids),
				     lcp_min(count - i, 32));

#pragma GCC unroll 4
		for (j = 0; j < 32; j += 8)
			left = keep(clusters->words, left,
				    _mm512_loadu_si512(clusters->words + i + j), gaps >> j);
	}
	return left;
}

void lcp_fill_gaps_avx512(u8 *taken, const u8 *later, unsigned int count)
{
	unsigned int i;

	for (i = 0; i < count; i += 64) {
		__m512i ids = _mm512_loadu_si512(taken + i);
		u64 gaps = _mm512_testn_epi8_mask(ids, ids);

		_mm512_storeu_si512(taken + i,
				    _mm512_mask_expand_epi8(ids, gaps,
							    _mm512_loadu_si512(later)));
		later += lcp_popcount(gaps);
	}
}

#endif
