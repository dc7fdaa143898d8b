// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "bases_plan.h"
#include "format/intrinsics.h"

#if LCP_INTRINSICS

/* Tags, six whole words, and a load of sixteen bytes from eight further on */
#define REACH	(4 + 6 * 8 + 24)

struct decoder {
	__m256i tag_offsets, tag_mask;
	__m128i widths, shifts;		/* a byte for each tag */
	u64 values[LCP_MAX_BASES];
	struct lcp_heads heads;
	unsigned int tag_bits;
};

/*
 * Tags as a shuffle that picks a byte for each 16-bit lane. PDEP would spread
 * them too, but takes hundreds of cycles before Zen 3.
 */
static __always_inline __m128i spread_tags(const struct decoder *d, u32 tags)
{
	__m256i x = _mm256_srlv_epi32(_mm256_set1_epi32(tags), d->tag_offsets);

	x = _mm256_and_si256(x, d->tag_mask);
	return _mm_or_si128(_mm_packus_epi32(_mm256_castsi256_si128(x),
					     _mm256_extracti128_si256(x, 1)),
			    _mm_set1_epi16(-0x8000));
}

/* Zero-extends four of the 16-bit lanes of @x. */
static __always_inline __m256i widen(__m128i x, unsigned int first)
{
	return _mm256_cvtepu16_epi64(first ? _mm_unpackhi_epi64(x, x) : x);
}

static __always_inline __m256i load_two(const u8 *low, const u8 *high)
{
	return _mm256_set_m128i(lcp_load128(high), lcp_load128(low));
}

static __always_inline __m256i four_values(const struct decoder *d, u32 tags)
{
	unsigned int bits = d->tag_bits, mask = (1U << bits) - 1;

	return _mm256_setr_epi64x(d->values[tags & mask],
				  d->values[(tags >> bits) & mask],
				  d->values[(tags >> 2 * bits) & mask],
				  d->values[(tags >> 3 * bits) & mask]);
}

/* Four 16-bit lanes of @x */
static __always_inline u64 half_of(__m128i x, unsigned int first)
{
	return first ? _mm_extract_epi64(x, 1) : _mm_cvtsi128_si64(x);
}

/*
 * Each half of a register takes two fields. They lie within 17 bytes, which two
 * loads a byte apart cover.
 */
static __always_inline __m256i four_fields(const u8 *code, __m256i starts,
					   u64 bytes)
{
	const __m256i spread = _mm256_setr_epi64x(0, 0x0808080808080808,
						  0, 0x0808080808080808);
	const u8 *low = code + (u16)bytes, *high = code + (u16)(bytes >> 32);
	__m256i offsets = _mm256_srli_epi64(starts, 3);
	__m256i bits = _mm256_and_si256(starts, _mm256_set1_epi64x(7));
	__m256i first, next;

	offsets = _mm256_sub_epi64(offsets, _mm256_unpacklo_epi64(offsets, offsets));
	offsets = _mm256_add_epi8(_mm256_shuffle_epi8(offsets, spread),
				  _mm256_set1_epi64x(0x0706050403020100));
	first = _mm256_shuffle_epi8(load_two(low, high), offsets);
	next = _mm256_shuffle_epi8(load_two(low + 1, high + 1), offsets);
	return _mm256_or_si256(_mm256_srlv_epi64(first, bits),
			       _mm256_sllv_epi64(next,
						 _mm256_sub_epi64(_mm256_set1_epi64x(8), bits)));
}

