/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The formats, and what the driver, the library and the tools know of each.
 * A new format takes a place in the enum and a row in formats.c.
 */
#ifndef LCP_FORMAT_FORMATS_H
#define LCP_FORMAT_FORMATS_H

#include "port.h"

/* In order of family, so that a page's path to its codec reads no table */
enum lcp_format {
	LCP_FORMAT_LCP,
	LCP_FORMAT_LCP_BDI,
	LCP_FORMAT_LCP_FPC,
	LCP_FORMAT_LCPX,
	LCP_FORMAT_LCPX_LZ4,
	LCP_FORMAT_LCPX_ZSTD,
	LCP_FORMAT_LCPZ,
	LCP_FORMAT_LCPZ_DENSE,
	LCP_NR_FORMATS
};

static inline bool lcp_format_is_thesis(enum lcp_format format)
{
	return format < LCP_FORMAT_LCPX;
}

#define LCP_SECTOR_LINES 8

/*
 * Whether a device encodes the whole page again, for a write of so many @lines. A file
 * system writes pieces of a sector or more, and wants them small. Written line by line,
 * a page could never be one stream, which these formats need for that.
 */
static inline bool lcp_format_rewrites(enum lcp_format format, unsigned int lines)
{
	return format > LCP_FORMAT_LCPX && lines >= LCP_SECTOR_LINES;
}

static inline bool lcp_format_is_lcpz(enum lcp_format format)
{
	return format == LCP_FORMAT_LCPZ || format == LCP_FORMAT_LCPZ_DENSE;
}

/* Sets of formats */
#define LCP_FORMAT_BIT(format)	(1U << (format))
#define LCP_ALL_FORMATS		(LCP_FORMAT_BIT(LCP_NR_FORMATS) - 1)

/* The coders, beyond the thesis's, that need room in a workspace */
enum {
	LCP_USES_BASES		= 1 << 0,
	LCP_USES_LZ4		= 1 << 1,
	LCP_USES_ZSTD		= 1 << 2,
	LCP_USES_PAGE_LZ	= 1 << 3,
	LCP_USES_DICTIONARY	= 1 << 4,
};

/* The longest that a setting may ask a page to have lain unused: a year */
#define LCP_MAX_AGE_SECONDS	(365 * 24 * 60 * 60)

/**
 * struct lcp_format_facts - a row of lcp_formats[]
 * @name: as in sysfs, debugfs and reports, so it may never change
 * @aliases: zram's algorithms that select this format
 * @peer: "lz4" or "zstd", if that is a fair name for this format
 * @uses: LCP_USES_*
 * @density: higher for formats that hold more; 0 if not worth moving a page to
 * @cold: the format that cold pages move to, unless the user names a denser one
 * @recompress_after: the seconds that lcpctl and default_format give it; 0 for never
 */
struct lcp_format_facts {
	const char *name;
	const char *aliases[5];
	const char *peer;
	unsigned int uses;
	unsigned int density;
	enum lcp_format cold;
	unsigned int recompress_after;
};

extern const struct lcp_format_facts lcp_formats[LCP_NR_FORMATS];

/* Returns NULL past the last. */
const char *lcp_format_name(unsigned int format);
/* The formats' names, and then their aliases */
const char *lcp_format_name_or_alias(unsigned int index);
/* By name or alias, in any letter case. Returns -EINVAL if there is none. */
int lcp_format_find(const char *name, size_t length);
/* Whether a user who asks for one would take the other. False past the last. */
bool lcp_formats_alike(unsigned int a, unsigned int b);
/* The format of cold pages, if the user names @second. That may be LCP_NR_FORMATS. */
enum lcp_format lcp_format_when_cold(enum lcp_format format, enum lcp_format second);
/* Whichever holds more. Either may be LCP_NR_FORMATS, which holds least. */
enum lcp_format lcp_denser_format(enum lcp_format a, enum lcp_format b);
/* Every LCP_USES_* of a set of formats */
unsigned int lcp_formats_use(u32 formats);

#endif /* LCP_FORMAT_FORMATS_H */
