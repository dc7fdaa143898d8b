/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The encodings that need no codec: zero, same-filled and raw pages.
 */
#ifndef LCP_FORMAT_PLAIN_H
#define LCP_FORMAT_PLAIN_H

#include "layout.h"

extern const struct lcp_layout lcp_filled_layout;
extern const struct lcp_layout lcp_raw_layout;

/* Fills in @desc and returns true, if @page needs no object. */
bool lcp_filled_encode(const struct lcp_coder *coder, const u8 *page,
		       struct lcp_desc *desc);
void lcp_raw_encode(const u8 *page, struct lcp_desc *desc, u8 *object);

#endif /* LCP_FORMAT_PLAIN_H */
