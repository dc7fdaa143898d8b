// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "stride.h"

/* A stride, once chosen, is judged on runs that are as long as any record. */
#define SURVEY_RUNS	3
#define SURVEY_WORDS	(SURVEY_RUNS * LCP_MAX_STRIDE)
#define SURVEY_FIRST	(2 * LCP_MAX_STRIDE)
#define SURVEY_STEP	(LCP_PAGE_WORDS / SURVEY_RUNS)

static __always_inline u64 difference(const u8 *page, unsigned int word,
				      unsigned int stride)
{
	return lcp_get_le(page + 8 * word, 8) - lcp_get_le(page + 8 * (word - stride), 8);
}

static __always_inline unsigned int bits_of(u64 difference)
{
	u64 sign = (s64)difference >> 63;

	return lcp_bit_length((difference ^ sign) - sign);
}

static void try_strides(const u8 *page, u64 *bits)
{
	unsigned int stride, i;

	for (stride = 1; stride <= LCP_MAX_STRIDE; stride++) {
		unsigned int sum = 0;

		for (i = LCP_STRIDE_FIRST; i < LCP_PAGE_WORDS; i += LCP_STRIDE_STEP)
			sum += bits_of(difference(page, i, stride));
		bits[LCP_MAX_STRIDE - stride] = sum;
	}
}

struct lcp_array lcp_find_array(enum lcp_simd simd, const u8 *page)
{
	struct lcp_array array = { .stride = 1 };
	unsigned int bits = 0, run, i;
	u64 by_stride[LCP_MAX_STRIDE];

	if (lcp_has_avx512(simd))
		lcp_try_strides_avx512(page, by_stride);
	else
		try_strides(page, by_stride);
	/* Multiples of the true stride do about as well, so ask for a margin. */
	for (i = 2; i <= LCP_MAX_STRIDE; i++) {
		if (by_stride[LCP_MAX_STRIDE - i] * 17 / 16 <
		    by_stride[LCP_MAX_STRIDE - array.stride])
			array.stride = i;
	}

	for (run = SURVEY_FIRST; run < LCP_PAGE_WORDS; run += SURVEY_STEP) {
		for (i = run; i < run + LCP_MAX_STRIDE; i++) {
			u64 now = difference(page, i, array.stride);
			u64 before = difference(page, i - array.stride, array.stride);

			bits += bits_of(now) + !!now;
			array.zeros += !now;
			array.steady += (now != 0) & (now == before);
		}
	}
	array.bytes = bits / 8 * LCP_PAGE_WORDS / SURVEY_WORDS;
	array.zeros = array.zeros * LCP_PAGE_WORDS / SURVEY_WORDS;
	array.steady = array.steady * LCP_PAGE_WORDS / SURVEY_WORDS;
	return array;
}

/* The word a stride before @word, or zero if there is none */
static __always_inline u64 earlier(const u8 *page, unsigned int word,
				   unsigned int stride)
{
	return word < stride ? 0 : lcp_get_le(page + 8 * (word - stride), 8);
}

void lcp_filter_apply(u8 filter, const u8 *page, u8 *filtered)
{
	unsigned int stride = filter & ~LCP_FILTER_COLUMNS, column, i, j;

	if (!(filter & LCP_FILTER_COLUMNS)) {
		for (i = 0; i < LCP_PAGE_WORDS; i++)
			lcp_put_le(filtered + 8 * i,
				   lcp_get_le(page + 8 * i, 8) - earlier(page, i, stride), 8);
		return;
	}
	for (column = 0; column < stride; column++) {
		size_t rows = DIV_ROUND_UP(LCP_PAGE_WORDS - column, stride);
		u64 before = 0;

		for (i = column; i < LCP_PAGE_WORDS; i += stride, filtered++) {
			u64 word = lcp_get_le(page + 8 * i, 8);

#pragma GCC unroll 8
			for (j = 0; j < 8; j++)
				filtered[j * rows] = (word - before) >> 8 * j;
			before = word;
		}
		filtered += 7 * rows;
	}
}

void lcp_filter_undo(u8 filter, const u8 *filtered, u8 *page)
{
	unsigned int stride = filter & ~LCP_FILTER_COLUMNS, column, i, j;

	if (!(filter & LCP_FILTER_COLUMNS)) {
		for (i = 0; i < LCP_PAGE_WORDS; i++)
			lcp_put_le(page + 8 * i,
				   lcp_get_le(filtered + 8 * i, 8) + earlier(page, i, stride), 8);
		return;
	}
	for (column = 0; column < stride; column++) {
		size_t rows = DIV_ROUND_UP(LCP_PAGE_WORDS - column, stride);
		u64 word = 0;

		for (i = column; i < LCP_PAGE_WORDS; i += stride, filtered++) {
#pragma GCC unroll 8
			for (j = 0; j < 8; j++)
				word += (u64)filtered[j * rows] << 8 * j;
			lcp_put_le(page + 8 * i, word, 8);
		}
		filtered += 7 * rows;
	}
}
