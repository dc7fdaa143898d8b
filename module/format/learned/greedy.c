// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The parse for new pages. At each position it tries zeros, the recent places, and
 * the newest place with the same hash in the page and in the text. Which one wins
 * cannot be predicted, so each makes a bid that is one number, and the highest is
 * taken without a branch. Only the winner is then measured to its end.
 */
#include "parse.h"

/* The shortest match from zeros or a recent place */
#define LEAST_KNOWN	3

/* What a new place costs, in half bytes */
#define NEAR_COST	3
#define FAR_COST	5

/* After each 32 bytes without a match, the search takes a longer step. */
#define SKIP_SHIFT	5

/* From the top: the half bytes that it saves, the cheaper origin, and its length */
static __always_inline u32 bid(size_t length, unsigned int cost, enum lcp_origin origin)
{
	return (2 * length + 8 - cost) << 8 | (7 - origin) << 5 | length;
}

static __always_inline u32 higher(u32 a, u32 b)
{
	return a > b ? a : b;
}

static __always_inline u64 difference(const u8 *at, long distance)
{
	return lcp_get_le(at, 8) ^ lcp_get_le(lcp_at(at, distance), 8);
}

/* Bids are made on one word. */
static __always_inline size_t measure(const u8 *at, long distance)
{
	return lcp_equal_bytes(difference(at, distance));
}

static __always_inline u32 bid_for_known(const long *recent, const u8 *at, unsigned int cost)
{
	u32 best = bid(lcp_equal_bytes(lcp_get_le(at, 8)), cost, LCP_OF_ZEROS);

#pragma GCC unroll 3
	for (unsigned int i = 0; i < LCP_RECENT_PLACES; i++)
		best = higher(best, bid(measure(at, recent[i]), cost, LCP_OF_LATEST + i));
	return best;
}

static __always_inline unsigned int begins_with_zeros(u64 word, unsigned int bytes)
{
	return !(word << (64 - 8 * bytes));
}

struct parser {
	struct lcp_scribe scribe;
	const u8 *end, *zeros;
	u16 *newest;
};

static __always_inline u16 *newest(const struct parser *parser, u64 hash)
{
	return &parser->newest[hash >> (64 - LCP_PAGE_HASH_BITS)];
}

static __always_inline void remember(const struct parser *parser, const u8 *at)
{
	*newest(parser, lcp_hash_prefix(lcp_get_le(at, 8))) = at - parser->scribe.page;
}

static __always_inline void take(struct parser *parser, const u8 *at, long in_page, long in_text)
{
	struct lcp_scribe *scribe = &parser->scribe;
	u32 best = bid_for_known(scribe->recent, at, 0), next;
	long distances[LCP_NR_ORIGINS], distance;
	enum lcp_origin origin;
	size_t length;
	bool waits;

	best = higher(best, bid(measure(at, in_page), in_page % 4 ? FAR_COST : NEAR_COST, LCP_OF_PAGE));
	best = higher(best, bid(measure(at, in_text), FAR_COST, LCP_OF_TEXT));
	remember(parser, at + 1);
	remember(parser, at + 2);
	/* One more literal often buys a known place. */
	next = bid_for_known(scribe->recent, at + 1, 1);
	waits = next >> 8 > best >> 8;
	best = waits ? next : best;
	at += waits;
	origin = 7 - (best >> 5 & 7);
	distances[LCP_OF_ZEROS] = lcp_distance(at, parser->zeros);
	distances[LCP_OF_LATEST] = scribe->recent[0];
	distances[LCP_OF_SECOND] = scribe->recent[1];
	distances[LCP_OF_THIRD] = scribe->recent[2];
	distances[LCP_OF_PAGE] = in_page;
	distances[LCP_OF_TEXT] = in_text;
	distance = distances[origin];
	length = lcp_measure(at, distance, 0, parser->end - at);

	/* A new match may have begun earlier. */
	{
		const u8 *least = origin == LCP_OF_TEXT ? scribe->text + 8 : scribe->page;

		while (unlikely((origin >= LCP_OF_PAGE) & (at > scribe->pending) &
				(lcp_at(at, distance) > least) && at[-1] == lcp_at(at, distance)[-1])) {
			at--;
			length++;
		}
	}
	lcp_scribe_put(scribe, at, origin, distance, length);
	remember(parser, scribe->pending - 1);
}

void lcp_parse_greedily(const struct lcp_window *window, struct lcp_parse_space *space,
			struct lcp_script *script)
{
	const struct lcp_dictionary_index index = *window->index;
	const u8 *page = window->page, *at = page;
	struct parser parser = {
		.scribe = lcp_scribe_begin(window, script),
		.end = lcp_page_end(page),
		.zeros = lcp_zeros(window->dictionary),
		.newest = space->newest,
	};

	memset(space->newest, 0, sizeof(space->newest));
	while (at + 8 <= parser.end) {
		u64 word = lcp_get_le(at, 8), hash = lcp_hash_prefix(word);
		u32 slot = *lcp_slot(&index, hash) ^ lcp_slot_check(hash);
		long position = at - page, in_page = *newest(&parser, hash) - position, in_text;
		const long *recent = parser.scribe.recent;
		unsigned int found;

		*newest(&parser, hash) = position;
		/* Where there is no place, the latest stands in, and loses to itself. */
		in_page = in_page > -LCP_LEAST_DISTANCE ? -LCP_LEAST_DISTANCE : in_page;
		if (unlikely(position < LCP_LEAST_DISTANCE))
			in_page = recent[0];
		in_text = lcp_distance(at, parser.scribe.text + slot % (1 << LCP_TEXT_BITS));
		in_text = recent[0] ^ ((recent[0] ^ in_text) & -(long)(slot - 1 < (1 << LCP_TEXT_BITS) - 1));
		found = begins_with_zeros(word, LEAST_KNOWN) |
			begins_with_zeros(difference(at, recent[0]), LEAST_KNOWN) |
			begins_with_zeros(difference(at, recent[1]), LEAST_KNOWN) |
			begins_with_zeros(difference(at, in_page), LCP_HASHED_BYTES) |
			begins_with_zeros(difference(at, in_text), LCP_HASHED_BYTES);
		if (!found) {
			at += 1 + ((at - parser.scribe.pending) >> SKIP_SHIFT);
			continue;
		}
		take(&parser, at, in_page, in_text);
		at = parser.scribe.pending;
	}
	lcp_scribe_end(&parser.scribe, parser.end);
}
