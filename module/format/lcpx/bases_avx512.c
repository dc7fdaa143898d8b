// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "bases_plan.h"
#include "format/intrinsics.h"

#if LCP_INTRINSICS

/*
 * The table, spread out so that an index needs no mask: each entry is repeated
 * for every value of the bits above the index.
 */
struct coder {
	__m512i values[2], masks[2];	/* a word for each tag */
	__m512i widths, shifts, turns;	/* a byte for each tag */
	__m512i shapes[2];		/* 32 bits each */
	__m512i own_tag, all_tags;	/* where in the tags each lane looks */
	unsigned int own_bits, shape_bits;	/* before the first field */
};

/* In each word, its own byte and those before */
#define UP_TO_OWN	0xff7f3f1f0f070301ULL

static __always_inline __m512i count_bytes(void)
{
	return _mm512_setr_epi64(0x0706050403020100, 0x0f0e0d0c0b0a0908,
				 0x1716151413121110, 0x1f1e1d1c1b1a1918,
				 0x2726252423222120, 0x2f2e2d2c2b2a2928,
				 0x3736353433323130, 0x3f3e3d3c3b3a3938);
}

/* Eight of the first sixteen bytes, as words */
static __always_inline __m512i widen(__m512i bytes, unsigned int half)
{
	__m128i low = _mm512_castsi512_si128(bytes);

	return _mm512_cvtepu8_epi64(half ? _mm_unpackhi_epi64(low, low) : low);
}

static __always_inline void spread_bases(struct coder *c,
					 const struct lcp_bases_table *table)
{
	u32 present = (1U << table->nr_bases) - 1;
	__m512i low = _mm512_maskz_loadu_epi64(present, table->bases);
	__m512i high = _mm512_maskz_loadu_epi64(present >> 8, table->bases + 64);
	__m512i widths = _mm512_castsi128_si512(_mm_maskz_loadu_epi8(present, table->widths));
	__m512i shifts = _mm512_castsi128_si512(_mm_maskz_loadu_epi8(present, table->shifts));
	__m512i tags = _mm512_set1_epi8((1U << table->tag_bits) - 1);
	unsigned int i;

	tags = _mm512_min_epu8(_mm512_and_si512(count_bytes(), tags),
			       _mm512_set1_epi8(table->nr_bases - 1));
	c->widths = _mm512_min_epu8(_mm512_permutexvar_epi8(tags, widths),
				    _mm512_set1_epi8(64));
	c->shifts = _mm512_and_si512(_mm512_permutexvar_epi8(tags, shifts),
				     _mm512_set1_epi8(63));
	c->turns = _mm512_add_epi8(c->widths, c->shifts);
#pragma GCC unroll 2
	for (i = 0; i < 2; i++) {
		__m512i ones = _mm512_set1_epi64(-1);

		c->values[i] = _mm512_permutex2var_epi64(low, widen(tags, i), high);
		ones = _mm512_xor_si512(ones, _mm512_sllv_epi64(ones, widen(c->widths, i)));
		c->masks[i] = _mm512_sllv_epi64(ones, widen(c->shifts, i));
	}
	c->all_tags = _mm512_set1_epi64(0x0706050403020100ULL * table->tag_bits);
	c->own_tag = widen(c->all_tags, 0);
	c->own_bits = 8 * table->tag_bits;
	c->shape_bits = table->shape_bits;
}

