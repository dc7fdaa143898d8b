// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What a store counts. Each CPU has its own counters, and a reader adds them up.
 *
 * Two of them are the hits and misses of the thesis's metadata (MD) cache. No real
 * cache is needed for that, so only its tags are kept. Each set has a lock of its
 * own, so that requests share none across a device.
 */
#include "format/md_set.h"
#include "stats.h"

static const char *const names[LCP_STAT_WRITE_EVENTS] = {
	[LCP_STAT_PAGES]		= "pages",
	[LCP_STAT_SAME_FILLED_PAGES]	= "same_filled_pages",
	[LCP_STAT_HUGE_PAGES]		= "huge_pages",
	[LCP_STAT_COMPRESSED_BYTES]	= "compressed_bytes",
	[LCP_STAT_DISK_PAGES]		= "disk_pages",
	[LCP_STAT_IDENTICAL_PAGES]	= "identical_pages",
	[LCP_STAT_IDENTICAL_BYTES]	= "identical_bytes",
	[LCP_STAT_DICTIONARIES]		= "dictionaries",
	[LCP_STAT_DICTIONARY_BYTES]	= "dictionary_bytes",
	[LCP_STAT_DICTIONARY_PAGES]	= "dictionary_pages",
	[LCP_STAT_BASED_PAGES]		= "based_pages",
	[LCP_STAT_BASED_BYTES]		= "based_bytes",
	[LCP_STAT_FREED_BASE_PAGES]	= "freed_base_pages",
	[LCP_STAT_FREED_BASE_BYTES]	= "freed_base_bytes",
	[LCP_STAT_BASES_TO_RELEASE]	= "bases_to_release",
	[LCP_STAT_WARM_PAGES]		= "warm_pages",
	[LCP_STAT_HUGE_PAGES_SINCE]	= "huge_pages_since",
	[LCP_STAT_PAGE_LOADS]		= "page_loads",
	[LCP_STAT_PAGE_STORES]		= "page_stores",
	[LCP_STAT_LINE_LOADS]		= "line_loads",
	[LCP_STAT_LINE_STORES]		= "line_stores",
	[LCP_STAT_FREES]		= "frees",
	[LCP_STAT_NOTIFY_FREE]		= "notify_free",
	[LCP_STAT_MD_HITS]		= "md_hits",
	[LCP_STAT_MD_MISSES]		= "md_misses",
	[LCP_STAT_FAILED_READS]		= "failed_reads",
	[LCP_STAT_FAILED_WRITES]	= "failed_writes",
	[LCP_STAT_LIMIT_FAILURES]	= "limit_failures",
	[LCP_STAT_ALLOC_FAILURES]	= "alloc_failures",
	[LCP_STAT_DECODE_FAILURES]	= "decode_failures",
	[LCP_STAT_DISK_READS]		= "disk_reads",
	[LCP_STAT_DISK_WRITES]		= "disk_writes",
	[LCP_STAT_DISK_ERRORS]		= "disk_errors",
	[LCP_STAT_WRITE_THROUGHS]	= "write_throughs",
	[LCP_STAT_LINE_REWRITES]	= "line_rewrites",
	[LCP_STAT_PROMOTIONS]		= "promotions",
	[LCP_STAT_RECOMPRESSIONS]	= "recompressions",
	[LCP_STAT_RECOMPRESS_NS]	= "recompress_ns",
	[LCP_STAT_CAPTURE_RECORDS]	= "capture_records",
	[LCP_STAT_CAPTURE_LOST]		= "capture_lost",
	[LCP_STAT_DISK_BYTES_READ]	= "disk_bytes_read",
	[LCP_STAT_DISK_BYTES_WRITTEN]	= "disk_bytes_written",
	[LCP_STAT_CHECKSUM_FAILURES]	= "checksum_failures",
	[LCP_STAT_REPACKS]		= "repacks",
	[LCP_STAT_REBASES]		= "rebases",
	[LCP_STAT_COLD_LOADS]		= "cold_loads",
	[LCP_STAT_SHORTAGE_PAGES]	= "hastened_by_shortage",
	[LCP_STAT_LIMIT_PAGES]		= "hastened_by_limit",
	[LCP_STAT_OOM_PAGES]		= "hastened_by_oom",
	[LCP_STAT_OOM_REPRIEVES]	= "oom_reprieves",
	[LCP_STAT_LEARNINGS]		= "learnings",
	[LCP_STAT_LEARNING_FAILURES]	= "learning_failures",
	[LCP_STAT_LEARNING_NS]		= "learning_ns",
	[LCP_STAT_REENCODINGS]		= "reencodings",
	[LCP_STAT_SLOWED_WRITES]	= "slowed_writes",
	[LCP_STAT_SLOWED_NS]		= "slowed_ns",
	[LCP_STAT_LIMIT_OVERRUNS]	= "limit_overruns",
	[LCP_STAT_CGROUP_LIMIT_FAILURES] = "cgroup_limit_failures",
};

const char *lcp_stat_name(enum lcp_stat stat)
{
	if (stat >= LCP_STAT_WRITE_EVENTS)
		return lcp_write_event_name(stat - LCP_STAT_WRITE_EVENTS);
	return names[stat];
}

u64 lcp_stat_read(struct lcp_stats __percpu *stats, enum lcp_stat stat)
{
	s64 sum = 0;
	int cpu;

	for_each_possible_cpu(cpu)
		sum += READ_ONCE(per_cpu_ptr(stats, cpu)->value[stat]);
	/* The walk may see one CPU free a page and miss another storing it. */
	return max_t(s64, sum, 0);
}

struct lcp_md_locked_set {
	spinlock_t lock;	/* guards @set */
	struct lcp_md_set set;
} ____cacheline_aligned_in_smp;

int lcp_md_tags_init(struct lcp_md_tags *tags, u32 entries)
{
	u32 i;

	tags->entries = entries;
	tags->nr_sets = lcp_md_sets(entries);
	tags->sets = kvcalloc(tags->nr_sets, sizeof(*tags->sets),
			       GFP_KERNEL | __GFP_NOWARN);
	if (!tags->sets)
		return -ENOMEM;
	for (i = 0; i < tags->nr_sets; i++)
		spin_lock_init(&tags->sets[i].lock);
	return 0;
}

void lcp_md_tags_destroy(struct lcp_md_tags *tags)
{
	kvfree(tags->sets);
}

u64 lcp_md_tags_ram_bytes(const struct lcp_md_tags *tags)
{
	return tags->nr_sets * sizeof(*tags->sets);
}

bool lcp_md_tags_lookup(struct lcp_md_tags *tags, u64 page)
{
	struct lcp_md_locked_set *locked;
	u32 index;
	bool hit;

	if (!tags->nr_sets)
		return false;
	index = page % tags->nr_sets;
	locked = &tags->sets[index];
	spin_lock(&locked->lock);
	hit = lcp_md_set_lookup(&locked->set,
				lcp_md_ways(tags->entries, index), page);
	spin_unlock(&locked->lock);
	return hit;
}

void lcp_md_tags_forget(struct lcp_md_tags *tags, u64 page)
{
	struct lcp_md_locked_set *locked;

	if (!tags->nr_sets)
		return;
	locked = &tags->sets[page % tags->nr_sets];
	spin_lock(&locked->lock);
	lcp_md_set_forget(&locked->set, page);
	spin_unlock(&locked->lock);
}
