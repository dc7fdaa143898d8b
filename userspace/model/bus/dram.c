// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "dram.h"
#include "format/bytes.h"
#include "model/line.h"
#include "model/results.h"

/* EC sees the utilisation of the window before: over a hundred bursts. */
#define WINDOW_CYCLES	4096

int lcp_dram_init(struct dram *dram, const struct lcp_config *config,
		  struct lcp_error *failure)
{
	*dram = (struct dram){ .config = config };
	lcp_link_init(&dram->link, LINK_DRAM, config, failure);
	if (!config->dram.banks)
		return 0;
	dram->banks = calloc(config->dram.banks, sizeof(*dram->banks));
	return dram->banks ? 0 : -ENOMEM;
}

void lcp_dram_exit(struct dram *dram)
{
	free(dram->banks);
}

static void measure_bus(struct dram *dram, u64 cycles, u64 end)
{
	u64 elapsed = end - dram->window_start, share;

	dram->stats.busy_cycles += cycles;
	dram->window_busy += cycles;
	if (end < dram->window_start + WINDOW_CYCLES)
		return;
	share = dram->window_busy * LCP_DECIMAL_ONE / elapsed;
	if (dram->config->link.utilization == LCP_AUTO)
		dram->link.utilization = share < LCP_DECIMAL_ONE ? share : LCP_DECIMAL_ONE - 1;
	dram->window_start = end;
	dram->window_busy = 0;
}

/* Returns the cycle at which the row is open. */
static u64 open_row(struct dram *dram, struct dram_place place, u64 now)
{
	u64 address = (place.page << LCP_PAGE_SHIFT) + place.offset;
	/* The shift drops the address space, which must part rows too. */
	u64 row = address / dram->config->dram.row_size +
		  ((u64)lcp_core_of(place.page, LCP_PAGE_SHIFT) << 58);
	struct bank *bank = &dram->banks[lcp_set_of(row, dram->config->dram.banks)];

	bank->free_at = lcp_later(bank->free_at, now);
	if (bank->row == row + 1) {
		dram->stats.row_hits++;
	} else {
		dram->stats.row_misses++;
		bank->row = row + 1;
		bank->free_at += dram->config->dram.row_miss_cycles;
	}
	return bank->free_at;
}

static void count_access(struct dram *dram, enum link_direction direction)
{
	dram->stats.reads += direction == LINK_READ;
	dram->stats.writes += direction == LINK_WRITE;
}

static u64 time_burst(struct dram *dram, enum link_direction direction,
		      struct dram_place place, unsigned int bytes, u64 now)
{
	const struct lcp_config *config = dram->config;
	u64 cycles = DIV_ROUND_UP(config->dram.line_cycles * bytes,
				  dram->link.line_size);

	count_access(dram, direction);
	if (!dram->banks) {
		measure_bus(dram, cycles, now + cycles);
		return now + config->dram.latency;
	}
	dram->bus_free_at = lcp_later(dram->bus_free_at, open_row(dram, place, now)) +
			    cycles;
	measure_bus(dram, cycles, dram->bus_free_at);
	return dram->bus_free_at + config->dram.latency -
	       config->dram.row_miss_cycles - config->dram.line_cycles;
}

u64 lcp_dram_either(struct dram *dram, enum link_direction direction, struct dram_place place,
		    const u8 *line, const u8 *stored, unsigned int size, u64 now)
{
	unsigned int bytes = lcp_link_send_either(&dram->link, direction, line, stored, size);

	return time_burst(dram, direction, place, bytes, now) +
	       lcp_link_latency(&dram->link, bytes);
}

u64 lcp_dram_bytes(struct dram *dram, enum link_direction direction,
		   struct dram_place place, const u8 *bytes, unsigned int size,
		   u64 now)
{
	unsigned int burst = dram->link.line_size, at;
	u64 done = now;

	for (at = 0; at < size; at += burst, place.offset += burst)
		done = lcp_dram_either(dram, direction, place, NULL, bytes + at,
				       lcp_min(size - at, burst), now);
	return done;
}

void lcp_dram_move(struct dram *dram, enum link_direction direction,
		   const u8 *bytes, unsigned int size)
{
	unsigned int at;

	for (at = 0; at < size; at += LCP_LINE_SIZE) {
		lcp_link_send_either(&dram->link, direction, NULL, bytes + at,
				     lcp_min(size - at, LCP_LINE_SIZE));
		count_access(dram, direction);
		dram->stats.move_bytes += LCP_LINE_SIZE;
		dram->stats.busy_cycles += dram->config->dram.line_cycles;
	}
}

void lcp_dram_report(const struct dram *dram, u64 cycles,
		     struct lcp_results *results)
{
	const struct dram_stats *stats = &dram->stats;

	lcp_put_section(results, "dram", "DRAM");
	lcp_put_count(results, "reads", "read bursts", "", stats->reads);
	lcp_put_count(results, "writes", "write bursts", "", stats->writes);
	lcp_put_count(results, "move_bytes", "traffic to move pages", "bytes",
		      stats->move_bytes);
	lcp_put_ratio(results, "bus_utilization", "bus utilisation", "",
		      stats->busy_cycles < cycles ? stats->busy_cycles : cycles, cycles);
	if (!dram->banks)
		return;
	lcp_put_count(results, "row_hits", "row hits", "", stats->row_hits);
	lcp_put_count(results, "row_misses", "row misses", "", stats->row_misses);
}
