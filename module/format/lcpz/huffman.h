/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Entropy coding of the page LZ's streams, with fixed Huffman codes, so that a
 * load builds no table. Each stream names the code that suits it best.
 *
 *	2 × 4	for each stream: its length in 12 bits, and its code in 4
 *	4	the lengths of the first three lanes, in 10 bits each
 *	...	four lanes of codes, lowest bit first
 *
 * Byte n of each stream is in lane n % 4, so a processor can decode four at once.
 * The far offsets' codes come in pairs, for their low bytes and their high ones.
 */
#ifndef LCP_FORMAT_LCPZ_HUFFMAN_H
#define LCP_FORMAT_LCPZ_HUFFMAN_H

#include "parse.h"

#define LCP_LONGEST_CODE	11
#define LCP_LANES		4
#define LCP_HUFFMAN_HEADER	12

/* The codes of all the streams, in one list */
#define LCP_LITERAL_CODES	8
#define LCP_EXTRA_CODES		4
#define LCP_FAR_CODES		4
#define LCP_TOKEN_CODES		8
#define LCP_NR_CHOICES		(LCP_LITERAL_CODES + LCP_EXTRA_CODES + LCP_FAR_CODES + \
				 LCP_TOKEN_CODES)
/* The last are for the high bytes. */
#define LCP_NR_CODES		(LCP_NR_CHOICES + LCP_FAR_CODES)

/* In codes.c: for each code, a hexadecimal digit for the length of each byte's, in rows */
extern const char lcp_code_lengths[LCP_NR_CODES][4][64 + 1];

void lcp_huffman_init(void);

struct lcp_huffman_plan {
	u8 codes[LCP_NR_STREAMS];
	unsigned int size;	/* the object's, or up to three bytes less */
};

struct lcp_huffman_plan lcp_huffman_plan(const struct lcp_lz_streams *streams);

/*
 * The plan's size is at most LCP_HUFFMAN_MOST. Returns the object's size, or 0 if
 * a lane is too long. May write all LCP_PAGE_SIZE bytes.
 */
#define LCP_HUFFMAN_MOST	(LCP_PAGE_SIZE - 64)
unsigned int lcp_huffman_encode(const struct lcp_lz_streams *streams,
				struct lcp_huffman_plan plan, u8 *object);

/* No encoder makes streams that are longer than this together. */
#define LCP_MOST_STREAM_BYTES	(LCP_PAGE_SIZE + LCP_PAGE_SIZE / 2)

/*
 * @size is at least LCP_HUFFMAN_HEADER, and up to 16 bytes past it are read. The
 * streams come out as lcp_lz_expand() wants them.
 */
int lcp_huffman_decode(const u8 *object, unsigned int size, u8 *streams,
		       u16 sizes[LCP_NR_STREAMS]);

#endif /* LCP_FORMAT_LCPZ_HUFFMAN_H */
