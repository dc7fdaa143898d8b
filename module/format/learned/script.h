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
	unsigned int nr_commands, nr_places, nr_longs, nr_literals;
	u16 commands[2 * LCP_MOST_COMMANDS];	/* the symbols of each head and length */
	lcp_item_t places[LCP_MOST_COMMANDS];
	lcp_item_t longs[LCP_PAGE_SIZE / LCP_EXACT_LENGTHS];	/* lengths that have bits */
	u8 literals[2][LCP_PAGE_SIZE + LCP_SLACK];	/* plain, and as differences */
};

static __always_inline u32 lcp_head_symbol(size_t position, size_t count, enum lcp_origin origin)
{
	return position % 8 * LCP_HEAD_SYMBOLS + origin * LCP_HEAD_COUNTS + count;
}

static __always_inline lcp_item_t lcp_length_item(size_t position, unsigned int group,
						  size_t length)
{
	u32 first = LCP_FIRST_LENGTH + (8 * group + position % 8) * LCP_LENGTH_SYMBOLS;

	if (likely(length <= LCP_EXACT_LENGTHS))
		return first + length - 1;
	first += LCP_EXACT_LENGTHS + (length - 1) % 8;
	if (length < LCP_LEAST_LONG)
		return lcp_item(first, LCP_MIDDLE_BITS, (length - LCP_EXACT_LENGTHS - 1) / 8);
	return lcp_item(first + 8, LCP_LONG_BITS, (length - LCP_LEAST_LONG) / 8);
}

/* How the places of one alignment are given symbols */
struct lcp_place_rule {
	u16 first;
	u8 shift;
	/* In the page, the bits that are kept below the highest. In the text, those of the part. */
	u8 detail;
};

#define LCP_FIRST_IN_TEXT	(LCP_FIRST_PLACE + LCP_PAGE_SYMBOLS)

/* @value is a distance less LCP_LEAST_DISTANCE, or a position in the text less an alignment. */
static __always_inline lcp_item_t lcp_place_item(bool in_text, u32 value, u32 text_size)
{
	static const struct lcp_place_rule rules[2][3] = { {
		{ LCP_FIRST_PLACE, 3, 3 },
		{ LCP_FIRST_PLACE + LCP_PAGE_EIGHTS, 3, 1 },
		{ LCP_FIRST_PLACE + LCP_PAGE_EIGHTS + LCP_PAGE_FOURS, 0, 0 },
	}, {
		{ LCP_FIRST_IN_TEXT, 3, 5 },
		{ LCP_FIRST_IN_TEXT + LCP_TEXT_EIGHTS, 3, 4 },
		{ LCP_FIRST_IN_TEXT + LCP_TEXT_EIGHTS + LCP_TEXT_FOURS, 0, 4 },
	} };
	const struct lcp_place_rule *how = &rules[in_text][(value % 8 != 0) + (value % 4 != 0)];
	u32 text = -(u32)in_text, scaled = value >> how->shift;
	u32 span = scaled | 1U << how->detail | (text_size >> how->shift & text);
	u32 bits = 31 - __builtin_clz(span) - how->detail;

	return lcp_item(how->first + (bits << how->detail & ~text) + (scaled >> bits), bits,
			scaled & ((1U << bits) - 1));
}

/* What a parser works on. @page has LCP_SLACK zeros after it. */
struct lcp_window {
	const struct lcp_dictionary *dictionary;
	const struct lcp_dictionary_index *index;
	const u8 *page;
};

/* Up to 8 */
static __always_inline size_t lcp_equal_bytes(u64 difference)
{
	return __builtin_ctzll(difference | 1ULL << 63) / 8 + !difference;
}

