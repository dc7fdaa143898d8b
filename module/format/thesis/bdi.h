/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Base-Delta-Immediate compression of one line.
 *
 * An encoded line is the base, a delta for each word, and then a bit for each
 * word that is set if the delta is from the base and clear if it is from zero.
 * A cache keeps those bits in its tag, so it stores only what comes before.
 */
#ifndef LCP_FORMAT_THESIS_BDI_H
#define LCP_FORMAT_THESIS_BDI_H

#include "format/simd.h"

#define LCP_BDI_MAX_BYTES	41

/* The smallest kind that holds @line, or LCP_LINE_EXCEPTION if none does */
enum lcp_line_kind lcp_bdi_classify(enum lcp_simd simd, const void *line);

/* Both are LCP_LINE_SIZE for a kind that is not BDI's. */
unsigned int lcp_bdi_cache_bytes(enum lcp_line_kind kind);
unsigned int lcp_bdi_slot_bytes(enum lcp_line_kind kind);

/*
 * These write and read exactly lcp_bdi_slot_bytes(@kind) of @code, and copy
 * the line for a kind that is not BDI's. To encode, @kind must hold @line.
 */
void lcp_bdi_encode(enum lcp_line_kind kind, const void *line, void *code);
void lcp_bdi_decode(enum lcp_simd simd, enum lcp_line_kind kind,
		    const void *code, void *line);

/* In bdi_avx2.c */
enum lcp_line_kind lcp_bdi_classify_avx2(const u8 *line);
void lcp_bdi_decode_avx2(enum lcp_line_kind kind, const u8 *code, u8 *line);

#endif /* LCP_FORMAT_THESIS_BDI_H */
