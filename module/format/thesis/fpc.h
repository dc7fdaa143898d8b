/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Frequent Pattern Compression of one line.
 *
 * The code is a string of tokens, lowest bit first, padded with zeros to a
 * byte. A token is a 3-bit pattern and then its payload.
 */
#ifndef LCP_FORMAT_THESIS_FPC_H
#define LCP_FORMAT_THESIS_FPC_H

#include "format/bytes.h"
#include "format/simd.h"

#define LCP_FPC_WORDS		(LCP_LINE_SIZE / 4)
#define LCP_FPC_PREFIX_BITS	3
#define LCP_FPC_RUN_BITS	6
#define LCP_FPC_MAX_RUN		8
#define LCP_FPC_MAX_BYTES	70

/* Words are moved eight bytes at a time, so a buffer needs this much more. */
#define LCP_FPC_SLACK		8
#define LCP_FPC_BUFFER		(LCP_FPC_MAX_BYTES + LCP_FPC_SLACK)

/* A word takes the shortest pattern that fits, and the first among equals. */
enum lcp_fpc_pattern {
	LCP_FPC_ZERO_RUN,	/* the payload is the length, less one */
	LCP_FPC_SIGNED_4,
	LCP_FPC_SIGNED_8,
	LCP_FPC_SIGNED_16,
	LCP_FPC_HIGH_HALF,	/* the low half is zero */
	LCP_FPC_TWO_BYTES,	/* each half is a signed byte */
	LCP_FPC_EQUAL_BYTES,
	LCP_FPC_RAW,
};

/* Each word's pattern and payload, before zeros are gathered into runs */
struct lcp_fpc_words {
	u32 pattern[LCP_FPC_WORDS];
	u32 payload[LCP_FPC_WORDS];
	u32 zeros;		/* a bit for each word */
};

struct lcp_fpc_token {
	enum lcp_fpc_pattern pattern;
	u32 payload;
};

static inline unsigned int lcp_fpc_payload_bits(enum lcp_fpc_pattern pattern)
{
	/* A byte each: this is on the decoder's critical path. */
	return 0x2008101010080403ULL >> 8 * pattern & 0xff;
}

/* Of a line's zero words, those that start a token */
static __always_inline u32 lcp_fpc_run_starts(u32 zeros)
{
	u32 starts = zeros & ~(zeros << 1);
	u32 eight = zeros & (zeros >> 1);

	eight &= eight >> 2;
	eight &= eight >> 4;
	return starts | ((starts & eight) << LCP_FPC_MAX_RUN & zeros);
}

/* The length of @line's code. It can be longer than the line. */
unsigned int lcp_fpc_bits(enum lcp_simd simd, const void *line);

static inline unsigned int lcp_fpc_bytes(enum lcp_simd simd, const void *line)
{
	return DIV_ROUND_UP(lcp_fpc_bits(simd, line), 8);
}

/* For laying the bits out in another order. Returns the number of tokens. */
unsigned int lcp_fpc_tokenize(enum lcp_simd simd, const void *line,
			      struct lcp_fpc_token tokens[LCP_FPC_WORDS]);

/*
 * Returns the length of the code in bits. Up to LCP_FPC_SLACK bytes after the
 * code are set to zero.
 */
unsigned int lcp_fpc_encode(enum lcp_simd simd, const void *line, void *code);

/*
 * Returns -EINVAL unless sixteen words end within @size bytes. LCP_FPC_SLACK
 * bytes after those must be readable.
 */
int lcp_fpc_decode(const void *code, unsigned int size, void *line);

/* In fpc_avx2.c */
unsigned int lcp_fpc_bits_avx2(const u8 *line);
void lcp_fpc_match_avx2(const u8 *line, struct lcp_fpc_words *words);

#endif /* LCP_FORMAT_THESIS_FPC_H */
