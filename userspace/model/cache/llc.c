// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The shared last-level cache. It writes back, allocates on writes, and neither
 * includes nor excludes what the cores' caches hold.
 *
 * A line is kept as it is, and only measured by the codec. The directory gives
 * it that much room, and asks the policy for victims until it fits.
 *
 * Where the TLB knows that a page is all zeros, a core reads it without the LLC or
 * memory. Only the lines that the LLC has of such a page may be newer.
 *
 * Lines may also come early: in the same burst as a miss, or by a prefetch. Both
 * can follow a stride that repeats. Traces carry no program counters, so a stream
 * is the accesses to one page, and it ends with the page.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "error.h"
#include "format/bytes.h"
#include "llc.h"
#include "model/policy/policy.h"

/* The last access to a page, and the step that led to it */
struct stream {
	s8 index, stride;
};

static u8 *data_of(const struct llc *llc, u32 slot)
{
	return llc->dir.data + (size_t)slot * llc->line_size;
}

/* A block that would save no segment is kept as it is. */
static bool is_compressed(const struct llc *llc, u32 slot)
{
	return llc->dir.sizes[slot] + (1U << llc->dir.segment_shift) <=
	       llc->line_size;
}

static void evicting(struct directory *dir, u32 slot)
{
	struct llc *llc = (struct llc *)((char *)dir - offsetof(struct llc, dir));

	llc->has_filled = true;
	llc->stats.evictions++;
	if (!dir->dirty[slot])
		return;
	llc->stats.dirty_evictions++;
	llc->stats.decompressions += is_compressed(llc, slot);
	lcp_memory_write(llc->memory, dir->blocks[slot].line, data_of(llc, slot), llc->now);
}

/* From the thesis's table of latencies */
static unsigned int extra_tag_cycles(const struct lcp_config *config)
{
	if (config->llc.tags == 1)
		return 0;
	return config->llc.size <= 4 << 20 ? 1 : 2;
}

static int init_prefetching(struct llc *llc, const struct lcp_config *config)
{
	if (config->prefetch.stride) {
		llc->arrival = calloc(llc->dir.sets, llc->dir.tags * sizeof(*llc->arrival));
		if (!llc->arrival)
			return -ENOMEM;
	}
	if (config->prefetch.stride || config->memory.fetch == LCP_FETCH_HINTED)
		return lcp_plain_cache_init(&llc->streams, config->prefetch.streams,
					    config->prefetch.streams, sizeof(struct stream));
	return 0;
}

int lcp_llc_init(struct llc *llc, struct memory *memory)
{
	const struct lcp_config *config = memory->config;
	u32 lines = config->llc.size / config->system.line_size;
	int ret;

	llc->memory = memory;
	llc->line_size = config->system.line_size;
	llc->latency = config->llc.latency + extra_tag_cycles(config);
	lcp_codec_init(&llc->codec, config->llc.codec, config, memory->failure);
	ret = lcp_directory_init(&llc->dir, config, lcp_policy_of(config),
				 lines / config->llc.ways, llc->line_size, memory->failure);
	llc->dir.evicting = evicting;
	return ret ?: init_prefetching(llc, config);
}

void lcp_llc_exit(struct llc *llc)
{
	lcp_directory_exit(&llc->dir);
	lcp_plain_cache_exit(&llc->streams);
	free(llc->arrival);
}

static inline u32 find(const struct llc *llc, u64 line)
{
	return lcp_directory_find(&llc->dir, lcp_set_of(line, llc->dir.sets), line);
}

/* Gives @line, which may be in @slot already, the room that @data needs. */
static u32 place(struct llc *llc, u32 slot, u64 line, const u8 *data)
{
	u32 set = lcp_set_of(line, llc->dir.sets);
	u32 size = lcp_codec_measure(&llc->codec, data);
	u64 evictions = llc->stats.evictions;

	llc->stats.compressions++;
	if (slot == LCP_NO_SLOT) {
		slot = lcp_directory_insert(&llc->dir, set, line, size);
		llc->dir.blocks[slot].last_use = llc->uses;
		llc->stats.insertions[size]++;
	} else if (size != llc->dir.sizes[slot]) {
		lcp_directory_resize(&llc->dir, set, slot, size);
	}
	llc->stats.multiple_evictions += llc->stats.evictions > evictions + 1;
	if (llc->dir.config->system.check && !lcp_directory_audit(&llc->dir, set))
		lcp_set_error(llc->memory->failure, EIO,
			      "check failed: LLC set %" PRIu32 " exceeds its tags or segments",
			      set);
	return slot;
}

