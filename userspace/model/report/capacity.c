// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What memory holds. Caches keep back dirty lines, so that a program's newest
 * pages would pass for zero pages. Such pages, and staged ones, are therefore
 * measured as if written back and compressed afresh.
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

static void put_totals(const struct lcp_model *model, const struct totals *totals,
		       struct lcp_results *results)
{
	u64 peak = lcp_later(model->memory.stats.peak_pages, totals->pages);
	u64 others = totals->pages - totals->zero_pages - totals->filled_pages;
	u64 bytes = totals->bytes + lcp_memory_index_bytes(&model->memory);

	lcp_put_count(results, "pages", "pages held", "", totals->pages);
	lcp_put_count(results, "peak_pages", "most pages held", "", peak);
	lcp_put_count(results, "compressed_bytes", "used", "bytes", totals->bytes);
	if (!model->trace.has_data)
		return;
	lcp_put_ratio(results, "effective_capacity", "effective capacity", "",
		      (double)totals->pages * LCP_PAGE_SIZE, bytes);
	lcp_put_ratio(results, "effective_capacity_nonzero",
		      "effective capacity without zero and same-filled pages", "",
		      (double)others * LCP_PAGE_SIZE, bytes - totals->zero_bytes);
	lcp_put_count(results, "zero_pages", "zero pages", "", totals->zero_pages);
	if (model->memory.design == &lcp_design_lcp) {
		lcp_put_count(results, "same_filled_pages", "same-filled pages", "",
			      totals->filled_pages);
		lcp_put_count(results, "exceptions", "exceptions", "",
			      totals->exceptions);
	}
	if (model->memory.set)
		put_sharing(&model->memory, results);
	lcp_put_histogram(results, "size_classes", "pages by size class",
			  "size class, bytes", "pages", totals->by_size,
			  ARRAY_SIZE(totals->by_size), SIZE_STEP);
	if (totals->pages < peak / 2)
		lcp_put_note(results,
			     "Most pages had been freed by the end, and memory's effective capacity describes only the rest. Its mean over time describes the whole run.");
	if (!totals->bytes)
		lcp_put_note(results,
			     "Memory's effective capacity is left out: what it holds takes no space.");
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
