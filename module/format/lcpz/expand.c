// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The page LZ's decoder. Sources and lengths are unpredictable, so a short token
 * takes no branch on them: conditional moves pick its offset, and it always copies
 * the most that it could. The next token overwrites the excess.
 */
#include "expand.h"

/* Longer matches are few enough that a branch costs less than copying for them all. */
#define COMMON_MATCH	16
#define COPY_STEP	32

static const u8 zeros[LCP_LEAST_OFFSET + LCP_LONG + COPY_STEP];

struct expander {
	const u8 *literal, *extra, *far, *token;
	const u8 *end;		/* of all the streams */
	u8 *out;
	u8 *window, *page_end;
	size_t last, before;	/* offsets, less LCP_LEAST_OFFSET */
};

static __always_inline void copy_words(u8 *to, const u8 *from, unsigned int size)
{
	unsigned int i;

#pragma GCC unroll 4
	for (i = 0; i < size; i += 8)
		lcp_put_le(to + i, lcp_get_le(from + i, 8), 8);
}

/* Left to itself, gcc makes branches of these choices on x86. */
#if defined(__x86_64__) && !defined(__CHECKER__)

static __always_inline void choose_offset(struct expander *x, u32 source, size_t near, size_t far)
{
	size_t last;

	__asm__("cmpl %[is_near], %[source]; cmove %[near], %[before]; cmova %[far], %[before];"
		"cmpl %[is_last], %[source]; mov %[last], %[old];"
		"cmova %[before], %[last]; cmova %[old], %[before]"
		: [last] "+&r" (x->last), [before] "+&r" (x->before), [old] "=r" (last)
		: [source] "r" (source), [near] "r" (near), [far] "r" (far),
		  [is_near] "i" (LCP_FROM_NEAR), [is_last] "i" (LCP_FROM_LAST)
		: "cc");
}

static __always_inline size_t unless_zero(u32 test, size_t value, size_t otherwise)
{
	__asm__("testl %1, %1; cmovz %2, %0" : "+r" (value) : "r" (test), "rm" (otherwise) : "cc");
	return value;
}

#else

static __always_inline void choose_offset(struct expander *x, u32 source, size_t near, size_t far)
{
	size_t last = x->last, other = source == LCP_FROM_NEAR ? near : x->before;

	other = source == LCP_FROM_FAR ? far : other;
	x->last = source > LCP_FROM_LAST ? other : last;
	x->before = source > LCP_FROM_LAST ? last : other;
}

static __always_inline size_t unless_zero(u32 test, size_t value, size_t otherwise)
{
	return test ? value : otherwise;
}

#endif

static __always_inline void take_offset(struct expander *x, const struct lcp_token *token,
					size_t near, size_t far)
{
	choose_offset(x, token->source, near * LCP_NEAR_STEP, far);
	x->extra += token->extras;
	x->far += token->fars;
}

/* Finds where the match at x->out comes from, unless that is before the window. */
static __always_inline bool find_source(const struct expander *x, u32 source, const u8 **from)
{
	size_t past = (size_t)x->out - x->last;

	/* The first test is nearly always enough, and can be predicted. */
	if (unlikely(past < (size_t)x->window + LCP_LEAST_OFFSET) && source != LCP_FROM_ZEROS)
		return false;
	*from = (const u8 *)unless_zero(source, past, (size_t)zeros + LCP_LEAST_OFFSET) -
		LCP_LEAST_OFFSET;
	return true;
}

static __always_inline size_t peek(const struct expander *x, const u8 *at, int size)
{
	return likely(x->end - at >= size) ? lcp_get_le(at, size) : 0;
}

static __always_inline size_t take_length(struct expander *x, size_t length)
{
	if (length != LCP_LONG)
		return length;
	length = peek(x, x->extra, 1);
	x->extra++;
	if (length == LCP_LONG) {
		length = peek(x, x->extra, 2);
		x->extra += 2;
	}
	return length;
}

/* Forwards, as the two may overlap. @room is what both have from here on. */
static __always_inline void copy(u8 *to, const u8 *from, size_t size, size_t room, size_t step)
{
	size_t i = 0;

	for (; i < size && i + COPY_STEP <= room; i += COPY_STEP)
		copy_words(to + i, from + i * step, COPY_STEP);
	for (; i < size && i + 8 <= room; i += 8)
		copy_words(to + i, from + i * step, 8);
	for (; i < size; i++)
		to[i] = from[i * step];
}

