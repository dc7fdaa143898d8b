// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "codec.h"
#include "error.h"
#include "format/bytes.h"
#include "model/line.h"

static const struct codec_ops *const codecs[] = {
	NULL,
	&lcp_codec_zca,
	&lcp_codec_zero_repeat,
	&lcp_codec_fvc,
	&lcp_codec_fpc,
	&lcp_codec_base_delta,
	&lcp_codec_bdi,
	&lcp_codec_bdi_fpc,
	&lcp_codec_cpack,
	&lcp_codec_lzss,
	&lcp_codec_fibonacci,
	&lcp_codec_bpc,
};

const char *lcp_line_codec_name(unsigned int index)
{
	if (index >= ARRAY_SIZE(codecs))
		return NULL;
	return index ? codecs[index]->name : "none";
}

unsigned int lcp_codec_latency(const struct codec_ops *ops,
			       const struct lcp_config *config)
{
	return config->codec.latency == LCP_AUTO ? ops->latency : config->codec.latency;
}

void lcp_codec_init(struct line_codec *codec, u64 choice,
		    const struct lcp_config *config, struct lcp_error *failure)
{
	*codec = (struct line_codec){
		.config = config,
		.failure = failure,
		.simd = lcp_simd_best(),
		.line_size = config->system.line_size,
	};
	if (lcp_is_custom(choice)) {
		codec->ops = &lcp_codec_custom;
		codec->custom = &config->custom_codecs[LCP_CUSTOM - choice];
		codec->latency = config->codec.latency == LCP_AUTO ? codec->custom->calls.latency :
								     config->codec.latency;
	} else if (choice) {
		codec->ops = codecs[choice];
		codec->latency = lcp_codec_latency(codec->ops, config);
	}
}

static void check_decodes(const struct line_codec *codec,
			  const struct line_code *code, const u8 *line)
{
	/* The decoder must make do with the bytes that were counted. */
	struct line_code sent = { .size = code->size, .kind = code->kind };
	u8 decoded[LCP_MAX_LINE_SIZE];

	memcpy(sent.bytes, code->bytes, code->size);
	if (codec->ops->decode(codec, &sent, decoded) ||
	    memcmp(decoded, line, codec->line_size) != 0)
		lcp_set_error(codec->failure, EIO,
			      "check failed: %s does not decode what it encoded",
			      codec->ops->name);
}

void lcp_codec_encode(const struct line_codec *codec, const u8 *line, struct line_code *code)
{
	code->kind = 0;
	codec->ops->encode(codec, line, code);
	if (codec->config->system.check && code->size != LCP_NO_CODE)
		check_decodes(codec, code, line);
}

unsigned int lcp_codec_measure(struct line_codec *codec, const u8 *line)
{
	const struct codec_ops *ops = codec->ops;
	struct line_code code;

	if (!ops)
		return codec->line_size;
	lcp_codec_learn(codec, line);
	if (!ops->cache_size || codec->config->system.check)
		lcp_codec_encode(codec, line, &code);
	if (ops->cache_size)
		code.size = ops->cache_size(codec, line);
	return code.size ? lcp_min(code.size, codec->line_size) : 1;
}

unsigned int lcp_codec_pack(struct line_codec *codec, const u8 *line, u8 *packet)
{
	struct line_code code;

	lcp_codec_learn(codec, line);
	lcp_codec_encode(codec, line, &code);
	lcp_copy_line(packet, code.size < codec->line_size ? code.bytes : line,
		      codec->line_size);
	return lcp_min(code.size, codec->line_size);
}