/* With no shapes at all, the one that is meant ends where they would start. */
static __always_inline void spread_shapes(struct coder *c,
					  const struct lcp_bases_table *table)
{
	unsigned int count = table->nr_shapes + !table->nr_shapes, i;
	unsigned int size = count * table->tag_bits, first = lcp_min(size, 64);
	const u8 *shapes = table->shapes - !table->nr_shapes * table->tag_bits;
	__m512i low = _mm512_maskz_loadu_epi8(_bzhi_u64(~0ULL, first), shapes);
	__m512i high = _mm512_maskz_loadu_epi8(_bzhi_u64(~0ULL, size - first), shapes + 64);

#pragma GCC unroll 2
	for (i = 0; i < 2; i++) {
		__m512i at = _mm512_cvtepu8_epi32(i ? _mm512_extracti32x4_epi32(count_bytes(), 1) :
						      _mm512_castsi512_si128(count_bytes()));

		at = _mm512_and_si512(at, _mm512_set1_epi32((1U << table->shape_bits) - 1));
		at = _mm512_min_epu32(at, _mm512_set1_epi32(count - 1));
		at = _mm512_mullo_epi32(at, _mm512_set1_epi32(0x01010101 * table->tag_bits));
		at = _mm512_add_epi32(at, _mm512_set1_epi32(0x03020100));
		c->shapes[i] = _mm512_permutex2var_epi8(low, at, high);
	}
}

/* The bit after each field. Every word of @tags holds all eight. */
static __always_inline __m512i field_ends(const struct coder *c,
					  unsigned int entry, __m512i tags)
{
	__m512i widths = _mm512_multishift_epi64_epi8(c->all_tags, tags);
	__m512i first = _mm512_mask_blend_epi32((s8)entry >> 7, _mm512_set1_epi64(c->own_bits),
						_mm512_set1_epi64(c->shape_bits));

	widths = _mm512_maskz_permutexvar_epi8(UP_TO_OWN, widths, c->widths);
	return _mm512_add_epi64(_mm512_sad_epu8(widths, _mm512_setzero_si512()), first);
}

static __always_inline __m512i word_by_tag(const __m512i *table, __m512i tags)
{
	return _mm512_permutex2var_epi64(table[0], tags, table[1]);
}

static __always_inline __m512i byte_by_tag(__m512i table, __m512i tags)
{
	return _mm512_maskz_permutexvar_epi8(LCP_EACH_BYTE, tags, table);
}

/* Moves each word up @count lanes, and brings in zeros. */
#define later(words, count) \
	_mm512_alignr_epi64(words, _mm512_setzero_si512(), 8 - (count))

static __always_inline bool decode(void *coder, unsigned int entry,
				   const u8 *code, u8 *line)
{
	const struct coder *c = coder;
	unsigned int extent = entry & LCP_MAX_EXTENT;
	__m512i bits = _mm512_maskz_loadu_epi8(_bzhi_u64(~0ULL, extent), code);
	__m512i tags = _mm512_broadcastd_epi32(_mm512_castsi512_si128(bits));
	__m512i ends, words, fields;

	tags = _mm512_mask2_permutex2var_epi32(c->shapes[0], tags, (s8)entry >> 7,
					       c->shapes[1]);
	ends = field_ends(c, entry, tags);
	tags = _mm512_srlv_epi64(tags, c->own_tag);

	/* Take the 64 bits that end with the field, and turn it into place. */
	words = _mm512_srli_epi64(ends, 6);
	fields = _mm512_shrdv_epi64(_mm512_permutexvar_epi64(words, later(bits, 1)),
				    _mm512_permutexvar_epi64(words, bits), ends);
	fields = _mm512_rolv_epi64(fields, _mm512_permutexvar_epi8(tags, c->turns));
	fields = _mm512_and_si512(fields, word_by_tag(c->masks, tags));
	_mm512_storeu_si512(line, _mm512_add_epi64(fields, word_by_tag(c->values, tags)));
	return !_mm512_cmpgt_epu64_mask(ends, _mm512_set1_epi64(8 * extent));
}

int lcp_bases_read_avx512(const struct lcp_run *run, u8 *lines)
{
	struct lcp_bases_table table = lcp_bases_open(run->table);
	struct coder c;

	spread_bases(&c, &table);
	spread_shapes(&c, &table);
	return lcp_read_run(run, lines, 0, &c, decode);
}

/*
 * No two fields share a bit, so a word of the code is the sum of the pieces
 * that fall in it, which is the difference of two running sums.
 */
