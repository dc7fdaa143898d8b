// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * After Choukse, Erez and Alameldeen's Compresso. The memory controller alone
 * manages the pages, so nothing here stalls the core.
 *
 * Every access starts from the page's entry of metadata. A line that fits its
 * slot is written there. One that does not takes the first of these that works:
 *
 *  1. The page is stored uncompressed, if it is predicted to go on growing.
 *  2. It is inflated, in room that the page already has.
 *  3. It is inflated, in a new chunk.
 *  4. The page is packed afresh.
 *
 * Room that lines no longer need comes back when the entry leaves the cache.
 */
#include "compresso_cache.h"
#include "compresso_page.h"
#include "format/bytes.h"
#include "md_cache.h"
#include "model/results.h"
#include "packed.h"

/* The predictor's counters saturate at these, and say "grows" from half way. */
#define MAX_PAGE_PRESSURE	3
#define MAX_GLOBAL_PRESSURE	7

struct compresso {
	struct compresso_cache cache;
	unsigned int pressure;		/* rises as pages overflow, and falls as they shrink */
	struct compresso_stats {
		u64 line_overflows, expansions, predictions, compactions, repacks;
		u64 split_accesses, metadata_bursts;
	} stats;
};

static unsigned int nudge(unsigned int counter, bool up, unsigned int max)
{
	return up ? lcp_min(counter + 1, max) : counter - !!counter;
}

static void compresso_encode(struct memory *memory, struct page *page, const u8 *data)
{
	lcp_compresso_pack(memory, page, data, false);
}

static u64 send_entry(struct memory *memory, enum link_direction direction,
		      const struct page *page, u64 now)
{
	struct compresso *compresso = memory->state;

	compresso->stats.metadata_bursts++;
	return lcp_dram_bytes(&memory->dram, direction,
			      lcp_place_in_table(page->number, COMPRESSO_ENTRY_SIZE),
			      (const u8 *)lcp_compresso_entry(page), COMPRESSO_ENTRY_SIZE, now);
}

/* Half of laying a page out afresh */
static void move(struct memory *memory, enum link_direction direction, const struct page *page)
{
	const struct compresso_sizes *slots = &lcp_compresso_entry(page)->slots;

	lcp_dram_move(&memory->dram, direction, page->object, lcp_compresso_used(page));
	if (direction == LINK_READ)
		memory->stats.decompressions += lcp_popcount(slots->low ^ slots->high);
	else if (!lcp_compresso_is_raw(page))
		memory->stats.compressions += lcp_popcount(slots->low | slots->high);
}

static void repack(struct memory *memory, struct page *page)
{
	struct compresso *compresso = memory->state;
	u8 data[LCP_PAGE_SIZE];

	move(memory, LINK_READ, page);
	lcp_compresso_peek(memory, page, 0, LCP_PAGE_SIZE, data);
	lcp_memory_set(memory, page, data);
	move(memory, LINK_WRITE, page);
	page->metadata_dirty = true;
	compresso->pressure = nudge(compresso->pressure, false, MAX_GLOBAL_PRESSURE);
	compresso->stats.repacks++;
}

static void release_entry(struct memory *memory, struct page *page)
{
	lcp_compresso_set_pressure(page, 0);
	if (!page->on_disk && lcp_compresso_chunks_needed(page) < lcp_compresso_entry(page)->chunks)
		repack(memory, page);
	if (page->metadata_dirty)
		send_entry(memory, LINK_WRITE, page, memory->dram.bus_free_at);
	page->metadata_dirty = false;
}

/* An uncompressed page needs only the half of its entry that points to its chunks. */
static bool cache_entry(struct memory *memory, struct page *page)
{
	struct compresso *compresso = memory->state;
	bool hit = lcp_compresso_cache_use(&compresso->cache, page, lcp_compresso_is_raw(page));
	struct page *victim;

	while ((victim = lcp_compresso_cache_evict(&compresso->cache, page)))
		release_entry(memory, victim);
	return hit;
}

/* Returns the cycle at which the entry is at hand. */
static u64 fetch_entry(struct memory *memory, struct page *page, u64 now)
{
	bool hit = cache_entry(memory, page);

	/* A capture's request looks a page up once, not once a line. */
	if (memory->is_device && page->request == memory->request)
		return now;
	page->request = memory->request;
	memory->stats.md_hits += hit;
	memory->stats.md_misses += !hit;
	return hit ? now : send_entry(memory, LINK_READ, page, now);
}

