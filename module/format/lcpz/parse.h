/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The page LZ's encoder: finds matches, and writes the streams.
 */
#ifndef LCP_FORMAT_LCPZ_PARSE_H
#define LCP_FORMAT_LCPZ_PARSE_H

#include "tokens.h"

#define LCP_LZ_HASH_BITS	12

/* How far past a page the encoder reads, and past a stream it writes */
#define LCP_LZ_REACH		64

#define LCP_LZ_MOST_CODES	(LCP_PAGE_SIZE * 2 / 3 + LCP_LZ_REACH)

struct lcp_lz_streams {
	u16 sizes[LCP_NR_STREAMS];
	u8 literals[LCP_PAGE_SIZE + LCP_LZ_REACH];
	/* A match covers three bytes or more, and takes at most two of each of these. */
	u8 extras[LCP_LZ_MOST_CODES];
	u8 fars[LCP_LZ_MOST_CODES];
	u8 tokens[LCP_LZ_MOST_CODES];
};

static inline const u8 *lcp_lz_stream(const struct lcp_lz_streams *streams,
				      enum lcp_lz_stream stream)
{
	const u8 *const all[] = { streams->literals, streams->extras, streams->fars,
				  streams->tokens };

	return all[stream];
}

struct lcp_lz_finder {
	u16 newest[1 << LCP_LZ_HASH_BITS];	/* place in the window, by hash */
};

/* @page has LCP_LZ_REACH zeros after it. */
void lcp_lz_parse_quickly(struct lcp_lz_finder *finder, const u8 *page,
			  struct lcp_lz_streams *streams);
void lcp_lz_parse_well(struct lcp_lz_finder *finder, const u8 *page,
		       struct lcp_lz_streams *streams);

#endif /* LCP_FORMAT_LCPZ_PARSE_H */
