/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_STORE_STATS_H
#define LCP_STORE_STATS_H

#include "format/page.h"
#include "kernel.h"

enum lcp_stat {
	/* What is held now */
	LCP_STAT_PAGES,
	LCP_STAT_SAME_FILLED_PAGES,
	LCP_STAT_HUGE_PAGES,
	LCP_STAT_COMPRESSED_BYTES,
	LCP_STAT_DISK_PAGES,
	LCP_STAT_IDENTICAL_PAGES,
	LCP_STAT_IDENTICAL_BYTES,
	LCP_STAT_DICTIONARIES,
	LCP_STAT_DICTIONARY_BYTES,
	LCP_STAT_DICTIONARY_PAGES,
	/* These five stay at 0, as do _REBASES and _WRITE_THROUGHS. Scripts may read them. */
	LCP_STAT_BASED_PAGES,
	LCP_STAT_BASED_BYTES,
	LCP_STAT_FREED_BASE_PAGES,
	LCP_STAT_FREED_BASE_BYTES,
	LCP_STAT_BASES_TO_RELEASE,
	LCP_STAT_WARM_PAGES,
	/* What has happened since disksize was set */
	LCP_STAT_HUGE_PAGES_SINCE,
	LCP_STAT_PAGE_LOADS,
	LCP_STAT_PAGE_STORES,
	LCP_STAT_LINE_LOADS,
	LCP_STAT_LINE_STORES,
	LCP_STAT_FREES,
	LCP_STAT_NOTIFY_FREE,
	LCP_STAT_MD_HITS,
	LCP_STAT_MD_MISSES,
	LCP_STAT_FAILED_READS,
	LCP_STAT_FAILED_WRITES,
	LCP_STAT_LIMIT_FAILURES,
	LCP_STAT_ALLOC_FAILURES,
	LCP_STAT_DECODE_FAILURES,
	LCP_STAT_DISK_READS,
	LCP_STAT_DISK_WRITES,
	LCP_STAT_DISK_ERRORS,
	LCP_STAT_WRITE_THROUGHS,
	LCP_STAT_LINE_REWRITES,
	LCP_STAT_PROMOTIONS,
	LCP_STAT_RECOMPRESSIONS,
	LCP_STAT_RECOMPRESS_NS,
	LCP_STAT_CAPTURE_RECORDS,
	LCP_STAT_CAPTURE_LOST,
	LCP_STAT_DISK_BYTES_READ,
	LCP_STAT_DISK_BYTES_WRITTEN,
	LCP_STAT_CHECKSUM_FAILURES,
	LCP_STAT_REPACKS,
	LCP_STAT_REBASES,
	LCP_STAT_COLD_LOADS,
	LCP_STAT_SHORTAGE_PAGES,
	LCP_STAT_LIMIT_PAGES,
	LCP_STAT_OOM_PAGES,
	LCP_STAT_OOM_REPRIEVES,
	LCP_STAT_LEARNINGS,
	LCP_STAT_LEARNING_FAILURES,
	LCP_STAT_LEARNING_NS,
	LCP_STAT_REENCODINGS,
	LCP_STAT_SLOWED_WRITES,
	LCP_STAT_SLOWED_NS,
	LCP_STAT_LIMIT_OVERRUNS,
	LCP_STAT_CGROUP_LIMIT_FAILURES,
	LCP_STAT_WRITE_EVENTS,	/* one for each enum lcp_write_event */
	LCP_NR_STATS = LCP_STAT_WRITE_EVENTS + LCP_NR_WRITE_EVENTS
};

struct lcp_stats {
	s64 value[LCP_NR_STATS];
};

/* No interrupt counts anything, so they can stay on, which is cheaper on most processors. */
static inline void lcp_stat_add(struct lcp_stats __percpu *stats,
				enum lcp_stat stat, s64 amount)
{
	preempt_disable();
	__this_cpu_add(stats->value[stat], amount);
	preempt_enable();
}

static inline void lcp_stat_inc(struct lcp_stats __percpu *stats,
				enum lcp_stat stat)
{
	lcp_stat_add(stats, stat, 1);
}

static inline u64 lcp_per_mille(u64 part, u64 whole)
{
	return whole ? part * 1000 / whole : 0;
}

u64 lcp_stat_read(struct lcp_stats __percpu *stats, enum lcp_stat stat);
const char *lcp_stat_name(enum lcp_stat stat);

struct lcp_md_tags {
	struct lcp_md_locked_set *sets;
	u32 nr_sets;
	u32 entries;
};

int lcp_md_tags_init(struct lcp_md_tags *tags, u32 entries);
void lcp_md_tags_destroy(struct lcp_md_tags *tags);
u64 lcp_md_tags_ram_bytes(const struct lcp_md_tags *tags);
bool lcp_md_tags_lookup(struct lcp_md_tags *tags, u64 page);
void lcp_md_tags_forget(struct lcp_md_tags *tags, u64 page);

#endif /* LCP_STORE_STATS_H */
