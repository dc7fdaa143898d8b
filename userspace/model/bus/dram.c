// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "dram.h"
#include "format/bytes.h"
#include "model/line.h"
#include "model/results.h"

/* EC sees the utilisation of the window before: over a hundred bursts. */
#define WINDOW_CYCLES	4096
/* No row has this number. */
#define SERVED		UINT64_MAX

int lcp_dram_init(struct dram *dram, const struct lcp_config *config,
		  struct lcp_error *failure)
{
	*dram = (struct dram){ .config = config };
	lcp_link_init(&dram->link, LINK_DRAM, config, failure);
	if (!config->dram.banks)
		return 0;
	dram->banks = calloc(config->dram.banks, sizeof(*dram->banks));
	dram->writes = calloc(config->dram.write_batch, sizeof(*dram->writes));
	return dram->banks && dram->writes ? 0 : -ENOMEM;
}

void lcp_dram_exit(struct dram *dram)
{
	free(dram->banks);
	free(dram->writes);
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

static u64 row_of(const struct dram *dram, struct dram_place place)
{
	u64 address = (place.page << LCP_PAGE_SHIFT) + place.offset;

	/* The shift drops the address space, which must part rows too. */
	return address / dram->config->dram.row_size +
	       ((u64)lcp_core_of(place.page, LCP_PAGE_SHIFT) << 58);
}

static struct bank *bank_of(const struct dram *dram, u64 row)
{
	return &dram->banks[lcp_set_of(row, dram->config->dram.banks)];
}

static bool is_open(const struct dram *dram, u64 row)
{
	return bank_of(dram, row)->row == row + 1;
}

/* A bank keeps its row until the burst has begun. */
static void serve(struct dram *dram, struct burst burst, u64 now)
{
	struct bank *bank = bank_of(dram, burst.row);
	bool misses = bank->row != burst.row + 1;
	u64 ready = lcp_later(bank->free_at, now) + misses * dram->config->dram.row_miss_cycles;

	dram->rows_opened += misses;
	*bank = (struct bank){ burst.row + 1, lcp_later(ready, dram->bus_free_at) };
	dram->bus_free_at = bank->free_at + burst.cycles;
	measure_bus(dram, burst.cycles, dram->bus_free_at);
}

static void serve_open_rows(struct dram *dram, u64 now)
{
	unsigned int left = 0, i;

	for (i = 0; i < dram->nr_writes; i++) {
		if (is_open(dram, dram->writes[i].row))
			serve(dram, dram->writes[i], now);
		else
			dram->writes[left++] = dram->writes[i];
	}
	dram->nr_writes = left;
}

static void drain_writes(struct dram *dram, u64 now)
{
	unsigned int first, i;

	serve_open_rows(dram, now);
	for (first = 0; first < dram->nr_writes; first++) {
		u64 row = dram->writes[first].row;

		if (row == SERVED)
			continue;
		for (i = first; i < dram->nr_writes; i++) {
			if (dram->writes[i].row == row) {
				serve(dram, dram->writes[i], now);
				dram->writes[i].row = SERVED;
			}
		}
	}
	dram->nr_writes = 0;
}

static u64 all_row_misses(const struct dram *dram)
{
	u64 misses = dram->rows_opened;
	unsigned int i, first;

	for (i = 0; i < dram->nr_writes; i++) {
		for (first = 0; dram->writes[first].row != dram->writes[i].row; first++)
			;
		misses += first == i && !is_open(dram, dram->writes[i].row);
	}
	return misses;
}

u64 lcp_dram_row_misses(const struct dram *dram)
{
	u64 misses = lcp_later(all_row_misses(dram), dram->uncounted_misses) -
		     dram->uncounted_misses;

	/* A write of the warm-up may not have fared as it was expected to. */
	return misses < dram->stats.row_uses ? misses : dram->stats.row_uses;
}

void lcp_dram_start_counting(struct dram *dram)
{
	dram->uncounted_misses = all_row_misses(dram);
	dram->stats = (struct dram_stats){ 0 };
	dram->link.stats = (struct link_stats){ 0 };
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
	struct burst burst = {
		.cycles = DIV_ROUND_UP(config->dram.line_cycles * bytes, dram->link.line_size),
	};

	if (!dram->banks) {
		measure_bus(dram, burst.cycles, now + burst.cycles);
		return now + config->dram.latency;
	}
	burst.row = row_of(dram, place);
	dram->stats.row_uses++;
	if (direction == LINK_READ) {
		serve(dram, burst, now);
		return dram->bus_free_at + config->dram.latency -
		       config->dram.row_miss_cycles - config->dram.line_cycles;
	}
	dram->writes[dram->nr_writes++] = burst;
	if (dram->nr_writes == config->dram.write_batch)
		drain_writes(dram, now);
	return lcp_later(now, dram->bus_free_at);
}

u64 lcp_dram_either(struct dram *dram, enum link_direction direction, struct dram_place place,
		    const u8 *line, const u8 *stored, unsigned int size, u64 now)
{
	unsigned int bytes = lcp_link_send_either(&dram->link, direction, line, stored, size);
	u64 done = time_burst(dram, direction, place, bytes, now);

	count_access(dram, direction);
	if (direction == LINK_READ) {
		dram->stats.timed_reads++;
		dram->stats.read_cycles += done - now;
	}
	return done + lcp_link_latency(&dram->link, bytes);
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
	u64 misses = lcp_dram_row_misses(dram);

	lcp_put_section(results, "dram", "DRAM");
	lcp_put_count(results, "reads", "read bursts", "", stats->reads);
	lcp_put_count(results, "writes", "write bursts", "", stats->writes);
	lcp_put_count(results, "move_bytes", "traffic to move pages", "bytes",
		      stats->move_bytes);
	lcp_put_ratio(results, "bus_utilization", "bus utilisation", "",
		      stats->busy_cycles < cycles ? stats->busy_cycles : cycles, cycles);
	lcp_put_ratio(results, "read_latency", "mean read latency", "cycles", stats->read_cycles,
		      stats->timed_reads);
	if (!dram->banks)
		return;
	lcp_put_count(results, "row_hits", "row hits", "", stats->row_uses - misses);
	lcp_put_count(results, "row_misses", "row misses", "", misses);
	lcp_put_ratio(results, "row_hit_rate", "row hit rate", "", stats->row_uses - misses,
		      stats->row_uses);
}
