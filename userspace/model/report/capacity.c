// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What memory holds. Caches keep back dirty lines, so that a program's newest
 * pages would pass for zero pages. Such pages, and staged ones, are therefore
 * measured as if written back and compressed afresh.
 *
 * What is left at the end says little if much has been freed. Capacity is then
 * judged at the peak, by what memory really held at that moment.
 */
#include <stdlib.h>

#include "model/design/design.h"
#include "model/design/sharing.h"
#include "model/model.h"
#include "model/results.h"

/* Every size class is a multiple of this. */
#define SIZE_STEP	8
/* A page, and its entries in the table of MXT */
#define MAX_SIZE	(LCP_PAGE_SIZE + LCP_LINE_SIZE)

struct totals {
	u64 pages, bytes, exceptions;
	u64 zero_pages, filled_pages, zero_bytes;
	u64 by_size[MAX_SIZE / SIZE_STEP + 1];
};

static void add_page(struct totals *totals, const struct page *page)
{
	bool filled = page->desc.encoding == LCP_ENC_FILL;
	bool zero = !filled && (page->blank || !page->desc.size);
	u8 lines[LCP_NR_LINE_KINDS];

	totals->pages++;
	totals->bytes += page->desc.size;
	totals->by_size[DIV_ROUND_UP(page->desc.size, SIZE_STEP)]++;
	totals->filled_pages += filled;
	totals->zero_pages += zero;
	totals->zero_bytes += zero ? page->desc.size : 0;
	if (page->desc.encoding != LCP_ENC_ZERO &&
	    !lcp_page_census(&page->desc, page->object, lines))
		totals->exceptions += lines[LCP_LINE_EXCEPTION];
}

static void add_as_written_back(struct lcp_model *model, struct totals *totals,
				const struct page *page)
{
	struct page copy = { .number = page->number };
	u8 data[LCP_PAGE_SIZE];

	lcp_hierarchy_peek(model, page, data);
	lcp_memory_encode(&model->memory, &copy, data);
	add_page(totals, &copy);
	free(copy.object);
}

static void mark(struct lcp_model *model, u64 line)
{
	struct page *page = lcp_page_table_find(&model->memory.pages,
						lcp_memory_page_of(&model->memory, line));

	page->behind = true;
}

static void mark_dirty_pages(struct lcp_model *model)
{
	const struct directory *dir = &model->llc.dir;
	unsigned int core, level;
	u32 slot;

	for (slot = 0; slot < dir->sets * dir->tags; slot++) {
		if (dir->dirty[slot])
			mark(model, dir->blocks[slot].line);
	}
	for (core = 0; core < model->nr_cores; core++) {
		for (level = 0; level < model->levels; level++) {
			const struct plain_cache *cache = &model->cores[core].caches[level];

			for (slot = 0; slot < cache->sets * cache->ways; slot++) {
				if (cache->tags[slot].state & PLAIN_DIRTY)
					mark(model, cache->tags[slot].line);
			}
		}
	}
}

static void put_sharing(const struct memory *memory, struct lcp_results *results)
{
	/* No page is, but scripts may read the key. */
	lcp_put_count(results, "based_pages", "pages coded against another", "", 0);
	lcp_put_count(results, "index_bytes", "used to find like pages", "bytes",
		      lcp_memory_index_bytes(memory));
}

/* Swap comes and goes. A program is measured more exactly at the end, if enough is left. */
static bool is_past_peak(const struct memory *memory, const struct totals *end)
{
	return end->pages < (memory->is_device ? memory->peak.pages : memory->peak.pages / 2);
}

static void put_capacity(const struct memory *memory, const struct totals *end,
			 struct lcp_results *results)
{
	bool past_peak = is_past_peak(memory, end);
	struct holding held = past_peak ? memory->peak : (struct holding){
		end->pages, end->bytes + lcp_memory_index_bytes(memory),
		end->zero_pages + end->filled_pages, end->zero_bytes,
	};

	if (memory->is_device)
		lcp_put_count(results, "peak_bytes", "used at the peak", "bytes", held.bytes);
	lcp_put_ratio(results, "effective_capacity",
		      memory->is_device ? "effective capacity at the peak" : "effective capacity",
		      "", (double)held.pages * LCP_PAGE_SIZE, held.bytes);
	lcp_put_ratio(results, "effective_capacity_nonzero",
		      memory->is_device ? "capacity at the peak, without zero and same-filled pages" :
					  "effective capacity without zero and same-filled pages", "",
		      (double)(held.pages - held.uniform_pages) * LCP_PAGE_SIZE,
		      held.bytes - held.uniform_bytes);
	if (past_peak && memory->is_device)
		lcp_put_note(results,
			     "Memory's peak is the moment when it held the most pages. Pages with lines still in the caches were then absent or not yet compressed, and the device's table and its allocator's slack are not counted. The figures at the end are only of the pages that were not freed.");
	else if (past_peak)
		lcp_put_note(results,
			     "Most pages had been freed by the end, so memory's effective capacity is that of the moment when it held the most.");
	if (!held.bytes)
		lcp_put_note(results,
			     "Memory's effective capacity is left out: what it holds takes no space.");
}

static void put_totals(const struct lcp_model *model, const struct totals *totals,
		       struct lcp_results *results)
{
	lcp_put_count(results, "pages", "pages held at the end", "", totals->pages);
	lcp_put_count(results, "peak_pages", "most pages held", "",
		      lcp_later(model->memory.stats.peak_pages, totals->pages));
	lcp_put_count(results, "compressed_bytes", "used at the end", "bytes", totals->bytes);
	if (!model->trace.has_data)
		return;
	put_capacity(&model->memory, totals, results);
	lcp_put_count(results, "zero_pages", "zero pages at the end", "", totals->zero_pages);
	if (model->memory.design == &lcp_design_lcp) {
		lcp_put_count(results, "same_filled_pages", "same-filled pages at the end", "",
			      totals->filled_pages);
		lcp_put_count(results, "exceptions", "exceptions at the end", "",
			      totals->exceptions);
	}
	if (model->memory.set)
		put_sharing(&model->memory, results);
	lcp_put_histogram(results, "size_classes", "pages by size class at the end",
			  "size class, bytes", "pages", totals->by_size,
			  ARRAY_SIZE(totals->by_size), SIZE_STEP);
}

void lcp_capacity_report(struct lcp_model *model, struct lcp_results *results)
{
	struct totals totals = { 0 };
	struct page *page;
	size_t i;

	mark_dirty_pages(model);
	lcp_for_each_page(page, i, &model->memory.pages) {
		/* What others depend on stays, so such a page is counted as it is. */
		if ((page->behind || page->staged) && !lcp_sharing_shares(&model->memory, page))
			add_as_written_back(model, &totals, page);
		else if (page->held)
			add_page(&totals, page);
		page->behind = false;
	}
	totals.bytes -= model->memory.shared_bytes;
	put_totals(model, &totals, results);
}
