/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The page LZ. A page is a run of tokens, one byte each. A token copies some
 * literals, and then a match: zeros, or bytes from an earlier place. What follows
 * the last token is zeros. Tokens draw on three more streams: the literals; the
 * extras, which are near offsets and long lengths; and the far offsets.
 * docs/lcpz.md has the rules.
 */
#ifndef LCP_FORMAT_LCPZ_TOKENS_H
#define LCP_FORMAT_LCPZ_TOKENS_H

#include "format/bytes.h"

enum lcp_source {
	LCP_FROM_ZEROS,
	LCP_FROM_LAST,		/* the offset last used */
	LCP_FROM_BEFORE,	/* the other one used before that */
	LCP_FROM_NEAR,		/* an extra counts steps of LCP_NEAR_STEP */
	LCP_FROM_FAR,		/* a far offset counts bytes */
	LCP_NR_SOURCES
};

/* So that a match can be copied a word at a time. New offsets count from here. */
#define LCP_LEAST_OFFSET	8
#define LCP_NEAR_STEP		4
#define LCP_MOST_NEAR		(LCP_LEAST_OFFSET + 255 * LCP_NEAR_STEP)

/* The most that a token holds by itself */
#define LCP_SHORT_LITERALS	16
#define LCP_SHORT_MATCH		32
/* The most literals that share a token with a short match, and with a long one */
#define LCP_PAIRED_LITERALS	8
#define LCP_LONG_PAIRED		3

/* In a token, a length that is in the extras; there, one that takes two more bytes */
#define LCP_LONG		255

struct lcp_token {
	u8 literals, match, source;
	u8 extras, fars;	/* the bytes that its offset takes from each */
} __aligned(8);

enum lcp_lz_stream {
	LCP_LITERALS,
	LCP_EXTRAS,
	LCP_FARS,
	LCP_TOKENS,
	LCP_NR_STREAMS
};

/* Token 0 is a long run of literals, so zero can mean "none" in the last three. */
struct lcp_token_tables {
	struct lcp_token meaning[256];
	u8 literals_alone[LCP_SHORT_LITERALS + 1];
	u8 long_match[LCP_NR_SOURCES][LCP_LONG_PAIRED + 1];
	u8 short_match[LCP_NR_SOURCES][LCP_PAIRED_LITERALS + 1][LCP_SHORT_MATCH + 1];
};

extern struct lcp_token_tables lcp_tokens;

void lcp_tokens_init(void);

/* The offsets that a page starts with. A base page lies just before it. */
#define LCP_FIRST_OFFSET(history)	((history) ?: LCP_LEAST_OFFSET)
#define LCP_SECOND_OFFSET		16

#endif /* LCP_FORMAT_LCPZ_TOKENS_H */
