// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "fpc.h"

#define ALL_WORDS	((1U << LCP_FPC_WORDS) - 1)

static __always_inline enum lcp_fpc_pattern match_word(u32 word)
{
	if (word + 8 < 16)
		return word ? LCP_FPC_SIGNED_4 : LCP_FPC_ZERO_RUN;
	if (word + 0x80 < 0x100)
		return LCP_FPC_SIGNED_8;
	if (word == (word & 0xff) * 0x01010101)
		return LCP_FPC_EQUAL_BYTES;
	if (word + 0x8000 < 0x10000)
		return LCP_FPC_SIGNED_16;
	if (!(word & 0xffff))
		return LCP_FPC_HIGH_HALF;
	if ((u16)(word + 0x80) < 0x100 && (u16)((word >> 16) + 0x80) < 0x100)
		return LCP_FPC_TWO_BYTES;
	return LCP_FPC_RAW;
}

static __always_inline u32 payload_of(u32 word, enum lcp_fpc_pattern pattern)
{
	if (pattern == LCP_FPC_HIGH_HALF)
		return word >> 16;
	if (pattern == LCP_FPC_TWO_BYTES)
		return (word & 0xff) | (word >> 8 & 0xff00);
	return word & ((1ULL << lcp_fpc_payload_bits(pattern)) - 1);
}

/* Returns a mask of the words that start a token. */
static __always_inline u32 match_line(enum lcp_simd simd, const u8 *line,
				      struct lcp_fpc_words *words)
{
	unsigned int i;

	if (lcp_has_avx2(simd)) {
		lcp_fpc_match_avx2(line, words);
	} else {
		words->zeros = 0;
		for (i = 0; i < LCP_FPC_WORDS; i++) {
			u32 word = lcp_get_le(line + 4 * i, 4);

			words->pattern[i] = match_word(word);
			words->payload[i] = payload_of(word, words->pattern[i]);
			words->zeros |= (u32)!word << i;
		}
	}
	return (words->zeros ^ ALL_WORDS) | lcp_fpc_run_starts(words->zeros);
}

/* @starts holds the token at word @i and those after it. */
static __always_inline u32 token_payload(const struct lcp_fpc_words *words,
					 unsigned int i, u32 starts)
{
	unsigned int next = __builtin_ctz((starts & (starts - 1)) |
					  1U << LCP_FPC_WORDS);

	/* Only a run skips words, and the payload of a zero word is zero. */
	return words->payload[i] + (next - i - 1);
}

unsigned int lcp_fpc_bits(enum lcp_simd simd, const void *line)
{
	unsigned int bits = 0, i;
	u32 zeros = 0;

	if (lcp_has_avx2(simd))
		return lcp_fpc_bits_avx2(line);

	for (i = 0; i < LCP_FPC_WORDS; i++) {
		u32 word = lcp_get_le(line + 4 * i, 4);

		if (word)
			bits += LCP_FPC_PREFIX_BITS +
				lcp_fpc_payload_bits(match_word(word));
		else
			zeros |= 1U << i;
	}
	return bits + LCP_FPC_RUN_BITS * lcp_popcount(lcp_fpc_run_starts(zeros));
}

unsigned int lcp_fpc_tokenize(enum lcp_simd simd, const void *line,
			      struct lcp_fpc_token tokens[LCP_FPC_WORDS])
{
	struct lcp_fpc_words words;
	u32 starts = match_line(simd, line, &words);
	unsigned int count = 0, i;

	lcp_take_each_bit(i, starts) {
		tokens[count].pattern = words.pattern[i];
		tokens[count++].payload = token_payload(&words, i, starts);
	}
	return count;
}

unsigned int lcp_fpc_encode(enum lcp_simd simd, const void *line, void *code)
{
	struct lcp_fpc_words words;
	u32 starts = match_line(simd, line, &words);
	unsigned int bits = 0, i;
	u64 pending = 0;

	lcp_take_each_bit(i, starts) {
		u64 payload = token_payload(&words, i, starts);
		unsigned int length = LCP_FPC_PREFIX_BITS +
				      lcp_fpc_payload_bits(words.pattern[i]);

		pending |= (payload << LCP_FPC_PREFIX_BITS | words.pattern[i])
			   << bits % 8;
		lcp_put_le(code + bits / 8, pending, 8);
		pending >>= (bits % 8 + length) & ~7U;
		bits += length;
	}
	return bits;
}

/*
 * Patterns come in no order that a branch predictor could learn, so one
 * formula serves all but the rarest: the payload is masked, sign-extended and
 * multiplied into place.
 */
static const struct expansion {
	u32 mask;
	u32 sign;
	u32 scale;
	u32 run_mask;
} expansions[] = {
	[LCP_FPC_ZERO_RUN]	= { 0, 0, 0, LCP_FPC_MAX_RUN - 1 },
	[LCP_FPC_SIGNED_4]	= { 0xf, 0x8, 1, 0 },
	[LCP_FPC_SIGNED_8]	= { 0xff, 0x80, 1, 0 },
	[LCP_FPC_SIGNED_16]	= { 0xffff, 0x8000, 1, 0 },
	[LCP_FPC_HIGH_HALF]	= { 0xffff, 0, 0x10000, 0 },
	[LCP_FPC_TWO_BYTES]	= { 0xffff, 0, 1, 0 },
	[LCP_FPC_EQUAL_BYTES]	= { 0xff, 0, 0x01010101, 0 },
	[LCP_FPC_RAW]		= { 0xffffffff, 0, 1, 0 },
};

int lcp_fpc_decode(const void *code, unsigned int size, void *line)
{
	unsigned int bits = 0, word = 0;

	lcp_fill_line(line, 0);
	do {
		u64 token = lcp_get_le(code + bits / 8, 8) >> bits % 8;
		enum lcp_fpc_pattern pattern = token & 7;
		const struct expansion *how = &expansions[pattern];
		u32 payload = token >> LCP_FPC_PREFIX_BITS;
		u32 value = (((payload & how->mask) ^ how->sign) - how->sign) *
			    how->scale;

		if (unlikely(pattern == LCP_FPC_TWO_BYTES))
			value = (u16)(s8)value | (u32)(s8)(value >> 8) << 16;
		lcp_put_le(line + 4 * word, value, 4);
		word += 1 + (payload & how->run_mask);
		bits += LCP_FPC_PREFIX_BITS + lcp_fpc_payload_bits(pattern);
		if (unlikely(bits > 8 * size))
			return -EINVAL;
	} while (word < LCP_FPC_WORDS);
	return word == LCP_FPC_WORDS ? 0 : -EINVAL;
}
