// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Main memory: the pages and their accounting, whatever the design. The design
 * encodes a page and says what traffic a line costs, and this file does the rest.
 *
 * A page that is being written may be staged: it waits, with a few others, and is
 * encoded afresh once it has had a page's worth of writes or must make way.
 *
 * DRAM may have a fixed size. When the pages outgrow it, those that memory was
 * asked for least recently go to disk. A page that takes no room never does.
 */
#include <stdlib.h>

#include "error.h"
#include "model/design/design.h"
#include "model/design/sharing.h"
#include "model/tap.h"

int lcp_memory_init(struct memory *memory, const struct lcp_config *config,
		    const struct lcp_trace_info *trace, struct lcp_error *failure)
{
	const struct design_ops *design = lcp_design_of(config);

	*memory = (struct memory){
		.config = config,
		.failure = failure,
		.design = design,
		.state = design->state_size ? calloc(1, design->state_size) : NULL,
		.is_device = trace->source == LCP_SOURCE_CAPTURE,
		.has_data = trace->has_data,
		.line_shift = __builtin_ctz(config->system.line_size),
		.paging.limit = config->memory.size,
	};
	TAILQ_INIT(&memory->staged);
	TAILQ_INIT(&memory->paging.resident);
	if (design->state_size && !memory->state)
		return -ENOMEM;
	return lcp_dram_init(&memory->dram, config, failure) ?:
	       design->init ? design->init(memory) : 0;
}

void lcp_memory_exit(struct memory *memory)
{
	if (memory->state && memory->design->exit)
		memory->design->exit(memory);
	free(memory->state);
	lcp_page_table_exit(&memory->pages);
	lcp_dram_exit(&memory->dram);
}

void lcp_memory_start_counting(struct memory *memory)
{
	memory->stats = (struct memory_stats){ .peak_pages = memory->nr_held };
	memory->paging.stats = (struct paging_stats){ 0 };
	memory->peak = (struct holding){ 0 };
	lcp_dram_start_counting(&memory->dram);
	if (memory->design->start_counting)
		memory->design->start_counting(memory);
}

u64 lcp_memory_index_bytes(const struct memory *memory)
{
	return memory->set ? lcp_page_set_usage(memory->set).index_bytes : 0;
}

struct holding lcp_memory_holding(const struct memory *memory)
{
	return (struct holding){
		.pages = memory->nr_counted,
		.bytes = memory->counted_bytes - memory->shared_bytes +
			 lcp_memory_index_bytes(memory),
		.uniform_pages = memory->nr_uniform,
		.uniform_bytes = memory->uniform_bytes,
	};
}

static void out_of_memory(struct memory *memory)
{
	lcp_set_error(memory->failure, ENOMEM,
		      "out of memory after modelling %zu pages",
		      memory->pages.nr_pages);
}

struct page *lcp_memory_page(struct memory *memory, u64 number)
{
	struct page *page = lcp_page_table_get(&memory->pages, number);

	if (!page)
		out_of_memory(memory);
	return page;
}

bool lcp_memory_keep(struct memory *memory, struct page *page, const u8 *bytes,
		     size_t size)
{
	u8 *object = NULL;

	if (size) {
		object = malloc(size);
		if (!object) {
			out_of_memory(memory);
			return false;
		}
		memcpy(object, bytes, size);
	}
	free(page->object);
	page->object = object;
	return true;
}

static void paging_forget(struct paging *paging, struct page *page)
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
		paging_forget(paging, oldest);
		oldest->on_disk = true;
		paging->stats.page_outs++;
	}
}

/* For a page that took @old_room bytes */
static void paging_resize(struct paging *paging, struct page *page, unsigned int old_room)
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

/* Makes @page the newest. Returns true if it was on disk. */
static bool paging_use(struct paging *paging, struct page *page)
{
	bool was_on_disk = page->on_disk;

	paging_forget(paging, page);
	paging_resize(paging, page, 0);
	return was_on_disk;
}

