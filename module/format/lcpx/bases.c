// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "bases.h"

/* Tags, eight whole words, and the bytes that the last load takes with it */
#define REACH		(4 + LCP_LINE_SIZE + 12)

/* Below this, unpacking the bases costs more than it saves. */
#define MANY_LINES	4

/* By tag. Multiplying is quicker than shifting on x86 without BMI2. */
struct unpacked {
	u64 value[LCP_MAX_BASES], mask[LCP_MAX_BASES], scale[LCP_MAX_BASES];
	u64 width[LCP_MAX_BASES];
	struct lcp_heads heads;
	unsigned int tag_bits;
};

/* One load holds a field this wide, wherever in its first byte it starts. */
#define NARROW		57

/* The 64 bits of @code from @bit on, or only the NARROW first */
static __always_inline u64 load_bits(const u8 *code, u64 bit, bool narrow)
{
	static const u64 ninth_byte[8] = {
		0, 1ULL << 63, 1ULL << 62, 1ULL << 61,
		1ULL << 60, 1ULL << 59, 1ULL << 58, 1ULL << 57,
	};
	u64 bits = lcp_get_le(code + bit / 8, 8) >> bit % 8;

	return narrow ? bits : bits | code[bit / 8 + 8] * ninth_byte[bit % 8];
}

static __always_inline bool decode_direct(void *coder, unsigned int entry,
					  const u8 *code, u8 *line)
{
	const struct lcp_bases_table *table = coder;
	u32 head = lcp_get_le(code, 4), shaped = -(entry / LCP_ENTRY_SHAPED);
	u32 tags = lcp_bases_shape(table, head & ((1U << table->shape_bits) - 1));
	unsigned int bit = (table->shape_bits & shaped) | (8 * table->tag_bits & ~shaped), i;

	tags = (tags & shaped) | (head & ~shaped);
	for (i = 0; i < LCP_LINE_SIZE; i += 8, tags >>= table->tag_bits) {
		struct lcp_base base =
			lcp_bases_get(table, tags & ((1U << table->tag_bits) - 1));
		u64 field = load_bits(code, bit, false) & lcp_bit_mask(base.width);

		lcp_put_le(line + i, base.value + (field << base.shift), 8);
		bit += base.width;
	}
	return bit <= 8 * (entry & LCP_MAX_EXTENT);
}

static __always_inline bool decode_unpacked(const struct unpacked *bases,
					    unsigned int tag_bits, bool narrow,
					    unsigned int entry, const u8 *code,
					    u8 *line)
{
	u64 bit = bases->heads.first_field[entry / LCP_ENTRY_SHAPED];
	u32 tags = lcp_heads_tags(&bases->heads, entry, code);
	unsigned int i;

#pragma GCC unroll 8
	for (i = 0; i < LCP_LINE_SIZE; i += 8, tags >>= tag_bits) {
		u64 tag = tags & ((1U << tag_bits) - 1);
		u64 field = load_bits(code, bit, narrow) & bases->mask[tag];

		lcp_put_le(line + i, bases->value[tag] + field * bases->scale[tag], 8);
		bit += bases->width[tag];
	}
	return bit <= 8 * (entry & LCP_MAX_EXTENT);
}

/* Most pages have four or three bits a tag, and gain from constant shifts. */
static __always_inline bool decode_any(const struct unpacked *bases, bool narrow,
				       unsigned int entry, const u8 *code, u8 *line)
{
	if (bases->tag_bits == 4)
		return decode_unpacked(bases, 4, narrow, entry, code, line);
	if (bases->tag_bits == 3)
		return decode_unpacked(bases, 3, narrow, entry, code, line);
	return decode_unpacked(bases, bases->tag_bits, narrow, entry, code, line);
}

static __always_inline bool decode_narrow(void *coder, unsigned int entry,
					  const u8 *code, u8 *line)
{
	return decode_any(coder, true, entry, code, line);
}

static __always_inline bool decode_wide(void *coder, unsigned int entry,
					const u8 *code, u8 *line)
{
	return decode_any(coder, false, entry, code, line);
}

static noinline int read_many(const struct lcp_run *run, u8 *lines)
{
	struct lcp_bases_table table = lcp_bases_open(run->table);
	struct unpacked bases;
	bool narrow = true;
	unsigned int i;

	for (i = 0; i < 1U << table.tag_bits; i++) {
		struct lcp_base base = lcp_bases_get(&table, i);

		bases.value[i] = base.value;
		bases.mask[i] = lcp_bit_mask(base.width);
		bases.scale[i] = 1ULL << base.shift;
		bases.width[i] = base.width;
		narrow &= base.width <= NARROW;
	}
	lcp_heads_init(&bases.heads, &table);
	bases.tag_bits = table.tag_bits;
	if (narrow)
		return lcp_read_run(run, lines, REACH, &bases, decode_narrow);
	return lcp_read_run(run, lines, REACH, &bases, decode_wide);
}

static noinline int read_few(const struct lcp_run *run, u8 *lines)
{
	struct lcp_bases_table table = lcp_bases_open(run->table);

	return lcp_read_run(run, lines, REACH, &table, decode_direct);
}

