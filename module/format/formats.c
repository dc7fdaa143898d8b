// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "formats.h"

/* Long enough to spare pages that are still in use a second encoding */
#define COLD_SECONDS 120

/* An alias goes by what zram's users choose it for: quick faults, or size. */
const struct lcp_format_facts lcp_formats[LCP_NR_FORMATS] = {
	[LCP_FORMAT_LCP] = {
		.name = "lcp",
		.cold = LCP_FORMAT_LCPX_ZSTD,
	},
	[LCP_FORMAT_LCP_BDI] = {
		.name = "lcp-bdi",
		.cold = LCP_FORMAT_LCPX_ZSTD,
	},
	[LCP_FORMAT_LCP_FPC] = {
		.name = "lcp-fpc",
		.cold = LCP_FORMAT_LCPX_ZSTD,
	},
	[LCP_FORMAT_LCPX] = {
		.name = "lcpx",
		.uses = LCP_USES_BASES,
		.density = 1,
		.cold = LCP_FORMAT_LCPX_ZSTD,
	},
	[LCP_FORMAT_LCPX_LZ4] = {
		.name = "lcpx-lz4",
		.peer = "lz4",
		.uses = LCP_USES_BASES | LCP_USES_LZ4,
		.density = 2,
		.cold = LCP_FORMAT_LCPX_ZSTD,
	},
	[LCP_FORMAT_LCPX_ZSTD] = {
		.name = "lcpx-zstd",
		.peer = "zstd",
		.uses = LCP_USES_BASES | LCP_USES_LZ4 | LCP_USES_ZSTD,
		.density = 4,
		.cold = LCP_FORMAT_LCPX_ZSTD,
	},
	[LCP_FORMAT_LCPZ] = {
		.name = "lcpz",
		.aliases = { "lz4", "lz4hc", "lzo", "lzo-rle", "842" },
		.peer = "lz4",
		.uses = LCP_USES_BASES | LCP_USES_LZ4 | LCP_USES_PAGE_LZ,
		.density = 3,
		.cold = LCP_FORMAT_LCPZ_DENSE,
		.recompress_after = COLD_SECONDS,
	},
	[LCP_FORMAT_LCPZ_DENSE] = {
		.name = "lcpz-dense",
		.aliases = { "zstd", "deflate" },
		.peer = "zstd",
		.uses = LCP_USES_BASES | LCP_USES_LZ4 | LCP_USES_PAGE_LZ | LCP_USES_DICTIONARY,
		.density = 5,
		.cold = LCP_FORMAT_LCPZ_DENSE,
		.recompress_after = COLD_SECONDS,
	},
};

const char *lcp_format_name(unsigned int format)
{
	return format < LCP_NR_FORMATS ? lcp_formats[format].name : NULL;
}

const char *lcp_format_name_or_alias(unsigned int index)
{
	if (index < LCP_NR_FORMATS)
		return lcp_format_name(index);
	index -= LCP_NR_FORMATS;
	for (int format = 0; format < LCP_NR_FORMATS; format++) {
		const struct lcp_format_facts *facts = &lcp_formats[format];

		for (size_t i = 0; i < ARRAY_SIZE(facts->aliases); i++) {
			if (facts->aliases[i] && !index--)
				return facts->aliases[i];
		}
	}
	return NULL;
}

static bool is_name(const char *known, const char *name, size_t length)
{
	return known && strlen(known) == length && !strncasecmp(known, name, length);
}

int lcp_format_find(const char *name, size_t length)
{
	for (int format = 0; format < LCP_NR_FORMATS; format++) {
		const struct lcp_format_facts *facts = &lcp_formats[format];

		if (is_name(facts->name, name, length))
			return format;
		for (size_t i = 0; i < ARRAY_SIZE(facts->aliases); i++) {
			if (is_name(facts->aliases[i], name, length))
				return format;
		}
	}
	return -EINVAL;
}

bool lcp_formats_alike(unsigned int a, unsigned int b)
{
	if (a >= LCP_NR_FORMATS || b >= LCP_NR_FORMATS)
		return false;
	if (!lcp_formats[a].peer || !lcp_formats[b].peer)
		return a == b;
	return !strcmp(lcp_formats[a].peer, lcp_formats[b].peer);
}

enum lcp_format lcp_denser_format(enum lcp_format a, enum lcp_format b)
{
	if (a == LCP_NR_FORMATS || b == LCP_NR_FORMATS)
		return a == LCP_NR_FORMATS ? b : a;
	return lcp_formats[b].density > lcp_formats[a].density ? b : a;
}

enum lcp_format lcp_format_when_cold(enum lcp_format format, enum lcp_format second)
{
	return lcp_denser_format(format, second) == format ? lcp_formats[format].cold : second;
}

unsigned int lcp_formats_use(u32 formats)
{
	unsigned int uses = 0;

	for (int format = 0; format < LCP_NR_FORMATS; format++) {
		if (formats & LCP_FORMAT_BIT(format))
			uses |= lcp_formats[format].uses;
	}
	return uses;
}
