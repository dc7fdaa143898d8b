/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The language of LCP_ENC_LEARNED, which docs/learned.md specifies.
 *
 * A page is a run of commands. Each copies some literals and then a match, from
 * zeros, from a place that it has lately used, or from a new place in the page or
 * in the dictionary's text. A command is coded as a head, which has the number of
 * literals and the source; a length; and for a new source, a place.
 *
 * Memory is made of aligned fields, so what comes next depends much on where in a
 * word it begins. Each symbol therefore has several Huffman codes, and its context
 * picks one. A dictionary has a few sets of such codes, and a page names the sets
 * that suit it: one for commands, and one for literals.
 */
#ifndef LCP_FORMAT_LEARNED_SYMBOLS_H
#define LCP_FORMAT_LEARNED_SYMBOLS_H

#include "format/bytes.h"
#include "format/lcpz/dictionary.h"

enum lcp_origin {
	LCP_OF_ZEROS,
	LCP_OF_LATEST,		/* the three places last used, newest first */
	LCP_OF_SECOND,
	LCP_OF_THIRD,
	LCP_OF_PAGE,
	LCP_OF_TEXT,
	LCP_NR_ORIGINS
};

#define LCP_RECENT_PLACES	3

/* So that a match in the page can be copied a word at a time */
#define LCP_LEAST_DISTANCE	8

/* A length of zero ends the page, and what is left of it is zeros. */
#define LCP_LEAST_LENGTH	2
#define LCP_MOST_COMMANDS	(LCP_PAGE_SIZE / LCP_LEAST_LENGTH + 1)

/* What a symbol stands for: base + (so many bits that follow it << shift) */
struct lcp_range {
	u32 base;
	u8 bits, shift;
};

/* The first so many numbers of literals have symbols of their own. */
#define LCP_EXACT_COUNTS	9
#define LCP_COUNT_SYMBOLS	13
#define LCP_HEAD_SYMBOLS	(LCP_COUNT_SYMBOLS * LCP_NR_ORIGINS)

static const struct lcp_range lcp_long_counts[LCP_COUNT_SYMBOLS - LCP_EXACT_COUNTS] __maybe_unused = {
	{ 9, 2, 0 }, { 13, 5, 0 }, { 45, 8, 0 }, { 301, 12, 0 },
};

/* The same for lengths. The next eight keep the alignment of a match's end. */
#define LCP_EXACT_LENGTHS	34
#define LCP_LENGTH_SYMBOLS	44

static const struct lcp_range lcp_long_lengths[LCP_LENGTH_SYMBOLS - LCP_EXACT_LENGTHS] __maybe_unused = {
	{ 34, 2, 3 }, { 35, 2, 3 }, { 36, 2, 3 }, { 37, 2, 3 }, { 38, 2, 3 }, { 39, 2, 3 },
	{ 40, 2, 3 }, { 41, 2, 3 }, { 66, 7, 0 }, { 194, 12, 0 },
};

/* Places come in three alignments, with so many symbols for each. */
#define LCP_PAGE_EIGHTS		56
#define LCP_PAGE_FOURS		18
#define LCP_PAGE_OTHERS		13
#define LCP_TEXT_EIGHTS		32
#define LCP_TEXT_FOURS		16
#define LCP_TEXT_OTHERS		16
#define LCP_PAGE_SYMBOLS	(LCP_PAGE_EIGHTS + LCP_PAGE_FOURS + LCP_PAGE_OTHERS)
#define LCP_TEXT_SYMBOLS	(LCP_TEXT_EIGHTS + LCP_TEXT_FOURS + LCP_TEXT_OTHERS)

/* A head's context is the origin before it. A length's is its own, and its alignment. */
#define LCP_LENGTH_CONTEXTS	24
#define LCP_LITERAL_CONTEXTS	12

static __always_inline unsigned int lcp_length_contexts(enum lcp_origin origin)
{
	return 8 * ((origin >= LCP_OF_LATEST) + (origin >= LCP_OF_PAGE));
}

/* All the symbols of a set of command codes, in each context, are numbered as one list. */
#define LCP_FIRST_HEAD		0
#define LCP_FIRST_LENGTH	(LCP_NR_ORIGINS * LCP_HEAD_SYMBOLS)
#define LCP_FIRST_PAGE_PLACE	(LCP_FIRST_LENGTH + LCP_LENGTH_CONTEXTS * LCP_LENGTH_SYMBOLS)
#define LCP_FIRST_TEXT_PLACE	(LCP_FIRST_PAGE_PLACE + LCP_PAGE_SYMBOLS)
#define LCP_COMMAND_SYMBOLS	(LCP_FIRST_TEXT_PLACE + LCP_TEXT_SYMBOLS)

/* The longest codes. A load reads its tables from all over, so they must be small. */
#define LCP_HEAD_BITS		9
#define LCP_LENGTH_BITS		8
#define LCP_PLACE_BITS		9
#define LCP_LITERAL_BITS	10

/*
 * A literal's context is the higher of its spot and the kind of the literal before
 * it. Spots are 8 to 11 for the first of a run, and 0 to 3 for the rest, by their
 * alignment. These are the spots of a run's first eight, a byte each.
 */
static const u64 lcp_run_spots[8] __maybe_unused = {
	0x0302010003020108, 0x000302010003020a, 0x010003020100030b, 0x020100030201000a,
	0x0302010003020109, 0x000302010003020a, 0x010003020100030b, 0x020100030201000a,
};

/* Writes up to seven bytes more. */
static __always_inline void lcp_put_spots(u8 *spots, size_t position, size_t count)
{
	u64 first = lcp_run_spots[position % 8];

	lcp_put_le(spots, first, 8);
	for (size_t i = 8; unlikely(i < count); i += 8)
		lcp_put_le(spots + i, (first & ~0xffULL) | position % 4, 8);
}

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

/* An object begins with its two sets, and a bit that is set if a stride follows. */
#define LCP_SET_BITS		3
#define LCP_MOST_SETS		(1 << LCP_SET_BITS)
#define LCP_FILTER_BITS		6
#define LCP_LITERAL_LANES	4

/* The width of the field that gives a lane's size in bits */
static __always_inline unsigned int lcp_lane_field(unsigned int nr_literals)
{
	return lcp_bit_length((u64)(nr_literals / LCP_LITERAL_LANES) * LCP_LITERAL_BITS);
}

#endif /* LCP_FORMAT_LEARNED_SYMBOLS_H */
