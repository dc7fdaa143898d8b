// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Frequent Pattern Compression. The patterns are the page formats', which work
 * on 64 bytes, so a run of zeros ends at the middle of a longer line.
 */
#include "fields.h"
#include "format/thesis/fpc.h"

static void fpc_encode(const struct line_codec *codec, const u8 *line,
		       struct line_code *code)
{
	struct lcp_fpc_token tokens[LCP_FPC_WORDS];
	struct field_writer out;
	unsigned int at, i;

	lcp_fields_begin(&out, codec, code);
	for (at = 0; at < codec->line_size; at += LCP_LINE_SIZE) {
		unsigned int count = lcp_fpc_tokenize(codec->simd, line + at, tokens);

		for (i = 0; i < count; i++) {
			lcp_put_field(&out, tokens[i].pattern, LCP_FPC_PREFIX_BITS);
			lcp_put_field(&out, tokens[i].payload,
				      lcp_fpc_payload_bits(tokens[i].pattern));
		}
	}
	code->size = lcp_fields_end(&out);
}

/* Lays the tokens of 64 bytes out as a page has them, for its decoder. */
static int decode_part(struct field_reader *in, u8 *part)
{
	u8 bytes[LCP_FPC_BUFFER] = { 0 };
	struct bit_writer out = { .bytes = bytes };
	unsigned int words = 0;

	while (words < LCP_FPC_WORDS) {
		enum lcp_fpc_pattern pattern = lcp_get_field(in, LCP_FPC_PREFIX_BITS);
		u32 payload = lcp_get_field(in, lcp_fpc_payload_bits(pattern));

		lcp_put_bits(&out, pattern, LCP_FPC_PREFIX_BITS);
		lcp_put_bits(&out, payload, lcp_fpc_payload_bits(pattern));
		words += pattern == LCP_FPC_ZERO_RUN ? payload + 1 : 1;
	}
	return lcp_fpc_decode(bytes, lcp_bytes_put(&out), part);
}

static int fpc_decode(const struct line_codec *codec,
		      const struct line_code *code, u8 *line)
{
	struct field_reader in;
	unsigned int at;
	int ret = 0;

	lcp_fields_open(&in, codec, code);
	for (at = 0; !ret && at < codec->line_size; at += LCP_LINE_SIZE)
		ret = decode_part(&in, line + at);
	return ret ?: lcp_fields_status(&in);
}

unsigned int lcp_codec_fpc_size(const struct line_codec *codec, const u8 *line)
{
	unsigned int bits = 0, at;

	for (at = 0; at < codec->line_size; at += LCP_LINE_SIZE)
		bits += lcp_fpc_bits(codec->simd, line + at);
	return DIV_ROUND_UP(bits, 8);
}

static unsigned int fpc_cache_size(const struct line_codec *codec, const u8 *line)
{
	struct lcp_fpc_token tokens[LCP_FPC_WORDS];
	unsigned int bits = 0, at, count;

	if (lcp_is_tuned(codec->config))
		return lcp_codec_fpc_size(codec, line);
	for (at = 0; at < codec->line_size; at += LCP_LINE_SIZE) {
		for (count = lcp_fpc_tokenize(codec->simd, line + at, tokens); count; count--)
			bits += lcp_fpc_payload_bits(tokens[count - 1].pattern);
	}
	return DIV_ROUND_UP(bits, 8);
}

const struct codec_ops lcp_codec_fpc = {
	.name = "fpc",
	.latency = 5,
	.prefix_bits = LCP_FPC_PREFIX_BITS,
	.encode = fpc_encode,
	.decode = fpc_decode,
	.cache_size = fpc_cache_size,
};
