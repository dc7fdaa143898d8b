// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * BDI with half a line to a register. @width and @delta are always constants,
 * so each helper folds to the instruction for that width.
 */
#include "bdi.h"
#include "format/intrinsics.h"

#if LCP_INTRINSICS

static __always_inline __m256i splat(u64 word, unsigned int width)
{
	if (width == 8)
		return _mm256_set1_epi64x(word);
	return width == 4 ? _mm256_set1_epi32(word) : _mm256_set1_epi16(word);
}

static __always_inline __m256i add(__m256i a, __m256i b, unsigned int width)
{
	if (width == 8)
		return _mm256_add_epi64(a, b);
	return width == 4 ? _mm256_add_epi32(a, b) : _mm256_add_epi16(a, b);
}

static __always_inline __m256i equal(__m256i a, __m256i b, unsigned int width)
{
	if (width == 8)
		return _mm256_cmpeq_epi64(a, b);
	return width == 4 ? _mm256_cmpeq_epi32(a, b) : _mm256_cmpeq_epi16(a, b);
}

static __always_inline __m256i subtract(__m256i a, __m256i b, unsigned int width)
{
	if (width == 8)
		return _mm256_sub_epi64(a, b);
	return width == 4 ? _mm256_sub_epi32(a, b) : _mm256_sub_epi16(a, b);
}

/* With half the range added, a delta fits if it has no bits above the range. */
static __always_inline bool shape_holds(const u8 *line, unsigned int width,
					unsigned int delta)
{
	__m256i half = splat(1ULL << (8 * delta - 1), width);
	__m256i above = splat(-(1ULL << 8 * delta), width);
	__m256i low = add(lcp_load256(line), half, width);
	__m256i high = add(lcp_load256(line + 32), half, width);
	__m256i low_fits = equal(low & above, _mm256_setzero_si256(), width);
	__m256i high_fits = equal(high & above, _mm256_setzero_si256(), width);
	unsigned int first = _tzcnt_u64(~lcp_byte_mask(low_fits, high_fits));
	__m256i base = splat(lcp_get_le(line + first % LCP_LINE_SIZE, width), width);

	low = _mm256_andnot_si256(low_fits, subtract(low, base, width));
	high = _mm256_andnot_si256(high_fits, subtract(high, base, width));
	return _mm256_testz_si256(low | high, above);
}

/* Tries every kind: a wrong guess at a branch would cost more. */
enum lcp_line_kind lcp_bdi_classify_avx2(const u8 *line)
{
	u64 first = lcp_get_le(line, 8);
	__m256i differ = (lcp_load256(line) ^ splat(first, 8)) |
			 (lcp_load256(line + 32) ^ splat(first, 8));
	unsigned int repeats = _mm256_testz_si256(differ, differ);

	return _tzcnt_u32((repeats & !first) << LCP_LINE_ZERO |
			  repeats << LCP_LINE_REPEAT |
			  shape_holds(line, 8, 1) << LCP_LINE_B8D1 |
			  shape_holds(line, 4, 1) << LCP_LINE_B4D1 |
			  shape_holds(line, 8, 2) << LCP_LINE_B8D2 |
			  shape_holds(line, 2, 1) << LCP_LINE_B2D1 |
			  shape_holds(line, 4, 2) << LCP_LINE_B4D2 |
			  shape_holds(line, 8, 4) << LCP_LINE_B8D4 |
			  1 << LCP_LINE_EXCEPTION);
}

/* The deltas of half a line, sign-extended to words */
static __always_inline __m256i widen(const u8 *deltas, unsigned int width,
				     unsigned int delta)
{
	unsigned int size = 32 / width * delta;
	__m128i narrow = size == 16 ? lcp_load128(deltas) :
			 _mm_cvtsi64_si128(lcp_get_le(deltas, lcp_min(size, 8)));

	if (width == 2)
		return _mm256_cvtepi8_epi16(narrow);
	if (width == 4)
		return delta == 1 ? _mm256_cvtepi8_epi32(narrow) :
				    _mm256_cvtepi16_epi32(narrow);
	if (delta == 4)
		return _mm256_cvtepi32_epi64(narrow);
	return delta == 1 ? _mm256_cvtepi8_epi64(narrow) :
			    _mm256_cvtepi16_epi64(narrow);
}

/* Word n holds 1 << n. */
static __always_inline __m256i lane_bits(unsigned int width)
{
	if (width == 8)
		return _mm256_setr_epi64x(1, 2, 4, 8);
	if (width == 4)
		return _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
	return _mm256_setr_epi16(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024,
				 2048, 4096, 8192, 16384, -32768);
}

static __always_inline void shape_decode(const u8 *code, u8 *line,
					 unsigned int width, unsigned int delta)
{
	unsigned int words = 32 / width, half;
	const u8 *deltas = code + width;
	u64 from_base = lcp_get_le(deltas + 2 * words * delta, words / 4);
	__m256i base = splat(lcp_get_le(code, width), width);
	__m256i bits = lane_bits(width);

#pragma GCC unroll 16
	for (half = 0; half < 2; half++) {
		__m256i mask = splat(from_base >> half * words, width) & bits;

		lcp_store256(line + 32 * half,
			     add(widen(deltas + half * words * delta, width,
				       delta),
				 base & equal(mask, bits, width), width));
	}
}

static __always_inline void store_line(u8 *line, __m256i low, __m256i high)
{
	lcp_store256(line, low);
	lcp_store256(line + 32, high);
}

void lcp_bdi_decode_avx2(enum lcp_line_kind kind, const u8 *code, u8 *line)
{
	switch (kind) {
	case LCP_LINE_ZERO:
		store_line(line, splat(0, 8), splat(0, 8));
		break;
	case LCP_LINE_REPEAT:
		store_line(line, splat(lcp_get_le(code, 8), 8),
			   splat(lcp_get_le(code, 8), 8));
		break;
	case LCP_LINE_B8D1:
		shape_decode(code, line, 8, 1);
		break;
	case LCP_LINE_B4D1:
		shape_decode(code, line, 4, 1);
		break;
	case LCP_LINE_B8D2:
		shape_decode(code, line, 8, 2);
		break;
	case LCP_LINE_B2D1:
		shape_decode(code, line, 2, 1);
		break;
	case LCP_LINE_B4D2:
		shape_decode(code, line, 4, 2);
		break;
	case LCP_LINE_B8D4:
		shape_decode(code, line, 8, 4);
		break;
	default:
		store_line(line, lcp_load256(code), lcp_load256(code + 32));
	}
}

#endif /* LCP_INTRINSICS */
