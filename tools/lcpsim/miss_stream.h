/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Writes the requests that leave the LLC as a DRAM simulator's trace.
 */
#ifndef LCPSIM_MISS_STREAM_H
#define LCPSIM_MISS_STREAM_H

#include <stdio.h>

#include "model/tap.h"

#define MAX_WAITING_WRITES 1024

enum miss_form { FORM_RAMULATOR_CPU, FORM_RAMULATOR_DRAM, FORM_RAMULATOR2, FORM_DRAMSIM3 };

/* A line of Ramulator's CPU trace is a read, with room for one write-back. */
struct cpu_lines {
	u64 clock;		/* instructions that the lines account for */
	bool has_read;		/* whose line is not yet written */
	u64 bubbles, read;	/* of that line */
	u64 first, count;	/* in @waiting, which is a ring */
	u64 waiting[MAX_WAITING_WRITES];
};

/* The caller sets the first group, and the rest start as zeros. */
struct miss_stream {
	enum miss_form form;
	FILE *files[LCP_MAX_CORES];	/* one, or for the CPU trace one a core */
	bool shares_addresses;		/* the cores' pages could coincide */
	u64 warmup;
	u64 dram_cycle_ps;

	u64 reads, writes;
	u64 lines_without_read, lost_bubbles;
	u64 first_cycle, cycle;
	struct cpu_lines cores[LCP_MAX_CORES];
};

/* NULL past the last */
const char *miss_form_name(unsigned int form);

/* An lcp_tap_fn. It leaves errors in the files, for ferror(). */
int miss_stream_add(void *context, const struct lcp_tapped *request);
/* For a core that has run up to @clock */
void miss_stream_finish(struct miss_stream *stream, unsigned int core, u64 clock);

#endif /* LCPSIM_MISS_STREAM_H */
