// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Linearly Compressed Pages, in any of the driver's formats. The pages are
 * real: this file stores them with the driver's code, and adds the traffic.
 * With memory.codec, any_codec.c stores them instead, in the same layout.
 */
#include <stdlib.h>

#include "any_codec.h"
#include "error.h"
#include "format/bytes.h"
#include "md_cache.h"
#include "model/results.h"
#include "packed.h"
#include "sharing.h"
#include "workspace.h"

struct lcp_memory {
	struct lcp_coder coder;
	struct line_codec codec;	/* memory.codec */
	struct md_cache md_cache;
	unsigned int latency;
	u8 spill[LCP_ANY_MAX_OBJECT] __aligned(8);
	/* Spares decoding a whole-page encoding again for each of its lines. */
	const struct page *decoded_page;
	u8 decoded[LCP_PAGE_SIZE];
};

static void check(struct memory *memory, int ret)
{
	if (ret)
		lcp_set_error(memory->failure, EIO, "a stored page does not decode");
}

static struct lcp_line_place locate(struct memory *memory, const struct page *page,
				    unsigned int offset)
{
	struct lcp_line_place place = { 0 };

	check(memory, lcp_page_locate(&page->desc, page->object,
				      offset / LCP_LINE_SIZE, &place));
	return place;
}

static u64 send_metadata(struct memory *memory, enum link_direction direction,
			 const struct page *page, u64 now)
{
	struct lcp_line_place place = locate(memory, page, 0);

	if (!place.metadata_size)
		return now;
	return lcp_dram_bytes(&memory->dram, direction,
			      lcp_place_in(page, place.metadata_offset),
			      page->object + place.metadata_offset,
			      place.metadata_size, now);
}

static int lcp_init(struct memory *memory)
{
	const struct lcp_config *config = memory->config;
	enum lcp_format format = lcp_design_format(config);
	struct lcp_memory *lcp = memory->state;

	lcp->coder = (struct lcp_coder){
		.format = format,
		.classes = config->memory.size_classes,
		.simd = lcp_simd_best(),
		.same_filled = memory->is_device,
		.workspace = lcp_workspace_new(format),
	};
	lcp->latency = lcp_codec_latency(format == LCP_FORMAT_LCP_BDI ? &lcp_codec_bdi :
									&lcp_codec_fpc,
					 config);
	lcp_codec_init(&lcp->codec, config->memory.codec, config, memory->failure);
	if (lcp->codec.ops)
		lcp->latency = lcp->codec.latency;
	if (!lcp->coder.workspace)
		return -ENOMEM;
	if (lcp_format_is_lcpz(format) && config->memory.share) {
		memory->set = lcp_page_set_new(&lcp->coder);
		if (!memory->set)
			return -ENOMEM;
	}
	return lcp_md_cache_init(&lcp->md_cache, config->memory.md_cache_entries,
				 send_metadata);
}

static void lcp_exit(struct memory *memory)
{
	struct lcp_memory *lcp = memory->state;

	lcp_page_set_free(memory->set);
	free(lcp->coder.workspace);
	lcp_md_cache_exit(&lcp->md_cache);
}

static void replace(struct memory *memory, struct page *page,
		    const struct lcp_desc *desc, const u8 *object)
{
	struct lcp_memory *lcp = memory->state;

	if (lcp_memory_keep(memory, page, object,
			    lcp->codec.ops ? lcp_any_object_size(desc) : desc->size))
		page->desc = *desc;
	page->metadata_dirty = false;
	lcp->decoded_page = NULL;
}

static void lcp_encode(struct memory *memory, struct page *page, const u8 *data)
{
	struct lcp_memory *lcp = memory->state;
	struct lcp_desc desc;

	if (!lcp->codec.ops) {
		lcp_page_encode(&lcp->coder, data, &desc, lcp->spill);
	} else {
		/* A report measures copies, which must teach the codec nothing. */
		if (!page->blank && lcp_page_table_find(&memory->pages, page->number) == page)
			lcp_any_learn(&lcp->codec, data);
		lcp_any_encode(&lcp->codec, data, &desc, lcp->spill);
	}
	replace(memory, page, &desc, lcp->spill);
}

static void lcp_encode_shared(struct memory *memory, struct page *page, const u8 *data)
{
	struct lcp_set_page added;

	if (lcp_sharing_store(memory, page, data, &added))
		replace(memory, page, &added.desc, added.object);
	else
		lcp_encode(memory, page, data);
}