/* The length of a match, up to @most */
static __always_inline size_t lcp_measure(const u8 *at, long distance, size_t most)
{
	const u8 *place = lcp_at(at, distance);

	for (size_t length = 0;; length += 8) {
		u64 difference = lcp_get_le(at + length, 8) ^ lcp_get_le(place + length, 8);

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
	u16 *command;
	lcp_item_t *place;
	size_t nr_literals;
	u32 text_size;
	long recent[LCP_RECENT_PLACES];
};

static __always_inline struct lcp_scribe lcp_scribe_begin(const struct lcp_window *window,
							  struct lcp_script *script)
{
	long zeros = lcp_distance(window->page, lcp_zeros(window->dictionary));

	script->nr_longs = 0;
	return (struct lcp_scribe){
		.script = script,
		.page = window->page,
		.text = window->dictionary->text,
		.pending = window->page,
		.command = script->commands,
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

static __always_inline void lcp_scribe_word(struct lcp_scribe *scribe, size_t i)
{
	const u8 *at = scribe->pending + i;
	u64 word = lcp_get_le(at, 8), guess = lcp_get_le(lcp_at(at, scribe->recent[0]), 8);
	u8 (*literals)[LCP_PAGE_SIZE + LCP_SLACK] = scribe->script->literals;

	lcp_put_le(literals[0] + scribe->nr_literals + i, word, 8);
	lcp_put_le(literals[1] + scribe->nr_literals + i, lcp_subtract_bytes(word, guess), 8);
}

static __always_inline void lcp_scribe_symbols(struct lcp_scribe *scribe, size_t count,
					       enum lcp_origin origin, unsigned int group,
					       size_t length)
{
	size_t position = scribe->pending - scribe->page;
	lcp_item_t item = lcp_length_item(position + count, group, length);

	*scribe->command++ = lcp_head_symbol(position, count, origin);
	*scribe->command++ = lcp_item_symbol(item);
	if (unlikely(length > LCP_EXACT_LENGTHS))
		scribe->script->longs[scribe->script->nr_longs++] = item;
	scribe->pending += count + length;
}

static __always_inline void lcp_scribe_run(struct lcp_scribe *scribe, size_t count)
{
	for (size_t i = 0; i < count; i += 8)
		lcp_scribe_word(scribe, i);
	scribe->nr_literals += count;
	lcp_scribe_symbols(scribe, 0, LCP_OF_LITERALS, lcp_origin_group(LCP_OF_LITERALS), count);
}

/* Adds the literals up to @at, and a match of two bytes or more, which is not yet recent. */
static __always_inline void lcp_scribe_command(struct lcp_scribe *scribe, const u8 *at,
					       enum lcp_origin origin, size_t length)
{
	if (unlikely(at - scribe->pending >= LCP_HEAD_COUNTS))
		lcp_scribe_run(scribe, at - scribe->pending);
	lcp_scribe_word(scribe, 0);
	scribe->nr_literals += at - scribe->pending;
	lcp_scribe_symbols(scribe, at - scribe->pending, origin, origin / LCP_OF_NEW, length);
}

static __always_inline void lcp_scribe_known(struct lcp_scribe *scribe, const u8 *at,
					     enum lcp_origin origin, long distance, size_t length)
{
	lcp_scribe_command(scribe, at, origin, length);
	lcp_make_recent(scribe->recent, origin, distance);
}

static __always_inline void lcp_scribe_new(struct lcp_scribe *scribe, const u8 *at, bool in_text,
					   long distance, size_t length)
{
	const u8 *word = at - (size_t)(at - scribe->page) % 8;
	u32 value = lcp_pick(in_text, lcp_distance(scribe->text, lcp_at(word, distance)),
			     -distance - LCP_LEAST_DISTANCE);

	*scribe->place++ = lcp_place_item(in_text, value, scribe->text_size);
	lcp_scribe_known(scribe, at, LCP_OF_NEW, distance, length);
}

static __always_inline void lcp_scribe_end(struct lcp_scribe *scribe, const u8 *end)
{
	struct lcp_script *script = scribe->script;

	if (end > scribe->pending)
		lcp_scribe_run(scribe, end - scribe->pending);
	script->nr_commands = (scribe->command - script->commands) / 2;
	script->nr_places = scribe->place - script->places;
	script->nr_literals = scribe->nr_literals;
}

#endif /* LCP_FORMAT_LEARNED_SCRIPT_H */
