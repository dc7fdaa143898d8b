/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * No call here fails. Running out of memory is recorded in @failure, after which
 * the model's results mean nothing.
 */
#ifndef LCP_MODEL_MEMORY_H
#define LCP_MODEL_MEMORY_H

#include "model/bus/dram.h"
#include "model/line.h"
#include "page_table.h"

struct design_ops;
struct lcp_page_set;
struct tap;

struct paging_stats {
	u64 faults, page_outs;
};

struct paging {
	u64 limit;		/* 0 for none */
	u64 resident_bytes;
	struct page_queue resident;	/* oldest first */
	struct paging_stats stats;
};

struct memory_stats {
	u64 reads, writes;
	u64 unwritten_reads;	/* from pages that were never written */
	u64 reads_avoided;	/* needed no data from DRAM */
	u64 decompressions, compressions;
	u64 md_hits, md_misses, wasted_reads;
	u64 staged_writes;
	u64 late_overflows;	/* of pages whose staging was cut short */
	u64 peak_pages;
	u64 line_overflows, subpage_overflows;	/* RMC */
	u64 block_hits, block_misses;		/* MXT */
	u64 events[LCP_NR_WRITE_EVENTS];
};

/* What memory holds at one moment. A uniform page is zeros, or same-filled. */
struct holding {
	u64 pages, bytes;
	u64 uniform_pages, uniform_bytes;
};

struct memory {
	const struct lcp_config *config;
	struct lcp_error *failure;
	const struct design_ops *design;
	void *state;			/* the design's */
	const struct tap *tap;		/* or NULL */
	bool is_device;			/* the trace is of requests to a device */
	bool has_data;
	unsigned int line_shift;

	struct page_table pages;
	u64 nr_held;
	u64 nr_counted, counted_bytes;	/* of those, the pages that take room */
	u64 nr_uniform, uniform_bytes;	/* and of those */
	struct holding peak;		/* the most pages that a free has found */
	struct lcp_page_set *set;	/* NULL unless the design's pages share */
	s64 shared_bytes;		/* of counted_bytes, those that take no room */
	struct page_queue staged;	/* oldest first */
	u32 nr_staged;

	u64 request;			/* counts a capture's records */
	u64 stall;			/* owed by the core now running */
	struct paging paging;
	struct dram dram;
	struct memory_stats stats;
};

/* Lines of a page, a bit each */
typedef u64 line_mask;

int lcp_memory_init(struct memory *memory, const struct lcp_config *config,
		    const struct lcp_trace_info *trace, struct lcp_error *failure);
void lcp_memory_exit(struct memory *memory);
void lcp_memory_start_counting(struct memory *memory);

static inline u64 lcp_memory_page_of(const struct memory *memory, u64 line)
{
	return line >> (LCP_PAGE_SHIFT - memory->line_shift);
}

static inline unsigned int lcp_memory_index_of(const struct memory *memory, u64 line)
{
	return line & ((LCP_PAGE_SIZE >> memory->line_shift) - 1);
}

static inline u64 lcp_memory_overflows(const struct memory *memory)
{
	return memory->stats.events[LCP_WRITE_OVERFLOW_TYPE1] +
	       memory->stats.events[LCP_WRITE_OVERFLOW_TYPE2];
}

/* What sharing takes beside the pages' objects */
u64 lcp_memory_index_bytes(const struct memory *memory);
/* Leaves out what the caches have not yet written back. */
struct holding lcp_memory_holding(const struct memory *memory);

/* Any page with a line in a cache must have been named here. */
struct page *lcp_memory_page(struct memory *memory, u64 number);

/*
 * Returns the cycle at which the line arrives. Of the other lines in @extra,
 * leaves those that came with it.
 */
u64 lcp_memory_read(struct memory *memory, u64 line, u8 *data, line_mask *extra,
		    u64 now);
/* Reads the line, and returns true, if the TLB knows its page to be all zeros. */
bool lcp_memory_read_zero_page(struct memory *memory, u64 line, u8 *data);
void lcp_memory_write(struct memory *memory, u64 line, const u8 *data, u64 now);

/* These only have the host fetch what a read of @line will need, in two steps. */
void lcp_host_prefetch_page(const struct memory *memory, u64 line);
void lcp_host_prefetch_line(const struct memory *memory, u64 line);

/* A request to a device, for @count lines of one page. Loads fill in @data. */
u64 lcp_memory_load(struct memory *memory, u64 line, unsigned int count,
		    u8 *data, u64 now);
u64 lcp_memory_store(struct memory *memory, u64 line, unsigned int count,
		     const u8 *data, u64 now);

/* These take no time, and cause no traffic. Offsets are of whole lines. */
void lcp_memory_peek(struct memory *memory, const struct page *page,
		     unsigned int offset, unsigned int size, u8 *data);
void lcp_memory_set(struct memory *memory, struct page *page, const u8 *data);
void lcp_memory_free(struct memory *memory, struct page *page);
/* Gives @page these contents, without counting it as held or sharing it. */
void lcp_memory_encode(struct memory *memory, struct page *page, const u8 *data);

/* For designs: makes the page's object a copy of @bytes, if it can. */
bool lcp_memory_keep(struct memory *memory, struct page *page, const u8 *bytes,
		     size_t size);
/* For designs: encodes the page afresh once it has been written for a while. */
void lcp_memory_stage(struct memory *memory, struct page *page);

#endif /* LCP_MODEL_MEMORY_H */