static void read_lines(struct memory *memory, const struct page *page, unsigned int first,
		       unsigned int count, u8 *data)
{
	struct lcp_memory *lcp = memory->state;

	if (page->in_set)
		check(memory, lcp_page_set_read(memory->set, page->set_number, first, count, data));
	else if (lcp->codec.ops)
		check(memory, lcp_any_read(&lcp->codec, &page->desc, page->object, first, count,
					   data));
	else
		check(memory, lcp_page_read_lines(&lcp->coder, &page->desc, page->object, first,
						  count, data));
}

static void lcp_peek(struct memory *memory, const struct page *page,
		     unsigned int offset, unsigned int size, u8 *data)
{
	struct lcp_memory *lcp = memory->state;

	if (page->desc.encoding <= LCP_ENC_LCP || size == LCP_PAGE_SIZE ||
	    locate(memory, page, offset).home != LCP_HOME_STREAM) {
		read_lines(memory, page, offset / LCP_LINE_SIZE, size / LCP_LINE_SIZE, data);
		return;
	}
	if (lcp->decoded_page != page)
		read_lines(memory, page, 0, LCP_PAGE_LINES, lcp->decoded);
	lcp->decoded_page = page;
	memcpy(data, lcp->decoded + offset, size);
}

static u64 lcp_read(struct memory *memory, struct line_request *request)
{
	struct lcp_line_place place = locate(memory, request->page, request->offset);
	unsigned int slot_size = request->page->desc.slot_size, latency = 0;
	struct lcp_memory *lcp = memory->state;
	u64 known = request->now, start;
	bool missed = false, speculated;

	if (place.metadata_size)
		known = lcp_md_cache_fetch(&lcp->md_cache, memory, request->page,
					   request->now, &missed);
	start = known;

	/* Only slots of one size can be found without the metadata. */
	speculated = missed && memory->config->memory.speculate &&
		     request->page->desc.encoding == LCP_ENC_LCP && slot_size;
	if (speculated && place.home == LCP_HOME_SLOT) {
		start = request->now;
	} else if (speculated) {
		memory->stats.wasted_reads++;
		lcp_packed_send_bytes(memory, LINK_READ, request->page,
				      request->offset / LCP_LINE_SIZE * slot_size,
				      slot_size, request->now);
	}

	if (place.home == LCP_HOME_NONE) {
		memory->stats.reads_avoided++;
		return known;
	}
	if (place.home == LCP_HOME_SLOT) {
		request->fetched = lcp_packed_neighbours(memory, request, &place, locate);
		latency = lcp->latency;
	} else if (place.home == LCP_HOME_STREAM) {
		request->fetched = request->wanted;
		latency = memory->config->memory.page_decode_cycles;
	}
	if (place.home == LCP_HOME_SLOT || place.home == LCP_HOME_STREAM)
		memory->stats.decompressions += 1 + lcp_popcount(request->fetched);
	return lcp_later(known, lcp_packed_send_line(memory, LINK_READ, request, &place,
						     start)) + latency;
}

static void stage(struct memory *memory, struct page *page)
{
	static const struct lcp_desc raw = {
		.size = LCP_PAGE_SIZE,
		.encoding = LCP_ENC_RAW,
	};
	struct lcp_memory *lcp = memory->state;

	lcp_sharing_leave(memory, page);
	lcp_memory_stage(memory, page);
	replace(memory, page, &raw, memset(lcp->spill, 0, LCP_PAGE_SIZE));
}

static void move_page(struct memory *memory, struct page *page,
		      const struct lcp_write_result *result)
{
	const struct lcp_config *config = memory->config;
	struct lcp_memory *lcp = memory->state;

	lcp_dram_move(&memory->dram, LINK_READ, page->object, page->desc.size);
	lcp_dram_move(&memory->dram, LINK_WRITE, lcp->spill, result->desc.size);
	replace(memory, page, &result->desc, lcp->spill);
	memory->stall += result->events[LCP_WRITE_OVERFLOW_TYPE2] ?
			 config->memory.overflow2_cycles :
			 config->memory.overflow1_cycles;
}

/* A page that is written to stops sharing. Returns whether that has done the write. */
static bool rewrite_if_shared(struct memory *memory, const struct line_request *request)
{
	struct lcp_write_result result = { .events[LCP_WRITE_OVERFLOW_TYPE2] = 1 };
	struct lcp_memory *lcp = memory->state;
	struct page *page = request->page;
	bool shares = lcp_sharing_shares(memory, page);

	if (shares)
		read_lines(memory, page, 0, LCP_PAGE_LINES, lcp->spill);
	lcp_sharing_leave(memory, page);
	if (!shares)
		return false;
	memcpy(lcp->spill + request->offset, request->data, LCP_LINE_SIZE);
	lcp_page_encode(&lcp->coder, lcp->spill, &result.desc, lcp->spill);
	memory->stats.compressions += LCP_PAGE_LINES;
	memory->stats.events[LCP_WRITE_OVERFLOW_TYPE2]++;
	memory->stats.events[LCP_WRITE_SLOT_TO_EXCEPTION]++;
	move_page(memory, page, &result);
	return true;
}

