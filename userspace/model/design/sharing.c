// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "error.h"
#include "sharing.h"

/* The page's size has come or gone in counted_bytes, but the set's by another amount. */
static void settle_account(struct memory *memory, u64 before, int size)
{
	memory->shared_bytes += size - (s64)(lcp_page_set_usage(memory->set).object_bytes - before);
}

void lcp_sharing_leave(struct memory *memory, struct page *page)
{
	u64 before;

	if (!page->in_set)
		return;
	before = lcp_page_set_usage(memory->set).object_bytes;
	lcp_page_set_remove(memory->set, page->set_number);
	page->in_set = false;
	settle_account(memory, before, -page->desc.size);
}

bool lcp_sharing_store(struct memory *memory, struct page *page, const u8 *data,
		       struct lcp_set_page *added)
{
	u64 before;

	lcp_sharing_leave(memory, page);
	before = lcp_page_set_usage(memory->set).object_bytes;
	if (lcp_page_set_add(memory->set, data, added)) {
		lcp_set_error(memory->failure, ENOMEM, "out of memory for shared pages");
		return false;
	}
	page->in_set = true;
	page->set_number = added->number;
	settle_account(memory, before, added->desc.size);
	return true;
}

bool lcp_sharing_shares(const struct memory *memory, const struct page *page)
{
	/* A dictionary is shared too, and only the set has it. */
	return page->in_set && (page->desc.encoding == LCP_ENC_LEARNED ||
				lcp_page_set_shares(memory->set, page->set_number));
}
