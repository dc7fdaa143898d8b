/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_FORMAT_LEARNED_ENCODE_H
#define LCP_FORMAT_LEARNED_ENCODE_H

#include "parse.h"

/* No script takes more than 14 bits for each byte of its page. */
#define LCP_MOST_SCRIPT_BYTES	(2 * LCP_PAGE_SIZE)

struct lcp_encoder_space {
	u8 page[LCP_PAGE_SIZE + LCP_SLACK] __aligned(64);	/* after the filter */
	struct lcp_script script;
	union {
		struct lcp_parse_space parse;
		u8 object[LCP_MOST_SCRIPT_BYTES];
	};
};

union lcp_learned_space {
	struct lcp_encoder_space encoder;
	struct lcp_decoder_space decoder;
};

/* How a page is to be coded, and about how many bits that takes */
struct lcp_plan {
	unsigned int stride;
	struct lcp_sets sets;
	unsigned int bits;
};

/* Leaves the script of @page in @space. Of the index, it needs only lcp_index_text()'s half. */
struct lcp_plan lcp_plan_page(const struct lcp_coder *coder, const u8 *page,
			      struct lcp_encoder_space *space);

/* Returns the size of the object that it leaves in @space, or 0 if that is over @limit. */
unsigned int lcp_learned_encode(const struct lcp_coder *coder, const u8 *page, unsigned int limit,
				struct lcp_encoder_space *space);

/* False if an object of @size is large, and about as large as its script with no codes */
bool lcp_codes_suit(const struct lcp_script *script, unsigned int size);

#endif /* LCP_FORMAT_LEARNED_ENCODE_H */
