/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_FORMAT_LEARNED_DECODE_H
#define LCP_FORMAT_LEARNED_DECODE_H

#include "format/layout.h"
#include "symbols.h"

/* How far past the end of a page or a stream a copy may run */
#define LCP_SLACK	64

struct lcp_command {
	u16 literals:13, origin:3;
	u16 length;
};

struct lcp_decoder_space {
	u8 page[LCP_PAGE_SIZE + LCP_SLACK] __aligned(64);
	/* A lane is read to its end before it is found to have left the object. */
	u8 object[LCP_PAGE_SIZE + LCP_PAGE_SIZE / LCP_LITERAL_LANES * LCP_LITERAL_BITS / 8 +
		  LCP_SLACK];
	u8 literals[LCP_PAGE_SIZE + LCP_SLACK];	/* each takes the place of its spot */
	struct lcp_command commands[LCP_MOST_COMMANDS];
	/* For each new place, first where its match begins, and then where it is from there */
	long places[LCP_MOST_COMMANDS + 1];
};

extern const struct lcp_layout lcp_learned_layout;

#endif /* LCP_FORMAT_LEARNED_DECODE_H */