static u32 fill(struct llc *llc, u32 slot, u64 line, const u8 *data)
{
	slot = place(llc, slot, line, data);
	lcp_copy_line(data_of(llc, slot), data, llc->line_size);
	return slot;
}

static inline void tell_policy(struct llc *llc, u32 slot, enum access_kind kind, bool hit)
{
	struct directory *dir = &llc->dir;

	if (hit)
		lcp_directory_hit(dir, slot, kind == ACCESS_DEMAND);
	if (dir->unobserved)
		dir->unobserved -= kind == ACCESS_DEMAND;
	else if (dir->policy->observe)
		dir->policy->observe(dir, &(struct access){
			.line = dir->blocks[slot].line,
			.set = lcp_set_of(dir->blocks[slot].line, dir->sets),
			.size = dir->sizes[slot],
			.kind = kind,
			.hit = hit,
		});
}

static inline void count_access(struct llc *llc, u32 slot)
{
	struct llc_stats *stats = &llc->stats;
	struct block *block;

	llc->uses++;
	stats->accesses++;
	stats->blocks_seen += llc->dir.nr_blocks;
	stats->segments_seen += llc->dir.nr_segments;
	if (slot == LCP_NO_SLOT) {
		stats->misses++;
		return;
	}
	block = &llc->dir.blocks[slot];
	stats->reuses[llc->dir.sizes[slot]]++;
	stats->reuse_distance[llc->dir.sizes[slot]] += llc->uses - block->last_use;
	stats->extra_lines_used += block->unused;
	block->last_use = llc->uses;
}

static void insert_early(struct llc *llc, u64 line, const u8 *data, u64 arrival)
{
	u32 slot = fill(llc, LCP_NO_SLOT, line, data);

	llc->dir.blocks[slot].unused = true;
	llc->stats.extra_lines++;
	if (llc->arrival)
		llc->arrival[slot] = arrival;
	tell_policy(llc, slot, ACCESS_EARLY, false);
}

/* Inserts the lines of @line's page that came with it, unless present. */
static void insert_extra(struct llc *llc, u64 line, line_mask extra, u64 arrival)
{
	struct memory *memory = llc->memory;
	u64 first = line - lcp_memory_index_of(memory, line);
	struct page *page = lcp_memory_page(memory, lcp_memory_page_of(memory, line));
	u8 data[LCP_MAX_LINE_SIZE];
	unsigned int index;

	lcp_take_each_bit(index, extra) {
		if (find(llc, first + index) != LCP_NO_SLOT)
			continue;
		/* Read late: an insertion before may have written it back. */
		lcp_memory_peek(memory, page, index * llc->line_size, llc->line_size,
				data);
		insert_early(llc, first + index, data, arrival);
	}
}

/* Returns the stride, in lines, if this step repeats the one before; else 0. */
static noinline int train_stream(struct plain_cache *streams, u64 page, int index)
{
	struct plain_tag *tag = lcp_plain_cache_search(streams, page);
	struct stream *stream = (struct stream *)lcp_plain_cache_data(streams, tag->state);
	bool known = tag->line == page, repeats;
	int stride;

	lcp_plain_cache_use(streams, tag, page, false);
	stride = known ? index - stream->index : 0;
	if (known && !stride)
		return 0;
	repeats = stride == stream->stride;
	*stream = (struct stream){ index, stride };
	return repeats ? stride : 0;
}

/* Steps @index along @stride. Returns false if that leaves the page. */
static bool advance(const struct llc *llc, unsigned int *index, int stride)
{
	*index += stride;
	return stride && *index < (unsigned int)LCP_PAGE_SIZE >> llc->memory->line_shift;
}

/* The lines that may enter the cache if a burst brings them along with @line */
static line_mask welcome_lines(const struct llc *llc, u64 line, int stride)
{
	unsigned int index = lcp_memory_index_of(llc->memory, line);
	u64 fetch = llc->dir.config->memory.fetch;
	line_mask lines = 0;

	/* A mask has no bits for shorter lines, and those are never packed. */
	if (llc->line_size < LCP_LINE_SIZE)
		return 0;
	if (fetch == LCP_FETCH_MULTI)
		return ~(1ULL << index);
	while (fetch == LCP_FETCH_HINTED && advance(llc, &index, stride))
		lines |= 1ULL << index;
	return lines;
}

