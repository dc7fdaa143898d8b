// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * C-Pack. A pattern names the bytes of a 32-bit word, high byte first: z is
 * zero, m matches an entry of the dictionary, and x is sent as it is. A word's
 * fields are its prefix, the entry's index if it has an m, and its x bytes.
 *
 * The dictionary starts each line empty, and takes every word without a z.
 */
#include "fields.h"

#define ENTRIES		16
#define INDEX_BITS	4
#define PREFIX_BITS	2
/* This prefix is followed by a second. */
#define ESCAPE		3

/* The first three have a prefix of their own. */
enum pattern { ZZZZ, XXXX, MMMM, MMXX, ZZZX, MMMX, NR_PATTERNS };

static const struct {
	u8 literal_bits;
	bool matches, enters;
} patterns[NR_PATTERNS] = {
	[ZZZZ] = { 0, false, false },
	[XXXX] = { 32, false, true },
	[MMMM] = { 0, true, true },
	[MMXX] = { 16, true, true },
	[ZZZX] = { 8, false, false },
	[MMMX] = { 8, true, true },
};

struct dictionary {
	u32 entries[ENTRIES];
	unsigned int entered;
};

static void update(struct dictionary *dictionary, enum pattern pattern, u32 word)
{
	if (patterns[pattern].enters)
		dictionary->entries[dictionary->entered++ % ENTRIES] = word;
}

/* The shortest pattern, with the first entry that gives it */
static enum pattern match(const struct dictionary *dictionary, u32 word,
			  unsigned int *index)
{
	enum pattern best = XXXX;
	unsigned int i;

	if (word <= 0xff)
		return word ? ZZZX : ZZZZ;
	for (i = 0; i < lcp_min(dictionary->entered, ENTRIES); i++) {
		u32 differ = word ^ dictionary->entries[i];
		enum pattern pattern = differ > 0xffff ? XXXX : differ > 0xff ? MMXX :
				       differ ? MMMX : MMMM;

		if (patterns[pattern].literal_bits < patterns[best].literal_bits) {
			best = pattern;
			*index = i;
		}
	}
	return best;
}

static void cpack_encode(const struct line_codec *codec, const u8 *line,
			 struct line_code *code)
{
	struct dictionary dictionary = { 0 };
	struct field_writer out;
	unsigned int index = 0, at;

	lcp_fields_begin(&out, codec, code);
	for (at = 0; at < codec->line_size; at += 4) {
		u32 word = lcp_get_le(line + at, 4);
		enum pattern pattern = match(&dictionary, word, &index);

		lcp_put_field(&out, lcp_min(pattern, ESCAPE), PREFIX_BITS);
		if (pattern >= ESCAPE)
			lcp_put_field(&out, pattern - ESCAPE, PREFIX_BITS);
		if (patterns[pattern].matches)
			lcp_put_field(&out, index, INDEX_BITS);
		lcp_put_field(&out, word, patterns[pattern].literal_bits);
		update(&dictionary, pattern, word);
	}
	code->size = lcp_fields_end(&out);
}

static int cpack_decode(const struct line_codec *codec,
			const struct line_code *code, u8 *line)
{
	struct dictionary dictionary = { 0 };
	struct field_reader in;
	unsigned int at;

	lcp_fields_open(&in, codec, code);
	for (at = 0; at < codec->line_size; at += 4) {
		unsigned int pattern = lcp_get_field(&in, PREFIX_BITS);
		u32 word = 0;

		if (pattern == ESCAPE)
			pattern += lcp_get_field(&in, PREFIX_BITS);
		if (pattern >= NR_PATTERNS)
			return -EINVAL;
		if (patterns[pattern].matches)
			word = dictionary.entries[lcp_get_field(&in, INDEX_BITS)];
		word -= lcp_low_bits(word, patterns[pattern].literal_bits);
		word += lcp_get_field(&in, patterns[pattern].literal_bits);
		lcp_put_le(line + at, word, 4);
		update(&dictionary, pattern, word);
	}
	return lcp_fields_status(&in);
}

const struct codec_ops lcp_codec_cpack = {
	.name = "cpack",
	.latency = 8,
	.encode = cpack_encode,
	.decode = cpack_decode,
};
