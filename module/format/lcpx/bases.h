/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The line coder for pointers and numbers. Each 8-byte word is one of the
 * page's bases plus a field: word = base + (field << shift), where the base
 * says how wide its fields are. With n bases, s shapes, and b bits a tag, the
 * table is:
 *
 *	1, 1	n and s
 *	8 * n	the bases
 *	n, n	their widths and their shifts, in bits
 *	b * s	the shapes: rows of eight tags that several lines have
 *
 * A code is a string of bits: eight tags or the number of a shape, and then
 * eight fields.
 */
#ifndef LCP_FORMAT_LCPX_BASES_H
#define LCP_FORMAT_LCPX_BASES_H

#include "extents.h"
#include "format/simd.h"

#define LCP_MAX_BASES		16
#define LCP_MAX_SHAPES		32
#define LCP_BASES_HEADER	2
#define LCP_BASE_BYTES		10

struct lcp_bases_table {
	const u8 *bases, *widths, *shifts, *shapes;
	unsigned int nr_bases, nr_shapes;
	unsigned int tag_bits, shape_bits;
};

struct lcp_base {
	u64 value;
	unsigned int width, shift;
};

static __always_inline unsigned int lcp_bases_table_bytes(unsigned int nr_bases,
							  unsigned int nr_shapes)
{
	return LCP_BASES_HEADER + nr_bases * LCP_BASE_BYTES +
	       nr_shapes * lcp_index_bits(nr_bases);
}

/* Reads just the header. The rest of this file trusts a table that passes. */
static __always_inline int lcp_bases_table_size(const u8 *table)
{
	if (!table[0] || table[0] > LCP_MAX_BASES || table[1] > LCP_MAX_SHAPES)
		return -EINVAL;
	return lcp_bases_table_bytes(table[0], table[1]);
}

static __always_inline struct lcp_bases_table lcp_bases_open(const u8 *table)
{
	const u8 *bases = table + LCP_BASES_HEADER;
	unsigned int count = table[0];

	return (struct lcp_bases_table){
		.bases = bases,
		.widths = bases + 8 * count,
		.shifts = bases + 9 * count,
		.shapes = bases + 10 * count,
		.nr_bases = count,
		.nr_shapes = table[1],
		.tag_bits = lcp_index_bits(count),
		.shape_bits = lcp_index_bits(table[1]),
	};
}

/*
 * Here and below, a number that is out of range is clamped rather than
 * refused, which needs no branch.
 */
static __always_inline struct lcp_base
lcp_bases_get(const struct lcp_bases_table *table, unsigned int tag)
{
	tag = lcp_min(tag, table->nr_bases - 1);
	return (struct lcp_base){
		.value = lcp_get_le(table->bases + 8 * tag, 8),
		.width = lcp_min(table->widths[tag], 64),
		.shift = table->shifts[tag] % 64,
	};
}

/* Loads backwards from the shape's end, since the object may stop there. */
static __always_inline u32 lcp_bases_shape(const struct lcp_bases_table *table,
					   unsigned int shape)
{
	unsigned int end = lcp_min(shape + 1, table->nr_shapes) * table->tag_bits;

	return lcp_get_le(table->shapes + end - 4, 4) >> (32 - 8 * table->tag_bits);
}

/* What the start of a code can mean, unpacked for a reader of many lines */
struct lcp_heads {
	u32 shapes[LCP_MAX_SHAPES];
	u32 shape_mask;
	u32 first_field[2];		/* without a shape, and with one */
};

static __always_inline void lcp_heads_init(struct lcp_heads *heads,
					   const struct lcp_bases_table *table)
{
	unsigned int i;

	for (i = 0; i < 1U << table->shape_bits; i++)
		heads->shapes[i] = lcp_bases_shape(table, i);
	heads->shape_mask = i - 1;
	heads->first_field[0] = 8 * table->tag_bits;
	heads->first_field[1] = table->shape_bits;
}

/* Bits above the last tag mean nothing. */
static __always_inline u32 lcp_heads_tags(const struct lcp_heads *heads,
					  unsigned int entry, const u8 *code)
{
	u32 head = lcp_get_le(code, 4), shaped = -(entry / LCP_ENTRY_SHAPED);

	return (heads->shapes[head & heads->shape_mask] & shaped) | (head & ~shaped);
}

int lcp_bases_read(enum lcp_simd simd, const struct lcp_run *run, u8 *lines);
int lcp_bases_read_avx2(const struct lcp_run *run, u8 *lines);
int lcp_bases_read_avx512(const struct lcp_run *run, u8 *lines);

/*
 * Writes the codes of the lines that have one, given each line's entry, tags
 * and shape. Returns their end, and may write a line past it.
 */
u8 *lcp_bases_pack(const u8 *object, const u32 *tags, const u8 *shapes,
		   const u8 *page, u8 *code);
u8 *lcp_bases_pack_avx512(const u8 *object, const u32 *tags, const u8 *shapes,
			  const u8 *page, u8 *code);

/* Finds the shortest code that @table allows, and returns its entry. */
u8 lcp_bases_encode_line(const u8 *table, const u8 *line, u8 *code);

#endif /* LCP_FORMAT_LCPX_BASES_H */
