// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "huffman.h"

#define LENGTH_BITS	12
#define LANE_BITS	10
#define LANE_SIZES	(2 * LCP_NR_STREAMS)

/* A load from any bit has 57 good ones, which hold this many codes. */
#define CODES_PER_WORD	5

/* The bits of a page's worth of codes fit a quarter of a word. */
#define COST_BITS	16
#define COSTS_PER_WORD	4

static const u8 first_code[LCP_NR_STREAMS + 1] = {
	0, LCP_LITERAL_CODES, LCP_LITERAL_CODES + LCP_EXTRA_CODES,
	LCP_NR_CHOICES - LCP_TOKEN_CODES, LCP_NR_CHOICES
};

/* The code for the odd bytes of a stream that has chosen @code */
static unsigned int odd_code(unsigned int stream, unsigned int code)
{
	return stream == LCP_FARS ? code - first_code[LCP_FARS] + LCP_NR_CHOICES : code;
}

/* Entries have a length in their low bits, where a shift takes its count from. */
static u16 byte_of[LCP_NR_CODES][1 << LCP_LONGEST_CODE] __ro_after_init;	/* byte << 8 */
static u16 code_of[LCP_NR_CODES][256] __ro_after_init;				/* code << 4 */
static u64 costs_of[LCP_NR_CODES / COSTS_PER_WORD][256] __ro_after_init;

static unsigned int reverse(unsigned int bits, unsigned int length)
{
	unsigned int reversed = 0;

	for (; length--; bits >>= 1)
		reversed = reversed << 1 | (bits & 1);
	return reversed;
}

/* Canonical: shorter codes come first, and those of one length in order of byte. */
static void build(unsigned int code)
{
	unsigned int next = 0, length, byte, bits;

	for (length = 1; length <= LCP_LONGEST_CODE; length++, next *= 2) {
		for (byte = 0; byte < 256; byte++) {
			if (lcp_code_lengths[code][byte / 64][byte % 64] != "0123456789ab"[length])
				continue;
			bits = reverse(next++, length);
			code_of[code][byte] = bits << 4 | length;
			costs_of[code / COSTS_PER_WORD][byte] |=
				(u64)length << code % COSTS_PER_WORD * COST_BITS;
			for (; bits < 1 << LCP_LONGEST_CODE; bits += 1 << length)
				byte_of[code][bits] = byte << 8 | length;
		}
	}
}

void lcp_huffman_init(void)
{
	unsigned int code;

	for (code = 0; code < LCP_NR_CODES; code++)
		build(code);
}

/* Of @code and the next three */
static u64 add_costs(const struct lcp_lz_streams *streams, unsigned int stream, unsigned int code)
{
	const u64 *even = costs_of[code / COSTS_PER_WORD];
	const u64 *odd = costs_of[odd_code(stream, code) / COSTS_PER_WORD];
	const u8 *bytes = lcp_lz_stream(streams, stream);
	size_t count = streams->sizes[stream], i;
	u64 sum = count % 2 ? even[bytes[count - 1]] : 0;

#pragma GCC unroll 2
	for (i = 1; i < count; i += 2)
		sum += even[bytes[i - 1]] + odd[bytes[i]];
	return sum;
}

struct lcp_huffman_plan lcp_huffman_plan(const struct lcp_lz_streams *streams)
{
	struct lcp_huffman_plan plan;
	unsigned int stream, code, bits = 0;

	for (stream = 0; stream < LCP_NR_STREAMS; stream++) {
		unsigned int least = ~0U;
		u64 costs = 0;

		for (code = first_code[stream]; code < first_code[stream + 1]; code++) {
			if (code % COSTS_PER_WORD == 0)
				costs = add_costs(streams, stream, code);
			least = lcp_min(least, (u16)costs << 8 | code);
			costs >>= COST_BITS;
		}
		plan.codes[stream] = least;
		bits += least >> 8;
	}
	plan.size = LCP_HUFFMAN_HEADER + DIV_ROUND_UP(bits, 8);
	return plan;
}

struct bit_writer {
	u8 *next;
	u64 bits;
	unsigned int count;
};

static __always_inline void put_code(struct bit_writer *writer, unsigned int entry)
{
	writer->bits |= (u64)(entry >> 4) << writer->count;
	writer->count += entry & 15;
}

/* Leaves the last, partial byte written but not passed. */
static __always_inline void flush(struct bit_writer *writer)
{
	lcp_put_le(writer->next, writer->bits, 8);
	writer->next += writer->count / 8;
	writer->bits >>= writer->count & ~7;
	writer->count %= 8;
}

static u8 *encode_lane(const struct lcp_lz_streams *streams, const u8 *codes,
		       unsigned int lane, u8 *out)
{
	struct bit_writer writer = { .next = out };
	unsigned int stream, i, k;

	for (stream = 0; stream < LCP_NR_STREAMS; stream++) {
		const u8 *bytes = lcp_lz_stream(streams, stream);
		const u16 *entries = code_of[lane % 2 ? odd_code(stream, codes[stream]) :
							codes[stream]];
		unsigned int count = streams->sizes[stream];

		for (i = lane; i + (CODES_PER_WORD - 1) * LCP_LANES < count;
		     i += CODES_PER_WORD * LCP_LANES) {
#pragma GCC unroll 5
			for (k = 0; k < CODES_PER_WORD; k++)
				put_code(&writer, entries[bytes[i + k * LCP_LANES]]);
			flush(&writer);
		}
		for (; i < count; i += LCP_LANES)
			put_code(&writer, entries[bytes[i]]);
		flush(&writer);
	}
	return writer.next + !!writer.count;
}

