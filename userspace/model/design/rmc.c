// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * After Ekman and Stenström's Robust Main-memory Compression, with FPC.
 *
 * A line takes one of four sizes, and lies right after the line before it. The
 * lines form four subpages, whose slack keeps a line that grows from moving the
 * whole page. The sizes are in the page table, and are cached in the Block Size
 * Table. In the model they follow the page's desc.size bytes in its object.
 */
#include "error.h"
#include "format/bytes.h"
#include "format/thesis/fpc.h"
#include "md_cache.h"
#include "model/results.h"
#include "packed.h"

#define SUBPAGES	4
#define SUBPAGE_LINES	(LCP_PAGE_LINES / SUBPAGES)
#define SUBPAGE_UNIT	256
#define PAGE_UNIT	512
/* The room for a struct sizes in the page table */
#define ENTRY_SIZE	32

enum { ZERO_LINE, RAW_LINE = 3, NR_CLASSES };

static const u8 class_size[NR_CLASSES] = { 0, 22, 44, LCP_LINE_SIZE };

struct sizes {
	u8 classes[LCP_PAGE_LINES / 4];		/* two bits a line */
	u8 subpage_units[SUBPAGES];
};

_Static_assert(sizeof(struct sizes) >= LCP_FPC_SLACK, "the decoder reads into it");

static struct sizes *sizes_of(const struct page *page)
{
	return (struct sizes *)(page->object + page->desc.size);
}

static unsigned int class_at(const struct sizes *sizes, unsigned int index)
{
	return sizes->classes[index / 4] >> index % 4 * 2 & 3;
}

static void set_class(struct sizes *sizes, unsigned int index, unsigned int class)
{
	sizes->classes[index / 4] ^= (class_at(sizes, index) ^ class) << index % 4 * 2;
}

static unsigned int subpage_start(const struct sizes *sizes, unsigned int subpage)
{
	unsigned int units = 0;

	while (subpage)
		units += sizes->subpage_units[--subpage];
	return units * SUBPAGE_UNIT;
}

/* The bytes that the first @count lines of a subpage take */
static unsigned int bytes_of(const struct sizes *sizes, unsigned int subpage,
			     unsigned int count)
{
	unsigned int bytes = 0;

	while (count)
		bytes += class_size[class_at(sizes, subpage * SUBPAGE_LINES + --count)];
	return bytes;
}

static unsigned int units_needed(const struct sizes *sizes, unsigned int subpage)
{
	return DIV_ROUND_UP(bytes_of(sizes, subpage, SUBPAGE_LINES), SUBPAGE_UNIT);
}

static unsigned int line_start(const struct sizes *sizes, unsigned int index)
{
	return subpage_start(sizes, index / SUBPAGE_LINES) +
	       bytes_of(sizes, index / SUBPAGE_LINES, index % SUBPAGE_LINES);
}

static unsigned int class_for(const u8 *line)
{
	unsigned int class = ZERO_LINE, size;

	if (lcp_line_is_zero(line))
		return class;
	size = lcp_fpc_bytes(lcp_simd_best(), line);
	while (class < RAW_LINE && class_size[class] < size)
		class++;
	return class;
}

static void put_line(u8 *object, const struct sizes *sizes, unsigned int index,
		     const u8 *line)
{
	unsigned int class = class_at(sizes, index);
	u8 code[LCP_FPC_BUFFER] = { 0 };

	if (class != RAW_LINE)
		lcp_fpc_encode(lcp_simd_best(), line, code);
	memcpy(object + line_start(sizes, index), class == RAW_LINE ? line : code,
	       class_size[class]);
}

static void lay_out(struct memory *memory, struct page *page, struct sizes *sizes,
		    const u8 *data)
{
	u8 object[LCP_PAGE_SIZE + sizeof(*sizes)] = { 0 };
	unsigned int size, i;

	for (i = 0; i < SUBPAGES; i++)
		sizes->subpage_units[i] = units_needed(sizes, i);
	for (i = 0; data && i < LCP_PAGE_LINES; i++)
		put_line(object, sizes, i, data + i * LCP_LINE_SIZE);
	size = DIV_ROUND_UP(subpage_start(sizes, SUBPAGES), PAGE_UNIT) * PAGE_UNIT;
	memcpy(object + size, sizes, sizeof(*sizes));
	if (lcp_memory_keep(memory, page, object, size ? size + sizeof(*sizes) : 0))
		page->desc.size = size;
	page->metadata_dirty = false;
}

