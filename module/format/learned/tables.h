/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A dictionary and its index, as they lie in memory. The text and the lengths of
 * the codes are what is learned. All the rest is made from those, by tables.c.
 */
#ifndef LCP_FORMAT_LEARNED_TABLES_H
#define LCP_FORMAT_LEARNED_TABLES_H

#include "symbols.h"

/*
 * A table is indexed by the next bits of an object. Its entries have, from the top:
 *
 *	head	count:3, group:2, alignment after:3, origin:2, code's length:6
 *	length	less one:5, alignment after:3, range:2, code's length:6
 *	byte	byte:8, next context:2, code's length:6
 *
 * So the next table is found with one mask, and a shift can take the whole entry.
 * A new place has the origin bits of LCP_OF_THIRD, which it pushes out too.
 */
#define LCP_ENTRY_SMALL_SHIFT	6
#define LCP_ENTRY_NEXT_SHIFT	8
#define LCP_ENTRY_GROUP_SHIFT	11
#define LCP_ENTRY_LENGTH_SHIFT	11
#define LCP_ENTRY_COUNT_SHIFT	13
#define LCP_ENTRY_BYTE_SHIFT	8

struct lcp_command_codes {
	u16 places[1 << LCP_BYTE_BITS];
	u16 heads[LCP_HEAD_CONTEXTS << LCP_COMMAND_BITS];
	u16 lengths[LCP_LENGTH_CONTEXTS << LCP_COMMAND_BITS];
	u8 bits[LCP_COMMAND_SYMBOLS];
} __aligned(64);

struct lcp_literal_codes {
	u16 entries[LCP_LITERAL_CONTEXTS << LCP_BYTE_BITS];
	u8 bits[LCP_LITERAL_CONTEXTS][256];
};

/* A recent place moves along with the page, so it may run this far past the text. */
#define LCP_ZEROS_AFTER_TEXT	(LCP_PAGE_SIZE + 64)

struct lcp_dictionary {
	u8 *text;
	unsigned int text_size;
	unsigned int nr_command_sets, nr_literal_sets;
	struct lcp_command_codes *commands;
	struct lcp_literal_codes *literals;
	struct lcp_range places[LCP_PLACE_SYMBOLS];
} __aligned(64);

/* A slot has a position in the text, under some more bits of its hash. */
#define LCP_TEXT_BITS		18
#define LCP_HASHED_BYTES	5

struct lcp_dictionary_index {
	/* Codes as they are written: the bits, above four bits of length */
	u16 (*commands)[LCP_COMMAND_SYMBOLS];
	u16 (*literals)[LCP_LITERAL_CONTEXTS][256];
	u32 *slots;
	unsigned int slot_shift;
	/* By position, how far back the one that had its slot is. NULL unless thorough. */
	u16 *older;
} __aligned(64);

/* For plain literals, and for differences */
extern u8 lcp_literal_kinds[2][256];

static __always_inline u64 lcp_hash_prefix(u64 word)
{
	return (word << (64 - 8 * LCP_HASHED_BYTES)) * LCP_HASH_FACTOR;
}

static __always_inline u32 *lcp_slot(const struct lcp_dictionary_index *index, u64 hash)
{
	return &index->slots[hash >> index->slot_shift];
}

/* The bits below the lowest that the largest index takes its slot from */
static __always_inline u32 lcp_slot_check(u64 hash)
{
	return (u32)(hash >> 33) << LCP_TEXT_BITS;
}

/* A place is its distance from the byte of the page that it is compared with. */
static __always_inline const u8 *lcp_at(const u8 *at, long distance)
{
	return (const u8 *)((unsigned long)at + distance);
}

static __always_inline long lcp_distance(const u8 *at, const u8 *place)
{
	return (unsigned long)place - (unsigned long)at;
}

static __always_inline const u8 *lcp_zeros(const struct lcp_dictionary *dictionary)
{
	return dictionary->text + dictionary->text_size;
}

/* Without a branch, for choices that cannot be predicted */
static __always_inline long lcp_pick(size_t condition, long if_so, long if_not)
{
	return if_not ^ ((if_so ^ if_not) & -(long)!!condition);
}

void lcp_learned_init(void);

/* There are never more sets of command codes. */
unsigned int lcp_literal_sets(unsigned int text_size);

/* Sets the pointers and counts, and zeros the text. */
void lcp_dictionary_lay_out(struct lcp_dictionary *dictionary, unsigned int text_size);
/* Makes the decoder's tables. The codes of each context must be complete. */
void lcp_dictionary_finish(struct lcp_dictionary *dictionary);

/* The two halves of lcp_dictionary_index(), in order */
void lcp_index_text(const struct lcp_dictionary *dictionary, struct lcp_dictionary_index *index,
		    bool thorough);
void lcp_index_codes(const struct lcp_dictionary *dictionary, struct lcp_dictionary_index *index);

/* The symbols of one context of the commands, and the longest that a code may be */
struct lcp_alphabet_span {
	unsigned int first, count, longest;
};

#define LCP_COMMAND_CONTEXTS	(LCP_HEAD_CONTEXTS + LCP_LENGTH_CONTEXTS + 1)

struct lcp_alphabet_span lcp_command_context(unsigned int context);

#endif /* LCP_FORMAT_LEARNED_TABLES_H */
