// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Zero Page Compression: a page of zeros takes no room and causes no traffic,
 * and any other page is not compressed. It is a bound, so a page becomes a zero
 * page again the moment that its last line is cleared.
 */
#include "design.h"

static void zpc_encode(struct memory *memory, struct page *page, const u8 *data)
{
	lcp_plain_encode(memory, page, data);
	if (!page->object)
		page->desc.size = 0;
}

static u64 zpc_read(struct memory *memory, struct line_request *request)
{
	if (request->page->object)
		return lcp_plain_read(memory, request);
	memory->stats.reads_avoided++;
	return request->now;
}

static void zpc_write(struct memory *memory, const struct line_request *request)
{
	struct page *page = request->page;

	lcp_plain_poke(memory, request);
	if (page->object && lcp_is_zero(request->data, LCP_LINE_SIZE) &&
	    lcp_is_zero(page->object, LCP_PAGE_SIZE))
		lcp_memory_keep(memory, page, NULL, 0);
	page->desc.size = page->object ? LCP_PAGE_SIZE : 0;
	if (page->object)
		lcp_dram_line(&memory->dram, LINK_WRITE, lcp_place_in(page, request->offset),
			      request->data, request->now);
}

static u64 zpc_transfer(struct memory *memory, enum link_direction direction,
			const struct page *page, const u8 *data, u64 now)
{
	if (page->object)
		return lcp_plain_transfer(memory, direction, page, data, now);
	if (direction == LINK_READ)
		memory->stats.reads_avoided += LCP_PAGE_LINES;
	return now;
}

const struct design_ops lcp_design_zpc = {
	.name = "zpc",
	.marks_zero_pages = true,
	.encode = zpc_encode,
	.peek = lcp_plain_peek,
	.read = zpc_read,
	.write = zpc_write,
	.transfer = zpc_transfer,
};
