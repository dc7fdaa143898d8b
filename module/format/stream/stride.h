/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Pages that hold an array, and the filters that help LZ4 and zstd with them.
 *
 * A filter is a byte: zero for none, or else a stride in words. Each word has
 * the one a stride before it subtracted. With LCP_FILTER_COLUMNS, the bytes
 * that are a stride apart are then gathered, column after column.
 */
#ifndef LCP_FORMAT_STREAM_STRIDE_H
#define LCP_FORMAT_STREAM_STRIDE_H

#include "format/bytes.h"
#include "format/simd.h"

#define LCP_MAX_STRIDE		32
#define LCP_FILTER_COLUMNS	0x80

/* The words that strides are tried on. An odd step visits every column. */
#define LCP_STRIDE_FIRST	LCP_MAX_STRIDE
#define LCP_STRIDE_STEP		15

struct lcp_array {
	unsigned int stride;
	/* Estimates, for the page's differences at that stride */
	unsigned int bytes;		/* without their leading zeros */
	unsigned int steady;		/* not zero, and equal to the one before */
	unsigned int zeros;
};

/* Finds the stride at which words differ least. Any page has one. */
struct lcp_array lcp_find_array(enum lcp_simd simd, const u8 *page);

/* Sets @bits[LCP_MAX_STRIDE - stride], as in stride.c. */
void lcp_try_strides_avx512(const u8 *page, u64 *bits);

static inline bool lcp_filter_is_valid(u8 filter)
{
	return !filter || (filter & ~LCP_FILTER_COLUMNS) - 1U < LCP_MAX_STRIDE;
}

/* @filter is valid, and not zero. */
void lcp_filter_apply(u8 filter, const u8 *page, u8 *filtered);
void lcp_filter_undo(u8 filter, const u8 *filtered, u8 *page);

#endif /* LCP_FORMAT_STREAM_STRIDE_H */
