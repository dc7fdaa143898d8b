// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Frequent Value Compression. Each 32-bit word is a 3-bit index into a table of
 * seven values, or the eighth index and then the word.
 *
 * The table is chosen once, from a profile of the first lines. Until then it
 * holds only zero, which keeps its place, so no code ever goes stale.
 */
#include "fields.h"

#define INDEX_BITS	3
#define INFREQUENT	LCP_FREQUENT_VALUES

static void fvc_learn(struct line_codec *codec, const u8 *line)
{
	u64 lines = codec->config->codec.fvc_profile_lines;
	struct frequent_values *frequent = &codec->frequent;
	unsigned int at;

	if (frequent->lines_seen == lines)
		return;
	for (at = 0; at < codec->line_size; at += 4)
		lcp_frequent_count(frequent, lcp_get_le(line + at, 4));
	if (++frequent->lines_seen == lines)
		lcp_frequent_choose(frequent);
}

static unsigned int index_of(const struct line_codec *codec, u32 word)
{
	unsigned int index = 0;

	while (index < INFREQUENT && codec->frequent.table[index] != word)
		index++;
	return index;
}

static void fvc_encode(const struct line_codec *codec, const u8 *line,
		       struct line_code *code)
{
	struct field_writer out;
	unsigned int at;

	lcp_fields_begin(&out, codec, code);
	for (at = 0; at < codec->line_size; at += 4) {
		u32 word = lcp_get_le(line + at, 4);
		unsigned int index = index_of(codec, word);

		lcp_put_field(&out, index, INDEX_BITS);
		if (index == INFREQUENT)
			lcp_put_field(&out, word, 32);
	}
	code->size = lcp_fields_end(&out);
}

static int fvc_decode(const struct line_codec *codec,
		      const struct line_code *code, u8 *line)
{
	struct field_reader in;
	unsigned int at;

	lcp_fields_open(&in, codec, code);
	for (at = 0; at < codec->line_size; at += 4) {
		unsigned int index = lcp_get_field(&in, INDEX_BITS);

		lcp_put_le(line + at, index == INFREQUENT ? lcp_get_field(&in, 32) :
							   codec->frequent.table[index], 4);
	}
	return lcp_fields_status(&in);
}

static unsigned int fvc_cache_size(const struct line_codec *codec, const u8 *line)
{
	unsigned int size = lcp_is_tuned(codec->config) ? codec->line_size / 4 * INDEX_BITS / 8 : 0;
	unsigned int at;

	for (at = 0; at < codec->line_size; at += 4)
		size += index_of(codec, lcp_get_le(line + at, 4)) == INFREQUENT ? 4 : 0;
	return size;
}

const struct codec_ops lcp_codec_fvc = {
	.name = "fvc",
	.latency = 5,
	.prefix_bits = INDEX_BITS,
	.encode = fvc_encode,
	.decode = fvc_decode,
	.cache_size = fvc_cache_size,
	.learn = fvc_learn,
};
