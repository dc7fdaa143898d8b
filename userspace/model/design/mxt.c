// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * After IBM's Memory Expansion Technology. Blocks of 1 KiB are compressed with
 * LZSS and stored in sectors, which an entry in a table in DRAM points to. A
 * large cache of uncompressed blocks stands in front.
 *
 * The model keeps each page as it is, and the cache's tags alone. A block is
 * encoded whenever its code crosses the bus, or its page is sized.
 */
#include "lz.h"
#include "model/cache/plain_cache.h"
#include "model/results.h"

#define BLOCK_SIZE	1024
#define BLOCK_LINES	(BLOCK_SIZE / LCP_LINE_SIZE)
#define PAGE_BLOCKS	(LCP_PAGE_SIZE / BLOCK_SIZE)
#define SECTOR_SIZE	256
/* Two blocks of a page can share their last sector, in units of this. */
#define GRANULE		32
/* A code that is shorter than an entry is kept in it. */
#define ENTRY_SIZE	16
#define CACHE_WAYS	4

static int mxt_init(struct memory *memory)
{
	u32 blocks = memory->config->memory.mxt_cache_size / BLOCK_SIZE;

	return blocks ? lcp_plain_cache_init(memory->state, blocks, CACHE_WAYS, 0) : 0;
}

static void mxt_exit(struct memory *memory)
{
	lcp_plain_cache_exit(memory->state);
}

/* Takes out the largest of @tails that is at most @limit, or returns 0. */
static unsigned int take_tail(unsigned int *tails, unsigned int limit)
{
	unsigned int none = 0, *best = &none, size, i;

	for (i = 0; i < PAGE_BLOCKS; i++) {
		if (tails[i] <= limit && tails[i] > *best)
			best = &tails[i];
	}
	size = *best;
	*best = 0;
	return size;
}

static void mxt_encode(struct memory *memory, struct page *page, const u8 *data)
{
	unsigned int tails[PAGE_BLOCKS], sectors = 0, size, i;
	u8 code[LCP_LZSS_BUFFER(BLOCK_SIZE)];

	for (i = 0; i < PAGE_BLOCKS; i++) {
		size = lcp_lz_compress(memory, data + i * BLOCK_SIZE, BLOCK_SIZE, code);
		size = size < ENTRY_SIZE ? 0 : DIV_ROUND_UP(size, GRANULE) * GRANULE;
		sectors += size / SECTOR_SIZE;
		tails[i] = size % SECTOR_SIZE;
	}
	for (; (size = take_tail(tails, SECTOR_SIZE)); sectors++)
		take_tail(tails, SECTOR_SIZE - size);

	lcp_plain_encode(memory, page, data);
	page->desc.size = PAGE_BLOCKS * ENTRY_SIZE + sectors * SECTOR_SIZE;
}

static u64 first_block(const struct page *page)
{
	return page->number * PAGE_BLOCKS;
}

/* The entry, and then the sectors. An entry's pointers count as zeros. */
static u64 send_block(struct memory *memory, enum link_direction direction,
		      const struct page *page, u64 block, u64 now)
{
	u8 data[BLOCK_SIZE], code[LCP_LZSS_BUFFER(BLOCK_SIZE)], entry[ENTRY_SIZE] = { 0 };
	unsigned int offset = block % PAGE_BLOCKS * BLOCK_SIZE, size;
	u64 done;

	lcp_plain_peek(memory, page, offset, BLOCK_SIZE, data);
	size = lcp_lz_compress(memory, data, BLOCK_SIZE, code);
	if (size < ENTRY_SIZE)
		memcpy(entry, code, size);
	done = lcp_dram_bytes(&memory->dram, direction,
			      lcp_place_in_table(block, ENTRY_SIZE), entry, ENTRY_SIZE, now);
	if (size >= ENTRY_SIZE)
		done = lcp_dram_bytes(&memory->dram, direction, lcp_place_in(page, offset),
				      code, size, direction == LINK_READ ? done : now);

	if (direction == LINK_WRITE) {
		memory->stats.compressions += BLOCK_LINES;
	} else if (size < BLOCK_SIZE) {
		memory->stats.decompressions += BLOCK_LINES;
		done += lcp_codec_latency(&lcp_codec_lzss, memory->config);
	}
	return done;
}

