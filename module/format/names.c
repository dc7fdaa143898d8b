// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * These appear in sysfs, debugfs and reports, so none may change.
 */
#include "types.h"

static const char *name_at(const char *const *names, size_t count,
			   unsigned int index)
{
	return index < count ? names[index] : NULL;
}

const char *lcp_size_classes_name(unsigned int classes)
{
	static const char *const names[] = {
		[LCP_CLASSES_FINE] = "fine",
		[LCP_CLASSES_POW2] = "pow2",
	};

	return name_at(names, ARRAY_SIZE(names), classes);
}

const char *lcp_simd_name(unsigned int simd)
{
	static const char *const names[] = {
		[LCP_SIMD_SCALAR] = "scalar",
		[LCP_SIMD_AVX2] = "avx2",
		[LCP_SIMD_AVX512] = "avx512",
	};

	return name_at(names, ARRAY_SIZE(names), simd);
}

const char *lcp_encoding_name(unsigned int encoding)
{
	static const char *const names[] = {
		[LCP_ENC_ZERO] = "zero",
		[LCP_ENC_FILL] = "same_filled",
		[LCP_ENC_RAW] = "raw",
		[LCP_ENC_LCP] = "lcp",
		[LCP_ENC_BASES] = "bases",
		[LCP_ENC_NIBBLES] = "nibbles",
		[LCP_ENC_LZ4] = "lz4",
		[LCP_ENC_ZSTD] = "zstd",
		[LCP_ENC_BASES32] = "bases32",
		[LCP_ENC_LZ] = "lz",
		[LCP_ENC_HUFFMAN] = "lz_huffman",
		[LCP_ENC_BASED] = "lz_based",
		[LCP_ENC_LEARNED] = "lz_learned",
	};

	return name_at(names, ARRAY_SIZE(names), encoding);
}

const char *lcp_write_event_name(unsigned int event)
{
	static const char *const names[] = {
		[LCP_WRITE_SLOT_TO_SLOT] = "slot_to_slot",
		[LCP_WRITE_EXCEPTION_TO_EXCEPTION] = "exception_to_exception",
		[LCP_WRITE_EXCEPTION_TO_SLOT] = "exception_to_slot",
		[LCP_WRITE_SLOT_TO_EXCEPTION] = "slot_to_exception",
		[LCP_WRITE_OVERFLOW_TYPE1] = "overflow_type1",
		[LCP_WRITE_OVERFLOW_TYPE2] = "overflow_type2",
	};

	return name_at(names, ARRAY_SIZE(names), event);
}

const char *lcp_line_kind_name(unsigned int kind)
{
	static const char *const names[] = {
		[LCP_LINE_ZERO] = "zero",
		[LCP_LINE_REPEAT] = "repeat",
		[LCP_LINE_B8D1] = "b8d1",
		[LCP_LINE_B4D1] = "b4d1",
		[LCP_LINE_B8D2] = "b8d2",
		[LCP_LINE_B2D1] = "b2d1",
		[LCP_LINE_B4D2] = "b4d2",
		[LCP_LINE_B8D4] = "b8d4",
		[LCP_LINE_FPC] = "fpc",
		[LCP_LINE_EXCEPTION] = "exception",
		[LCP_LINE_BASES] = "bases",
		[LCP_LINE_NIBBLES] = "nibbles",
	};

	return name_at(names, ARRAY_SIZE(names), kind);
}
