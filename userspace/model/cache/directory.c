// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "model/policy/policy.h"

/* From the policy, which then takes the slot to be empty */
static void hide(struct directory *dir, u32 slot)
{
	dir->blocks[slot].line = LCP_NO_LINE;
	dir->ranks[slot] = UINT64_MAX;
	dir->grades[slot] = 0;
}

static void *carve(u8 **table, size_t size)
{
	*table += size;
	return *table - size;
}

static int make_table(struct directory *dir, u32 data_size)
{
	/* Whole lines of each array, so that no set straddles more than it must */
	size_t slots = DIV_ROUND_UP((size_t)dir->sets * dir->tags, LCP_LINE_SIZE) * LCP_LINE_SIZE;
	u8 *table;

	dir->table_size = slots * (sizeof(*dir->blocks) + sizeof(*dir->ranks) + 4 + data_size) +
			  LCP_SPAN;
	table = lcp_host_alloc(dir->table_size);
	if (!table)
		return -ENOMEM;
	dir->blocks = carve(&table, slots * sizeof(*dir->blocks));
	dir->ranks = carve(&table, slots * sizeof(*dir->ranks));
	dir->digests = carve(&table, slots);
	dir->sizes = carve(&table, slots);
	dir->grades = carve(&table, slots);
	dir->dirty = carve(&table, slots);
	dir->data = table;
	while (slots)
		hide(dir, --slots);
	return 0;
}

int lcp_directory_init(struct directory *dir, const struct lcp_config *config,
		       const struct policy_ops *policy, u32 sets, u32 data_size,
		       struct lcp_error *failure)
{
	u32 regions = lcp_policy_regions(policy, config), pools = regions ?: sets;
	u32 segment = config->llc.compress ? config->llc.segment : config->system.line_size;

	*dir = (struct directory){
		.config = config,
		.policy = policy,
		.state = policy->state_size ? calloc(1, policy->state_size) : NULL,
		.failure = failure,
		.sets = sets,
		.tags = config->llc.ways * config->llc.tags,
		.regions = regions,
		.pool_segments = sets / pools * config->llc.ways *
				 (config->system.line_size / segment),
		.segment_shift = __builtin_ctz(segment),
		.pool_used = calloc(pools, sizeof(*dir->pool_used)),
	};
	if (make_table(dir, data_size) || !dir->pool_used || (policy->state_size && !dir->state))
		return -ENOMEM;
	return policy->init ? policy->init(dir) : 0;
}

void lcp_directory_exit(struct directory *dir)
{
	if (dir->state && dir->policy->exit)
		dir->policy->exit(dir);
	free(dir->state);
	lcp_host_free(dir->blocks, dir->table_size);
	free(dir->pool_used);
}

static void charge(struct directory *dir, u32 set, int segments)
{
	dir->pool_used[lcp_directory_pool(dir, set)] += segments;
	dir->nr_segments += segments;
}

void lcp_directory_remove(struct directory *dir, u32 slot)
{
	u32 set = slot / dir->tags;

	if (dir->policy->remove)
		dir->policy->remove(dir, set, slot);
	charge(dir, set, -lcp_directory_segments(dir, dir->sizes[slot]));
	dir->nr_blocks--;
	hide(dir, slot);
	dir->digests[slot] = 0;
	dir->dirty[slot] = false;
}

static u32 evict(struct directory *dir, u32 set, enum shortage shortage)
{
	u32 slot = dir->policy->victim(dir, set, shortage);

	dir->evictions++;
	if (dir->evicting)
		dir->evicting(dir, slot);
	lcp_directory_remove(dir, slot);
	return slot;
}

