/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A script is a page's symbols, before any codes are chosen for them. A parser
 * writes it. The encoder prices it and turns it into bits, and the learner counts it.
 */
#ifndef LCP_FORMAT_LEARNED_SCRIPT_H
#define LCP_FORMAT_LEARNED_SCRIPT_H

#include "decode.h"
#include "tables.h"

/* A symbol's number in its set, and the bits that follow it: how many, and what they are */
typedef u32 lcp_item_t;

static __always_inline lcp_item_t lcp_item(u32 symbol, u32 bits, u32 value)
{
	return symbol | bits << 12 | value << 16;
}

#define lcp_item_symbol(item)	((item) & 0xfff)
#define lcp_item_bits(item)	((item) >> 12 & 15)
#define lcp_item_value(item)	((item) >> 16)

struct lcp_script {
	unsigned int nr_items, nr_places, nr_literals;
	lcp_item_t items[2 * LCP_MOST_COMMANDS];	/* a head and a length for each */
	lcp_item_t places[LCP_MOST_COMMANDS];
	u8 spots[LCP_PAGE_SIZE + LCP_SLACK];
	u8 literals[2][LCP_PAGE_SIZE + LCP_SLACK];	/* plain, and as differences */
};

static __always_inline lcp_item_t lcp_item_in(const struct lcp_range *ranges, unsigned int count,
					      unsigned int first, unsigned int value)
{
	unsigned int i = count - 1;

	while (value < ranges[i].base || (value - ranges[i].base) % (1U << ranges[i].shift))
		i--;
	return lcp_item(first + i, ranges[i].bits, (value - ranges[i].base) >> ranges[i].shift);
}

/* The head of a match of zeros. Add the origin for any other. */
static __always_inline lcp_item_t lcp_head_item(enum lcp_origin before, size_t count)
{
	lcp_item_t item = count;

	if (unlikely(count >= LCP_EXACT_COUNTS))
		item = lcp_item_in(lcp_long_counts, ARRAY_SIZE(lcp_long_counts), LCP_EXACT_COUNTS,
				   count);
	return item + lcp_item_symbol(item) * (LCP_NR_ORIGINS - 1) + LCP_FIRST_HEAD +
	       before * LCP_HEAD_SYMBOLS;
}

static __always_inline lcp_item_t lcp_length_item(enum lcp_origin origin, size_t position,
						  size_t length)
{
	lcp_item_t item = length;

	if (unlikely(length >= LCP_EXACT_LENGTHS))
		item = lcp_item_in(lcp_long_lengths, ARRAY_SIZE(lcp_long_lengths),
				   LCP_EXACT_LENGTHS, length);
	return item + LCP_FIRST_LENGTH +
	       (lcp_length_contexts(origin) + position % 8) * LCP_LENGTH_SYMBOLS;
}

/* @value is a distance less LCP_LEAST_DISTANCE, or a position in the text less an alignment. */
static __always_inline lcp_item_t lcp_place_item(bool in_text, u32 value, u32 text_size)
{
	/* In the page, @detail is the bits kept below the highest; in the text, those of its part. */
	static const struct {
		u16 first;
		u8 shift, detail;
	} alignments[2][3] = { {
		{ LCP_FIRST_PAGE_PLACE, 3, 3 },
		{ LCP_FIRST_PAGE_PLACE + LCP_PAGE_EIGHTS, 3, 1 },
		{ LCP_FIRST_PAGE_PLACE + LCP_PAGE_EIGHTS + LCP_PAGE_FOURS, 0, 0 },
	}, {
		{ LCP_FIRST_TEXT_PLACE, 3, 5 },
		{ LCP_FIRST_TEXT_PLACE + LCP_TEXT_EIGHTS, 3, 4 },
		{ LCP_FIRST_TEXT_PLACE + LCP_TEXT_EIGHTS + LCP_TEXT_FOURS, 0, 4 },
	} };
	__auto_type how = &alignments[in_text][(value % 8 != 0) + (value % 4 != 0)];
	u32 text = -(u32)in_text, scaled = value >> how->shift;
	u32 bits = 31 - __builtin_clz(scaled | 1U << how->detail | (text_size >> how->shift & text)) -
		   how->detail;

	return lcp_item(how->first + (bits << how->detail & ~text) + (scaled >> bits), bits,
			scaled & ((1U << bits) - 1));
}

/* What a parser works on. @page has LCP_SLACK zeros after it. */
struct lcp_window {
	const struct lcp_dictionary *dictionary;
	const struct lcp_dictionary_index *index;
	const u8 *page;
};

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

