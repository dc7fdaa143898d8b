// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The parse for new pages. At each position it tries zeros and the recent places.
 * Failing those, it tries the newest place with the same hash, in the page and in
 * the text. Which place wins cannot be predicted, so each makes a bid that is one
 * number, and the highest is taken without a branch. Only the winner is then measured
 * to its end.
 */
#include "parse.h"

/* After each 32 bytes without a match, the search takes a longer step. */
#define SKIP_SHIFT	5

/*
 * A bid has the top bit of a byte set for each byte that it saves, up to a word. Ties
 * go to the cheaper origin, which is in the lowest bits.
 */
#define LEAST_BID	(LCP_SIGN_BITS >> (64 - 8 * 3))

/* The two origins of a new place */
#define IN_PAGE		LCP_OF_NEW
#define IN_TEXT		(LCP_OF_NEW + 1)

/* What each costs, in bytes */
#define PAGE_COST	1
#define TEXT_COST	2

static __always_inline u64 bid(u64 difference, unsigned int cost, enum lcp_origin origin)
{
	return ((difference - 1) & ~difference & LCP_SIGN_BITS) >> 8 * cost | (7 - origin);
}

static __always_inline enum lcp_origin origin_of(u64 bid)
{
	return ~bid & 7;
}

static __always_inline u64 higher(u64 a, u64 b)
{
	return a > b ? a : b;
}

static __always_inline u64 difference(const u8 *at, long distance)
{
	return lcp_get_le(at, 8) ^ lcp_get_le(lcp_at(at, distance), 8);
}

static __always_inline u64 bid_for_known(const long *recent, const u8 *at)
{
	u64 best = bid(lcp_get_le(at, 8), 0, LCP_OF_ZEROS);

#pragma GCC unroll 3
	for (unsigned int i = 0; i < LCP_RECENT_PLACES; i++)
		best = higher(best, bid(difference(at, recent[i]), 0, LCP_OF_LATEST + i));
	return best;
}

struct parser {
	struct lcp_scribe scribe;
	const u8 *end, *zeros;
	u16 *newest;
	struct lcp_dictionary_index index;
};

static __always_inline u16 *newest(const struct parser *parser, u64 hash)
{
	return &parser->newest[hash >> (64 - LCP_PAGE_HASH_BITS)];
}

static __always_inline void remember(const struct parser *parser, const u8 *at)
{
	*newest(parser, lcp_hash_prefix(lcp_get_le(at, 8))) = at - parser->scribe.page;
}

static __always_inline void take_known(struct parser *parser, const u8 *at, u64 best)
{
	struct lcp_scribe *scribe = &parser->scribe;
	enum lcp_origin origin = origin_of(best);
	long distances[] = { lcp_distance(at, parser->zeros), scribe->recent[0], scribe->recent[1],
			     scribe->recent[2] };
	long distance = distances[origin];

	lcp_scribe_known(scribe, at, origin, distance,
			 lcp_measure(at, distance, parser->end - at));
}

static __always_inline void take_new(struct parser *parser, const u8 *at, bool in_text,
				     long distance)
{
	struct lcp_scribe *scribe = &parser->scribe;
	const u8 *least = in_text ? scribe->text + 8 : scribe->page;
	size_t length = lcp_measure(at, distance, parser->end - at);

	/* It may have begun earlier. */
	while (unlikely((at > scribe->pending) & (lcp_at(at, distance) > least) &&
			at[-1] == lcp_at(at, distance)[-1])) {
		at--;
		length++;
	}
	lcp_scribe_new(scribe, at, in_text, distance, length);
}

/* Returns the best bid of a new place, and leaves its distance in @distance. */
static __always_inline u64 bid_for_new(const struct parser *parser, const u8 *at, u64 hash,
				       long *distance)
{
	long position = at - parser->scribe.page, in_text;
	u64 best, from_text;
	u32 slot;

	/* At the very start the latest place stands in, and fails as it has just done. */
	if (unlikely(*distance > -LCP_LEAST_DISTANCE))
		*distance = position < LCP_LEAST_DISTANCE ? parser->scribe.recent[0] :
							    -LCP_LEAST_DISTANCE;
	best = bid(difference(at, *distance), PAGE_COST, IN_PAGE);

	slot = *lcp_slot(&parser->index, hash) ^ lcp_slot_check(hash);
	if (!slot || slot >> LCP_TEXT_BITS)
		return best;
	in_text = lcp_distance(at, parser->scribe.text + slot);
	from_text = bid(difference(at, in_text), TEXT_COST, IN_TEXT);
	*distance = lcp_pick(from_text > best, in_text, *distance);
	return higher(best, from_text);
}

/* Returns false if there is no match here. */
static __always_inline bool take_match(struct parser *parser, const u8 *at)
{
	u64 best = bid_for_known(parser->scribe.recent, at), new;
	u64 hash = lcp_hash_prefix(lcp_get_le(at, 8));
	long position = at - parser->scribe.page, distance = *newest(parser, hash) - position;

	*newest(parser, hash) = position;
	if (best < LEAST_BID) {
		new = bid_for_new(parser, at, hash, &distance);
		if (new < LEAST_BID)
			return false;
		remember(parser, at + 1);
		remember(parser, at + 2);
		/* One more literal often buys a known place. */
		best = bid_for_known(parser->scribe.recent, at + 1);
		if ((best & LCP_SIGN_BITS) < new) {
			take_new(parser, at, origin_of(new) == IN_TEXT, distance);
			return true;
		}
		at++;
	} else if (best < LCP_SIGN_BITS && distance <= -LCP_LEAST_DISTANCE &&
		   !(difference(at, distance) | (u8)difference(at + 8, distance))) {
		/* Over a word is worth a new place: the next fields often match there too. */
		take_new(parser, at, false, distance);
		return true;
	}
	take_known(parser, at, best);
	return true;
}

void lcp_parse_greedily(const struct lcp_window *window, struct lcp_parse_space *space,
			struct lcp_script *script)
{
	const u8 *at = window->page;
	struct parser parser = {
		.scribe = lcp_scribe_begin(window, script),
		.end = lcp_page_end(window->page),
		.zeros = lcp_zeros(window->dictionary),
		.newest = space->newest,
		.index = *window->index,
	};

	memset(space->newest, 0, sizeof(space->newest));
	/* No bid may count bytes past the end, and the next position's is a word too. */
	while (at + 8 < parser.end) {
		if (take_match(&parser, at)) {
			at = parser.scribe.pending;
			remember(&parser, at - 1);
		} else {
			at += 1 + ((at - parser.scribe.pending) >> SKIP_SHIFT);
		}
	}
	lcp_scribe_end(&parser.scribe, parser.end);
}
