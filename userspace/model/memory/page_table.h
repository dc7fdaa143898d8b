/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The pages that a trace has named, by number. Entries never move or go.
 */
#ifndef LCP_MODEL_MEMORY_PAGE_TABLE_H
#define LCP_MODEL_MEMORY_PAGE_TABLE_H

#include <sys/queue.h>

#include "format/page.h"

struct page {
	u64 number;
	struct lcp_desc desc;	/* every design keeps @size, the DRAM it takes */
	u8 *object;		/* the design's; NULL may stand for zeros */
	u64 request;		/* the last that looked up its metadata */
	TAILQ_ENTRY(page) resident;	/* while it takes room in a fixed DRAM */
	TAILQ_ENTRY(page) waiting;	/* while it is staged */
	u32 ordinal;		/* how many pages were named before it */
	u32 set_number;
	u16 room;		/* what it takes of memory.size */
	u8 staged_writes;
	bool in_set;		/* may share, as @set_number of memory->set */
	bool held;		/* counts towards capacity */
	bool counted;		/* and over time, where it takes @room */
	bool uniform;		/* and is counted there as zeros, or same-filled */
	bool shown;		/* the trace began it with its whole contents */
	bool written;		/* since it was new, or freed */
	bool blank;		/* known to be all zeros */
	bool staged;		/* waits to be compressed */
	bool cut_short;		/* was compressed to make way for newer ones */
	bool on_disk;
	bool metadata_dirty;
	bool behind;		/* during a report: a cache has newer lines */
};

TAILQ_HEAD(page_queue, page);

/* Open addressing. All zeros is an empty table. */
struct page_table {
	struct page_slot {
		u64 number;	/* a copy, so that probing touches no page */
		struct page *page;
	} *slots;
	size_t nr_slots, nr_pages;
};

#define lcp_for_each_page(page, i, table)				\
	for ((i) = 0; (i) < (table)->nr_slots; (i)++)			\
		if (((page) = (table)->slots[i].page))

void lcp_page_table_exit(struct page_table *table);
struct page *lcp_page_table_find(const struct page_table *table, u64 number);
/* Adds the page if need be. NULL if out of memory. */
struct page *lcp_page_table_get(struct page_table *table, u64 number);

#endif /* LCP_MODEL_MEMORY_PAGE_TABLE_H */
