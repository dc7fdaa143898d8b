/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The lcpx formats: chooses an encoding for each page.
 */
#ifndef LCP_FORMAT_LCPX_CHOOSE_H
#define LCP_FORMAT_LCPX_CHOOSE_H

#include "format/types.h"

/*
 * Fills in @desc and @object, or returns false if that would save nothing.
 * @page must not change meanwhile, and is not all zeros.
 */
bool lcp_lcpx_encode(const struct lcp_codec *codec, const u8 *page,
		     struct lcp_desc *desc, u8 *object);

#endif /* LCP_FORMAT_LCPX_CHOOSE_H */