static __always_inline bool decode(void *coder, unsigned int entry,
				   const u8 *code, u8 *line)
{
	const struct decoder *d = coder;
	unsigned int first = d->heads.first_field[entry / LCP_ENTRY_SHAPED], i;
	u32 tags = lcp_heads_tags(&d->heads, entry, code);
	__m128i picks = spread_tags(d, tags);
	__m128i widths = _mm_shuffle_epi8(d->widths, picks);
	__m128i shifts = _mm_shuffle_epi8(d->shifts, picks);
	__m128i ends = _mm_add_epi16(widths, _mm_cvtsi32_si128(first));
	__m128i starts, bytes;

	ends = _mm_add_epi16(ends, _mm_slli_si128(ends, 2));
	ends = _mm_add_epi16(ends, _mm_slli_si128(ends, 4));
	ends = _mm_add_epi16(ends, _mm_slli_si128(ends, 8));
	starts = _mm_sub_epi16(ends, widths);
	bytes = _mm_srli_epi16(starts, 3);

#pragma GCC unroll 2
	for (i = 0; i < LCP_LINE_WORDS; i += 4) {
		__m256i fields = four_fields(code, widen(starts, i), half_of(bytes, i));
		__m256i above = _mm256_sllv_epi64(_mm256_set1_epi64x(-1),
						  widen(widths, i));

		fields = _mm256_sllv_epi64(_mm256_andnot_si256(above, fields),
					   widen(shifts, i));
		lcp_store256(line + 8 * i,
			     _mm256_add_epi64(fields,
					      four_values(d, tags >> i * d->tag_bits)));
	}
	return (u16)_mm_extract_epi16(ends, 7) <= 8 * (entry & LCP_MAX_EXTENT);
}

int lcp_bases_read_avx2(const struct lcp_run *run, u8 *lines)
{
	struct lcp_bases_table table = lcp_bases_open(run->table);
	u8 widths[LCP_MAX_BASES], shifts[LCP_MAX_BASES];
	struct decoder d;
	unsigned int tag;

	lcp_heads_init(&d.heads, &table);
	d.tag_bits = table.tag_bits;
	for (tag = 0; tag < LCP_MAX_BASES; tag++) {
		struct lcp_base base = lcp_bases_get(&table, tag);

		d.values[tag] = base.value;
		widths[tag] = base.width;
		shifts[tag] = base.shift;
	}
	d.widths = lcp_load128(widths);
	d.shifts = lcp_load128(shifts);
	d.tag_offsets = _mm256_mullo_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
					   _mm256_set1_epi32(table.tag_bits));
	d.tag_mask = _mm256_set1_epi32((1U << table.tag_bits) - 1);
	return lcp_read_run(run, lines, REACH, &d, decode);
}

void lcp_tag_lines_avx2(struct lcp_bases_plan *plan, const u8 *cluster_of)
{
	const __m256i widths = _mm256_broadcastsi128_si256(lcp_load128(plan->widths));
	const __m256i even_first = _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7);
	unsigned int bits = lcp_index_bits(plan->nr_bases), i;

	for (i = 0; i < LCP_PAGE_LINES; i += 4) {
		__m256i tags = lcp_load256(cluster_of + i * LCP_LINE_WORDS), sums;
		__m128i four;

		tags = lcp_look_up(plan->tag_of, plan->clusters.count + 1, tags);
		sums = _mm256_sad_epu8(_mm256_shuffle_epi8(widths, tags), _mm256_setzero_si256());
		four = _mm256_castsi256_si128(_mm256_permutevar8x32_epi32(sums, even_first));
		_mm_storel_epi64((void *)(plan->field_bits + i), _mm_packus_epi32(four, four));

		/* Join neighbours: into pairs, fours, and all eight. */
		tags = _mm256_maddubs_epi16(tags, _mm256_set1_epi16(1 | 0x100 << bits));
		tags = _mm256_madd_epi16(tags, _mm256_set1_epi32(1 | 0x10000 << 2 * bits));
		tags = _mm256_or_si256(tags, _mm256_slli_epi64(_mm256_srli_epi64(tags, 32),
							       4 * bits));
		four = _mm256_castsi256_si128(_mm256_permutevar8x32_epi32(tags, even_first));
		_mm_storeu_si128((void *)(plan->tags + i), four);
	}
}

#endif
