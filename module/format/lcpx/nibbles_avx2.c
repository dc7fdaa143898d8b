// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "format/intrinsics.h"
#include "nibbles.h"

#if LCP_INTRINSICS

/* The first plane and 64 literals, which are loaded sixteen at a time */
#define REACH	(LCP_NIBBLES_PLANE + LCP_LINE_SIZE + 16)

struct decoder {
	__m256i direct, after_13, after_14;
};

/* Half a line's first nibbles, a byte each, and which of them are escapes */
struct half {
	__m256i first, is_second, is_literal;
	u32 seconds, literals;
};

static __always_inline struct half open_half(const u8 *nibbles)
{
	__m256i x = _mm256_cvtepu8_epi16(lcp_load128(nibbles));
	struct half h;

	h.first = _mm256_and_si256(_mm256_or_si256(x, _mm256_slli_epi16(x, 4)),
				   _mm256_set1_epi8(15));
	h.is_literal = _mm256_cmpeq_epi8(h.first, _mm256_set1_epi8(LCP_NIBBLE_LITERAL));
	x = _mm256_cmpgt_epi8(h.first, _mm256_set1_epi8(LCP_NIBBLES_DIRECT - 1));
	h.is_second = _mm256_xor_si256(x, h.is_literal);
	h.seconds = _mm256_movemask_epi8(h.is_second);
	h.literals = _mm256_movemask_epi8(h.is_literal);
	return h;
}

/*
 * For each byte, how many escapes come before it among its sixteen: seconds in
 * the low nibble, literals in the high.
 */
static __always_inline __m256i count_escapes(const struct half *h)
{
	const __m256i weights = _mm256_setr_epi64x(0, 0x1001010000000000,
						   0, 0x1001010000000000);
	__m256i x = _mm256_slli_si256(_mm256_shuffle_epi8(weights, h->first), 1);

	x = _mm256_add_epi8(x, _mm256_slli_si256(x, 1));
	x = _mm256_add_epi8(x, _mm256_slli_si256(x, 2));
	x = _mm256_add_epi8(x, _mm256_slli_si256(x, 4));
	return _mm256_add_epi8(x, _mm256_slli_si256(x, 8));
}

/* Sixteen nibbles from the @half'th on, and the same from @later more on */
static __always_inline __m256i load_nibbles(const u8 *code, unsigned int half,
					    unsigned int later)
{
	const __m256i nibble = _mm256_set1_epi8(15);
	__m256i x = _mm256_set_m128i(lcp_load128(code + (half + later) / 2),
				     lcp_load128(code + half / 2));
	__m256i odd = _mm256_set_m128i(_mm_cvtsi32_si128((half + later) % 2 * 4),
				       _mm_cvtsi32_si128(half % 2 * 4));

	x = _mm256_or_si256(_mm256_srlv_epi64(x, odd),
			    _mm256_sllv_epi64(_mm256_srli_si256(x, 8),
					      _mm256_sub_epi64(_mm256_set1_epi64x(64), odd)));
	return _mm256_and_si256(_mm256_unpacklo_epi8(x, _mm256_srli_epi16(x, 4)),
				nibble);
}

static __always_inline __m256i decode_half(const struct decoder *d,
					   const struct half *h, const u8 *code,
					   unsigned int half, const u8 *literal)
{
	const __m256i nibble = _mm256_set1_epi8(15);
	__m256i counts = count_escapes(h), second, bytes, literals;

	second = _mm256_shuffle_epi8(load_nibbles(code, half,
						  lcp_popcount((u16)h->seconds)),
				     _mm256_and_si256(counts, nibble));
	/* 13 is odd, and 14 even. */
	bytes = _mm256_blendv_epi8(_mm256_shuffle_epi8(d->after_14, second),
				   _mm256_shuffle_epi8(d->after_13, second),
				   _mm256_slli_epi16(h->first, 7));
	bytes = _mm256_blendv_epi8(_mm256_shuffle_epi8(d->direct, h->first), bytes,
				   h->is_second);
	literals = _mm256_set_m128i(lcp_load128(literal + lcp_popcount((u16)h->literals)),
				    lcp_load128(literal));
	counts = _mm256_and_si256(_mm256_srli_epi16(counts, 4), nibble);
	return _mm256_blendv_epi8(bytes, _mm256_shuffle_epi8(literals, counts),
				  h->is_literal);
}

