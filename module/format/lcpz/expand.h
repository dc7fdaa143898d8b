/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_FORMAT_LCPZ_EXPAND_H
#define LCP_FORMAT_LCPZ_EXPAND_H

#include "tokens.h"

/*
 * Makes a page from its streams, which lie one after another in the order
 * of their enum. Matches may reach the @history bytes before @page. Touches
 * nothing else, and gives -EINVAL unless the streams are used up exactly.
 */
int lcp_lz_expand(const u8 *streams, const u16 sizes[LCP_NR_STREAMS], u8 *page,
		  unsigned int history);

#endif /* LCP_FORMAT_LCPZ_EXPAND_H */