/* After a write, which may have changed the size of the entry too */
static void update_entry(struct memory *memory, struct page *page)
{
	struct compresso *compresso = memory->state;

	page->metadata_dirty = true;
	if (compresso->cache.entries)
		cache_entry(memory, page);
	else
		release_entry(memory, page);
}

/* Widens a line's place to the one or two bursts that hold it. */
static struct lcp_line_place bursts_of(struct lcp_line_place place)
{
	unsigned int skipped = place.offset % LCP_LINE_SIZE;

	place.offset -= skipped;
	place.size = DIV_ROUND_UP(skipped + place.size, LCP_LINE_SIZE) * LCP_LINE_SIZE;
	return place;
}

static u64 send_line(struct memory *memory, enum link_direction direction,
		     const struct line_request *request, const struct lcp_line_place *bursts,
		     u64 now)
{
	struct compresso *compresso = memory->state;

	if (bursts->size == LCP_LINE_SIZE)
		return lcp_packed_send_line(memory, direction, request, bursts, now);
	compresso->stats.split_accesses++;
	return lcp_packed_send_bytes(memory, direction, request->page, bursts->offset,
				     bursts->size, now);
}

static u64 compresso_read(struct memory *memory, struct line_request *request)
{
	unsigned int index = request->offset / LCP_LINE_SIZE;
	u64 now = fetch_entry(memory, request->page, request->now);
	struct lcp_line_place bursts = bursts_of(lcp_compresso_locate(request->page, index));
	bool compressed = bursts.home == LCP_HOME_SLOT;

	if (bursts.home == LCP_HOME_NONE) {
		memory->stats.reads_avoided++;
		return now;
	}
	if (request->wanted && (compressed || bursts.size > LCP_LINE_SIZE))
		request->fetched = request->wanted & ~(1ULL << index) &
				   lcp_compresso_lines_within(request->page, bursts.offset,
							      bursts.offset + bursts.size);
	memory->stats.decompressions += compressed + lcp_popcount(request->fetched);
	return send_line(memory, LINK_READ, request, &bursts, now) +
	       (compressed ? lcp_codec_latency(&lcp_codec_bpc, memory->config) : 0);
}

static void rewrite(struct memory *memory, const struct line_request *request, bool raw)
{
	u8 data[LCP_PAGE_SIZE];

	move(memory, LINK_READ, request->page);
	lcp_compresso_peek(memory, request->page, 0, LCP_PAGE_SIZE, data);
	memcpy(data + request->offset, request->data, LCP_LINE_SIZE);
	lcp_compresso_pack(memory, request->page, data, raw);
	move(memory, LINK_WRITE, request->page);
}

/* Finds a place for a line that has outgrown its own. Returns false if that wrote it too. */
static bool make_room(struct memory *memory, const struct line_request *request,
		      unsigned int pressure)
{
	unsigned int index = request->offset / LCP_LINE_SIZE;
	struct compresso *compresso = memory->state;
	struct page *page = request->page;

	compresso->stats.line_overflows++;
	if (pressure > MAX_PAGE_PRESSURE / 2 && compresso->pressure > MAX_GLOBAL_PRESSURE / 2) {
		compresso->stats.predictions++;
		rewrite(memory, request, true);
		return false;
	}
	if (lcp_compresso_inflate(page, index))
		return true;
	compresso->pressure = nudge(compresso->pressure, true, MAX_GLOBAL_PRESSURE);
	if (lcp_compresso_expand(memory, page)) {
		compresso->stats.expansions++;
		return lcp_compresso_inflate(page, index);
	}
	compresso->stats.compactions++;
	rewrite(memory, request, false);
	return false;
}

static void write_in_place(struct memory *memory, const struct line_request *request,
			   const struct compresso_line *line, u64 now)
{
	unsigned int index = request->offset / LCP_LINE_SIZE;
	struct lcp_line_place bursts = bursts_of(lcp_compresso_locate(request->page, index));

	lcp_compresso_put(request->page, index, line);
	if (bursts.home != LCP_HOME_NONE)
		send_line(memory, LINK_WRITE, request, &bursts, now);
}

