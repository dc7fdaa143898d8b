// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "filter.h"

#define WORDS		(LCP_PAGE_SIZE / 4)

/* Pairs of words are sampled. The step is a prime number of pairs, to visit every field. */
#define SAMPLE_STEP	(2 * 23)
/* Of 20 samples. With fewer, the filter spoils more matches than it makes. */
#define CLEAR_HITS	5

static __always_inline u32 word(const u8 *page, size_t number)
{
	return lcp_get_le(page + 4 * number, 4);
}

static __always_inline unsigned int is_steady(u32 now, u32 before, u32 earlier)
{
	return (now - before == before - earlier) & (now != before);
}

struct lcp_record lcp_find_record(const u8 *page)
{
	u8 hits[LCP_LONGEST_RECORD + 1] = {};
	unsigned int stride, best = 0;

	for (size_t i = 2 * LCP_LONGEST_RECORD; i < WORDS - 1; i += SAMPLE_STEP) {
		/* The second of the pair, if the first says nothing */
		size_t at = i + !word(page, i);
		u32 now = word(page, at);

		if (!now)
			continue;
#pragma GCC unroll 8
		for (stride = 1; stride <= LCP_LONGEST_RECORD; stride++)
			hits[stride] += is_steady(now, word(page, at - stride),
						  word(page, at - 2 * stride));
	}
	/* Multiples of the true stride do about as well, so the first wins a tie. */
	for (stride = 1; stride <= LCP_LONGEST_RECORD; stride++)
		best = hits[stride] > hits[best] ? stride : best;
	return (struct lcp_record){ best, hits[best] >= CLEAR_HITS };
}

void lcp_subtract_records(const u8 *page, unsigned int stride, u8 *filtered)
{
	memcpy(filtered, page, stride ? 4 * stride : LCP_PAGE_SIZE);
	if (!stride)
		return;
#pragma GCC unroll 4
	for (size_t i = stride; i < WORDS; i++)
		lcp_put_le(filtered + 4 * i, word(page, i) - word(page, i - stride), 4);
}

void lcp_add_records(u8 *page, unsigned int stride)
{
#pragma GCC unroll 4
	for (size_t i = stride; i < WORDS; i++)
		lcp_put_le(page + 4 * i, word(page, i) + word(page, i - stride), 4);
}
