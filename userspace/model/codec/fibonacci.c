// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Fibonacci coding of differences. The first 32-bit word goes as it is. Each
 * later one's difference from the word before is numbered, with 0, -1, 1, -2
 * as 1, 2, 3, 4, and written as a sum of Fibonacci numbers: a bit for each,
 * from the lowest. No sum has two in a row, so a further 1 bit ends it.
 */
#include "bits.h"

/* All up to 2^32, the highest number that a difference has */
static const u32 fibonacci[] = {
	1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233, 377, 610, 987, 1597, 2584,
	4181, 6765, 10946, 17711, 28657, 46368, 75025, 121393, 196418, 317811,
	514229, 832040, 1346269, 2178309, 3524578, 5702887, 9227465, 14930352,
	24157817, 39088169, 63245986, 102334155, 165580141, 267914296, 433494437,
	701408733, 1134903170, 1836311903, 2971215073,
};

static void put_number(struct bit_writer *out, u64 number)
{
	unsigned int terms = 1, i;
	u64 bits;

	while (terms < ARRAY_SIZE(fibonacci) && fibonacci[terms] <= number)
		terms++;
	bits = 1ULL << terms;
	for (i = terms; i--;) {
		u64 taken = fibonacci[i] <= number;

		number -= fibonacci[i] & -taken;
		bits |= taken << i;
	}
	lcp_put_bits(out, bits, terms + 1);
}

/* Returns 0 if the number does not end. */
static u64 get_number(struct bit_reader *in)
{
	bool last = false;
	u64 number = 0;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(fibonacci); i++) {
		bool bit = lcp_get_bits(in, 1);

		if (bit && last)
			return number;
		number += bit ? fibonacci[i] : 0;
		last = bit;
	}
	return last && lcp_get_bits(in, 1) ? number : 0;
}

static void fibonacci_encode(const struct line_codec *codec, const u8 *line,
			     struct line_code *code)
{
	struct bit_writer out = { .bytes = code->bytes };
	unsigned int at;

	lcp_put_bits(&out, lcp_get_le(line, 4), 32);
	for (at = 4; at < codec->line_size; at += 4) {
		u32 difference = lcp_get_le(line + at, 4) - lcp_get_le(line + at - 4, 4);
		u32 folded = difference << 1 ^ -(difference >> 31);

		put_number(&out, folded + 1ULL);
	}
	code->size = lcp_bytes_put(&out);
}

static int fibonacci_decode(const struct line_codec *codec,
			    const struct line_code *code, u8 *line)
{
	struct bit_reader in = { .bytes = code->bytes, .size = code->size };
	u32 word = lcp_get_bits(&in, 32);
	unsigned int at;

	lcp_put_le(line, word, 4);
	for (at = 4; at < codec->line_size; at += 4) {
		u64 folded = get_number(&in) - 1;

		if (folded > UINT32_MAX)
			return -EINVAL;
		word += folded >> 1 ^ -(folded & 1);
		lcp_put_le(line + at, word, 4);
	}
	return 0;
}

const struct codec_ops lcp_codec_fibonacci = {
	.name = "fibonacci",
	.latency = 16,
	.encode = fibonacci_encode,
	.decode = fibonacci_decode,
};
