// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The parse for cold pages. A dictionary's codes are fixed, so every literal and
 * every match has a price in bits, and the best script is a shortest path through
 * the page. Each position keeps only the cheapest way to it, with the recent places
 * that it leaves, and offers a literal and each of its matches to those ahead.
 *
 * The path is found a stretch at a time. A stretch ends at a long match, which is
 * simply taken, or when the space for steps is full.
 */
#include "parse.h"

/* The places that are tried at each position */
#define PAGE_DEPTH	16
#define TEXT_DEPTH	16

/* A match may be cut short by so much, to let the next begin sooner. */
#define MOST_CUT		2
/* With a match this long from a known place, no new one is looked for. */
#define GOOD_KNOWN		8

#define LEAST_KNOWN		2
#define PAGE_HASHED_BYTES	3
#define NO_PRICE		(~0U)

struct search {
	struct lcp_scribe scribe;
	const struct lcp_window *window;
	struct lcp_parse_space *space;
	const u8 *start, *end;		/* of the stretch, and of the page */
	const u8 *command_bits;
	const u8 (*literal_bits)[256];
	bool differences;
	size_t furthest;		/* the last step that a match reaches */
	/* The longest match at the position in hand */
	size_t length;
	enum lcp_origin origin;
	s32 place;
};

static __always_inline long distance_of(const struct search *search, s32 place)
{
	return place + (lcp_distance(search->scribe.page + LCP_PAGE_SIZE, search->scribe.text) &
			-(long)(place >= 0));
}

static __always_inline s32 place_in_text(size_t text_position, size_t position)
{
	return LCP_PAGE_SIZE + text_position - position;
}

static __always_inline u32 price_of(const struct search *search, lcp_item_t item)
{
	return search->command_bits[lcp_item_symbol(item)] + lcp_item_bits(item);
}

/* A way's price includes that of a likely head for its literals, so that ways compare fairly. */
static __always_inline u32 likely_head(size_t literals)
{
	return lcp_bit_length(literals);
}

static __always_inline u8 coded_byte(const struct search *search, const u8 *at, long latest)
{
	return *at - (search->differences ? *lcp_at(at, latest) : 0);
}

static void offer_literal(struct search *search, const u8 *at)
{
	size_t i = at - search->start;
	struct lcp_step *step = &search->space->steps[i];
	long latest = distance_of(search, step->recent[0]);
	u32 *prices = search->space->prices, price;
	u8 byte = coded_byte(search, at, latest);

	price = prices[i] + search->literal_bits[step->kind][byte] +
		likely_head(step->literals + 1) - likely_head(step->literals);
	if (price >= prices[i + 1])
		return;
	prices[i + 1] = price;
	step[1] = *step;
	step[1].literals++;
	step[1].kind = lcp_literal_kinds[search->differences][byte];
}

/* At lengths from @shortest to @longest. @price is for all but the length. */
static __always_inline void offer_match(struct search *search, const u8 *at, u32 price,
					enum lcp_origin origin, s32 place, size_t shortest,
					size_t longest)
{
	size_t i = at - search->start, position = at - search->scribe.page;
	struct lcp_step *steps = search->space->steps + i;
	struct lcp_step next = { .origin = origin, .kind = steps->kind };
	u32 *prices = search->space->prices + i;
	long recent[] = { steps->recent[0], steps->recent[1], steps->recent[2] };

	if (longest > search->length) {
		search->length = longest;
		search->origin = origin;
		search->place = place;
	}
	if (longest >= LCP_AMPLE_LENGTH)
		return;
	lcp_make_recent(recent, origin, place);
	for (size_t k = 0; k < LCP_RECENT_PLACES; k++)
		next.recent[k] = recent[k];
	if (longest > shortest + MOST_CUT)
		shortest = longest - MOST_CUT;
	for (size_t length = shortest; length <= longest; length++) {
		u32 total = price + price_of(search, lcp_length_item(position, origin / LCP_OF_NEW,
								     length));

		if (total < prices[length]) {
			prices[length] = total;
			steps[length] = next;
			steps[length].length = length;
		}
	}
	if (i + longest > search->furthest)
		search->furthest = i + longest;
}

