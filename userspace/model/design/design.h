/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Designs of main memory. A design lays out a page, and turns reads and writes
 * of its lines into DRAM traffic.
 */
#ifndef LCP_MODEL_DESIGN_DESIGN_H
#define LCP_MODEL_DESIGN_DESIGN_H

#include "model/memory/memory.h"

struct line_request {
	struct page *page;
	unsigned int offset;
	const u8 *data;		/* as read, or to write */
	u64 now;
	line_mask wanted;	/* other lines that a read may bring */
	line_mask fetched;	/* those that it did */
};

/* All but read() and transfer() are given only pages that are held. */
struct design_ops {
	const char *name;
	size_t state_size;	/* of memory->state, which starts as zeros */
	bool marks_zero_pages;	/* in the TLB */
	bool locates_early;	/* works out an address for every LLC access */

	/* Sets the object and the descriptor. page->blank is up to date. */
	void (*encode)(struct memory *memory, struct page *page, const u8 *data);
	void (*peek)(struct memory *memory, const struct page *page,
		     unsigned int offset, unsigned int size, u8 *data);
	/* Only accounts for the read. Returns the cycle at which it ends. */
	u64 (*read)(struct memory *memory, struct line_request *request);
	void (*write)(struct memory *memory, const struct line_request *request);
	/* Accounts for sending a whole page, which holds @data. */
	u64 (*transfer)(struct memory *memory, enum link_direction direction,
			const struct page *page, const u8 *data, u64 now);

	/* The rest are optional. exit() follows a failed init() too. */
	int (*init)(struct memory *memory);
	void (*exit)(struct memory *memory);
	/* For a design whose init() makes memory->set */
	void (*encode_shared)(struct memory *memory, struct page *page, const u8 *data);
	void (*begin_request)(struct memory *memory, struct page *page);
	/* Whether a request to store so many lines has the whole page encoded again */
	bool (*rewrites)(const struct memory *memory, unsigned int lines);
	/* A staged page, which holds @data, has been encoded. */
	void (*settled)(struct memory *memory, const struct page *page,
			const u8 *data);
	/* The warm-up has ended: for a design that keeps counters in its state */
	void (*start_counting)(struct memory *memory);
	/* The page, held or not, is being freed. */
	void (*forget)(struct memory *memory, const struct page *page);
	void (*report)(const struct memory *memory, struct lcp_results *results);
};

extern const struct design_ops lcp_design_none, lcp_design_zpc, lcp_design_rmc,
	lcp_design_mxt, lcp_design_lz, lcp_design_compresso, lcp_design_lcp;

/* Index 0 is "none". The page formats, all served by lcp_design_lcp, come last. */
const char *lcp_design_name(unsigned int index);
const struct design_ops *lcp_design_of(const struct lcp_config *config);
enum lcp_format lcp_design_format(const struct lcp_config *config);

static inline struct dram_place lcp_place_in(const struct page *page,
					     unsigned int offset)
{
	return (struct dram_place){ page->number, offset };
}

/* In a table that has DRAM pages of its own, far above any program's */
static inline struct dram_place lcp_place_in_table(u64 index, unsigned int size)
{
	return (struct dram_place){ 1ULL << 51 | index / (LCP_PAGE_SIZE / size),
				    index * size % LCP_PAGE_SIZE };
}

/* For designs whose object is the page as it is, or NULL for zeros */
void lcp_plain_encode(struct memory *memory, struct page *page, const u8 *data);
void lcp_plain_peek(struct memory *memory, const struct page *page,
		    unsigned int offset, unsigned int size, u8 *data);
void lcp_plain_poke(struct memory *memory, const struct line_request *request);
u64 lcp_plain_read(struct memory *memory, struct line_request *request);
void lcp_plain_write(struct memory *memory, const struct line_request *request);
u64 lcp_plain_transfer(struct memory *memory, enum link_direction direction,
		       const struct page *page, const u8 *data, u64 now);

void lcp_report_write_event(const struct memory *memory, enum lcp_write_event event,
			    struct lcp_results *results);

#endif /* LCP_MODEL_DESIGN_DESIGN_H */
