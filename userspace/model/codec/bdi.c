// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Base-Delta-Immediate. A cache keeps the base-select mask in the tag; a link
 * has to send it.
 *
 * Lines of 64 bytes go through the page formats' code. To any other size, BDI
 * is Base+Delta with two bases, one of them zero.
 */
#include "deltas.h"
#include "format/thesis/bdi.h"

static const struct delta_rules rules = { .bases = 2, .immediates = true };

static void bdi_encode(const struct line_codec *codec, const u8 *line,
		       struct line_code *code)
{
	if (codec->line_size != LCP_LINE_SIZE) {
		lcp_deltas_encode(codec, rules, line, code);
		return;
	}
	code->kind = lcp_bdi_classify(codec->simd, line);
	if (code->kind == LCP_LINE_EXCEPTION) {
		code->size = LCP_NO_CODE;
		return;
	}
	code->size = lcp_bdi_slot_bytes(code->kind);
	lcp_bdi_encode(code->kind, line, code->bytes);
}

static int bdi_decode(const struct line_codec *codec,
		      const struct line_code *code, u8 *line)
{
	if (codec->line_size != LCP_LINE_SIZE)
		return lcp_deltas_decode(codec, rules, code, line);
	if (code->kind > LCP_LINE_B8D4 || code->size != lcp_bdi_slot_bytes(code->kind))
		return -EINVAL;
	lcp_bdi_decode(codec->simd, code->kind, code->bytes, line);
	return 0;
}

static unsigned int bdi_cache_size(const struct line_codec *codec, const u8 *line)
{
	if (codec->line_size != LCP_LINE_SIZE)
		return lcp_deltas_cache_size(codec, rules, line);
	return lcp_bdi_cache_bytes(lcp_bdi_classify(codec->simd, line));
}

const struct codec_ops lcp_codec_bdi = {
	.name = "bdi",
	.latency = 1,
	.encode = bdi_encode,
	.decode = bdi_decode,
	.cache_size = bdi_cache_size,
};
