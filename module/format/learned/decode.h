/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_FORMAT_LEARNED_DECODE_H
#define LCP_FORMAT_LEARNED_DECODE_H

#include "format/layout.h"
#include "symbols.h"

/* How far past the end of a page or a stream a copy may run */
#define LCP_SLACK	64

struct lcp_decoder_space {
	/*
	 * A stream is read to its end before it is found to have left the object. This is
	 * also where a match that begins before the page would be, so no text can lie there.
	 */
	u8 object[2 * LCP_PAGE_SIZE + 4 * LCP_SLACK];
	u8 page[LCP_PAGE_SIZE + LCP_SLACK] __aligned(64);
	u8 literals[LCP_PAGE_SIZE + LCP_SLACK];
	u16 commands[2 * LCP_MOST_COMMANDS + 4];	/* the entries of each head and length */
	u8 place_symbols[LCP_MOST_COMMANDS];
	/* A distance in the page if negative, or else a position in the text */
	s32 places[LCP_MOST_COMMANDS + 1];
};

extern const struct lcp_layout lcp_learned_layout;

#endif /* LCP_FORMAT_LEARNED_DECODE_H */
