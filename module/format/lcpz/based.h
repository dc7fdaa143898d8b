/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Loading a page of LCP_ENC_BASED, which nothing encodes any more. The caller decodes
 * the base into the workspace, and then the page.
 */
#ifndef LCP_FORMAT_LCPZ_BASED_H
#define LCP_FORMAT_LCPZ_BASED_H

#include "format/types.h"

u8 *lcp_base_page(const struct lcp_coder *coder);

/* @lines may be @object itself. */
int lcp_based_read_lines(const struct lcp_coder *coder, const struct lcp_desc *desc,
			 const void *object, unsigned int first, unsigned int count,
			 void *lines);

#endif /* LCP_FORMAT_LCPZ_BASED_H */
