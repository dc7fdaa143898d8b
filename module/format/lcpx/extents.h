/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * How lcpx packs lines that decode alone:
 *
 *	64	an entry for each line: its kind, and the size of its extent
 *	...	the line coder's table
 *	...	the extents, end to end
 *	64 * n	the exceptions in order of line, then free slots
 *
 * A line's code starts its extent, and zeros fill the rest. Extents are fixed
 * when the page is encoded. This is the line coders' view; extent_layout.c has the
 * layout's.
 */
#ifndef LCP_FORMAT_LCPX_EXTENTS_H
#define LCP_FORMAT_LCPX_EXTENTS_H

#include "format/bytes.h"
#include "format/layout.h"

extern const struct lcp_layout lcp_extent_layout;

#define LCP_MAX_EXTENT		0x3f

#define LCP_ENTRY_KIND		0xc0
#define LCP_ENTRY_ZERO		0x00
#define LCP_ENTRY_CODE		0x40
#define LCP_ENTRY_SHAPED	0x80	/* a code whose tags are in the table */
#define LCP_ENTRY_EXCEPTION	0xc0

#define LCP_TABLE_OFFSET	LCP_PAGE_LINES

/* How far from its start a line coder may read or write a code, damaged or not */
#define LCP_CODE_REACH		128

/* Successive lines, whose extents and exceptions are known to end by @end */
struct lcp_run {
	const u8 *table, *entries, *code, *exception, *end;
	unsigned int count;
};

/*
 * @decode returns false for a code that overruns its extent. It may read
 * @reach bytes, though what is past the extent must not affect the line.
 */
static __always_inline int
lcp_read_run(const struct lcp_run *run, u8 *line, unsigned int reach, void *coder,
	     bool (*decode)(void *coder, unsigned int entry, const u8 *code,
			    u8 *line))
{
	const u8 *code = run->code, *exception = run->exception, *end = run->end;
	const u8 *entry = run->entries, *last = entry + run->count;
	u8 tail[2 * LCP_CODE_REACH];
	bool sound = true;

	for (; entry < last; entry++, line += LCP_LINE_SIZE) {
		unsigned int value = *entry;

		if (likely(value - LCP_ENTRY_CODE <
			   LCP_ENTRY_EXCEPTION - LCP_ENTRY_CODE)) {
			if (reach && unlikely(end - code < reach)) {
				memset(tail, 0, 2 * reach);
				code = memcpy(tail, code, end - code);
				end = tail + 2 * reach;
			}
			sound &= decode(coder, value, code, line);
		} else if (value < LCP_ENTRY_CODE) {
			lcp_fill_line(line, 0);
		} else {
			__builtin_memcpy(line, exception, LCP_LINE_SIZE);
			exception += LCP_LINE_SIZE;
		}
		code += value & LCP_MAX_EXTENT;
	}
	return sound ? 0 : -EINVAL;
}

/* A word to sample from @line: it moves along, so as to miss no field of a record. */
static __always_inline unsigned int lcp_sample_column(unsigned int line)
{
	return (line + line / 8) % LCP_LINE_WORDS;
}

/* The entry of a fresh line whose code takes @size bytes */
static __always_inline u8 lcp_entry_of(unsigned int kind, unsigned int size)
{
	return size > LCP_MAX_EXTENT ? LCP_ENTRY_EXCEPTION : kind | size;
}

/* Of eight entries: the lowest bit of each byte says if it is an exception. */
static __always_inline u64 lcp_exception_bits(u64 entries)
{
	return (entries >> 7) & (entries >> 6) & LCP_EACH_BYTE;
}

/* Ends an object that has its entries, and extents up to @end. Gives its size. */
static inline unsigned int lcp_append_exceptions(const u8 *page, u8 *object,
						 u8 *end)
{
	unsigned int i, bit;

	for (i = 0; i < LCP_PAGE_LINES; i += 8) {
		u64 found = lcp_exception_bits(lcp_get_le(object + i, 8));

		lcp_take_each_bit(bit, found) {
			__builtin_memcpy(end, page + (i + bit / 8) * LCP_LINE_SIZE,
					 LCP_LINE_SIZE);
			end += LCP_LINE_SIZE;
		}
	}
	return end - object;
}

#endif /* LCP_FORMAT_LCPX_EXTENTS_H */