static void rmc_encode(struct memory *memory, struct page *page, const u8 *data)
{
	struct sizes sizes = { 0 };
	unsigned int i;

	for (i = 0; i < LCP_PAGE_LINES; i++)
		set_class(&sizes, i, class_for(data + i * LCP_LINE_SIZE));
	lay_out(memory, page, &sizes, page->blank ? NULL : data);
}

static struct lcp_line_place locate(struct memory *memory __maybe_unused,
				    const struct page *page, unsigned int offset)
{
	unsigned int index = offset / LCP_LINE_SIZE, class;

	if (!page->object)
		return (struct lcp_line_place){ .home = LCP_HOME_NONE };
	class = class_at(sizes_of(page), index);
	return (struct lcp_line_place){
		.home = class == ZERO_LINE ? LCP_HOME_NONE :
			class == RAW_LINE ? LCP_HOME_RAW : LCP_HOME_SLOT,
		.offset = line_start(sizes_of(page), index),
		.size = class_size[class],
	};
}

static void rmc_peek(struct memory *memory, const struct page *page,
		     unsigned int offset, unsigned int size, u8 *data)
{
	unsigned int at;

	for (at = 0; at < size; at += LCP_LINE_SIZE) {
		struct lcp_line_place place = locate(memory, page, offset + at);

		if (place.home == LCP_HOME_NONE)
			lcp_fill_line(data + at, 0);
		else if (place.home == LCP_HOME_RAW)
			memcpy(data + at, page->object + place.offset, LCP_LINE_SIZE);
		else if (lcp_fpc_decode(page->object + place.offset, place.size, data + at))
			lcp_set_error(memory->failure, EIO, "a stored line does not decode");
	}
}

static u64 send_sizes(struct memory *memory, enum link_direction direction,
		      const struct page *page, u64 now)
{
	return lcp_dram_bytes(&memory->dram, direction,
			      lcp_place_in_table(page->number, ENTRY_SIZE),
			      (const u8 *)sizes_of(page), sizeof(struct sizes), now);
}

/* A zero page needs no sizes, and neither does a staged one, which is raw. */
static u64 fetch_sizes(struct memory *memory, const struct line_request *request)
{
	bool missed;

	if (!request->page->object || request->page->staged)
		return request->now;
	return lcp_md_cache_fetch(memory->state, memory, request->page, request->now,
				  &missed);
}

/* Unlike an LCP's slot, a line cannot be read before its page's sizes are. */
static u64 rmc_read(struct memory *memory, struct line_request *request)
{
	struct lcp_line_place place = locate(memory, request->page, request->offset);
	u64 now = fetch_sizes(memory, request);
	unsigned int latency = 0;

	if (place.home == LCP_HOME_NONE) {
		memory->stats.reads_avoided++;
		return now;
	}
	if (place.home == LCP_HOME_SLOT) {
		request->fetched = lcp_packed_neighbours(memory, request, &place, locate);
		memory->stats.decompressions += 1 + lcp_popcount(request->fetched);
		latency = lcp_codec_latency(&lcp_codec_fpc, memory->config);
	}
	return lcp_packed_send_line(memory, LINK_READ, request, &place, now) + latency;
}

static void shift(struct memory *memory, struct page *page, unsigned int from,
		  unsigned int end, unsigned int by)
{
	lcp_dram_move(&memory->dram, LINK_READ, page->object + from, end - from);
	lcp_dram_move(&memory->dram, LINK_WRITE, page->object + from, end - from);
	memmove(page->object + from + by, page->object + from, end - from);
}

/* Makes room for a line of a larger class, unless the page has none. */
static bool grow(struct memory *memory, struct page *page, unsigned int index,
		 unsigned int class)
{
	struct sizes *old = sizes_of(page), new = *old;
	unsigned int subpage = index / SUBPAGE_LINES, size = class_size[class_at(old, index)];
	unsigned int end = subpage_start(old, SUBPAGES);

	set_class(&new, index, class);
	if (units_needed(&new, subpage) > new.subpage_units[subpage]) {
		if (end + SUBPAGE_UNIT > page->desc.size)
			return false;
		new.subpage_units[subpage]++;
		shift(memory, page, subpage_start(old, subpage + 1), end, SUBPAGE_UNIT);
		memory->stats.subpage_overflows++;
	}
	shift(memory, page, line_start(old, index) + size,
	      subpage_start(old, subpage) + bytes_of(old, subpage, SUBPAGE_LINES),
	      class_size[class] - size);
	*old = new;
	lcp_md_cache_dirty(memory->state, memory, page);
	return true;
}

