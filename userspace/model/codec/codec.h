/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Line codecs, for the LLC and the links. docs/designs.md gives each layout.
 */
#ifndef LCP_MODEL_CODEC_CODEC_H
#define LCP_MODEL_CODEC_CODEC_H

#include "format/page.h"
#include "frequent.h"
#include "model/config/config.h"

/* No code is longer: the worst is Fibonacci's, at 47 bits for a word. */
#define LCP_MAX_CODE	(LCP_MAX_LINE_SIZE * 3 / 2)
/* The size of a line that a codec cannot express */
#define LCP_NO_CODE	(LCP_MAX_CODE + 1)
/* Codes are read and written eight bytes at a time. */
#define LCP_CODE_SLACK	8

struct line_code {
	unsigned int size;	/* a line that is no longer is kept raw instead */
	u64 kind;		/* lives in the tag, or the packet's header */
	u8 bytes[LCP_MAX_CODE + LCP_CODE_SLACK];
};

struct line_codec;

struct codec_ops {
	const char *name;
	unsigned int latency;	/* cycles to decompress */
	/* For each 32-bit word, what the thesis's caches keep in the tag */
	unsigned int prefix_bits;

	/* code->kind starts as 0. */
	void (*encode)(const struct line_codec *codec, const u8 *line,
		       struct line_code *code);
	/*
	 * Takes any code of up to LCP_MAX_CODE bytes. Returns -EINVAL rather than
	 * step outside the code or the line.
	 */
	int (*decode)(const struct line_codec *codec,
		      const struct line_code *code, u8 *line);

	/* Optional: quicker than encoding, or less what a cache's tag holds */
	unsigned int (*cache_size)(const struct line_codec *codec, const u8 *line);
	/* Optional: sees each line first. Earlier codes must stay valid. */
	void (*learn)(struct line_codec *codec, const u8 *line);
};

struct line_codec {
	const struct codec_ops *ops;	/* NULL for none */
	const struct custom_codec *custom;	/* if the caller's own */
	const struct lcp_config *config;
	struct lcp_error *failure;
	enum lcp_simd simd;
	unsigned int line_size;
	unsigned int latency;
	bool consolidate;		/* Metadata Consolidation */
	struct frequent_values frequent;
};

extern const struct codec_ops lcp_codec_zca, lcp_codec_zero_repeat, lcp_codec_fvc,
	lcp_codec_fpc, lcp_codec_base_delta, lcp_codec_bdi, lcp_codec_bdi_fpc,
	lcp_codec_cpack, lcp_codec_lzss, lcp_codec_fibonacci, lcp_codec_bpc,
	lcp_codec_custom;

/* Index 0 is "none". */
const char *lcp_line_codec_name(unsigned int index);

/* The codec's own latency, unless codec.latency overrides it */
unsigned int lcp_codec_latency(const struct codec_ops *ops,
			       const struct lcp_config *config);

/* In checking mode, a line that does not decode is reported in @failure. */
void lcp_codec_init(struct line_codec *codec, u64 choice,
		    const struct lcp_config *config, struct lcp_error *failure);

static inline void lcp_codec_learn(struct line_codec *codec, const u8 *line)
{
	if (codec->ops->learn)
		codec->ops->learn(codec, line);
}

void lcp_codec_encode(const struct line_codec *codec, const u8 *line, struct line_code *code);
/* The length of FPC's code, with its prefixes */
unsigned int lcp_codec_fpc_size(const struct line_codec *codec, const u8 *line);

/* The bytes that a line takes in a cache: at least 1, at most its own size */
unsigned int lcp_codec_measure(struct line_codec *codec, const u8 *line);
/*
 * Codes a line for a link, into at most its own size. Returns the length, and
 * may fill the rest of a line's worth of @packet with anything.
 */
unsigned int lcp_codec_pack(struct line_codec *codec, const u8 *line, u8 *packet);

static inline bool lcp_is_zero(const u8 *data, size_t size)
{
	return !data[0] && !memcmp(data, data + 1, size - 1);
}

#endif /* LCP_MODEL_CODEC_CODEC_H */
