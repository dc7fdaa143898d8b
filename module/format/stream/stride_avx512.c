// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "format/intrinsics.h"
#include "stride.h"

#if LCP_INTRINSICS

void lcp_try_strides_avx512(const u8 *page, u64 *bits)
{
	unsigned int lane, i;

	for (lane = 0; lane < LCP_MAX_STRIDE; lane += 8) {
		__m512i sums = _mm512_setzero_si512();

		for (i = LCP_STRIDE_FIRST; i < LCP_PAGE_WORDS; i += LCP_STRIDE_STEP) {
			__m512i x = _mm512_loadu_si512(page + 8 * (i - LCP_MAX_STRIDE + lane));

			x = _mm512_sub_epi64(x, _mm512_set1_epi64(lcp_get_le(page + 8 * i, 8)));
			x = _mm512_lzcnt_epi64(_mm512_abs_epi64(x));
			sums = _mm512_add_epi64(sums, _mm512_sub_epi64(_mm512_set1_epi64(64), x));
		}
		_mm512_storeu_si512(bits + lane, sums);
	}
}

#endif