unsigned int lcp_huffman_encode(const struct lcp_lz_streams *streams,
				struct lcp_huffman_plan plan, u8 *object)
{
	u8 *start = object + LCP_HUFFMAN_HEADER, *end;
	unsigned int stream, lane;
	u32 lane_sizes = 0;

	for (stream = 0; stream < LCP_NR_STREAMS; stream++) {
		if (streams->sizes[stream] >> LENGTH_BITS)
			return 0;
		lcp_put_le(object + 2 * stream, streams->sizes[stream] |
			   (plan.codes[stream] - first_code[stream]) << LENGTH_BITS, 2);
	}
	for (lane = 0; lane < LCP_LANES - 1; lane++, start = end) {
		end = encode_lane(streams, plan.codes, lane, start);
		if ((end - start) >> LANE_BITS)
			return 0;
		lane_sizes |= (end - start) << lane * LANE_BITS;
	}
	lcp_put_le(object + LANE_SIZES, lane_sizes, 4);
	return encode_lane(streams, plan.codes, lane, start) - object;
}

static __always_inline u64 peek(const u8 *object, size_t bit)
{
	return lcp_get_le(object + bit / 8, 8) >> bit % 8;
}

/* Five codes from each lane. A mark above them shows how far they reached. */
static __always_inline void decode_round(const u16 *even, const u16 *odd, const u8 *object,
					 size_t *at, u8 *out)
{
	unsigned int lane, k;
	u64 bits[LCP_LANES];

#pragma GCC unroll 4
	for (lane = 0; lane < LCP_LANES; lane++)
		bits[lane] = peek(object, at[lane]) | 1ULL << 63;
#pragma GCC unroll 20
	for (k = 0; k < CODES_PER_WORD * LCP_LANES; k++) {
		const u16 *entries = k % 2 ? odd : even;
		unsigned int entry = entries[bits[k % LCP_LANES] % (1 << LCP_LONGEST_CODE)];

		bits[k % LCP_LANES] >>= entry % 64;
		out[k] = entry >> 8;
	}
#pragma GCC unroll 4
	for (lane = 0; lane < LCP_LANES; lane++)
		at[lane] += __builtin_clzll(bits[lane]);
}

/* Returns false if a lane has left the object, which ends at bit @end. */
static bool decode_stream(const u16 *even, const u16 *odd, const u8 *object, size_t end,
			  size_t *at, u8 *out, unsigned int count)
{
	unsigned int i;

	/* Unless the stream is too short to use most of the table's lines */
	if (count > sizeof(byte_of[0]) / LCP_LINE_SIZE)
		lcp_prefetch(even, sizeof(byte_of[0]));
	for (;; count -= CODES_PER_WORD * LCP_LANES, out += CODES_PER_WORD * LCP_LANES) {
		if (unlikely(at[0] > end || at[1] > end || at[2] > end || at[3] > end))
			return false;
		if (count < CODES_PER_WORD * LCP_LANES)
			break;
		decode_round(even, odd, object, at, out);
	}
	for (i = 0; i < count; i++) {
		const u16 *entries = i % 2 ? odd : even;
		size_t *bit = &at[i % LCP_LANES];
		unsigned int entry = entries[peek(object, *bit) % (1 << LCP_LONGEST_CODE)];

		*bit += entry % 64;
		out[i] = entry >> 8;
	}
	return true;
}

int lcp_huffman_decode(const u8 *object, unsigned int size, u8 *streams,
		       u16 sizes[LCP_NR_STREAMS])
{
	size_t at[LCP_LANES], ends[LCP_LANES], bit = 8 * LCP_HUFFMAN_HEADER;
	unsigned int stream, lane, total = 0;

	for (lane = 0; lane < LCP_LANES; lane++) {
		at[lane] = bit;
		bit += 8 * (lcp_get_le(object + LANE_SIZES, 4) >> lane * LANE_BITS &
			    lcp_bit_mask(LANE_BITS));
		ends[lane] = lane < LCP_LANES - 1 ? bit : 8 * size;
	}
	for (stream = 0; stream < LCP_NR_STREAMS; stream++) {
		unsigned int field = lcp_get_le(object + 2 * stream, 2);
		unsigned int code = first_code[stream] + (field >> LENGTH_BITS);

		sizes[stream] = field & lcp_bit_mask(LENGTH_BITS);
		if (code >= first_code[stream + 1] ||
		    total + sizes[stream] > LCP_MOST_STREAM_BYTES ||
		    !decode_stream(byte_of[code], byte_of[odd_code(stream, code)], object,
				   8 * size, at, streams + total, sizes[stream]))
			return -EINVAL;
		total += sizes[stream];
	}
	for (lane = 0; lane < LCP_LANES; lane++) {
		if (at[lane] > ends[lane])
			return -EINVAL;
	}
	return 0;
}
