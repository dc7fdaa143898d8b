/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The objects of the page LZ, which decode only as a whole. LCP_ENC_LZ is:
 *
 *	6	the lengths of the four streams, in 12 bits each
 *	...	the literals, the extras, the far offsets and the tokens
 *
 * LCP_ENC_HUFFMAN is as in huffman.h. So is LCP_ENC_BASED, whose matches may reach
 * into a base page. The object does not say which: its owner has to know.
 */
#ifndef LCP_FORMAT_LCPZ_LAYOUT_H
#define LCP_FORMAT_LCPZ_LAYOUT_H

#include "format/layout.h"
#include "huffman.h"

struct lcp_lz_space {
	/* A base and a page, side by side, and zeros to read past them */
	u8 base[LCP_PAGE_SIZE] __aligned(64);
	u8 page[LCP_PAGE_SIZE + LCP_LZ_REACH];
	struct lcp_lz_finder finder;
	union {
		struct lcp_lz_streams streams;
		struct {
			u8 coded[LCP_PAGE_SIZE + LCP_LZ_REACH];
			u8 decoded[LCP_MOST_STREAM_BYTES];
		};
	};
};

extern const struct lcp_layout lcp_lz_layout;

/* For any layout in which a line needs all of its object */
int lcp_locate_in_stream(const struct lcp_desc *desc, const u8 *object, unsigned int index,
			 struct lcp_line_place *place);

unsigned int lcp_lz_size(const struct lcp_lz_streams *streams);
void lcp_lz_pack(const struct lcp_lz_streams *streams, u8 *object);

#endif /* LCP_FORMAT_LCPZ_LAYOUT_H */
