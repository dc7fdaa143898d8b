/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The instruction sets that the codecs have paths for.
 */
#ifndef LCP_FORMAT_SIMD_H
#define LCP_FORMAT_SIMD_H

#include "types.h"

bool lcp_simd_supported(enum lcp_simd simd);
enum lcp_simd lcp_simd_best(void);

/*
 * Guards for calls into the *_avx2.c and *_avx512.c files. They are constant on
 * machines that do not build those files, so the calls vanish.
 */
#define lcp_has_avx2(simd)	((simd) >= LCP_SIMD_AVX2 && LCP_X86_SIMD)
#define lcp_has_avx512(simd)	((simd) >= LCP_SIMD_AVX512 && LCP_X86_SIMD)

#endif /* LCP_FORMAT_SIMD_H */