int lcp_bases_read(enum lcp_simd simd, const struct lcp_run *run, u8 *lines)
{
	if (lcp_has_avx512(simd))
		return lcp_bases_read_avx512(run, lines);
	if (run->count < MANY_LINES)
		return read_few(run, lines);
	if (lcp_has_avx2(simd))
		return lcp_bases_read_avx2(run, lines);
	return read_many(run, lines);
}

/* Each word of @line must be in reach of the base that its tag names. */
static __always_inline void pack_line(const struct lcp_base *bases,
				      unsigned int tag_bits, u32 tags, u64 held,
				      unsigned int bits, const u8 *line, u8 *code)
{
	unsigned int i;

#pragma GCC unroll 8
	for (i = 0; i < LCP_LINE_SIZE; i += 8, tags >>= tag_bits) {
		const struct lcp_base *base = &bases[tags & ((1U << tag_bits) - 1)];
		u64 field = (lcp_get_le(line + i, 8) - base->value) >> base->shift;
		u64 spilt = field >> 1 >> (63 - bits), full;

		held |= field << bits;
		lcp_put_le(code, held, 8);
		bits += base->width;
		full = -(u64)(bits / 64);
		code += 8 & full;
		held = (held & ~full) | spilt;
		bits %= 64;
	}
	lcp_put_le(code, held, 8);
}

static void unpack_bases(const struct lcp_bases_table *table,
			 struct lcp_base *bases)
{
	unsigned int tag;

	for (tag = 0; tag < LCP_MAX_BASES; tag++)
		bases[tag] = lcp_bases_get(table, tag);
}

u8 *lcp_bases_pack(const u8 *object, const u32 *tags, const u8 *shapes,
		   const u8 *page, u8 *code)
{
	struct lcp_bases_table table = lcp_bases_open(object + LCP_TABLE_OFFSET);
	struct lcp_base bases[LCP_MAX_BASES];
	unsigned int i;

	unpack_bases(&table, bases);
	for (i = 0; i < LCP_PAGE_LINES; i++, page += LCP_LINE_SIZE) {
		unsigned int extent = object[i] & LCP_MAX_EXTENT;
		u32 shaped = -(object[i] / LCP_ENTRY_SHAPED);

		if (!extent)
			continue;
		pack_line(bases, table.tag_bits, tags[i],
			  (shapes[i] & shaped) | (tags[i] & ~shaped),
			  (table.shape_bits & shaped) |
			  (8 * table.tag_bits & ~shaped), page, code);
		code += extent;
	}
	return code;
}

/* More bits than any line can have */
#define OUT_OF_REACH	(8 * LCP_LINE_SIZE + 1)

static unsigned int field_bits(const struct lcp_base *base, u64 word)
{
	u64 reach = lcp_bit_mask(base->width) << base->shift;

	return (word - base->value) & ~reach ? OUT_OF_REACH : base->width;
}

static unsigned int fields_bits(const struct lcp_base *bases,
				unsigned int tag_bits, u32 tags, const u8 *line)
{
	unsigned int bits = 0, i;

	for (i = 0; i < LCP_LINE_SIZE && bits < OUT_OF_REACH; i += 8) {
		bits += field_bits(&bases[tags & ((1U << tag_bits) - 1)],
				   lcp_get_le(line + i, 8));
		tags >>= tag_bits;
	}
	return bits;
}

static u32 narrowest_base(const struct lcp_base *bases, unsigned int count,
			  u64 word)
{
	unsigned int best = OUT_OF_REACH, tag;
	u32 found = 0;

	for (tag = 0; tag < count; tag++) {
		unsigned int bits = field_bits(&bases[tag], word);

		if (bits < best) {
			best = bits;
			found = tag;
		}
	}
	return found;
}

u8 lcp_bases_encode_line(const u8 *bytes, const u8 *line, u8 *code)
{
	struct lcp_bases_table table = lcp_bases_open(bytes);
	unsigned int head_bits = 8 * table.tag_bits, kind = LCP_ENTRY_CODE;
	struct lcp_base bases[LCP_MAX_BASES];
	unsigned int best, bits, i;
	u32 tags = 0, head;
	u8 entry;

	unpack_bases(&table, bases);
	for (i = 0; i < LCP_LINE_WORDS; i++)
		tags |= narrowest_base(bases, table.nr_bases,
				       lcp_get_le(line + 8 * i, 8))
			<< i * table.tag_bits;
	head = tags;
	best = head_bits + fields_bits(bases, table.tag_bits, tags, line);

	for (i = 0; i < table.nr_shapes; i++) {
		u32 shape = lcp_bases_shape(&table, i);

		bits = table.shape_bits +
		       fields_bits(bases, table.tag_bits, shape, line);
		if (bits < best) {
			best = bits;
			tags = shape;
			head = i;
			head_bits = table.shape_bits;
			kind = LCP_ENTRY_SHAPED;
		}
	}
	entry = lcp_entry_of(kind, DIV_ROUND_UP(best, 8));
	if (entry != LCP_ENTRY_EXCEPTION)
		pack_line(bases, table.tag_bits, tags, head, head_bits, line, code);
	return entry;
}
