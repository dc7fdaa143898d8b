/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The layout of LCP_ENC_LZ4 and LCP_ENC_ZSTD, which decode only as a whole:
 *
 *	2	the size of the stream
 *	1	the filter that the page went through first: see stride.h
 *	...	an LZ4 block, or a zstd frame without its header
 */
#ifndef LCP_FORMAT_STREAM_STREAM_H
#define LCP_FORMAT_STREAM_STREAM_H

#include "format/layout.h"

extern const struct lcp_layout lcp_stream_layout;

/*
 * Returns the size of the object, or 0 if that is more than @limit. May write
 * all LCP_PAGE_SIZE bytes of it.
 */
unsigned int lcp_stream_encode(const struct lcp_coder *coder,
			       enum lcp_encoding encoding, u8 filter,
			       const u8 *page, u8 *object, unsigned int limit);

#endif /* LCP_FORMAT_STREAM_STREAM_H */
