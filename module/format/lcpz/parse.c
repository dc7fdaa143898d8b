// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The page LZ's encoder. At each place there are four sources: zeros, the two last
 * offsets, and the newest place with the same hash. Which one wins cannot be
 * predicted, so each makes a bid that is one number, and the highest is taken
 * without a branch. Only the winner is then measured to its end.
 */
#include "parse.h"

/*
 * The shortest match from zeros or a known offset, and at a new offset. With a
 * hash of four bytes, short and recent matches hide the long ones of records.
 */
#define LEAST_KNOWN	3
#define LEAST_NEW	5

/* After each 32 bytes without a match, the search takes a longer step. */
#define SKIP_SHIFT	5

struct parser {
	const u8 *window, *end;
	const u8 *pending;	/* the first byte that no token covers */
	u8 *literal, *extra, *far, *token;
	size_t last, before;
};

struct match {
	size_t length, offset;
	enum lcp_source source;
};

static __always_inline u16 *newest(struct lcp_lz_finder *finder, const u8 *at)
{
	u64 prefix = lcp_get_le(at, 8) << (64 - 8 * LEAST_NEW);

	return &finder->newest[lcp_hash(prefix, LCP_LZ_HASH_BITS)];
}

static __always_inline void put_length(struct parser *parser, size_t length)
{
	*parser->extra++ = lcp_min(length, LCP_LONG);
	if (unlikely(length >= LCP_LONG)) {
		lcp_put_le(parser->extra, length, 2);
		parser->extra += 2;
	}
}

static __always_inline void put_literals_alone(struct parser *parser, size_t count)
{
	if (count > LCP_SHORT_LITERALS) {
		*parser->token++ = 0;
		put_length(parser, count);
		memcpy(parser->literal, parser->pending, count);
	} else {
		*parser->token++ = lcp_tokens.literals_alone[count];
	}
}

static __always_inline void put(struct parser *parser, const u8 *at, struct match match)
{
	size_t literals = at - parser->pending, code = match.offset - LCP_LEAST_OFFSET;
	bool is_near = match.source == LCP_FROM_NEAR, is_far = match.source == LCP_FROM_FAR;
	bool is_new = match.source >= LCP_FROM_BEFORE;
	u8 token = 0;

	__builtin_memcpy(parser->literal, parser->pending, LCP_SHORT_LITERALS);
	if (likely(literals <= LCP_PAIRED_LITERALS && match.length <= LCP_SHORT_MATCH))
		token = lcp_tokens.short_match[match.source][literals][match.length];
	if (unlikely(!token) && literals > LCP_LONG_PAIRED) {
		put_literals_alone(parser, literals);
		parser->literal += literals;
		literals = 0;
		if (match.length <= LCP_SHORT_MATCH)
			token = lcp_tokens.short_match[match.source][0][match.length];
	}
	parser->literal += literals;
	*parser->extra = code / LCP_NEAR_STEP;
	parser->extra += is_near;
	lcp_put_le(parser->far, code, 2);
	parser->far += 2 * is_far;
	if (unlikely(!token)) {
		token = lcp_tokens.long_match[match.source][literals];
		put_length(parser, match.length);
	}
	*parser->token++ = token;
	parser->before ^= (parser->before ^ parser->last) & -(size_t)is_new;
	parser->last ^= (parser->last ^ match.offset) & -(size_t)is_new;
	parser->pending = at + match.length;
}

/* Up to 8 */
static __always_inline size_t equal_bytes(u64 difference)
{
	return __builtin_ctzll(difference | 1ULL << 63) / 8 + !difference;
}

/* Bids are made on one word. */
static __always_inline size_t measure(const u8 *at, size_t offset)
{
	return equal_bytes(lcp_get_le(at, 8) ^ lcp_get_le(at - offset, 8));
}

/* From the top: the bytes that it saves, the cheaper source, its length and its offset */
#define BID_SAVING	24
#define BID_SOURCE	21
#define BID_LENGTH	16

static __always_inline u32 bid(size_t length, unsigned int cost, enum lcp_source source,
			       size_t offset)
{
	return (length + 2 - cost) << BID_SAVING | (7 - source) << BID_SOURCE |
	       length << BID_LENGTH | offset;
}

static __always_inline u32 higher(u32 a, u32 b)
{
	return a > b ? a : b;
}

static __always_inline u32 bid_for_zeros(const u8 *at)
{
	return bid(equal_bytes(lcp_get_le(at, 8)), 0, LCP_FROM_ZEROS, 0);
}

static __always_inline u32 bid_for_known(const struct parser *parser, const u8 *at)
{
	u32 last = bid(measure(at, parser->last), 0, LCP_FROM_LAST, parser->last);
	u32 before = bid(measure(at, parser->before), 0, LCP_FROM_BEFORE, parser->before);

	return higher(bid_for_zeros(at), higher(last, before));
}

static __always_inline u32 bid_for_new(const u8 *at, size_t offset)
{
	bool is_far = (offset % LCP_NEAR_STEP != 0) | (offset > LCP_MOST_NEAR);

	return bid(measure(at, offset), 1 + is_far, LCP_FROM_NEAR + is_far, offset);
}

static __always_inline struct match settle(const struct parser *parser, const u8 *at, u32 best)
{
	struct match match = { best >> BID_LENGTH & 31, (u16)best, 7 - (best >> BID_SOURCE & 7) };
	size_t most = parser->end - at;

	if (match.length == 8) {
		u64 from_page = -(u64)(match.source != LCP_FROM_ZEROS), difference;

		for (;; match.length += 8) {
			difference = lcp_get_le(at + match.length, 8) ^
				     (lcp_get_le(at + match.length - match.offset, 8) & from_page);
			if (difference || match.length >= most)
				break;
		}
		match.length += equal_bytes(difference);
	}
	match.length = lcp_min(match.length, most);
	return match;
}