static void uncount_uniform(struct memory *memory, const struct page *page)
{
	memory->nr_uniform -= page->uniform;
	memory->uniform_bytes -= page->uniform ? page->room : 0;
}

/*
 * After any change to a page. One that was never written takes no room in any design,
 * as under Linux. Without data, there is no telling which those are.
 */
static void account(struct memory *memory, struct page *page)
{
	unsigned int old_room = page->room;
	bool counts = page->written || !memory->has_data;

	uncount_uniform(memory, page);
	memory->nr_counted += counts - page->counted;
	page->counted = counts;
	page->room = counts ? page->desc.size : 0;
	page->uniform = counts && (page->blank || !page->desc.size);
	memory->nr_uniform += page->uniform;
	memory->uniform_bytes += page->uniform ? page->room : 0;
	memory->counted_bytes += page->room - (u64)old_room;
	paging_resize(&memory->paging, page, old_room);
}

static void page_in(struct memory *memory, struct page *page)
{
	if (!memory->paging.limit || !paging_use(&memory->paging, page))
		return;
	memory->paging.stats.faults++;
	memory->stall += memory->config->memory.fault_cycles;
}

static void unstage(struct memory *memory, struct page *page)
{
	if (!page->staged)
		return;
	TAILQ_REMOVE(&memory->staged, page, waiting);
	memory->nr_staged--;
	page->staged = false;
}

static void encode(struct memory *memory, struct page *page, const u8 *data, bool may_share)
{
	page->blank = lcp_is_zero(data, LCP_PAGE_SIZE);
	unstage(memory, page);
	if (may_share && memory->set)
		memory->design->encode_shared(memory, page, data);
	else
		memory->design->encode(memory, page, data);
}

void lcp_memory_encode(struct memory *memory, struct page *page, const u8 *data)
{
	encode(memory, page, data, false);
}

void lcp_memory_peek(struct memory *memory, const struct page *page,
		     unsigned int offset, unsigned int size, u8 *data)
{
	if (page->held)
		memory->design->peek(memory, page, offset, size, data);
	else
		memset(data, 0, size);
}

void lcp_memory_set(struct memory *memory, struct page *page, const u8 *data)
{
	encode(memory, page, data, true);
	memory->nr_held += !page->held;
	memory->stats.peak_pages = lcp_later(memory->stats.peak_pages, memory->nr_held);
	page->held = true;
	page->written |= !page->blank;
	account(memory, page);
}

void lcp_memory_free(struct memory *memory, struct page *page)
{
	if (page->counted && memory->nr_counted >= memory->peak.pages)
		memory->peak = lcp_memory_holding(memory);
	uncount_uniform(memory, page);
	if (memory->design->forget)
		memory->design->forget(memory, page);
	lcp_sharing_leave(memory, page);
	unstage(memory, page);
	paging_forget(&memory->paging, page);
	memory->nr_held -= page->held;
	memory->nr_counted -= page->counted;
	memory->counted_bytes -= page->room;
	free(page->object);
	*page = (struct page){ .number = page->number, .ordinal = page->ordinal };
}

static void hold(struct memory *memory, struct page *page)
{
	static const u8 zeros[LCP_PAGE_SIZE];

	if (!page->held)
		lcp_memory_set(memory, page, zeros);
}

static void settle(struct memory *memory, struct page *page)
{
	u8 data[LCP_PAGE_SIZE];

	lcp_memory_peek(memory, page, 0, LCP_PAGE_SIZE, data);
	lcp_memory_set(memory, page, data);
	if (memory->design->settled)
		memory->design->settled(memory, page, data);
}

void lcp_memory_stage(struct memory *memory, struct page *page)
{
	if (page->staged)
		return;
	if (memory->nr_staged && memory->nr_staged >= memory->config->memory.staging_pages) {
		TAILQ_FIRST(&memory->staged)->cut_short = true;
		settle(memory, TAILQ_FIRST(&memory->staged));
	}
	TAILQ_INSERT_TAIL(&memory->staged, page, waiting);
	memory->nr_staged++;
	page->staged = true;
	page->staged_writes = 0;
	page->cut_short = false;
}

