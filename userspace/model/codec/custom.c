// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Calls a codec of the caller's own.
 */
#include "codec.h"

static void custom_encode(const struct line_codec *codec, const u8 *line,
			  struct line_code *code)
{
	size_t size = codec->custom->calls.encode(codec->custom->context, line, codec->line_size,
						  code->bytes);

	code->size = size < codec->line_size ? size : LCP_NO_CODE;
}

static int custom_decode(const struct line_codec *codec,
			 const struct line_code *code, u8 *line)
{
	return codec->custom->calls.decode(codec->custom->context, code->bytes, code->size, line,
					   codec->line_size) ? -EINVAL : 0;
}

const struct codec_ops lcp_codec_custom = {
	.name = "the custom codec",
	.encode = custom_encode,
	.decode = custom_decode,
};