static __always_inline struct parser start(const u8 *page, struct lcp_lz_streams *streams)
{
	const u8 *end = page + LCP_PAGE_SIZE;

	while (end > page && !lcp_get_le(end - 8, 8))
		end -= 8;
	while (end > page && !end[-1])
		end--;
	return (struct parser){
		.window = page,
		.end = end,
		.pending = page,
		.literal = streams->literals,
		.extra = streams->extras,
		.far = streams->fars,
		.token = streams->tokens,
		.last = LCP_FIRST_OFFSET(0),
		.before = LCP_SECOND_OFFSET,
	};
}

static __always_inline void finish(struct parser *parser, struct lcp_lz_streams *streams)
{
	size_t left = parser->end - parser->pending;

	if (left) {
		__builtin_memcpy(parser->literal, parser->pending, LCP_SHORT_LITERALS);
		put_literals_alone(parser, left);
	}
	streams->sizes[LCP_LITERALS] = parser->literal + left - streams->literals;
	streams->sizes[LCP_EXTRAS] = parser->extra - streams->extras;
	streams->sizes[LCP_FARS] = parser->far - streams->fars;
	streams->sizes[LCP_TOKENS] = parser->token - streams->tokens;
}

/* Until both first offsets lie in the window, only zeros can match. */
static __always_inline const u8 *open_page(struct parser *parser)
{
	const u8 *at = parser->pending, *open = parser->window + LCP_SECOND_OFFSET;

	while (at < open && at + LEAST_KNOWN <= parser->end) {
		struct match match = settle(parser, at, bid_for_zeros(at));

		if (match.length < LEAST_KNOWN) {
			at++;
			continue;
		}
		put(parser, at, match);
		at = parser->pending;
	}
	return at;
}

static __always_inline void remember(struct lcp_lz_finder *finder, const struct parser *parser,
				     const u8 *at)
{
	*newest(finder, at) = at - parser->window;
}

/* Returns the offset to the newest place with @at's hash, which is then @at. */
static __always_inline size_t look_up(struct lcp_lz_finder *finder, const struct parser *parser,
				      const u8 *at)
{
	size_t offset = at - parser->window - *newest(finder, at);

	remember(finder, parser, at);
	return offset < LCP_LEAST_OFFSET ? LCP_LEAST_OFFSET : offset;
}

static __always_inline unsigned int begin_alike(u64 a, u64 b, unsigned int bytes)
{
	return !((a ^ b) << (64 - 8 * bytes));
}

/* Whether any source has enough bytes in common with @at, in one branch */
static __always_inline bool has_match(const struct parser *parser, const u8 *at, size_t offset)
{
	u64 word = lcp_get_le(at, 8);

	return begin_alike(word, 0, LEAST_KNOWN) |
	       begin_alike(word, lcp_get_le(at - parser->last, 8), LEAST_KNOWN) |
	       begin_alike(word, lcp_get_le(at - parser->before, 8), LEAST_KNOWN) |
	       begin_alike(word, lcp_get_le(at - offset, 8), LEAST_NEW);
}

static __always_inline void take_quickly(struct lcp_lz_finder *finder, struct parser *parser,
					 const u8 *at, size_t offset)
{
	u32 best = higher(bid_for_known(parser, at), bid_for_new(at, offset));

	put(parser, at, settle(parser, at, best));
	remember(finder, parser, at + 1);
	remember(finder, parser, parser->pending - 2);
}

/* One more literal often buys a known offset. And a new match may have begun earlier. */
static __always_inline void take_well(struct lcp_lz_finder *finder, struct parser *parser,
				      const u8 *at, size_t offset)
{
	u32 best = higher(bid_for_known(parser, at), bid_for_new(at, offset));
	u32 next = bid_for_known(parser, at + 1);
	bool waits = next >> BID_SAVING > best >> BID_SAVING;
	struct match match;

	remember(finder, parser, at + 1);
	remember(finder, parser, at + 2);
	at += waits;
	match = settle(parser, at, waits ? next : best);
	while (unlikely((match.source >= LCP_FROM_NEAR) & (at > parser->pending) &
			(at - match.offset > parser->window) &&
			at[-1] == *(at - match.offset - 1))) {
		at--;
		match.length++;
	}
	put(parser, at, match);
	remember(finder, parser, parser->pending - 3);
	remember(finder, parser, parser->pending - 2);
	remember(finder, parser, parser->pending - 1);
}

static __always_inline void parse(struct lcp_lz_finder *finder, const u8 *page,
				  struct lcp_lz_streams *streams, bool well)
{
	struct parser parser = start(page, streams);
	const u8 *at;

	memset(finder->newest, 0, sizeof(finder->newest));
	for (at = open_page(&parser); at + 8 <= parser.end;) {
		size_t offset = look_up(finder, &parser, at);

		if (!has_match(&parser, at, offset)) {
			at += 1 + ((at - parser.pending) >> SKIP_SHIFT);
			continue;
		}
		if (well)
			take_well(finder, &parser, at, offset);
		else
			take_quickly(finder, &parser, at, offset);
		at = parser.pending;
	}
	finish(&parser, streams);
}

void lcp_lz_parse_quickly(struct lcp_lz_finder *finder, const u8 *page,
			  struct lcp_lz_streams *streams)
{
	parse(finder, page, streams, false);
}

void lcp_lz_parse_well(struct lcp_lz_finder *finder, const u8 *page,
		       struct lcp_lz_streams *streams)
{
	parse(finder, page, streams, true);
}