static __always_inline bool match_exactly(struct expander *x, const struct lcp_token *token,
					  const u8 *from)
{
	size_t room = x->page_end - x->out, match = take_length(x, token->match);

	if (match > room || x->extra > x->end)
		return false;
	copy(x->out, from, match, room, token->source != LCP_FROM_ZEROS);
	x->out += match;
	return true;
}

/* Any token, anywhere */
static __always_inline bool expand_exactly(struct expander *x, const struct lcp_token *token)
{
	size_t room = x->page_end - x->out, literals;
	const u8 *from;

	take_offset(x, token, peek(x, x->extra, 1), peek(x, x->far, 2));
	literals = take_length(x, token->literals);
	if (literals > room || x->end - x->literal < (long)literals || x->far > x->end)
		return false;
	copy(x->out, x->literal, literals, lcp_min(room, x->end - x->literal), 1);
	x->literal += literals;
	x->out += literals;
	return find_source(x, token->source, &from) && match_exactly(x, token, from);
}

/* Copies what follows the first COMMON_MATCH bytes, unless that needs care. */
static __always_inline bool match_further(struct expander *x, size_t match, const u8 *from)
{
	size_t i = COMMON_MATCH, is_long = match == LCP_LONG;

	match = unless_zero(is_long, *x->extra, match);
	if (unlikely(match == LCP_LONG ||
		     match + COMMON_MATCH + COPY_STEP > (size_t)(x->page_end - x->out)))
		return false;
	do {
		copy_words(x->out + i, from + i, COPY_STEP);
		i += COPY_STEP;
	} while (i < match);
	x->extra += is_long;
	x->out += match;
	return true;
}

/* The tokens that cannot leave the streams. Each takes at most two extras. */
static __always_inline size_t safe_tokens(const struct expander *x)
{
	return lcp_min(lcp_min(x->end - x->token, (size_t)(x->end - x->literal) / LCP_SHORT_LITERALS),
		       (size_t)(x->end - (x->extra > x->far ? x->extra : x->far)) / 2);
}

/* Stops at a very long token, and near the end of the page or of the streams. */
static __always_inline bool expand_quickly(struct expander *x)
{
	const u8 *last_out = x->page_end - LCP_SHORT_LITERALS - COMMON_MATCH;
	const u8 *stop = x->token + safe_tokens(x);

	while (x->token < stop && x->out <= last_out) {
		const struct lcp_token *token = &lcp_tokens.meaning[*x->token];
		size_t literals = token->literals, match = token->match;
		u32 source = token->source;
		const u8 *from;

		if (unlikely(literals == LCP_LONG))
			break;
		x->token++;
		__builtin_prefetch(x->out + LCP_PREFETCH_AHEAD);
		take_offset(x, token, *x->extra, lcp_get_le(x->far, 2));
		copy_words(x->out, x->literal, LCP_SHORT_LITERALS);
		x->literal += literals;
		x->out += literals;
		if (!find_source(x, source, &from))
			return false;
		copy_words(x->out, from, COMMON_MATCH);
		if (likely(match <= COMMON_MATCH))
			x->out += match;
		else if (unlikely(!match_further(x, match, from)))
			return match_exactly(x, token, from);
	}
	return true;
}

int lcp_lz_expand(const u8 *streams, const u16 sizes[LCP_NR_STREAMS], u8 *page,
		  unsigned int history)
{
	const u8 *extras = streams + sizes[LCP_LITERALS];
	const u8 *fars = extras + sizes[LCP_EXTRAS];
	const u8 *tokens = fars + sizes[LCP_FARS];
	struct expander x = {
		.literal = streams,
		.extra = extras,
		.far = fars,
		.token = tokens,
		.end = tokens + sizes[LCP_TOKENS],
		.out = page,
		.window = page - history,
		.page_end = page + LCP_PAGE_SIZE,
		.last = LCP_FIRST_OFFSET(history) - LCP_LEAST_OFFSET,
		.before = LCP_SECOND_OFFSET - LCP_LEAST_OFFSET,
	};

	for (;;) {
		if (!expand_quickly(&x))
			return -EINVAL;
		if (x.token == x.end)
			break;
		if (!expand_exactly(&x, &lcp_tokens.meaning[*x.token++]))
			return -EINVAL;
	}
	memset(x.out, 0, x.page_end - x.out);
	return x.literal == extras && x.extra == fars && x.far == tokens ? 0 : -EINVAL;
}
