/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The line coder for text, and for other bytes of which few values are common.
 * The table is the page's 45 commonest bytes. A code is three planes:
 *
 *	32	a nibble for each byte: 0 to 12 index the table, 13 and 14 call
 *		for a second nibble, and 15 for a literal
 *	...	the second nibbles, padded to a byte: after 13 they index the
 *		table from 13, and after 14 from 29
 *	...	the literals
 *
 * Planes, unlike a Huffman code, let a whole line be decoded at once.
 */
#ifndef LCP_FORMAT_LCPX_NIBBLES_H
#define LCP_FORMAT_LCPX_NIBBLES_H

#include "extents.h"
#include "format/simd.h"

#define LCP_NIBBLES_DIRECT	13
#define LCP_NIBBLE_LITERAL	15
#define LCP_NIBBLES_TABLE	(LCP_NIBBLES_DIRECT + 32)
#define LCP_NIBBLES_PLANE	(LCP_LINE_SIZE / 2)

struct lcp_alphabet {
	u8 codes[256];		/* by byte: its first nibble low, its second high */
	u8 table[LCP_NIBBLES_TABLE + 1];
	u16 counts[256];
};

static __always_inline unsigned int lcp_nibbles_size(unsigned int seconds,
						     unsigned int literals)
{
	return LCP_NIBBLES_PLANE + DIV_ROUND_UP(seconds, 2) + literals;
}

/*
 * Chooses the table from a sample of @lines, which has a bit for each line that
 * is not zero. Returns an estimate of the object's size.
 */
unsigned int lcp_nibbles_plan(struct lcp_alphabet *alphabet, const u8 *page,
			      u64 lines);

/*
 * Returns the object's size, or 0 if that is more than @limit. May write
 * LCP_CODE_REACH bytes past the limit.
 */
unsigned int lcp_nibbles_encode(enum lcp_simd simd,
				const struct lcp_alphabet *alphabet,
				const u8 *page, u64 lines, u8 *object,
				unsigned int limit);

/* Each returns the size of the code, which can be more than a line's. */
unsigned int lcp_nibbles_pack_avx2(const u8 *codes, const u8 *line, u8 *code);
unsigned int lcp_nibbles_pack_avx512(const u8 *codes, const u8 *line, u8 *code);

/* Returns the line's entry. */
u8 lcp_nibbles_encode_line(const u8 *table, const u8 *line, u8 *code);

int lcp_nibbles_read(enum lcp_simd simd, const struct lcp_run *run, u8 *lines);
int lcp_nibbles_read_avx2(const struct lcp_run *run, u8 *lines);
int lcp_nibbles_read_avx512(const struct lcp_run *run, u8 *lines);

#endif /* LCP_FORMAT_LCPX_NIBBLES_H */
