// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "paging.h"

void lcp_paging_init(struct paging *paging, u64 limit)
{
	*paging = (struct paging){ .limit = limit };
	TAILQ_INIT(&paging->resident);
}

void lcp_paging_forget(struct paging *paging, struct page *page)
{
	if (paging->limit && !page->on_disk && page->room) {
		paging->resident_bytes -= page->room;
		TAILQ_REMOVE(&paging->resident, page, resident);
	}
	page->on_disk = false;
}

/* Spares the newest page, which is about to be used. */
static void make_room(struct paging *paging)
{
	while (paging->resident_bytes > paging->limit) {
		struct page *oldest = TAILQ_FIRST(&paging->resident);

		if (!TAILQ_NEXT(oldest, resident))
			break;
		lcp_paging_forget(paging, oldest);
		oldest->on_disk = true;
		paging->stats.page_outs++;
	}
}

bool lcp_paging_use(struct paging *paging, struct page *page)
{
	bool was_on_disk = page->on_disk;

	lcp_paging_forget(paging, page);
	lcp_paging_resize(paging, page, 0);
	return was_on_disk;
}

void lcp_paging_resize(struct paging *paging, struct page *page, unsigned int old_room)
{
	if (!paging->limit || page->on_disk)
		return;
	paging->resident_bytes += page->room - (u64)old_room;
	if (old_room && !page->room)
		TAILQ_REMOVE(&paging->resident, page, resident);
	else if (!old_room && page->room)
		TAILQ_INSERT_TAIL(&paging->resident, page, resident);
	make_room(paging);
}