static __always_inline u16 remember(struct search *search, const u8 *at)
{
	u64 prefix = lcp_get_le(at, 8) << (64 - 8 * PAGE_HASHED_BYTES);
	u16 *newest = &search->space->newest[lcp_hash(prefix, LCP_PAGE_HASH_BITS)];
	size_t position = at - search->scribe.page;

	/* One more than the position, so that zero is none */
	search->space->older[position] = *newest;
	*newest = position + 1;
	return search->space->older[position];
}

/* A new place costs more than any before it, so it has to be longer. */
static __always_inline size_t length_if_longer(const struct search *search, const u8 *at,
					       long distance, size_t known)
{
	if (lcp_get_le(at + known - 1, 2) != lcp_get_le(lcp_at(at + known - 1, distance), 2))
		return 0;
	return lcp_measure(at, distance, search->end - at);
}

static __always_inline void offer_from_page(struct search *search, const u8 *at, u32 price,
					    size_t *known)
{
	long position = at - search->scribe.page, other = remember(search, at);

	for (unsigned int left = PAGE_DEPTH; other && left; left--) {
		long distance = other - 1 - position;
		size_t length;

		other = search->space->older[other - 1];
		if (distance > -LCP_LEAST_DISTANCE) {
			if (position < LCP_LEAST_DISTANCE)
				continue;
			distance = -LCP_LEAST_DISTANCE;
		}
		length = length_if_longer(search, at, distance, *known);
		if (length <= *known)
			continue;
		offer_match(search, at, price + price_of(search, lcp_place_item(false,
					-distance - LCP_LEAST_DISTANCE, 0)),
			    LCP_OF_NEW, distance, *known + 1, length);
		*known = length;
	}
}

static __always_inline void offer_from_text(struct search *search, const u8 *at, u32 price,
					    size_t known)
{
	const struct lcp_dictionary_index *index = search->window->index;
	u32 other = *lcp_slot(index, lcp_hash_prefix(lcp_get_le(at, 8))) % (1 << LCP_TEXT_BITS);
	size_t position = at - search->scribe.page;

	for (unsigned int left = TEXT_DEPTH; other && left; left--) {
		long distance = lcp_distance(at, search->scribe.text + other);
		size_t length = length_if_longer(search, at, distance, known);

		if (length > known) {
			offer_match(search, at, price + price_of(search, lcp_place_item(true,
						other - position % 8, search->scribe.text_size)),
				    LCP_OF_NEW, place_in_text(other, position), known + 1, length);
			known = length;
		}
		if (!index->older || !index->older[other])
			break;
		other -= index->older[other];
	}
}

static void offer_matches(struct search *search, const u8 *at)
{
	size_t i = at - search->start, most = search->end - at, length, known;
	const struct lcp_step *step = &search->space->steps[i];
	u32 price = search->space->prices[i] - likely_head(step->literals);
	size_t count = step->literals, first = at - search->scribe.page - count;
	const u8 *heads;
	long zeros = lcp_distance(at, lcp_zeros(search->window->dictionary));

	if (count >= LCP_HEAD_COUNTS) {
		price += search->command_bits[lcp_head_symbol(first, 0, LCP_OF_LITERALS)] +
			 price_of(search,
				  lcp_length_item(first, lcp_origin_group(LCP_OF_LITERALS), count));
		first += count;
		count = 0;
	}
	heads = search->command_bits + lcp_head_symbol(first, count, 0);
	search->length = 0;
#pragma GCC unroll 4
	for (enum lcp_origin origin = LCP_OF_ZEROS; origin < LCP_OF_NEW; origin++) {
		s32 place = origin ? step->recent[origin - LCP_OF_LATEST] : 0;

		length = lcp_measure(at, origin ? distance_of(search, place) : zeros, most);
		if (length < LEAST_KNOWN)
			continue;
		offer_match(search, at, price + heads[origin * LCP_HEAD_COUNTS], origin, place,
			    LEAST_KNOWN, length);
	}
	if (search->length >= GOOD_KNOWN) {
		remember(search, at);
		return;
	}
	known = search->length > LEAST_KNOWN ? search->length : LEAST_KNOWN;
	offer_from_page(search, at, price + heads[LCP_OF_NEW * LCP_HEAD_COUNTS], &known);
	offer_from_text(search, at, price + heads[LCP_OF_NEW * LCP_HEAD_COUNTS], known);
}

