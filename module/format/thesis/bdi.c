// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "bdi.h"
#include "format/bytes.h"

static const struct {
	u8 cache, slot;
} sizes[LCP_NR_LINE_KINDS] = {
	[LCP_LINE_ZERO]		= { 1, 0 },
	[LCP_LINE_REPEAT]	= { 8, 8 },
	[LCP_LINE_B8D1]		= { 16, 17 },
	[LCP_LINE_B4D1]		= { 20, 22 },
	[LCP_LINE_B8D2]		= { 24, 25 },
	[LCP_LINE_B2D1]		= { 34, 38 },
	[LCP_LINE_B4D2]		= { 36, 38 },
	[LCP_LINE_B8D4]		= { 40, 41 },
	[LCP_LINE_FPC ... LCP_NR_LINE_KINDS - 1] = {
		LCP_LINE_SIZE, LCP_LINE_SIZE
	},
};

unsigned int lcp_bdi_cache_bytes(enum lcp_line_kind kind)
{
	return sizes[kind].cache;
}

unsigned int lcp_bdi_slot_bytes(enum lcp_line_kind kind)
{
	return sizes[kind].slot;
}

/* Does @value, a word of @width bytes read as signed, fit @delta bytes? */
static __always_inline bool fits(u64 value, unsigned int width,
				 unsigned int delta)
{
	return lcp_signed(value, 8 * width) == lcp_signed(value, 8 * delta);
}

static __always_inline u64 find_base(const u8 *line, unsigned int width,
				     unsigned int delta)
{
	unsigned int i;

	for (i = 0; i < LCP_LINE_SIZE; i += width) {
		if (!fits(lcp_get_le(line + i, width), width, delta))
			return lcp_get_le(line + i, width);
	}
	return 0;
}

static __always_inline bool shape_holds(const u8 *line, unsigned int width,
					unsigned int delta)
{
	u64 base = find_base(line, width, delta);
	unsigned int i;

	for (i = 0; i < LCP_LINE_SIZE; i += width) {
		u64 word = lcp_get_le(line + i, width);

		if (!fits(word, width, delta) &&
		    !fits(word - base, width, delta))
			return false;
	}
	return true;
}

static __always_inline void shape_encode(const u8 *line, u8 *code,
					 unsigned int width, unsigned int delta)
{
	u64 base = find_base(line, width, delta);
	unsigned int words = LCP_LINE_SIZE / width, i;
	u64 from_base = 0;

	lcp_put_le(code, base, width);
	code += width;
#pragma GCC unroll 16
	for (i = 0; i < words; i++, code += delta) {
		u64 word = lcp_get_le(line + i * width, width);
		u64 far = !fits(word, width, delta);

		lcp_put_le(code, word - (base & -far), delta);
		from_base |= far << i;
	}
	lcp_put_le(code, from_base, words / 8);
}

static __always_inline void shape_decode(const u8 *code, u8 *line,
					 unsigned int width, unsigned int delta)
{
	unsigned int words = LCP_LINE_SIZE / width, i;
	const u8 *deltas = code + width;
	u64 from_base = lcp_get_le(deltas + words * delta, words / 8);
	u64 base = lcp_get_le(code, width);

#pragma GCC unroll 16
	for (i = 0; i < words; i++) {
		u64 word = lcp_signed(lcp_get_le(deltas + i * delta, delta),
				      8 * delta);

		word += base & -(from_base >> i & 1);
		lcp_put_le(line + i * width, word, width);
	}
}

enum lcp_line_kind lcp_bdi_classify(enum lcp_simd simd, const void *line)
{
	u64 first = lcp_get_le(line, 8), differ = 0;
	unsigned int i;

	if (lcp_has_avx2(simd))
		return lcp_bdi_classify_avx2(line);

	for (i = 8; i < LCP_LINE_SIZE; i += 8)
		differ |= first ^ lcp_get_le(line + i, 8);
	if (!differ)
		return first ? LCP_LINE_REPEAT : LCP_LINE_ZERO;
	if (shape_holds(line, 8, 1))
		return LCP_LINE_B8D1;
	if (shape_holds(line, 4, 1))
		return LCP_LINE_B4D1;
	if (shape_holds(line, 8, 2))
		return LCP_LINE_B8D2;
	if (shape_holds(line, 2, 1))
		return LCP_LINE_B2D1;
	if (shape_holds(line, 4, 2))
		return LCP_LINE_B4D2;
	if (shape_holds(line, 8, 4))
		return LCP_LINE_B8D4;
	return LCP_LINE_EXCEPTION;
}

void lcp_bdi_encode(enum lcp_line_kind kind, const void *line, void *code)
{
	switch (kind) {
	case LCP_LINE_ZERO:
		break;
	case LCP_LINE_REPEAT:
		memcpy(code, line, 8);
		break;
	case LCP_LINE_B8D1:
		shape_encode(line, code, 8, 1);
		break;
	case LCP_LINE_B4D1:
		shape_encode(line, code, 4, 1);
		break;
	case LCP_LINE_B8D2:
		shape_encode(line, code, 8, 2);
		break;
	case LCP_LINE_B2D1:
		shape_encode(line, code, 2, 1);
		break;
	case LCP_LINE_B4D2:
		shape_encode(line, code, 4, 2);
		break;
	case LCP_LINE_B8D4:
		shape_encode(line, code, 8, 4);
		break;
	default:
		memcpy(code, line, LCP_LINE_SIZE);
	}
}

void lcp_bdi_decode(enum lcp_simd simd, enum lcp_line_kind kind,
		    const void *code, void *line)
{
	if (lcp_has_avx2(simd)) {
		lcp_bdi_decode_avx2(kind, code, line);
		return;
	}

	switch (kind) {
	case LCP_LINE_ZERO:
		lcp_fill_line(line, 0);
		break;
	case LCP_LINE_REPEAT:
		lcp_fill_line(line, lcp_get_le(code, 8));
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
		memcpy(line, code, LCP_LINE_SIZE);
	}
}