static void overflow_page(struct memory *memory, const struct line_request *request)
{
	struct page *page = request->page;
	u8 data[LCP_PAGE_SIZE];

	rmc_peek(memory, page, 0, LCP_PAGE_SIZE, data);
	memcpy(data + request->offset, request->data, LCP_LINE_SIZE);
	lcp_dram_move(&memory->dram, LINK_READ, page->object, page->desc.size);
	lcp_memory_encode(memory, page, data);
	lcp_dram_move(&memory->dram, LINK_WRITE, page->object, page->desc.size);
	memory->stats.events[LCP_WRITE_OVERFLOW_TYPE1]++;
	memory->stall += memory->config->memory.overflow1_cycles;
}

static void stage(struct memory *memory, struct page *page)
{
	struct sizes raw;

	memset(raw.classes, 0xff, sizeof(raw.classes));
	lcp_memory_stage(memory, page);
	lay_out(memory, page, &raw, NULL);
}

/* A line that shrinks keeps its room until the page is laid out afresh. */
static void rmc_write(struct memory *memory, const struct line_request *request)
{
	unsigned int index = request->offset / LCP_LINE_SIZE, class;
	struct page *page = request->page;
	struct lcp_line_place place;

	if (lcp_packed_should_stage(memory, request))
		stage(memory, page);
	if (page->staged) {
		lcp_packed_write_staged(memory, request);
		return;
	}
	fetch_sizes(memory, request);
	memory->stats.compressions++;
	class = class_for(request->data);
	if (class_size[class] > locate(memory, page, request->offset).size) {
		memory->stats.line_overflows++;
		if (!page->object || !grow(memory, page, index, class)) {
			overflow_page(memory, request);
			return;
		}
	}
	place = locate(memory, page, request->offset);
	if (place.home == LCP_HOME_NONE)
		return;
	put_line(page->object, sizes_of(page), index, request->data);
	lcp_packed_send_line(memory, LINK_WRITE, request, &place, request->now);
}

static int rmc_init(struct memory *memory)
{
	return lcp_md_cache_init(memory->state, memory->config->memory.md_cache_entries,
				 send_sizes);
}

static void rmc_exit(struct memory *memory)
{
	lcp_md_cache_exit(memory->state);
}

static void rmc_begin_request(struct memory *memory, struct page *page)
{
	lcp_md_cache_begin_request(memory->state, memory, page);
}

static void rmc_settled(struct memory *memory, const struct page *page,
			const u8 *data __maybe_unused)
{
	lcp_packed_settled(memory, page, send_sizes);
}

static void rmc_forget(struct memory *memory, const struct page *page)
{
	lcp_md_cache_forget(memory->state, page->number);
}

static void rmc_report(const struct memory *memory, struct lcp_results *results)
{
	lcp_md_cache_report(memory, results);
	lcp_report_staged_writes(memory, results);
	lcp_put_count(results, "line_overflows", "lines that outgrew their size", "",
		      memory->stats.line_overflows);
	lcp_put_count(results, "subpage_overflows", "subpage overflows", "",
		      memory->stats.subpage_overflows);
	lcp_report_write_event(memory, LCP_WRITE_OVERFLOW_TYPE1, results);
}

const struct design_ops lcp_design_rmc = {
	.name = "rmc-fpc",
	.state_size = sizeof(struct md_cache),
	.marks_zero_pages = true,
	.locates_early = true,
	.encode = rmc_encode,
	.peek = rmc_peek,
	.read = rmc_read,
	.write = rmc_write,
	.transfer = lcp_packed_transfer,
	.init = rmc_init,
	.exit = rmc_exit,
	.begin_request = rmc_begin_request,
	.settled = rmc_settled,
	.forget = rmc_forget,
	.report = rmc_report,
};