static int write_line(struct lcp_memory *lcp, const struct line_request *request,
		      struct lcp_write_result *result)
{
	unsigned int index = request->offset / LCP_LINE_SIZE;
	const struct page *page = request->page;

	if (lcp->codec.ops)
		return lcp_any_write(&lcp->codec, &page->desc, page->object, index, request->data,
				     lcp->spill, result);
	return lcp_page_write_lines(&lcp->coder, &page->desc, page->object, index, 1,
				    request->data, lcp->spill, result);
}

static void lcp_write(struct memory *memory, const struct line_request *request)
{
	struct lcp_memory *lcp = memory->state;
	struct lcp_write_result result = { 0 };
	struct page *page = request->page;
	struct lcp_line_place old, new;
	u8 metadata[LCP_PAGE_SIZE];
	unsigned int i;
	bool missed;

	if (lcp_packed_should_stage(memory, request))
		stage(memory, page);
	if (page->staged) {
		lcp_packed_write_staged(memory, request);
		return;
	}
	if (rewrite_if_shared(memory, request))
		return;
	old = locate(memory, page, request->offset);
	if (old.metadata_size) {
		lcp_md_cache_fetch(&lcp->md_cache, memory, page, request->now, &missed);
		memcpy(metadata, page->object + old.metadata_offset, old.metadata_size);
	}

	lcp->decoded_page = NULL;
	check(memory, write_line(lcp, request, &result));
	memory->stats.compressions += old.home != LCP_HOME_RAW;
	for (i = 0; i < LCP_NR_WRITE_EVENTS; i++)
		memory->stats.events[i] += result.events[i];
	if (result.moved) {
		move_page(memory, page, &result);
		return;
	}

	new = locate(memory, page, request->offset);
	if (new.home != LCP_HOME_NONE)
		lcp_packed_send_line(memory, LINK_WRITE, request, &new, request->now);
	if (old.metadata_size && memcmp(metadata, page->object + old.metadata_offset,
					old.metadata_size) != 0)
		lcp_md_cache_dirty(&lcp->md_cache, memory, page);
}

static void lcp_begin_request(struct memory *memory, struct page *page)
{
	struct lcp_memory *lcp = memory->state;

	lcp_md_cache_begin_request(&lcp->md_cache, memory, page);
}

static bool lcp_rewrites(const struct memory *memory, unsigned int lines)
{
	const struct lcp_memory *lcp = memory->state;

	return lcp_format_rewrites(lcp->coder.format, lines);
}

/*
 * No line of a stream can be written before the whole is known, so it alone is written
 * again. If the controller had to give up on the page, its lines are first read back.
 */
static void lcp_settled(struct memory *memory, const struct page *page, const u8 *data)
{
	const u8 *line;

	lcp_packed_settled(memory, page, send_metadata);
	if (locate(memory, page, 0).home != LCP_HOME_STREAM)
		return;
	for (line = data; page->cut_short && line < data + LCP_PAGE_SIZE; line += LCP_LINE_SIZE) {
		if (!lcp_line_is_zero(line))
			lcp_dram_move(&memory->dram, LINK_READ, line, LCP_LINE_SIZE);
	}
	lcp_dram_move(&memory->dram, LINK_WRITE, page->object, page->desc.size);
}

static void lcp_forget(struct memory *memory, const struct page *page)
{
	struct lcp_memory *lcp = memory->state;

	lcp_md_cache_forget(&lcp->md_cache, page->number);
}

static void lcp_report(const struct memory *memory, struct lcp_results *results)
{
	unsigned int event;

	lcp_md_cache_report(memory, results);
	lcp_put_count(results, "wasted_reads", "speculative reads wasted", "",
		      memory->stats.wasted_reads);
	lcp_report_staged_writes(memory, results);
	for (event = 0; event < LCP_NR_WRITE_EVENTS; event++)
		lcp_report_write_event(memory, event, results);
}

const struct design_ops lcp_design_lcp = {
	.state_size = sizeof(struct lcp_memory),
	.marks_zero_pages = true,
	.encode = lcp_encode,
	.peek = lcp_peek,
	.read = lcp_read,
	.write = lcp_write,
	.transfer = lcp_packed_transfer,
	.init = lcp_init,
	.exit = lcp_exit,
	.encode_shared = lcp_encode_shared,
	.begin_request = lcp_begin_request,
	.rewrites = lcp_rewrites,
	.settled = lcp_settled,
	.forget = lcp_forget,
	.report = lcp_report,
};