/* Returns the first slot that this has emptied, or LCP_NO_SLOT. */
static u32 take_segments(struct directory *dir, u32 set, u32 size)
{
	const u32 *used = &dir->pool_used[lcp_directory_pool(dir, set)];
	u32 segments = lcp_directory_segments(dir, size), first = LCP_NO_SLOT;
	enum shortage shortage = SHORT_OF_SPACE;

	while (*used + segments > dir->pool_segments) {
		first = lcp_min(first, evict(dir, set, shortage));
		shortage = STILL_SHORT_OF_SPACE;
	}
	charge(dir, set, segments);
	return first;
}

u32 lcp_directory_insert(struct directory *dir, u32 set, u64 line, u32 size)
{
	u32 slot = lcp_directory_first(dir, set, dir->digests, 0);

	/* Making space in a set frees a tag too; in a region, it may not. */
	if (!dir->regions)
		slot = lcp_min(slot, take_segments(dir, set, size));
	if (slot == LCP_NO_SLOT)
		slot = evict(dir, set, SHORT_OF_TAGS);
	if (dir->regions)
		take_segments(dir, set, size);
	dir->digests[slot] = lcp_digest_of(line);
	dir->sizes[slot] = size;
	dir->blocks[slot] = (struct block){ .line = line };
	dir->ranks[slot] = 0;
	dir->nr_blocks++;
	dir->policy->insert(dir, set, slot);
	return slot;
}

/* The block is hidden meanwhile, so that it cannot be its own victim. */
static void take_segments_for(struct directory *dir, u32 set, u32 slot, u32 size)
{
	u64 line = dir->blocks[slot].line, rank = dir->ranks[slot];
	u8 grade = dir->grades[slot];

	hide(dir, slot);
	take_segments(dir, set, size);
	dir->blocks[slot].line = line;
	dir->ranks[slot] = rank;
	dir->grades[slot] = grade;
}

void lcp_directory_resize(struct directory *dir, u32 set, u32 slot, u32 size)
{
	u32 segments = lcp_directory_segments(dir, size);

	charge(dir, set, -lcp_directory_segments(dir, dir->sizes[slot]));
	if (dir->pool_used[lcp_directory_pool(dir, set)] + segments <= dir->pool_segments)
		charge(dir, set, segments);
	else
		take_segments_for(dir, set, slot, size);
	dir->sizes[slot] = size;
}

void lcp_directory_copy_set(struct directory *to, u32 to_set,
			    const struct directory *from, u32 from_set)
{
	u32 way;

	for (way = 0; way < to->tags; way++) {
		u32 slot = to_set * to->tags + way, source = from_set * to->tags + way;

		to->nr_blocks += (from->blocks[source].line != LCP_NO_LINE) -
				 (to->blocks[slot].line != LCP_NO_LINE);
		to->ranks[slot] = from->ranks[source];
		to->digests[slot] = from->digests[source];
		to->sizes[slot] = from->sizes[source];
		to->grades[slot] = from->grades[source];
		to->blocks[slot] = from->blocks[source];
	}
	charge(to, to_set, from->pool_used[from_set] - to->pool_used[to_set]);
}

static u32 count_segments(const struct directory *dir, u32 set)
{
	u32 used = 0, slot;

	lcp_for_each_block(slot, dir, set)
		used += lcp_directory_segments(dir, dir->sizes[slot]);
	return used;
}

bool lcp_directory_audit(struct directory *dir, u32 set)
{
	u32 pool = lcp_directory_pool(dir, set), used = 0, slot;

	lcp_for_each_block(slot, dir, set) {
		if (lcp_directory_find(dir, set, dir->blocks[slot].line) != slot)
			return false;
	}
	if (dir->pool_used[pool] > dir->pool_segments)
		return false;
	if (!dir->regions)
		return count_segments(dir, set) == dir->pool_used[pool];

	/* A miscount persists, so a region need not be recounted every time. */
	if (dir->audits++ % (dir->sets / dir->regions))
		return true;
	for (set = 0; set < dir->sets; set++) {
		if (lcp_directory_pool(dir, set) == pool)
			used += count_segments(dir, set);
	}
	return used == dir->pool_used[pool];
}
