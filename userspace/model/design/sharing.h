/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Pages of the lcpz formats that share, as those of one cgroup do on a device.
 * Every page keeps a copy of its own object, for the traffic that it causes.
 */
#ifndef LCP_MODEL_DESIGN_SHARING_H
#define LCP_MODEL_DESIGN_SHARING_H

#include "model/memory/memory.h"
#include "page_set.h"

/* Replaces the page's contents. Returns false if out of memory. */
bool lcp_sharing_store(struct memory *memory, struct page *page, const u8 *data,
		       struct lcp_set_page *added);
/* The page, if it is in the set, leaves it. Its own object stays. */
void lcp_sharing_leave(struct memory *memory, struct page *page);

/* Whether another page uses the same object, or the page needs a dictionary */
bool lcp_sharing_shares(const struct memory *memory, const struct page *page);

#endif /* LCP_MODEL_DESIGN_SHARING_H */
