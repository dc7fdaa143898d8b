/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The thesis's Linearly Compressed Page, LCP_ENC_LCP.
 */
#ifndef LCP_FORMAT_THESIS_SLOTS_H
#define LCP_FORMAT_THESIS_SLOTS_H

#include "format/layout.h"

#define LCP_SLOTS_METADATA_SIZE	64

extern const struct lcp_layout lcp_slots_layout;

/*
 * Returns the size of the smallest page for so many lines of each size. Among
 * equals, the smallest slots win.
 */
unsigned int lcp_slots_choose_size(enum lcp_format format,
				   const u8 lines_of_size[LCP_LINE_SIZE + 1],
				   u8 *slot_size);
void lcp_slots_put_metadata(u8 *metadata, const u8 fields[LCP_PAGE_LINES],
			    u64 e_bits, u64 v_bits);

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
