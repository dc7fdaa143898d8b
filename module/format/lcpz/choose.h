/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_FORMAT_LCPZ_CHOOSE_H
#define LCP_FORMAT_LCPZ_CHOOSE_H

#include "format/types.h"

/* Encodes the workspace's page, and returns false if it would take more than @limit bytes. */
bool lcp_lcpz_encode(const struct lcp_coder *coder, unsigned int limit,
		     struct lcp_desc *desc, u8 *object);

#endif /* LCP_FORMAT_LCPZ_CHOOSE_H */
