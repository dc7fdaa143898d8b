/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * One DRAM channel: banks with open rows, and the bus that they share.
 *
 * Reads are served in order. Writes wait in a queue, or each would close the row
 * of the next read. Once there is a batch of them they are all served, those to
 * open rows first and then row by row, and reads wait for that.
 *
 * Each call returns the cycle at which a read completes, or at which the controller
 * can take more writes.
 */
#ifndef LCP_MODEL_BUS_DRAM_H
#define LCP_MODEL_BUS_DRAM_H

#include "link.h"

struct bank {
	u64 row;		/* plus one; 0 if none is open */
	u64 free_at;
};

struct burst {
	u64 row;
	u64 cycles;		/* on the bus */
};

struct dram_stats {
	u64 reads, writes;
	u64 row_uses;		/* by the bursts that take time */
	u64 timed_reads, read_cycles;
	u64 busy_cycles;
	u64 move_bytes;
};

struct dram {
	const struct lcp_config *config;
	struct link link;
	struct bank *banks;
	struct burst *writes;		/* oldest first */
	unsigned int nr_writes;
	u64 rows_opened;
	u64 uncounted_misses;		/* those of the warm-up */
	u64 bus_free_at;
	u64 window_start, window_busy;	/* to measure utilisation */
	struct dram_stats stats;
};

/* An offset in a page, wherever that page lies */
struct dram_place {
	u64 page;
	unsigned int offset;
};

int lcp_dram_init(struct dram *dram, const struct lcp_config *config,
		  struct lcp_error *failure);
void lcp_dram_exit(struct dram *dram);
void lcp_dram_start_counting(struct dram *dram);
/* A write that is still queued counts as if it were served now. */
u64 lcp_dram_row_misses(const struct dram *dram);

/* One burst, as lcp_link_send_either() sends it */
u64 lcp_dram_either(struct dram *dram, enum link_direction direction, struct dram_place place,
		    const u8 *line, const u8 *stored, unsigned int size, u64 now);

/* One line, which the link may compress */
static inline u64 lcp_dram_line(struct dram *dram, enum link_direction direction,
				struct dram_place place, const u8 *line, u64 now)
{
	return lcp_dram_either(dram, direction, place, line, line, dram->link.line_size, now);
}

/* Stored bytes as they are, in as many whole bursts as they need */
u64 lcp_dram_bytes(struct dram *dram, enum link_direction direction,
		   struct dram_place place, const u8 *bytes, unsigned int size,
		   u64 now);
/* The traffic of moving a page. It fills idle cycles, and delays no request. */
void lcp_dram_move(struct dram *dram, enum link_direction direction,
		   const u8 *bytes, unsigned int size);

/* @cycles is 0 if they are not known. */
void lcp_dram_report(const struct dram *dram, u64 cycles,
		     struct lcp_results *results);

#endif /* LCP_MODEL_BUS_DRAM_H */
