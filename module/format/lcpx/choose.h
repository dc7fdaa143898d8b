/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The lcpx formats: chooses an encoding for each page.
 */
#ifndef LCP_FORMAT_LCPX_CHOOSE_H
#define LCP_FORMAT_LCPX_CHOOSE_H

#include "format/types.h"

/*
 * Encodes the workspace's page, which is not all zeros. Fills in @desc and
 * @object, or returns false if that would save nothing.
 */
bool lcp_lcpx_encode(const struct lcp_coder *coder, struct lcp_desc *desc, u8 *object);

/* The same with bases alone, for a rival whose own object takes more than @limit */
bool lcp_bases_try(const struct lcp_coder *coder, unsigned int limit,
		   struct lcp_desc *desc, u8 *object);

#endif /* LCP_FORMAT_LCPX_CHOOSE_H */