static __always_inline __m512i join_fields(u32 head, __m512i fields,
					   __m512i starts, __m512i ends)
{
	const __m512i word = _mm512_set1_epi64(64);
	__m512i bit = _mm512_and_si512(starts, _mm512_set1_epi64(63));
	__m512i spilt = _mm512_srlv_epi64(fields, _mm512_sub_epi64(word, bit));
	__m512i sums = _mm512_alignr_epi64(spilt, _mm512_set1_epi64(head), 7);
	u8 last = _mm512_test_epi64_mask(_mm512_xor_si512(starts, ends), word) | 0x80;

	sums = _mm512_add_epi64(sums, _mm512_sllv_epi64(fields, bit));
	sums = _mm512_add_epi64(sums, later(sums, 1));
	sums = _mm512_add_epi64(sums, later(sums, 2));
	sums = _mm512_add_epi64(sums, later(sums, 4));
	sums = _mm512_maskz_compress_epi64(last, sums);
	return _mm512_mask_permutexvar_epi64(_mm512_sub_epi64(sums, later(sums, 1)),
					     0xff << lcp_popcount(last),
					     _mm512_set1_epi64(7), spilt);
}

u8 *lcp_bases_pack_avx512(const u8 *object, const u32 *tags, const u8 *shapes,
			  const u8 *page, u8 *code)
{
	struct lcp_bases_table table = lcp_bases_open(object + LCP_TABLE_OFFSET);
	struct coder c;
	unsigned int i;

	spread_bases(&c, &table);
	for (i = 0; i < LCP_PAGE_LINES; i++) {
		unsigned int entry = object[i];
		u32 heads[] = { tags[i], shapes[i] };
		__m512i own = _mm512_set1_epi32(tags[i]), ends, starts, fields;

		ends = field_ends(&c, entry, own);
		own = _mm512_srlv_epi64(own, c.own_tag);
		starts = _mm512_sub_epi64(ends, byte_by_tag(c.widths, own));
		fields = _mm512_sub_epi64(_mm512_loadu_si512(page + i * LCP_LINE_SIZE),
					  word_by_tag(c.values, own));
		fields = _mm512_srlv_epi64(fields, byte_by_tag(c.shifts, own));

		/* What a line with no extent writes here, the next writes over. */
		_mm512_storeu_si512(code, join_fields(heads[entry / LCP_ENTRY_SHAPED],
						      fields, starts, ends));
		code += entry & LCP_MAX_EXTENT;
	}
	return code;
}

void lcp_tag_lines_avx512(struct lcp_bases_plan *plan, const u8 *cluster_of)
{
	const __m512i widths = _mm512_broadcast_i32x4(lcp_load128(plan->widths));
	unsigned int bits = lcp_index_bits(plan->nr_bases), i;

	for (i = 0; i < LCP_PAGE_LINES; i += 8) {
		__m512i tags = _mm512_loadu_si512(cluster_of + i * LCP_LINE_WORDS), sums;

		tags = _mm512_permutex2var_epi8(_mm512_loadu_si512(plan->tag_of), tags,
						_mm512_loadu_si512(plan->tag_of + 64));
		sums = _mm512_sad_epu8(_mm512_shuffle_epi8(widths, tags),
				       _mm512_setzero_si512());
		_mm_storeu_si128((void *)(plan->field_bits + i), _mm512_cvtepi64_epi16(sums));

		/* Join neighbours: into pairs, fours, and all eight. */
		tags = _mm512_maddubs_epi16(tags, _mm512_set1_epi16(1 | 0x100 << bits));
		tags = _mm512_madd_epi16(tags, _mm512_set1_epi32(1 | 0x10000 << 2 * bits));
		tags = _mm512_or_si512(tags, _mm512_slli_epi64(_mm512_srli_epi64(tags, 32),
							       4 * bits));
		lcp_store256(plan->tags + i, _mm512_cvtepi64_epi32(tags));
	}
}

#endif