/* Up to 8 */
static __always_inline size_t lcp_equal_bytes(u64 difference)
{
	return __builtin_ctzll(difference | 1ULL << 63) / 8 + !difference;
}

/* The length of a match that is known to have @length bytes, up to @most */
static __always_inline size_t lcp_measure(const u8 *at, long distance, size_t length, size_t most)
{
	u64 difference;

	for (;; length += 8) {
		difference = lcp_get_le(at + length, 8) ^ lcp_get_le(lcp_at(at + length, distance), 8);
		if (difference || length >= most)
			return lcp_min(length + lcp_equal_bytes(difference), most);
	}
}

/* Where the zeros that end a page begin */
static __always_inline const u8 *lcp_page_end(const u8 *page)
{
	const u8 *end = page + LCP_PAGE_SIZE;

	while (end > page && !lcp_get_le(end - 8, 8))
		end -= 8;
	while (end > page && !end[-1])
		end--;
	return end;
}

/* Writes a script, and follows what a decoder will know. */
struct lcp_scribe {
	struct lcp_script *script;
	const u8 *page, *text;
	const u8 *pending;	/* the first byte that no command covers */
	lcp_item_t *item, *place;
	size_t nr_literals;
	u32 text_size;
	enum lcp_origin before;
	long recent[LCP_RECENT_PLACES];
};

static __always_inline struct lcp_scribe lcp_scribe_begin(const struct lcp_window *window,
							  struct lcp_script *script)
{
	long zeros = lcp_distance(window->page, lcp_zeros(window->dictionary));

	return (struct lcp_scribe){
		.script = script,
		.page = window->page,
		.text = window->dictionary->text,
		.pending = window->page,
		.item = script->items,
		.place = script->places,
		.text_size = window->dictionary->text_size,
		.recent = { zeros, zeros, zeros },
	};
}

/* Without a branch, as origins cannot be predicted */
static __always_inline void lcp_make_recent(long *recent, enum lcp_origin origin, long distance)
{
	recent[2] ^= (recent[2] ^ recent[1]) & -(long)(origin >= LCP_OF_THIRD);
	recent[1] ^= (recent[1] ^ recent[0]) & -(long)(origin >= LCP_OF_SECOND);
	recent[0] ^= (recent[0] ^ distance) & -(long)(origin >= LCP_OF_SECOND);
}

static __always_inline void lcp_scribe_literals(struct lcp_scribe *scribe, size_t count)
{
	struct lcp_script *script = scribe->script;
	size_t i = 0, first = scribe->nr_literals;

	lcp_put_spots(script->spots + first, scribe->pending - scribe->page, count);
	do {
		const u8 *at = scribe->pending + i;
		u64 word = lcp_get_le(at, 8), guess = lcp_get_le(lcp_at(at, scribe->recent[0]), 8);

		lcp_put_le(script->literals[0] + first + i, word, 8);
		lcp_put_le(script->literals[1] + first + i, lcp_subtract_bytes(word, guess), 8);
		i += 8;
	} while (unlikely(i < count));
	scribe->nr_literals += count;
}

/* Adds the literals up to @at, and a match. A new place is turned into its item at the end. */
static __always_inline void lcp_scribe_put(struct lcp_scribe *scribe, const u8 *at,
					   enum lcp_origin origin, long distance, size_t length)
{
	size_t count = at - scribe->pending, position = at - scribe->page;
	u32 in_page = -distance - LCP_LEAST_DISTANCE;
	u32 in_text = lcp_distance(scribe->text, lcp_at(at - position % 8, distance));

	lcp_scribe_literals(scribe, count);
	*scribe->item++ = lcp_head_item(scribe->before, count) + origin;
	*scribe->item++ = lcp_length_item(origin, position, length);
	*scribe->place = 2 * (in_page ^ ((in_page ^ in_text) & -(origin % 2))) + origin % 2;
	scribe->place += origin / LCP_OF_PAGE;
	lcp_make_recent(scribe->recent, origin, distance);
	scribe->before = origin;
	scribe->pending = at + length;
}

static __always_inline void lcp_scribe_end(struct lcp_scribe *scribe, const u8 *end)
{
	struct lcp_script *script = scribe->script;

	lcp_scribe_put(scribe, end, LCP_OF_ZEROS, 0, 0);
	script->nr_items = scribe->item - script->items;
	script->nr_places = scribe->place - script->places;
	script->nr_literals = scribe->nr_literals;
	for (lcp_item_t *place = script->places; place < scribe->place; place++)
		*place = lcp_place_item(*place % 2, *place / 2, scribe->text_size);
}

#endif /* LCP_FORMAT_LEARNED_SCRIPT_H */