static __always_inline bool decode(void *coder, unsigned int entry,
				   const u8 *code, u8 *line)
{
	struct half low = open_half(code), high = open_half(code + 16);
	unsigned int seconds = lcp_popcount(low.seconds);
	unsigned int size = lcp_nibbles_size(seconds + lcp_popcount(high.seconds), 0);

	lcp_store256(line, decode_half(coder, &low, code, 2 * LCP_NIBBLES_PLANE,
				       code + size));
	size += lcp_popcount(low.literals);
	lcp_store256(line + 32, decode_half(coder, &high, code,
					    2 * LCP_NIBBLES_PLANE + seconds,
					    code + size));
	return size + lcp_popcount(high.literals) <= (entry & LCP_MAX_EXTENT);
}

int lcp_nibbles_read_avx2(const struct lcp_run *run, u8 *lines)
{
	const u8 *seconds = run->table + LCP_NIBBLES_DIRECT;
	struct decoder d = {
		.direct = _mm256_broadcastsi128_si256(lcp_load128(run->table)),
		.after_13 = _mm256_broadcastsi128_si256(lcp_load128(seconds)),
		.after_14 = _mm256_broadcastsi128_si256(lcp_load128(seconds + 16)),
	};

	return lcp_read_run(run, lines, REACH, &d, decode);
}

/* Joins 64 nibbles, which have a byte each. */
static __always_inline __m256i squeeze(__m256i low, __m256i high)
{
	const __m256i weights = _mm256_set1_epi16(0x1001);

	return _mm256_permute4x64_epi64(_mm256_packus_epi16(_mm256_maddubs_epi16(low, weights),
							    _mm256_maddubs_epi16(high, weights)),
					0xd8);
}

/* Moves the bytes that @which names to the front, and puts a zero after them. */
static __always_inline void close_up(u8 *bytes, u64 which)
{
	static const u32 picks[16] = {
		0, 0x00, 0x01, 0x0100, 0x02, 0x0200, 0x0201, 0x020100,
		0x03, 0x0300, 0x0301, 0x030100, 0x0302, 0x030200, 0x030201, 0x03020100,
	};
	u8 *to = bytes;
	unsigned int i;

#pragma GCC unroll 16
	for (i = 0; i < LCP_LINE_SIZE; i += 4, which >>= 4) {
		__m128i four = _mm_shuffle_epi8(_mm_cvtsi32_si128(lcp_get_le(bytes + i, 4)),
						_mm_cvtsi32_si128(picks[which & 15]));

		lcp_put_le(to, _mm_cvtsi128_si32(four), 4);
		to += lcp_popcount(which & 15);
	}
	*to = 0;
}

unsigned int lcp_nibbles_pack_avx2(const u8 *codes, const u8 *line, u8 *code)
{
	const __m256i nibble = _mm256_set1_epi8(15);
	const __m256i direct = _mm256_set1_epi8(LCP_NIBBLES_DIRECT - 1);
	u8 second[LCP_LINE_SIZE + 1];
	u64 seconds, literals;
	unsigned int size, i;
	__m256i x[2];

#pragma GCC unroll 2
	for (i = 0; i < 2; i++) {
		x[i] = lcp_look_up(codes, 256, lcp_load256(line + 32 * i));
		lcp_store256(second + 32 * i, _mm256_and_si256(_mm256_srli_epi16(x[i], 4), nibble));
		x[i] = _mm256_and_si256(x[i], nibble);
	}
	literals = lcp_byte_mask(_mm256_cmpeq_epi8(x[0], nibble), _mm256_cmpeq_epi8(x[1], nibble));
	seconds = lcp_byte_mask(_mm256_cmpgt_epi8(x[0], direct), _mm256_cmpgt_epi8(x[1], direct));
	seconds ^= literals;
	close_up(second, seconds);

	lcp_store256(code, squeeze(x[0], x[1]));
	lcp_store256(code + LCP_NIBBLES_PLANE,
		     squeeze(lcp_load256(second), lcp_load256(second + 32)));
	size = lcp_nibbles_size(lcp_popcount(seconds), 0);
	lcp_take_each_bit(i, literals)
		code[size++] = line[i];
	return size;
}

#endif
