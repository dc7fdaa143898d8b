/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The language of LCP_ENC_LEARNED, which docs/learned.md specifies.
 *
 * A page is a run of commands. Each copies a few literals and then a match: from
 * zeros, from a place that it has lately used, or from a new place in the page or
 * in the dictionary's text. A command is coded as a head, which has the number of
 * literals and the match's origin, and a length. Literals and new places are streams
 * of their own.
 *
 * Memory is made of aligned fields, so what comes next depends much on where in a
 * word it begins. Each symbol therefore has several Huffman codes, and its context
 * picks one. A context follows from the symbol before and its context alone, so a
 * decoder's tables can name it. A dictionary has a few sets of such codes, and a page
 * names the sets that suit it: one for commands and places, and one for literals.
 */
#ifndef LCP_FORMAT_LEARNED_SYMBOLS_H
#define LCP_FORMAT_LEARNED_SYMBOLS_H

#include "dictionary.h"
#include "format/bytes.h"

enum lcp_origin {
	LCP_OF_ZEROS,
	LCP_OF_LATEST,		/* the three places last used, newest first */
	LCP_OF_SECOND,
	LCP_OF_THIRD,
	LCP_OF_NEW,
	LCP_OF_LITERALS,	/* no match: the length is that of a run of literals */
};

#define LCP_RECENT_PLACES	3

/* So that a match in the page can be copied a word at a time */
#define LCP_LEAST_DISTANCE	8

#define LCP_MOST_COMMANDS	(LCP_PAGE_SIZE / 2 + 1)

/* What a symbol stands for: base + (so many bits that follow it << shift) */
struct lcp_range {
	u32 base;
	u8 bits, shift;
};

/* A head has fewer literals than this, and none if its origin is LCP_OF_LITERALS. */
#define LCP_HEAD_COUNTS		8
#define LCP_HEAD_SYMBOLS	(LCP_OF_LITERALS * LCP_HEAD_COUNTS + 1)

/*
 * The first so many lengths have symbols of their own. The rest are in two ranges,
 * with a symbol for each alignment, and bits that count whole words.
 */
#define LCP_EXACT_LENGTHS	32
#define LCP_MIDDLE_BITS		3
#define LCP_LONG_BITS		9
#define LCP_LEAST_LONG		(LCP_EXACT_LENGTHS + 1 + (8 << LCP_MIDDLE_BITS))
#define LCP_LENGTH_SYMBOLS	(LCP_EXACT_LENGTHS + 2 * 8)

/* Places come in three alignments, with so many symbols for each. */
#define LCP_PAGE_EIGHTS		56
#define LCP_PAGE_FOURS		18
#define LCP_PAGE_OTHERS		13
#define LCP_TEXT_EIGHTS		32
#define LCP_TEXT_FOURS		16
#define LCP_TEXT_OTHERS		16
#define LCP_PAGE_SYMBOLS	(LCP_PAGE_EIGHTS + LCP_PAGE_FOURS + LCP_PAGE_OTHERS)
#define LCP_TEXT_SYMBOLS	(LCP_TEXT_EIGHTS + LCP_TEXT_FOURS + LCP_TEXT_OTHERS)

#define LCP_PLACE_SYMBOLS	(LCP_PAGE_SYMBOLS + LCP_TEXT_SYMBOLS)

/* A head's context is its alignment. A length's is its own, and the group of its origin. */
#define LCP_HEAD_CONTEXTS	8
#define LCP_LENGTH_CONTEXTS	(3 * 8)
/* A literal's is the kind of the literal before it. */
#define LCP_LITERAL_CONTEXTS	4

static __always_inline unsigned int lcp_origin_group(enum lcp_origin origin)
{
	return origin < LCP_OF_NEW ? 0 : origin - LCP_OF_THIRD;
}

/* All the symbols of a set of command codes, in each context, are numbered as one list. */
#define LCP_FIRST_LENGTH	(LCP_HEAD_CONTEXTS * LCP_HEAD_SYMBOLS)
#define LCP_FIRST_PLACE		(LCP_FIRST_LENGTH + LCP_LENGTH_CONTEXTS * LCP_LENGTH_SYMBOLS)
#define LCP_COMMAND_SYMBOLS	(LCP_FIRST_PLACE + LCP_PLACE_SYMBOLS)

/* The longest codes. A load reads its tables from all over, so they must be small. */
#define LCP_COMMAND_BITS	8
#define LCP_BYTE_BITS		10	/* for literals and places */

/* An odd set codes each literal as its difference from the byte at the latest place. */
static __always_inline bool lcp_set_has_differences(unsigned int set)
{
	return set % 2;
}

#define LCP_SIGN_BITS	(0x80 * LCP_EACH_BYTE)

static __always_inline u64 lcp_add_bytes(u64 a, u64 b)
{
	return ((a & ~LCP_SIGN_BITS) + (b & ~LCP_SIGN_BITS)) ^ ((a ^ b) & LCP_SIGN_BITS);
}

static __always_inline u64 lcp_subtract_bytes(u64 a, u64 b)
{
	return ((a | LCP_SIGN_BITS) - (b & ~LCP_SIGN_BITS)) ^ ((a ^ ~b) & LCP_SIGN_BITS);
}

/* The fields of an object's header */
#define LCP_SET_BITS		3
#define LCP_MOST_SETS		(1 << LCP_SET_BITS)
#define LCP_FILTER_BITS		6
#define LCP_NR_LITERALS_BITS	13
#define LCP_NR_COMMANDS_BITS	12
#define LCP_ALIGNMENT_BITS	3

/* Each has a quarter of each stream, so that a processor can decode four codes at once. */
#define LCP_CODE_LANES		4

/* The width of a field that gives the bits in a lane */
static __always_inline unsigned int lcp_lane_field(size_t nr_literals, size_t nr_commands)
{
	size_t longest_command = 2 * LCP_COMMAND_BITS + LCP_BYTE_BITS;

	return lcp_bit_length(nr_literals / LCP_CODE_LANES * LCP_BYTE_BITS +
			      nr_commands / LCP_CODE_LANES * longest_command);
}

#endif /* LCP_FORMAT_LEARNED_SYMBOLS_H */
