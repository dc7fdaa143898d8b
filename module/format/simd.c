// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Which paths this processor can run. Each needs every extension that its
 * files are compiled with: see Kbuild.flags.
 */
#include "simd.h"

#if !LCP_X86_SIMD

static bool runs_avx2(void)
{
	return false;
}

static bool runs_avx512(void)
{
	return false;
}

#elif defined(__KERNEL__)

#include <asm/cpufeature.h>

#ifdef CONFIG_UML
/* Its flags are the host's, which has already checked this. */
#define cpu_has_xfeatures(...)	true
#else
#include <asm/fpu/api.h>
#include <asm/fpu/xstate.h>
#endif

static bool runs_avx2(void)
{
	return boot_cpu_has(X86_FEATURE_AVX2) &&
	       boot_cpu_has(X86_FEATURE_BMI1) &&
	       boot_cpu_has(X86_FEATURE_BMI2) &&
	       boot_cpu_has(X86_FEATURE_POPCNT) &&
	       cpu_has_xfeatures(XFEATURE_MASK_SSE | XFEATURE_MASK_YMM, NULL);
}

static bool runs_avx512(void)
{
	return boot_cpu_has(X86_FEATURE_AVX512F) &&
	       boot_cpu_has(X86_FEATURE_AVX512BW) &&
	       boot_cpu_has(X86_FEATURE_AVX512CD) &&
	       boot_cpu_has(X86_FEATURE_AVX512DQ) &&
	       boot_cpu_has(X86_FEATURE_AVX512VL) &&
	       boot_cpu_has(X86_FEATURE_AVX512VBMI) &&
	       boot_cpu_has(X86_FEATURE_AVX512_VBMI2) &&
	       cpu_has_xfeatures(XFEATURE_MASK_AVX512, NULL);
}

#else

static bool runs_avx2(void)
{
	return __builtin_cpu_supports("avx2") &&
	       __builtin_cpu_supports("bmi") &&
	       __builtin_cpu_supports("bmi2") &&
	       __builtin_cpu_supports("popcnt");
}

static bool runs_avx512(void)
{
	return __builtin_cpu_supports("avx512f") &&
	       __builtin_cpu_supports("avx512bw") &&
	       __builtin_cpu_supports("avx512cd") &&
	       __builtin_cpu_supports("avx512dq") &&
	       __builtin_cpu_supports("avx512vl") &&
	       __builtin_cpu_supports("avx512vbmi") &&
	       __builtin_cpu_supports("avx512vbmi2");
}

#endif

bool lcp_simd_supported(enum lcp_simd simd)
{
	switch (simd) {
	case LCP_SIMD_SCALAR:
		return true;
	case LCP_SIMD_AVX2:
		return runs_avx2();
	case LCP_SIMD_AVX512:
		return runs_avx2() && runs_avx512();
	default:
		return false;
	}
}

enum lcp_simd lcp_simd_best(void)
{
	enum lcp_simd simd = LCP_NR_SIMD - 1;

	while (!lcp_simd_supported(simd))
		simd--;
	return simd;
}
