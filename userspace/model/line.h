/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A line is named by its address divided by the line size, with the number of
 * its core's address space in the bits that this leaves free. So is a page.
 */
#ifndef LCP_MODEL_LINE_H
#define LCP_MODEL_LINE_H

#include "config/config.h"
#include "format/bytes.h"

#define LCP_NO_LINE	UINT64_MAX
#define LCP_NO_SLOT	UINT32_MAX
#define LCP_PAGE_SHIFT	12

static inline u64 lcp_unit_of(unsigned int core, u64 address, unsigned int shift)
{
	return (u64)core << (64 - shift) | address >> shift;
}

static inline unsigned int lcp_core_of(u64 unit, unsigned int shift)
{
	return unit >> (64 - shift);
}

/* Division is slow, and the number of sets is usually a power of two. */
static inline u32 lcp_set_of(u64 line, u32 sets)
{
	return likely(!(sets & (sets - 1))) ? line & (sets - 1) : line % sets;
}

/* Copies of a constant size are built in line. */
static inline void lcp_copy_line(u8 *to, const u8 *from, unsigned int size)
{
	if (likely(size == LCP_LINE_SIZE))
		memcpy(to, from, LCP_LINE_SIZE);
	else
		memcpy(to, from, size);
}

static inline void lcp_store_bytes(u8 *to, const u8 *from, unsigned int size)
{
	if (size == 8)
		memcpy(to, from, 8);
	else if (size == 4)
		memcpy(to, from, 4);
	else if (size == 1)
		*to = *from;
	else
		memcpy(to, from, size);
}

static inline u64 lcp_later(u64 a, u64 b)
{
	return a > b ? a : b;
}

#endif /* LCP_MODEL_LINE_H */