/*
 * A trace lacks the kernel's clearing of a new page, so no design may gain from
 * its zeros: reading them takes plain bursts in all.
 */
static u64 read_unwritten(struct memory *memory, const struct page *page, unsigned int offset,
			  unsigned int size, const u8 *zeros, u64 now)
{
	memory->stats.unwritten_reads += size >> memory->line_shift;
	return lcp_dram_bytes(&memory->dram, LINK_READ, lcp_place_in(page, offset), zeros, size,
			      now);
}

void lcp_host_prefetch_page(const struct memory *memory, u64 line)
{
	const struct page *page = lcp_page_table_find(&memory->pages,
						      lcp_memory_page_of(memory, line));

	if (!page)
		return;
	__builtin_prefetch(page);
	__builtin_prefetch(&page->behind);
}

/* Right for plain pages and for those with slots of one size, and harmless for the rest */
void lcp_host_prefetch_line(const struct memory *memory, u64 line)
{
	const struct page *page = lcp_page_table_find(&memory->pages,
						      lcp_memory_page_of(memory, line));
	unsigned int size, offset, metadata;

	if (!page || !page->object)
		return;
	size = page->desc.slot_size ?: 1U << memory->line_shift;
	offset = lcp_memory_index_of(memory, line) * size;
	metadata = LCP_PAGE_LINES * page->desc.slot_size;
	if (offset + size > page->desc.size)
		return;
	/* Objects are not aligned, so each part may lie in two of the host's lines. */
	__builtin_prefetch(page->object + offset);
	__builtin_prefetch(page->object + offset + size - 1);
	if (!metadata)
		return;
	__builtin_prefetch(page->object + metadata);
	__builtin_prefetch(page->object + metadata + LCP_LINE_SIZE - 1);
}

u64 lcp_memory_read(struct memory *memory, u64 line, u8 *data, line_mask *extra,
		    u64 now)
{
	struct page *page = lcp_memory_page(memory, lcp_memory_page_of(memory, line));
	struct line_request request = {
		.page = page,
		.offset = lcp_memory_index_of(memory, line) << memory->line_shift,
		.data = data,
		.now = now,
		.wanted = *extra,
	};

	*extra = 0;
	if (!page) {
		memset(data, 0, memory->config->system.line_size);
		return now;
	}
	/* A program's page takes room once touched; a device's, once written. */
	if (!memory->is_device)
		hold(memory, page);
	page_in(memory, page);
	memory->stats.reads++;
	lcp_memory_peek(memory, page, request.offset,
			memory->config->system.line_size, data);
	if (memory->tap)
		lcp_tap_line(memory->tap, LCP_EVENT_LOAD, line, data, now);
	if (!page->written)
		return read_unwritten(memory, page, request.offset,
				      memory->config->system.line_size, data, now);
	now = memory->design->read(memory, &request);
	*extra = request.fetched;
	return now;
}

bool lcp_memory_read_zero_page(struct memory *memory, u64 line, u8 *data)
{
	const struct page *page;

	if (!memory->design->marks_zero_pages || !memory->nr_uniform)
		return false;
	page = lcp_page_table_find(&memory->pages, lcp_memory_page_of(memory, line));
	if (!page || !page->written || page->desc.size || page->desc.encoding != LCP_ENC_ZERO)
		return false;
	memset(data, 0, LCP_LINE_SIZE);
	memory->stats.reads++;
	memory->stats.reads_avoided++;
	return true;
}

