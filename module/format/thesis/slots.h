/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The thesis's Linearly Compressed Page, LCP_ENC_LCP.
 */
#ifndef LCP_FORMAT_THESIS_SLOTS_H
#define LCP_FORMAT_THESIS_SLOTS_H

#include "format/layout.h"

extern const struct lcp_layout lcp_slots_layout;

/*
 * Fills in @desc and @object, or returns false if that would save nothing.
 * @page must not change meanwhile.
 */
bool lcp_slots_encode(const struct lcp_coder *coder, const u8 *page,
		      struct lcp_desc *desc, u8 *object);

/* A zero page as the smallest object of this layout */
void lcp_slots_encode_zeros(const struct lcp_coder *coder,
			    struct lcp_desc *desc, u8 *object);

#endif /* LCP_FORMAT_THESIS_SLOTS_H */
