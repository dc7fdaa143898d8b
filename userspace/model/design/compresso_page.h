/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A page as Compresso lays it out, in up to eight chunks:
 *
 *	| slots of 0, 8, 32 or 64 bytes | to a burst | inflated lines | free |
 *
 * A line that outgrows its slot is inflated: it moves, raw, to the inflation
 * room after the slots. A page whose slots all have 64 bytes is uncompressed.
 *
 * In the model, the object is the chunks and then the page's entry of metadata,
 * and desc.size counts both. A page of zeros needs no object.
 */
#ifndef LCP_MODEL_DESIGN_COMPRESSO_PAGE_H
#define LCP_MODEL_DESIGN_COMPRESSO_PAGE_H

#include "model/memory/memory.h"

#define COMPRESSO_CHUNK		512
#define COMPRESSO_MAX_CHUNKS	(LCP_PAGE_SIZE / COMPRESSO_CHUNK)
#define COMPRESSO_ENTRY_SIZE	64
/* As many 6-bit line numbers as the paper's entry has room for */
#define COMPRESSO_POINTERS	17

/* Two bits for each line */
struct compresso_sizes {
	line_mask low, high;
};

struct compresso_entry {
	struct compresso_sizes slots;
	struct compresso_sizes needed;		/* by what the lines hold now */
	u8 inflated[COMPRESSO_POINTERS];	/* the lines in the room, in order */
	u8 nr_inflated;
	u8 chunks;
	u8 pressure;				/* the predictor's counter for the page */
	u8 unused[12];
};

_Static_assert(sizeof(struct compresso_entry) == COMPRESSO_ENTRY_SIZE, "it is sent as it is");

/* A line, and the smallest slot that holds it */
struct compresso_line {
	const u8 *data;
	unsigned int size;
	struct line_code code;
};

const struct compresso_entry *lcp_compresso_entry(const struct page *page);
bool lcp_compresso_is_raw(const struct page *page);
/* The bytes up to the end of the last inflated line, in whole bursts */
unsigned int lcp_compresso_used(const struct page *page);
/* The chunks that the page would take if it were packed afresh */
unsigned int lcp_compresso_chunks_needed(const struct page *page);
unsigned int lcp_compresso_size_needed(const struct page *page, unsigned int index);
struct lcp_line_place lcp_compresso_locate(const struct page *page, unsigned int index);
/* The lines that lie wholly between two offsets */
line_mask lcp_compresso_lines_within(const struct page *page, unsigned int start,
				     unsigned int end);

void lcp_compresso_compress(const u8 *data, struct compresso_line *line);
void lcp_compresso_pack(struct memory *memory, struct page *page, const u8 *data, bool raw);
void lcp_compresso_peek(struct memory *memory, const struct page *page, unsigned int offset,
			unsigned int size, u8 *data);

/* Returns false if the page has no pointer or no room left. */
bool lcp_compresso_inflate(struct page *page, unsigned int index);
/* Returns false if another chunk would not make room to inflate a line. */
bool lcp_compresso_expand(struct memory *memory, struct page *page);
/* The line must fit the place that it has. */
void lcp_compresso_put(struct page *page, unsigned int index, const struct compresso_line *line);
void lcp_compresso_set_pressure(struct page *page, unsigned int pressure);

#endif /* LCP_MODEL_DESIGN_COMPRESSO_PAGE_H */
