/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The traffic of pages that are stored as compressed lines: LCP's and RMC's.
 */
#ifndef LCP_MODEL_DESIGN_PACKED_H
#define LCP_MODEL_DESIGN_PACKED_H

#include "design.h"
#include "md_cache.h"

typedef struct lcp_line_place line_locator(struct memory *memory,
					   const struct page *page,
					   unsigned int offset);

/*
 * The wanted lines of the aligned group that holds the line at @place. If there are
 * any, @place is moved to the start of their burst.
 */
line_mask lcp_packed_neighbours(struct memory *memory, const struct line_request *request,
				struct lcp_line_place *place, line_locator *locate);

/* A burst, or more, of the object's bytes from @offset */
u64 lcp_packed_send_bytes(struct memory *memory, enum link_direction direction,
			  const struct page *page, unsigned int offset,
			  unsigned int size, u64 now);
u64 lcp_packed_send_line(struct memory *memory, enum link_direction direction,
			 const struct line_request *request,
			 const struct lcp_line_place *place, u64 now);

/* If so, the design calls lcp_memory_stage() and lays the page out raw. */
bool lcp_packed_should_stage(const struct memory *memory,
			     const struct line_request *request);
void lcp_packed_write_staged(struct memory *memory,
			     const struct line_request *request);
void lcp_report_staged_writes(const struct memory *memory,
			      struct lcp_results *results);

void lcp_packed_settled(struct memory *memory, const struct page *page,
			metadata_sender *send);

/* For struct design_ops */
u64 lcp_packed_transfer(struct memory *memory, enum link_direction direction,
			const struct page *page, const u8 *data, u64 now);

#endif /* LCP_MODEL_DESIGN_PACKED_H */