static void put_match(struct search *search, const u8 *at, enum lcp_origin origin, s32 place,
		      size_t length)
{
	if (origin == LCP_OF_NEW)
		lcp_scribe_new(&search->scribe, at, place >= 0, distance_of(search, place), length);
	else
		lcp_scribe_known(&search->scribe, at, origin, distance_of(search, place), length);
}

/* Writes the way to step @last. The prices are done with, and hold the links forwards. */
static void settle(struct search *search, size_t last)
{
	const struct lcp_step *steps = search->space->steps;
	u32 *next = search->space->prices;
	size_t i, before;

	for (i = last; i; i = before) {
		before = i - (steps[i].literals ? lcp_min(steps[i].literals, i) : steps[i].length);
		next[before] = i;
	}
	for (i = 0; i < last; i = next[i]) {
		const struct lcp_step *step = &steps[next[i]];

		if (!step->literals)
			put_match(search, search->start + i, step->origin, step->recent[0],
				  step->length);
	}
}

/* Whether a way that goes further is no dearer. Most positions are passed over so. */
static bool is_hopeless(const struct search *search, size_t i, size_t most)
{
	const u32 *prices = search->space->prices;

	return prices[i] == NO_PRICE || (search->furthest > i && search->furthest <= most &&
					 prices[i] + 1 >= prices[search->furthest]);
}

/* Goes on from @from, the last step of the stretch before, and updates that. */
static void parse_stretch(struct search *search, struct lcp_step *from)
{
	size_t most = lcp_min(search->end - search->start, LCP_STRETCH), i, k;
	u32 *prices = search->space->prices;
	long recent[LCP_RECENT_PLACES];

	search->space->steps[0] = *from;
	search->furthest = 0;
	prices[0] = likely_head(from->literals);
	for (i = 1; i < LCP_AMPLE_LENGTH; i++)
		prices[i] = NO_PRICE;
	for (i = 0; i < most; i++) {
		prices[i + LCP_AMPLE_LENGTH] = NO_PRICE;
		if (is_hopeless(search, i, most)) {
			remember(search, search->start + i);
			continue;
		}
		offer_literal(search, search->start + i);
		offer_matches(search, search->start + i);
		if (search->length >= LCP_AMPLE_LENGTH)
			break;
	}
	*from = search->space->steps[i];
	settle(search, i);
	search->start += i;
	if (i == most)
		return;

	put_match(search, search->start, search->origin, search->place, search->length);
	for (k = 0; k < LCP_RECENT_PLACES; k++)
		recent[k] = from->recent[k];
	lcp_make_recent(recent, search->origin, search->place);
	*from = (struct lcp_step){ .origin = search->origin,
				   .recent = { recent[0], recent[1], recent[2] } };
	for (k = 1; k < search->length; k++)
		remember(search, search->start + k);
	search->start += search->length;
}

void lcp_parse_thoroughly(const struct lcp_window *window, struct lcp_sets sets,
			  struct lcp_parse_space *space, struct lcp_script *script)
{
	const struct lcp_dictionary *dictionary = window->dictionary;
	s32 zeros = place_in_text(dictionary->text_size, 0);
	struct lcp_step step = { .recent = { zeros, zeros, zeros } };
	struct search search = {
		.scribe = lcp_scribe_begin(window, script),
		.window = window,
		.space = space,
		.start = window->page,
		.end = lcp_page_end(window->page),
		.command_bits = dictionary->commands[sets.commands].bits,
		.literal_bits = dictionary->literals[sets.literals].bits,
		.differences = lcp_set_has_differences(sets.literals),
	};

	memset(space->newest, 0, sizeof(space->newest));
	while (search.start < search.end)
		parse_stretch(&search, &step);
	lcp_scribe_end(&search.scribe, search.end);
}
