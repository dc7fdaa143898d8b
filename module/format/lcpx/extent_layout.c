// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The layout of LCP_ENC_BASES and LCP_ENC_NIBBLES, which extents.h draws.
 * LCP_ENC_BASES32 is LCP_ENC_BASES of the woven page: see weave.h.
 */
#include "bases.h"
#include "nibbles.h"
#include "weave.h"

#define EACH_PAIR	0x0001000100010001ULL
#define USUAL_METADATA	192

/* Offsets, each inside the object. For one line unless they say otherwise. */
struct geometry {
	unsigned int codes;		/* the first line's extent */
	unsigned int code;
	unsigned int exception;		/* where it is, or would go */
	unsigned int used;		/* the end of the last exception */
};

/* The bytes that some lines' extents and exceptions take */
struct totals {
	unsigned int extents, exceptions;
};

/* Of the lines before @index */
static __always_inline struct totals add_entries(const u8 *entries,
						 unsigned int index)
{
	static const u8 ramp[2 * LCP_PAGE_LINES] = { [0 ... LCP_PAGE_LINES - 1] = 0xff };
	u64 extents[2] = { 0 }, exceptions = 0, pairs;
	unsigned int i;

	/* Four extents add up to less than 256. */
#pragma GCC unroll 8
	for (i = 0; i < LCP_PAGE_LINES; i += 8) {
		u64 eight = lcp_get_le(entries + i, 8) &
			    lcp_get_le(ramp + LCP_PAGE_LINES - index + i, 8);

		extents[i / 32] += eight & LCP_MAX_EXTENT * LCP_EACH_BYTE;
		exceptions += lcp_exception_bits(eight);
	}
	pairs = (extents[0] & 0xff * EACH_PAIR) + (extents[0] >> 8 & 0xff * EACH_PAIR) +
		(extents[1] & 0xff * EACH_PAIR) + (extents[1] >> 8 & 0xff * EACH_PAIR);
	return (struct totals){
		.extents = pairs * EACH_PAIR >> 48,
		.exceptions = (exceptions * LCP_EACH_BYTE >> 56) * LCP_LINE_SIZE,
	};
}

static __always_inline int find_line(const struct lcp_desc *desc,
				     const u8 *object, unsigned int index,
				     struct geometry *geo)
{
	int table = LCP_NIBBLES_TABLE;
	struct totals before = { 0 }, all;

	if (desc->size < LCP_TABLE_OFFSET + LCP_BASES_HEADER)
		return -EINVAL;
	if (desc->encoding != LCP_ENC_NIBBLES)
		table = lcp_bases_table_size(object + LCP_TABLE_OFFSET);
	if (table < 0)
		return table;

	all = add_entries(object, LCP_PAGE_LINES);
	if (index)
		before = add_entries(object, index);
	geo->codes = LCP_TABLE_OFFSET + table;
	geo->code = geo->codes + before.extents;
	geo->exception = geo->codes + all.extents + before.exceptions;
	geo->used = geo->codes + all.extents + all.exceptions;
	return geo->used <= desc->size ? 0 : -EINVAL;
}

/*
 * A stored page is seldom in the cache. Ask for the table, and for where the
 * codes are likely to be, so that those misses overlap the entries' own.
 */
static __always_inline void prefetch_codes(const struct lcp_desc *desc,
					   const u8 *object, unsigned int first,
					   unsigned int count)
{
	unsigned int start = lcp_min(desc->size, USUAL_METADATA), i;
	const u8 *codes;

	/* Only a damaged descriptor says so, and there may be no object at all. */
	if (unlikely(start < LCP_LINE_SIZE))
		return;
	codes = object + start + (desc->size - start) * first / LCP_PAGE_LINES;
#pragma GCC unroll 4
	for (i = LCP_LINE_SIZE; i <= USUAL_METADATA; i += LCP_LINE_SIZE)
		__builtin_prefetch(object + i);
	__builtin_prefetch(codes - LCP_LINE_SIZE);
	__builtin_prefetch(codes);
	__builtin_prefetch(codes + LCP_LINE_SIZE);
	for (i = 2 * LCP_LINE_SIZE; i < desc->size * count / LCP_PAGE_LINES; i += LCP_LINE_SIZE)
		__builtin_prefetch(codes + i);
}

static int lines_read(const struct lcp_coder *coder,
		      const struct lcp_desc *desc, const u8 *object,
		      unsigned int first, unsigned int count, u8 *lines)
{
	struct geometry geo;
	struct lcp_run run;

	prefetch_codes(desc, object, first, count);
	if (find_line(desc, object, first, &geo))
		return -EINVAL;
	run = (struct lcp_run){
		.table = object + LCP_TABLE_OFFSET,
		.entries = object + first,
		.code = object + geo.code,
		.exception = object + geo.exception,
		.end = object + desc->size,
		.count = count,
	};
	if (desc->encoding == LCP_ENC_NIBBLES)
		return lcp_nibbles_read(coder->simd, &run, lines);
	if (lcp_bases_read(coder->simd, &run, lines))
		return -EINVAL;
	if (desc->encoding == LCP_ENC_BASES32)
		lcp_weave(coder->simd, true, lines, lines, count);
	return 0;
}