static noinline u64 fetch(struct llc *llc, u64 line, u8 *data, int stride, bool demand)
{
	line_mask extra = welcome_lines(llc, line, stride);
	u64 done = lcp_memory_read(llc->memory, line, data, &extra, llc->now);

	if (demand)
		tell_policy(llc, fill(llc, LCP_NO_SLOT, line, data), ACCESS_DEMAND, false);
	else
		insert_early(llc, line, data, done);
	if (extra)
		insert_extra(llc, line, extra, done);
	return done;
}

static noinline void prefetch(struct llc *llc, u64 line, int stride)
{
	unsigned int index = lcp_memory_index_of(llc->memory, line), ahead;
	u8 data[LCP_MAX_LINE_SIZE];

	for (ahead = 0; ahead < llc->dir.config->prefetch.degree &&
			advance(llc, &index, stride); ahead++) {
		line += stride;
		if (find(llc, line) != LCP_NO_SLOT)
			continue;
		llc->stats.prefetches++;
		fetch(llc, line, data, stride, false);
	}
}

static u64 read_hit(struct llc *llc, u32 slot, u8 *data, u64 ready)
{
	lcp_copy_line(data, data_of(llc, slot), llc->line_size);
	tell_policy(llc, slot, ACCESS_DEMAND, true);
	if (!is_compressed(llc, slot))
		return ready;
	llc->stats.decompressions++;
	return ready + llc->codec.latency;
}

/* A prefetched line may still be on its way. */
static u64 ready_at(struct llc *llc, u32 slot)
{
	if (!llc->arrival || slot == LCP_NO_SLOT || !llc->dir.blocks[slot].unused ||
	    llc->arrival[slot] <= llc->now)
		return llc->now;
	llc->stats.late_prefetches++;
	return llc->arrival[slot];
}

u64 lcp_llc_read(struct llc *llc, u64 line, u8 *data, u64 now)
{
	u32 slot = find(llc, line);
	int stride = 0;
	u64 done;

	if (slot == LCP_NO_SLOT && lcp_memory_read_zero_page(llc->memory, line, data)) {
		llc->stats.bypasses++;
		return LCP_LLC_BYPASSED;
	}
	llc->now = now + llc->latency;
	if (llc->streams.ways)
		stride = train_stream(&llc->streams, lcp_memory_page_of(llc->memory, line),
				      lcp_memory_index_of(llc->memory, line));
	done = ready_at(llc, slot);
	count_access(llc, slot);
	done = slot == LCP_NO_SLOT ? fetch(llc, line, data, stride, true) :
				     read_hit(llc, slot, data, done);
	if (stride && llc->dir.config->prefetch.stride)
		prefetch(llc, line, stride);
	return done;
}

void lcp_llc_write(struct llc *llc, u64 line, const u8 *data, bool demand, u64 now)
{
	u32 slot = find(llc, line);
	bool hit = slot != LCP_NO_SLOT;

	llc->now = now + llc->latency;
	if (demand)
		count_access(llc, slot);
	else
		llc->stats.writebacks++;
	slot = fill(llc, slot, line, data);
	llc->dir.dirty[slot] = true;
	tell_policy(llc, slot, demand ? ACCESS_DEMAND : ACCESS_WRITE_BACK, hit);
}

u8 *lcp_llc_peek(const struct llc *llc, u64 line)
{
	u32 slot = find(llc, line);

	return slot == LCP_NO_SLOT ? NULL : data_of(llc, slot);
}

bool lcp_llc_is_dirty(const struct llc *llc, u64 line)
{
	u32 slot = find(llc, line);

	return slot != LCP_NO_SLOT && llc->dir.dirty[slot];
}

void lcp_llc_changed(struct llc *llc, u64 line, u64 now)
{
	u32 slot = find(llc, line);

	llc->now = now;
	place(llc, slot, line, data_of(llc, slot));
}

void lcp_llc_drop(struct llc *llc, u64 line)
{
	u32 slot = find(llc, line);

	if (slot != LCP_NO_SLOT)
		lcp_directory_remove(&llc->dir, slot);
}