static void compresso_write(struct memory *memory, const struct line_request *request)
{
	struct page *page = request->page;
	u64 now = fetch_entry(memory, page, request->now);
	unsigned int index = request->offset / LCP_LINE_SIZE;
	unsigned int old_size = lcp_compresso_size_needed(page, index);
	unsigned int pressure = lcp_compresso_entry(page)->pressure;
	struct compresso_line line;
	bool overflows;

	memory->stats.compressions++;
	lcp_compresso_compress(request->data, &line);
	overflows = line.size > lcp_compresso_locate(page, index).size;
	if (overflows || line.size < old_size)
		pressure = nudge(pressure, overflows, MAX_PAGE_PRESSURE);
	if (!overflows || make_room(memory, request, pressure))
		write_in_place(memory, request, &line, now);
	lcp_compresso_set_pressure(page, pressure);
	if (line.size != old_size)
		update_entry(memory, page);
}

static u64 compresso_transfer(struct memory *memory, enum link_direction direction,
			      const struct page *page, const u8 *data, u64 now)
{
	struct page *own = lcp_page_table_find(&memory->pages, page->number);
	const struct compresso_sizes *slots = &lcp_compresso_entry(page)->slots;

	now = fetch_entry(memory, own, now);
	if (direction == LINK_WRITE) {
		memory->stats.compressions += LCP_PAGE_LINES;
		update_entry(memory, own);
	} else {
		memory->stats.decompressions += lcp_popcount(slots->low ^ slots->high);
		memory->stats.reads_avoided += page->object ? 0 : LCP_PAGE_LINES;
	}
	if (lcp_compresso_is_raw(page))
		return lcp_plain_transfer(memory, direction, page, data, now);
	return lcp_dram_bytes(&memory->dram, direction, lcp_place_in(page, 0), page->object,
			      lcp_compresso_used(page), now);
}

static int compresso_init(struct memory *memory)
{
	struct compresso *compresso = memory->state;

	return lcp_compresso_cache_init(&compresso->cache, memory->config->memory.md_cache_entries);
}

static void compresso_exit(struct memory *memory)
{
	struct compresso *compresso = memory->state;

	lcp_compresso_cache_exit(&compresso->cache);
}

static void compresso_start_counting(struct memory *memory)
{
	struct compresso *compresso = memory->state;

	compresso->stats = (struct compresso_stats){ 0 };
}

static void compresso_forget(struct memory *memory, const struct page *page)
{
	struct compresso *compresso = memory->state;

	lcp_compresso_cache_drop(&compresso->cache, page);
}

static void compresso_report(const struct memory *memory, struct lcp_results *results)
{
	const struct compresso *compresso = memory->state;
	const struct compresso_stats *stats = &compresso->stats;
	u64 extra = stats->split_accesses + stats->metadata_bursts +
		    memory->dram.stats.move_bytes / LCP_LINE_SIZE;

	lcp_md_cache_report(memory, results);
	lcp_put_count(results, "line_overflows", "lines that outgrew their size", "",
		      stats->line_overflows);
	lcp_put_count(results, "room_expansions", "chunks added to inflation rooms", "",
		      stats->expansions);
	lcp_put_count(results, "predicted_overflows", "pages left uncompressed by prediction", "",
		      stats->predictions);
	lcp_put_count(results, "compactions", "pages packed afresh to make room", "",
		      stats->compactions);
	lcp_put_count(results, "repacks", "pages packed afresh to free chunks", "", stats->repacks);
	lcp_put_count(results, "split_accesses", "accesses split over two bursts", "",
		      stats->split_accesses);
	lcp_put_count(results, "metadata_bursts", "bursts of metadata", "", stats->metadata_bursts);
	lcp_put_ratio(results, "extra_accesses", "extra bursts for each line read or written", "",
		      extra, memory->stats.reads + memory->stats.writes);
}

const struct design_ops lcp_design_compresso = {
	.name = "compresso",
	.state_size = sizeof(struct compresso),
	.encode = compresso_encode,
	.peek = lcp_compresso_peek,
	.read = compresso_read,
	.write = compresso_write,
	.transfer = compresso_transfer,
	.init = compresso_init,
	.exit = compresso_exit,
	.start_counting = compresso_start_counting,
	.forget = compresso_forget,
	.report = compresso_report,
};