/* Returns the entry that the line would have in a fresh page. */
static u8 encode_line(const struct lcp_desc *desc, const u8 *object,
		      const u8 *line, u8 *code)
{
	if (lcp_line_is_zero(line))
		return LCP_ENTRY_ZERO;
	if (desc->encoding != LCP_ENC_NIBBLES)
		return lcp_bases_encode_line(object + LCP_TABLE_OFFSET, line, code);
	return lcp_nibbles_encode_line(object + LCP_TABLE_OFFSET, line, code);
}

static int lines_write(const struct lcp_coder *coder,
		       const struct lcp_desc *desc, u8 *object,
		       unsigned int index, const u8 *line)
{
	u8 code[LCP_CODE_REACH], woven[LCP_LINE_SIZE], *slot, new;
	unsigned int extent, size;
	struct geometry geo;
	bool was_exception;

	if (find_line(desc, object, index, &geo))
		return -EINVAL;
	if (desc->encoding == LCP_ENC_BASES32) {
		lcp_weave(coder->simd, false, line, woven, 1);
		line = woven;
	}
	extent = object[index] & LCP_MAX_EXTENT;
	was_exception = object[index] >= LCP_ENTRY_EXCEPTION;
	slot = object + geo.exception;
	new = encode_line(desc, object, line, code);
	size = new & LCP_MAX_EXTENT;

	if (new != LCP_ENTRY_EXCEPTION && size <= extent) {
		memcpy(object + geo.code, code, size);
		memset(object + geo.code + size, 0, extent - size);
		object[index] = (new & LCP_ENTRY_KIND) | extent;
		if (!was_exception)
			return LCP_WRITE_SLOT_TO_SLOT;
		geo.used -= LCP_LINE_SIZE;
		memmove(slot, slot + LCP_LINE_SIZE, geo.used - geo.exception);
		memset(object + geo.used, 0, LCP_LINE_SIZE);
		return LCP_WRITE_EXCEPTION_TO_SLOT;
	}
	if (!was_exception) {
		if (geo.used + LCP_LINE_SIZE > desc->size)
			return -ENOSPC;
		memmove(slot + LCP_LINE_SIZE, slot, geo.used - geo.exception);
		memset(object + geo.code, 0, extent);
		object[index] = LCP_ENTRY_EXCEPTION | extent;
	}
	memcpy(slot, line, LCP_LINE_SIZE);
	return was_exception ? LCP_WRITE_EXCEPTION_TO_EXCEPTION :
			       LCP_WRITE_SLOT_TO_EXCEPTION;
}

static enum lcp_line_kind kind_of(const struct lcp_desc *desc, u8 entry)
{
	if (entry < LCP_ENTRY_CODE)
		return LCP_LINE_ZERO;
	if (entry >= LCP_ENTRY_EXCEPTION)
		return LCP_LINE_EXCEPTION;
	return desc->encoding != LCP_ENC_NIBBLES ? LCP_LINE_BASES :
						   LCP_LINE_NIBBLES;
}

static int lines_locate(const struct lcp_desc *desc, const u8 *object,
			unsigned int index, struct lcp_line_place *place)
{
	enum lcp_line_kind kind;
	struct geometry geo;

	if (find_line(desc, object, index, &geo))
		return -EINVAL;
	kind = kind_of(desc, object[index]);
	place->metadata_size = geo.codes;
	if (kind == LCP_LINE_EXCEPTION) {
		place->home = LCP_HOME_EXCEPTION;
		place->offset = geo.exception;
		place->size = LCP_LINE_SIZE;
	} else if (kind != LCP_LINE_ZERO && object[index] & LCP_MAX_EXTENT) {
		place->home = LCP_HOME_SLOT;
		place->offset = geo.code;
		place->size = object[index] & LCP_MAX_EXTENT;
	}
	return 0;
}

static int lines_census(const struct lcp_desc *desc, const u8 *object,
			u8 *lines)
{
	struct geometry geo;
	unsigned int i;

	if (find_line(desc, object, 0, &geo))
		return -EINVAL;
	for (i = 0; i < LCP_PAGE_LINES; i++)
		lines[kind_of(desc, object[i])]++;
	return 0;
}

const struct lcp_layout lcp_extent_layout = {
	.read = lines_read,
	.write = lines_write,
	.locate = lines_locate,
	.census = lines_census,
};
