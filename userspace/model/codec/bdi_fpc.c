// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Each line takes the shorter of BDI and FPC, and BDI if they are equal.
 */
#include "codec.h"
#include "format/bytes.h"
#include "format/thesis/fpc.h"

/* Not among BDI's kinds */
#define KIND_FPC	UINT64_MAX

static void bdi_fpc_encode(const struct line_codec *codec, const u8 *line,
			   struct line_code *code)
{
	lcp_codec_bdi.encode(codec, line, code);
	if (lcp_codec_fpc_size(codec, line) < code->size) {
		lcp_codec_fpc.encode(codec, line, code);
		code->kind = KIND_FPC;
	}
}

static int bdi_fpc_decode(const struct line_codec *codec,
			  const struct line_code *code, u8 *line)
{
	return code->kind == KIND_FPC ? lcp_codec_fpc.decode(codec, code, line) :
					lcp_codec_bdi.decode(codec, code, line);
}

static unsigned int bdi_fpc_cache_size(const struct line_codec *codec,
				       const u8 *line)
{
	return lcp_min(lcp_codec_bdi.cache_size(codec, line),
		       lcp_codec_fpc.cache_size(codec, line));
}

const struct codec_ops lcp_codec_bdi_fpc = {
	.name = "bdi-fpc",
	.latency = 5,
	.prefix_bits = LCP_FPC_PREFIX_BITS,
	.encode = bdi_fpc_encode,
	.decode = bdi_fpc_decode,
	.cache_size = bdi_fpc_cache_size,
};
