// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A token is a 0 bit and a literal byte, or a 1 bit and a match: its distance
 * less one, in as many bits as the bytes so far need, and its length less one,
 * in Elias's gamma code. The encoder takes the longest match that it finds,
 * and the nearest among equals.
 */
#include "bits.h"
#include "lzss.h"

#define MIN_MATCH	2
#define MAX_HASH_BITS	12
/* Keeps the time linear in the size of the block. */
#define MAX_TRIES	64

/* Chains of the places, plus one, that start with like pairs of bytes */
struct history {
	const u8 *block;
	unsigned int size, hash_bits;
	u16 last[1 << MAX_HASH_BITS];
	u16 before[LCP_PAGE_SIZE];
};

struct match {
	unsigned int distance, length;
};

static void remember(struct history *history, unsigned int at)
{
	u16 *last = &history->last[lcp_hash(lcp_get_le(history->block + at, MIN_MATCH),
					    history->hash_bits)];

	history->before[at] = *last;
	*last = at + 1;
}

static unsigned int common_length(const u8 *a, const u8 *b, unsigned int most)
{
	unsigned int length;

	for (length = 0; length + 8 <= most; length += 8) {
		u64 differ = lcp_get_le(a + length, 8) ^ lcp_get_le(b + length, 8);

		if (differ)
			return length + __builtin_ctzll(differ) / 8;
	}
	while (length < most && a[length] == b[length])
		length++;
	return length;
}

/* A length of 1 means that there is none. */
static struct match longest_match(const struct history *history, unsigned int at)
{
	unsigned int most = history->size - at, tries = MAX_TRIES, place = at + 1;
	const u8 *next = history->block + at;
	struct match best = { .length = 1 };

	while (best.length < most && tries-- && (place = history->before[place - 1])) {
		const u8 *earlier = history->block + place - 1;
		unsigned int length;

		if (earlier[best.length] != next[best.length])
			continue;
		length = common_length(earlier, next, most);
		if (length > best.length)
			best = (struct match){ next - earlier, length };
	}
	return best;
}

/* A zero for each bit below the highest, a one, and then those bits */
static void put_gamma(struct bit_writer *out, unsigned int value)
{
	unsigned int bits = lcp_bit_length(value) - 1;

	lcp_put_bits(out, 1U << bits, bits + 1);
	lcp_put_bits(out, value, bits);
}

/* A value too large for a length comes out as some other such value. */
static unsigned int get_gamma(struct bit_reader *in)
{
	unsigned int bits = 0;

	while (1U << bits < LCP_PAGE_SIZE && !lcp_get_bits(in, 1))
		bits++;
	return 1U << bits | lcp_get_bits(in, bits);
}

unsigned int lcp_lzss_encode(const u8 *block, unsigned int size, u8 *code)
{
	struct bit_writer out = { .bytes = code };
	struct history history;
	struct match match;
	unsigned int at;

	history.block = block;
	history.size = size;
	history.hash_bits = lcp_min(lcp_index_bits(size) + 2, MAX_HASH_BITS);
	memset(history.last, 0, sizeof(*history.last) << history.hash_bits);
	for (at = 0; at + MIN_MATCH <= size; at++)
		remember(&history, at);

	for (at = 0; at < size; at += match.length) {
		match = longest_match(&history, at);
		lcp_put_bits(&out, match.length >= MIN_MATCH, 1);
		if (match.length < MIN_MATCH) {
			lcp_put_bits(&out, block[at], 8);
			continue;
		}
		lcp_put_bits(&out, match.distance - 1, lcp_index_bits(at));
		put_gamma(&out, match.length - 1);
	}
	return lcp_bytes_put(&out);
}

int lcp_lzss_decode(const u8 *code, unsigned int code_size, u8 *block,
		    unsigned int size)
{
	struct bit_reader in = { .bytes = code, .size = code_size };
	unsigned int at = 0;

	while (at < size) {
		struct match match;

		if (!lcp_get_bits(&in, 1)) {
			block[at++] = lcp_get_bits(&in, 8);
			continue;
		}
		match.distance = lcp_get_bits(&in, lcp_index_bits(at)) + 1;
		match.length = get_gamma(&in) + 1;
		if (match.distance > at || match.length > size - at)
			return -EINVAL;
		for (; match.length; match.length--, at++)
			block[at] = block[at - match.distance];
	}
	return lcp_bits_status(&in);
}

static void lzss_encode(const struct line_codec *codec, const u8 *line,
			struct line_code *code)
{
	code->size = lcp_lzss_encode(line, codec->line_size, code->bytes);
}

static int lzss_decode(const struct line_codec *codec,
		       const struct line_code *code, u8 *line)
{
	return lcp_lzss_decode(code->bytes, code->size, line, codec->line_size);
}

const struct codec_ops lcp_codec_lzss = {
	.name = "lzss",
	.latency = 64,
	.encode = lzss_encode,
	.decode = lzss_decode,
};
