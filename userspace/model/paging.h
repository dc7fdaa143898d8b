/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * DRAM of a fixed size. When the pages outgrow it, those that memory was asked
 * for least recently go to disk. A page that takes no room never does.
 */
#ifndef LCP_MODEL_PAGING_H
#define LCP_MODEL_PAGING_H

#include "page_table.h"

struct paging_stats {
	u64 faults, page_outs;
};

struct paging {
	u64 limit;		/* 0 for none */
	u64 resident_bytes;
	struct page_queue resident;	/* oldest first */
	struct paging_stats stats;
};

void lcp_paging_init(struct paging *paging, u64 limit);
/* Makes @page the newest. Returns true if it was on disk. */
bool lcp_paging_use(struct paging *paging, struct page *page);
/* After any change to a page that took @old_room bytes */
void lcp_paging_resize(struct paging *paging, struct page *page, unsigned int old_room);
void lcp_paging_forget(struct paging *paging, struct page *page);

#endif /* LCP_MODEL_PAGING_H */
