// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "format/intrinsics.h"
#include "nibbles.h"

#if LCP_INTRINSICS

/* A byte for each of 64 nibbles */
static __always_inline __m512i spread(__m256i nibbles)
{
	__m512i x = _mm512_cvtepu8_epi16(nibbles);

	return _mm512_and_si512(_mm512_or_si512(x, _mm512_slli_epi16(x, 4)),
				_mm512_set1_epi8(15));
}

static __always_inline __m256i squeeze(__m512i bytes)
{
	return _mm512_cvtepi16_epi8(_mm512_maddubs_epi16(bytes,
							 _mm512_set1_epi16(0x1001)));
}

static __always_inline void find_escapes(__m512i first, u64 *seconds,
					 u64 *literals)
{
	*literals = _mm512_cmpeq_epi8_mask(first,
					   _mm512_set1_epi8(LCP_NIBBLE_LITERAL));
	*seconds = _mm512_cmpge_epu8_mask(first,
					  _mm512_set1_epi8(LCP_NIBBLES_DIRECT)) ^
		   *literals;
}

static __always_inline bool decode(void *coder, unsigned int entry,
				   const u8 *code, u8 *line)
{
	const __m512i places = _mm512_broadcast_i32x4(_mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7,
								    8, 9, 10, 11, 12, 13, 29, 0));
	u64 extent = _bzhi_u64(~0ULL, entry & LCP_MAX_EXTENT), seconds, literals;
	__m512i first = spread(_mm256_maskz_loadu_epi8(extent, code)), rest, bytes;
	const __m512i *table = coder;
	unsigned int offset;

	find_escapes(first, &seconds, &literals);
	rest = spread(_mm256_maskz_loadu_epi8(extent >> LCP_NIBBLES_PLANE,
					      code + LCP_NIBBLES_PLANE));
	bytes = _mm512_add_epi8(_mm512_shuffle_epi8(places, first),
				_mm512_maskz_expand_epi8(seconds, rest));
	bytes = _mm512_permutexvar_epi8(bytes, *table);

	offset = lcp_nibbles_size(lcp_popcount(seconds), 0);
	rest = _mm512_maskz_loadu_epi8(extent >> 1 >> (offset - 1), code + offset);
	_mm512_storeu_si512(line, _mm512_mask_expand_epi8(bytes, literals, rest));
	return offset + lcp_popcount(literals) <= (entry & LCP_MAX_EXTENT);
}

int lcp_nibbles_read_avx512(const struct lcp_run *run, u8 *lines)
{
	__m512i table = _mm512_maskz_loadu_epi8(lcp_bit_mask(LCP_NIBBLES_TABLE),
						run->table);

	return lcp_read_run(run, lines, 0, &table, decode);
}

static __always_inline __m512i look_up(const u8 *table, __m512i bytes)
{
	return _mm512_permutex2var_epi8(_mm512_loadu_si512(table), bytes,
					_mm512_loadu_si512(table + 64));
}

unsigned int lcp_nibbles_pack_avx512(const u8 *codes, const u8 *line, u8 *code)
{
	const __m512i nibble = _mm512_set1_epi8(15);
	__m512i bytes = _mm512_loadu_si512(line), both, first, second;
	u64 seconds, literals;
	unsigned int offset;

	both = _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes),
				      look_up(codes, bytes),
				      look_up(codes + 128, bytes));
	first = _mm512_and_si512(both, nibble);
	second = _mm512_and_si512(_mm512_srli_epi16(both, 4), nibble);
	find_escapes(first, &seconds, &literals);
	offset = lcp_nibbles_size(lcp_popcount(seconds), 0);

	lcp_store256(code, squeeze(first));
	lcp_store256(code + LCP_NIBBLES_PLANE,
		     squeeze(_mm512_maskz_compress_epi8(seconds, second)));
	_mm512_storeu_si512(code + offset,
			    _mm512_maskz_compress_epi8(literals, bytes));
	return offset + lcp_popcount(literals);
}

#endif
