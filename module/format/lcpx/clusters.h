/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Sorts a page's words into clusters, each of which might share a base.
 *
 * Words go through a series of sieves with ever coarser keys: zeros, equal
 * values, neighbours in memory, and last magnitude alone. Each sieve counts the
 * hashes of its keys. The word that brings a count to LCP_CLUSTER_QUORUM founds
 * a cluster, which takes every word with that key. The rest fall through.
 */
#ifndef LCP_FORMAT_LCPX_CLUSTERS_H
#define LCP_FORMAT_LCPX_CLUSTERS_H

#include "format/bytes.h"
#include "format/simd.h"

enum lcp_sieve {
	LCP_SIEVE_ZERO,
	LCP_SIEVE_EQUAL,
	LCP_SIEVE_NEAR,
	LCP_SIEVE_FAR,
	LCP_SIEVE_MAGNITUDE,
	LCP_NR_SIEVES
};

#define LCP_CLUSTER_QUORUM	6
#define LCP_SIEVE_HASH_BITS	10

/* Clusters are numbered from 1, so that 0 can mean none. */
#define LCP_MAX_CLUSTERS	127
#define LCP_ZERO_CLUSTER	1	/* if there are zeros */

struct lcp_cluster {
	u64 low, high;
	u64 varying;		/* the bits in which its words differ */
	u32 count;
};

/* Vector code may run this far past the last word. */
#define LCP_SIEVE_ROOM		(LCP_PAGE_WORDS + 64)

struct lcp_clusters {
	/* The words that are still falling, and their hashes */
	u64 words[LCP_SIEVE_ROOM];
	u16 hashes[LCP_SIEVE_ROOM];
	u32 lows[LCP_PAGE_WORDS], highs[LCP_PAGE_WORDS];	/* for AVX2 */

	/* For each word that reached a sieve, the cluster that took it there */
	u8 taken[LCP_NR_SIEVES][LCP_SIEVE_ROOM];

	u16 tallies[1 << LCP_SIEVE_HASH_BITS];
	u8 owners[1 << LCP_SIEVE_HASH_BITS];
	u16 founders[LCP_SIEVE_ROOM];

	struct lcp_cluster each[LCP_MAX_CLUSTERS + 1];
	unsigned int count;
} __aligned(64);

/* The bits that a sieve ignores, if it is not the last */
static __always_inline unsigned int lcp_sieve_shift(enum lcp_sieve sieve)
{
	return sieve == LCP_SIEVE_FAR ? 32 : sieve == LCP_SIEVE_NEAR ? 16 : 0;
}

static __always_inline u64 lcp_sieve_key(enum lcp_sieve sieve, u64 word)
{
	if (sieve != LCP_SIEVE_MAGNITUDE)
		return word >> lcp_sieve_shift(sieve);
	/* Some runtimes keep integers in the top half of a word. */
	return __builtin_clzll(word) / 8 * 2 + !(u32)word;
}

/*
 * Returns the cluster of each word. Those of zero lines are in no cluster's
 * count: @lines has a bit for each of the others.
 */
const u8 *lcp_find_clusters(enum lcp_simd simd, struct lcp_clusters *clusters,
			    const u8 *page, u64 lines);

/* The steps of that, each as in clusters.c */
unsigned int lcp_drop_zeros_avx512(struct lcp_clusters *clusters, const u8 *page);
void lcp_hash_words_avx512(struct lcp_clusters *clusters, enum lcp_sieve sieve,
			   unsigned int count);
unsigned int lcp_take_words_avx512(struct lcp_clusters *clusters,
				   enum lcp_sieve sieve, unsigned int count,
				   unsigned int first);
void lcp_fill_gaps_avx512(u8 *taken, const u8 *later, unsigned int count);

/* The middle two are for every sieve but the last. */
unsigned int lcp_drop_zeros_avx2(struct lcp_clusters *clusters, const u8 *page);
void lcp_hash_words_avx2(struct lcp_clusters *clusters, enum lcp_sieve sieve,
			 unsigned int count);
unsigned int lcp_take_words_avx2(struct lcp_clusters *clusters,
				 enum lcp_sieve sieve, unsigned int count,
				 unsigned int first);
void lcp_fill_gaps_avx2(u8 *taken, const u8 *later, unsigned int count);

#endif /* LCP_FORMAT_LCPX_CLUSTERS_H */