void lcp_memory_write(struct memory *memory, u64 line, const u8 *data, u64 now)
{
	struct page *page = lcp_memory_page(memory, lcp_memory_page_of(memory, line));
	const struct line_request request = {
		.page = page,
		.offset = lcp_memory_index_of(memory, line) << memory->line_shift,
		.data = data,
		.now = now,
	};
	u64 overflows = lcp_memory_overflows(memory);

	if (!page)
		return;
	hold(memory, page);
	page_in(memory, page);
	page->written = true;
	memory->stats.writes++;
	if (memory->tap)
		lcp_tap_line(memory->tap, LCP_EVENT_STORE, line, data, now);
	memory->design->write(memory, &request);
	if (page->cut_short)
		memory->stats.late_overflows += lcp_memory_overflows(memory) - overflows;
	page->blank = page->blank && lcp_is_zero(data, memory->config->system.line_size);
	account(memory, page);
	if (page->staged && (++page->staged_writes == LCP_PAGE_LINES ||
			     !memory->config->memory.staging_pages))
		settle(memory, page);
}

/* The driver looks up every request's page, whatever its encoding. */
static struct page *begin_request(struct memory *memory, u64 line)
{
	struct page *page = lcp_memory_page(memory, lcp_memory_page_of(memory, line));

	if (page && memory->design->begin_request)
		memory->design->begin_request(memory, page);
	return page;
}

u64 lcp_memory_load(struct memory *memory, u64 line, unsigned int count,
		    u8 *data, u64 now)
{
	struct page *page = begin_request(memory, line);
	line_mask fetched = 0;
	unsigned int i;
	u64 done = now;

	if (!page)
		return now;
	lcp_memory_peek(memory, page, line % LCP_PAGE_LINES * LCP_LINE_SIZE,
			count * LCP_LINE_SIZE, data);
	if (count == LCP_PAGE_LINES) {
		page_in(memory, page);
		memory->stats.reads += count;
		if (!page->written)
			return read_unwritten(memory, page, 0, LCP_PAGE_SIZE, data, now);
		return memory->design->transfer(memory, LINK_READ, page, data, now);
	}
	for (i = 0; i < count; i++, line++, data += LCP_LINE_SIZE) {
		line_mask rest = ((1ULL << (count - i)) - 2) << line % LCP_PAGE_LINES;

		if (fetched >> line % LCP_PAGE_LINES & 1) {
			memory->stats.reads++;
			continue;
		}
		done = lcp_later(done, lcp_memory_read(memory, line, data, &rest, now));
		fetched |= rest;
	}
	return done;
}

static u64 store_page(struct memory *memory, struct page *page, const u8 *data, u64 now)
{
	page->written = true;
	lcp_memory_set(memory, page, data);
	/* No fault: what it replaces need not come back from disk. */
	paging_use(&memory->paging, page);
	return memory->design->transfer(memory, LINK_WRITE, page, data, now);
}

static u64 rewrite_page(struct memory *memory, struct page *page, u64 line, unsigned int count,
			const u8 *lines, u64 now)
{
	u8 data[LCP_PAGE_SIZE];

	lcp_memory_peek(memory, page, 0, LCP_PAGE_SIZE, data);
	page_in(memory, page);
	if (page->written)
		now = memory->design->transfer(memory, LINK_READ, page, data, now);
	memcpy(data + line % LCP_PAGE_LINES * LCP_LINE_SIZE, lines, count * LCP_LINE_SIZE);
	memory->stats.writes += count;
	return store_page(memory, page, data, now);
}

u64 lcp_memory_store(struct memory *memory, u64 line, unsigned int count,
		     const u8 *data, u64 now)
{
	struct page *page = begin_request(memory, line);
	unsigned int i;

	if (page && count == LCP_PAGE_LINES) {
		memory->stats.writes += count;
		return store_page(memory, page, data, now);
	}
	if (page && memory->design->rewrites && memory->design->rewrites(memory, count))
		return rewrite_page(memory, page, line, count, data, now);
	for (i = 0; i < count; i++)
		lcp_memory_write(memory, line + i, data + i * LCP_LINE_SIZE, now);
	return now;
}
