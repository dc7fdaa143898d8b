// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "clusters.h"

#define MAGNITUDES	16

/* Returns how many words are left. */
static unsigned int drop_zeros(struct lcp_clusters *clusters, const u8 *page)
{
	unsigned int left = 0, i;

#pragma GCC unroll 4
	for (i = 0; i < LCP_PAGE_WORDS; i++) {
		u64 word = lcp_get_le(page + 8 * i, 8);

		clusters->taken[LCP_SIEVE_ZERO][i] = word ? 0 : LCP_ZERO_CLUSTER;
		clusters->words[left] = word;
		left += !!word;
	}
	return left;
}

static __always_inline void hash_words(struct lcp_clusters *clusters,
				       enum lcp_sieve sieve, unsigned int count)
{
	unsigned int i;

#pragma GCC unroll 4
	for (i = 0; i < count; i++) {
		u64 key = lcp_sieve_key(sieve, clusters->words[i]);

		clusters->hashes[i] = sieve == LCP_SIEVE_MAGNITUDE ? key :
				      lcp_hash(key, LCP_SIEVE_HASH_BITS);
	}
}

/* A new cluster holds its founder, but does not count it yet. */
static void found_clusters(struct lcp_clusters *clusters, bool last,
			   unsigned int count)
{
	unsigned int room = LCP_MAX_CLUSTERS - (last ? 0 : MAGNITUDES) - clusters->count;
	u16 quorum = last ? 1 : LCP_CLUSTER_QUORUM;
	size_t found = 0, i;

	memset(clusters->tallies, 0,
	       last ? MAGNITUDES * sizeof(u16) : sizeof(clusters->tallies));
#pragma GCC unroll 4
	for (i = 0; i < count; i++) {
		if (unlikely(++clusters->tallies[clusters->hashes[i]] == quorum))
			clusters->founders[found++] = i;
	}
	for (i = 0; i < lcp_min(found, room); i++) {
		u64 word = clusters->words[clusters->founders[i]];

		clusters->each[++clusters->count] =
			(struct lcp_cluster){ .low = word, .high = word };
	}
}

/* Offers the words to the clusters from @first on. Returns how many are left. */
static __always_inline unsigned int take_words(struct lcp_clusters *clusters,
					       enum lcp_sieve sieve,
					       unsigned int count,
					       unsigned int first)
{
	size_t left = 0, i;

	memset(clusters->owners, 0, sizeof(clusters->owners));
	for (i = first; i <= clusters->count; i++)
		clusters->owners[clusters->hashes[clusters->founders[i - first]]] = i;

	/* Cluster 0 takes the words that are left, which saves a branch. */
	for (i = 0; i < count; i++) {
		unsigned int id = clusters->owners[clusters->hashes[i]];
		u64 word = clusters->words[i];
		struct lcp_cluster *cluster;

		if (sieve != LCP_SIEVE_MAGNITUDE)
			id &= -!lcp_sieve_key(sieve, word ^ clusters->each[id].low);
		cluster = &clusters->each[id];
		cluster->count++;
		if (sieve != LCP_SIEVE_EQUAL) {
			cluster->varying |= word ^ cluster->low;
			cluster->low = word < cluster->low ? word : cluster->low;
			cluster->high = word > cluster->high ? word : cluster->high;
		}
		clusters->taken[sieve][i] = id;
		clusters->words[left] = word;
		left += !id;
	}
	return left;
}

static __always_inline unsigned int sift(enum lcp_simd simd,
					 struct lcp_clusters *clusters,
					 enum lcp_sieve sieve, unsigned int count)
{
	unsigned int first = clusters->count + 1;
	bool last = sieve == LCP_SIEVE_MAGNITUDE;

	if (!count)
		return 0;
	if (lcp_has_avx512(simd))
		lcp_hash_words_avx512(clusters, sieve, count);
	else if (lcp_has_avx2(simd) && !last)
		lcp_hash_words_avx2(clusters, sieve, count);
	else
		hash_words(clusters, sieve, count);
	found_clusters(clusters, last, count);
	if (lcp_has_avx512(simd))
		return lcp_take_words_avx512(clusters, sieve, count, first);
	if (lcp_has_avx2(simd) && !last)
		return lcp_take_words_avx2(clusters, sieve, count, first);
	return take_words(clusters, sieve, count, first);
}

/* Gives the words that fell through a sieve the clusters that they found later. */
static void fill_gaps(u8 *taken, const u8 *later, unsigned int count)
{
	unsigned int i;

#pragma GCC unroll 4
	for (i = 0; i < count; i++) {
		size_t gap = !taken[i];

		taken[i] |= *later & -gap;
		later += gap;
	}
}

const u8 *lcp_find_clusters(enum lcp_simd simd, struct lcp_clusters *clusters,
			    const u8 *page, u64 lines)
{
	unsigned int reached[LCP_NR_SIEVES + 1] = { LCP_PAGE_WORDS }, zeros, i;

	if (lcp_has_avx512(simd))
		reached[LCP_SIEVE_EQUAL] = lcp_drop_zeros_avx512(clusters, page);
	else if (lcp_has_avx2(simd))
		reached[LCP_SIEVE_EQUAL] = lcp_drop_zeros_avx2(clusters, page);
	else
		reached[LCP_SIEVE_EQUAL] = drop_zeros(clusters, page);
	zeros = lcp_popcount(lines) * LCP_LINE_WORDS - reached[LCP_SIEVE_EQUAL];
	clusters->each[LCP_ZERO_CLUSTER] = (struct lcp_cluster){ .count = zeros };
	clusters->count = !!zeros;

#pragma GCC unroll 4
	for (i = LCP_SIEVE_EQUAL; i < LCP_NR_SIEVES; i++)
		reached[i + 1] = sift(simd, clusters, i, reached[i]);
	for (i = LCP_SIEVE_MAGNITUDE; i--;) {
		u8 *taken = clusters->taken[i], *later = clusters->taken[i + 1];

		if (lcp_has_avx512(simd))
			lcp_fill_gaps_avx512(taken, later, reached[i]);
		else if (lcp_has_avx2(simd))
			lcp_fill_gaps_avx2(taken, later, reached[i]);
		else
			fill_gaps(taken, later, reached[i]);
	}
	return clusters->taken[LCP_SIEVE_ZERO];
}
