/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The layout of LCP_ENC_BASES and LCP_ENC_NIBBLES, which extents.h draws.
 * LCP_ENC_BASES32 is LCP_ENC_BASES of the woven page: see weave.h.
 */
#ifndef LCP_FORMAT_LCPX_EXTENT_LAYOUT_H
#define LCP_FORMAT_LCPX_EXTENT_LAYOUT_H

#include "format/layout.h"

extern const struct lcp_layout lcp_extent_layout;

#endif /* LCP_FORMAT_LCPX_EXTENT_LAYOUT_H */
