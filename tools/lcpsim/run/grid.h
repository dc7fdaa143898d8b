/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Every combination of some settings and some designs, and which share of them
 * this process is to run. The last axis runs fastest, and the designs are the last.
 */
#ifndef LCP_TOOLS_GRID_H
#define LCP_TOOLS_GRID_H

#include "run.h"
#include "shard.h"

struct grid {
	json_t *axes;		/* the values of each key */
	struct specs specs;
	size_t points;
	uint64_t shard, shards;
	bool is_shard;		/* and not the whole, which is 1 of 1 */
	uint64_t group_size;
	uint64_t checksum;	/* of every point, in any shard */
};

#define GRID_SHORT_OPTIONS RUN_SHORT_OPTIONS "d:v:"

#define GRID_OPTIONS							\
	RUN_OPTIONS, OUTPUT_SVG_OPTION,					\
	{ "design", required_argument, NULL, 'd' },			\
	{ "vary", required_argument, NULL, 'v' },			\
	{ "shard", required_argument, NULL, 'S' },			\
	{ "group", required_argument, NULL, 'G' }

#define GRID_HELP SPECS_HELP							\
"  -v, --vary KEY=LIST  a side of the grid: llc.size=1M,2M or preset=camp,full\n" \
"      --shard I/N      run only part I, from 1 to N, and print JSON for\n"	\
"                       'lcpsim merge'\n"					\
"      --group N        keep N designs in memory for each reading, not 16\n"

void grid_init(struct grid *grid);
void grid_exit(struct grid *grid);

/* These print their errors, and return an exit status. */

/* Refuses an @option that is not among GRID_OPTIONS. */
int grid_option(struct grid *grid, struct run *run, int option, char *value);
/* Adds the axis of the designs, and checks every point, so that a bad grid fails at once. */
int grid_finish(struct grid *grid, struct run *run);
int grid_add_point(const struct grid *grid, struct layers *layers, size_t point,
		   struct experiment *experiment);

/* For a report in which the grid is run @times over */
void grid_describe(const struct grid *grid, size_t times, struct report *report);

#endif /* LCP_TOOLS_GRID_H */
