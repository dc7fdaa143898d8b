/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The two ways to turn a page into a script.
 */
#ifndef LCP_FORMAT_LEARNED_PARSE_H
#define LCP_FORMAT_LEARNED_PARSE_H

#include "script.h"

#define LCP_PAGE_HASH_BITS	12

struct lcp_sets {
	unsigned int commands, literals;
};

/* The thorough parse settles on a way through the page at least this often. */
#define LCP_STRETCH		768
/* It takes a match of this length without weighing others. */
#define LCP_AMPLE_LENGTH	32

/* The cheapest way to a position */
struct lcp_step {
	u16 literals;		/* since the last match */
	u8 length;		/* of the match that ends here, if there are none */
	u8 origin:4, kind:4;	/* of the last match, and of the last literal */
	/* Distances: back in the page if negative, or else from the page to the text */
	s32 recent[LCP_RECENT_PLACES];
};

struct lcp_parse_space {
	u16 newest[1 << LCP_PAGE_HASH_BITS];	/* position in the page, by hash */
	/* The rest is for the thorough parse. */
	u16 older[LCP_PAGE_SIZE];		/* the position before, with the same hash */
	u32 prices[LCP_STRETCH + LCP_AMPLE_LENGTH];
	struct lcp_step steps[LCP_STRETCH + LCP_AMPLE_LENGTH];
};

void lcp_parse_greedily(const struct lcp_window *window, struct lcp_parse_space *space,
			struct lcp_script *script);
/* Looks for the script that is shortest in the codes of @sets. */
void lcp_parse_thoroughly(const struct lcp_window *window, struct lcp_sets sets,
			  struct lcp_parse_space *space, struct lcp_script *script);

#endif /* LCP_FORMAT_LEARNED_PARSE_H */
