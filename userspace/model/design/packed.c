// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "format/bytes.h"
#include "model/results.h"
#include "packed.h"

/* As many lines as a burst holds at the smallest slot size of the thesis */
#define MAX_LINES_A_BURST	8

/* Lines of a page that one burst holds, and where that burst starts */
struct line_group {
	line_mask lines;
	unsigned int offset;
};

/* Slots of one size fall into groups of one size, from the start of the page. */
static struct line_group group_of_slots(struct memory *memory, const struct page *page,
					unsigned int index, line_locator *locate)
{
	unsigned int count = lcp_min(LCP_LINE_SIZE / page->desc.slot_size, MAX_LINES_A_BURST);
	unsigned int first = index - index % count, i;
	struct line_group group = { 0, first * page->desc.slot_size };

	for (i = first; i < lcp_min(first + count, LCP_PAGE_LINES); i++) {
		if (i == index ||
		    locate(memory, page, i * LCP_LINE_SIZE).home != LCP_HOME_EXCEPTION)
			group.lines |= 1ULL << i;
	}
	return group;
}

/* Lines of many sizes fill one burst after another, within each aligned eight. */
static struct line_group group_of_packed(struct memory *memory, const struct page *page,
					 unsigned int index, line_locator *locate)
{
	unsigned int first = index - index % MAX_LINES_A_BURST, i;
	struct line_group group = { 0 };
	bool has_bytes = false;

	for (i = first; i < first + MAX_LINES_A_BURST; i++) {
		struct lcp_line_place place = locate(memory, page, i * LCP_LINE_SIZE);

		if (place.home == LCP_HOME_EXCEPTION)
			continue;
		if (place.size && !has_bytes) {
			group.offset = place.offset;
			has_bytes = true;
		} else if (place.size && place.offset + place.size > group.offset + LCP_LINE_SIZE) {
			if (i > index)
				break;
			group = (struct line_group){ 0, place.offset };
		}
		group.lines |= 1ULL << i;
	}
	return group;
}

line_mask lcp_packed_neighbours(struct memory *memory, const struct line_request *request,
				struct lcp_line_place *place, line_locator *locate)
{
	unsigned int index = request->offset / LCP_LINE_SIZE;
	struct line_group group;

	if (!request->wanted)
		return 0;
	group = request->page->desc.slot_size ?
		group_of_slots(memory, request->page, index, locate) :
		group_of_packed(memory, request->page, index, locate);
	group.lines &= request->wanted;
	if (group.lines)
		place->offset = group.offset;
	return group.lines;
}

static unsigned int whole_burst(const struct page *page, unsigned int offset, unsigned int size)
{
	return lcp_min(lcp_later(size, LCP_LINE_SIZE), page->desc.size - offset);
}

u64 lcp_packed_send_bytes(struct memory *memory, enum link_direction direction,
			  const struct page *page, unsigned int offset,
			  unsigned int size, u64 now)
{
	return lcp_dram_bytes(&memory->dram, direction, lcp_place_in(page, offset),
			      page->object + offset, whole_burst(page, offset, size), now);
}

/*
 * A bus without a codec carries whole bursts of what is stored. A bus with one
 * carries a lone line in its own code, if that is shorter than a burst.
 */
u64 lcp_packed_send_line(struct memory *memory, enum link_direction direction,
			 const struct line_request *request,
			 const struct lcp_line_place *place, u64 now)
{
	const struct page *page = request->page;

	if (place->home == LCP_HOME_STREAM || (place->home == LCP_HOME_SLOT && request->fetched))
		return lcp_packed_send_bytes(memory, direction, page, place->offset, place->size,
					     now);
	if (place->home == LCP_HOME_SLOT)
		return lcp_dram_either(&memory->dram, direction, lcp_place_in(page, place->offset),
				       request->data, page->object + place->offset,
				       whole_burst(page, place->offset, 0), now);
	return lcp_dram_line(&memory->dram, direction, lcp_place_in(page, place->offset),
			     request->data, now);
}

/*
 * A zero page that is being filled would overflow again and again. As in the
 * thesis, it is not compressed until there is something to judge it by. The
 * driver, though, compresses at once.
 */
bool lcp_packed_should_stage(const struct memory *memory,
			     const struct line_request *request)
{
	const struct lcp_config *config = memory->config;
	const struct lcp_desc *desc = &request->page->desc;

	return !desc->size && desc->encoding == LCP_ENC_ZERO &&
	       config->memory.staging_pages &&
	       (!memory->is_device || config->l1.size || config->llc.size) &&
	       !lcp_line_is_zero(request->data);
}

void lcp_packed_write_staged(struct memory *memory,
			     const struct line_request *request)
{
	memory->stats.staged_writes++;
	lcp_plain_write(memory, request);
}

void lcp_report_staged_writes(const struct memory *memory,
			      struct lcp_results *results)
{
	lcp_put_count(results, "staged_writes", "writes to pages not yet compressed",
		      "", memory->stats.staged_writes);
}

/*
 * The thesis stores a new page once, when its compressibility is known. Each of its
 * lines has been charged a burst on the way, so only the metadata is left to write.
 */
void lcp_packed_settled(struct memory *memory, const struct page *page,
			metadata_sender *send)
{
	memory->stats.compressions += LCP_PAGE_LINES;
	if (page->desc.size && page->desc.size < LCP_PAGE_SIZE)
		send(memory, LINK_WRITE, page, memory->dram.bus_free_at);
}

u64 lcp_packed_transfer(struct memory *memory, enum link_direction direction,
			const struct page *page, const u8 *data, u64 now)
{
	if (direction == LINK_WRITE)
		memory->stats.compressions += LCP_PAGE_LINES;
	if (page->desc.encoding == LCP_ENC_RAW)
		return lcp_plain_transfer(memory, direction, page, data, now);
	if (direction == LINK_READ && page->desc.size)
		memory->stats.decompressions += LCP_PAGE_LINES;
	else if (direction == LINK_READ)
		memory->stats.reads_avoided += LCP_PAGE_LINES;
	return lcp_dram_bytes(&memory->dram, direction, lcp_place_in(page, 0),
			      page->object, page->desc.size, now);
}
