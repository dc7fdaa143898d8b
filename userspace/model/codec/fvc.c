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

static void fvc_encode(const struct line_codec *codec, const u8 *line,
		       struct line_code *code)
{
	struct field_writer out;
	unsigned int at;

	lcp_fields_begin(&out, codec, code);
	for (at = 0; at < codec->line_size; at += 4) {
		u32 word = lcp_get_le(line + at, 4);
		unsigned int index = 0;

		while (index < INFREQUENT && codec->frequent.table[index] != word)
			index++;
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

const struct codec_ops lcp_codec_fvc = {
	.name = "fvc",
	.latency = 5,
	.encode = fvc_encode,
	.decode = fvc_decode,
	.learn = fvc_learn,
};