/* Returns the cycle at which the block is at hand. */
static u64 use_block(struct memory *memory, const struct line_request *request,
		     bool writes)
{
	u64 block = first_block(request->page) + request->offset / BLOCK_SIZE;
	u64 now = request->now + memory->config->memory.mxt_cache_cycles, done = now;
	struct plain_cache *cache = memory->state;
	struct plain_tag *tag = lcp_plain_cache_search(cache, block);

	if (tag->line == block) {
		memory->stats.block_hits++;
		memory->stats.reads_avoided += !writes;
	} else {
		memory->stats.block_misses++;
		done = send_block(memory, LINK_READ, request->page, block, now);
		if (tag->state & PLAIN_DIRTY)
			send_block(memory, LINK_WRITE,
				   lcp_page_table_find(&memory->pages, tag->line / PAGE_BLOCKS),
				   tag->line, now);
	}
	lcp_plain_cache_use(cache, tag, block, writes);
	return done;
}

static u64 send_own_block(struct memory *memory, enum link_direction direction,
			  const struct line_request *request)
{
	return send_block(memory, direction, request->page,
			  first_block(request->page) + request->offset / BLOCK_SIZE,
			  request->now);
}

static u64 mxt_read(struct memory *memory, struct line_request *request)
{
	if (memory->config->memory.mxt_cache_size)
		return use_block(memory, request, false);
	return send_own_block(memory, LINK_READ, request);
}

static void mxt_write(struct memory *memory, const struct line_request *request)
{
	if (memory->config->memory.mxt_cache_size) {
		use_block(memory, request, true);
		lcp_plain_poke(memory, request);
	} else {
		send_own_block(memory, LINK_READ, request);
		lcp_plain_poke(memory, request);
		send_own_block(memory, LINK_WRITE, request);
	}
	lcp_lz_resize(memory, request->page);
}

static void mxt_forget(struct memory *memory, const struct page *page)
{
	struct plain_cache *cache = memory->state;
	unsigned int i;

	for (i = 0; cache->sets && i < PAGE_BLOCKS; i++)
		lcp_plain_cache_drop(cache, first_block(page) + i);
}

/* Whole pages go past the cache. */
static u64 mxt_transfer(struct memory *memory, enum link_direction direction,
			const struct page *page, const u8 *data __maybe_unused, u64 now)
{
	unsigned int i;
	u64 done = now;

	if (direction == LINK_WRITE)
		mxt_forget(memory, page);
	for (i = 0; i < PAGE_BLOCKS; i++)
		done = lcp_later(done, send_block(memory, direction, page,
						  first_block(page) + i, now));
	return done;
}

static void mxt_report(const struct memory *memory, struct lcp_results *results)
{
	if (!memory->config->memory.mxt_cache_size)
		return;
	lcp_put_count(results, "mxt_cache_hits", "MXT cache hits", "",
		      memory->stats.block_hits);
	lcp_put_count(results, "mxt_cache_misses", "MXT cache misses", "",
		      memory->stats.block_misses);
	lcp_put_note(results,
		     "MXT's time and traffic owe much to a cache that other designs lack: see memory.mxt_cache_size.");
}

const struct design_ops lcp_design_mxt = {
	.name = "mxt",
	.state_size = sizeof(struct plain_cache),
	.encode = mxt_encode,
	.peek = lcp_plain_peek,
	.read = mxt_read,
	.write = mxt_write,
	.transfer = mxt_transfer,
	.init = mxt_init,
	.exit = mxt_exit,
	.forget = mxt_forget,
	.report = mxt_report,
};
