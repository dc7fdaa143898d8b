/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What makes the model quick on the processor that runs it. No result depends on it.
 */
#ifndef LCP_MODEL_HOST_H
#define LCP_MODEL_HOST_H

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "format/bytes.h"

/* For a function that counts bits, which the first x86-64 processors did slowly */
#ifdef __x86_64__
#define LCP_COUNTS_BITS	__attribute__((target_clones("popcnt", "default")))
#else
#define LCP_COUNTS_BITS
#endif

/* Tables of bytes are searched this many at a time. */
#define LCP_LANES	16

/* A bit for each of the LCP_LANES bytes at @bytes that equals @value */
static inline u32 lcp_lanes_equal_by_words(const u8 *bytes, u8 value)
{
	const u64 low = 0x7f * LCP_EACH_BYTE;
	u32 mask = 0, at;

	for (at = 0; at < LCP_LANES; at += 8) {
		u64 differ = lcp_get_le(bytes + at, 8) ^ value * LCP_EACH_BYTE;
		u64 tops = ~(((differ & low) + low) | differ | low);

		mask |= (tops >> 7) * 0x0102040810204080 >> 56 << at;
	}
	return mask;
}

static inline u32 lcp_lanes_equal(const u8 *bytes, u8 value)
{
#ifdef __SSE2__
	return _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_loadu_si128((const __m128i *)bytes),
						_mm_set1_epi8(value)));
#else
	return lcp_lanes_equal_by_words(bytes, value);
#endif
}

/* As that, for the first @count bytes, but at most LCP_SPAN of them */
#define LCP_SPAN	(2 * LCP_LANES)

static inline u32 lcp_span_equal(const u8 *bytes, u32 count, u8 value)
{
	u32 mask = lcp_lanes_equal(bytes, value) |
		   lcp_lanes_equal(bytes + LCP_LANES, value) << LCP_LANES;

	return count < LCP_SPAN ? mask & ((1U << count) - 1) : mask;
}

/* Zeros, aligned to a line. NULL if out of memory. */
void *lcp_host_alloc(size_t size);
void lcp_host_free(void *table, size_t size);

#endif /* LCP_MODEL_HOST_H */
