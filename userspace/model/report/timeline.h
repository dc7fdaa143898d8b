/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Effective capacities over time, in fixed space: when the samples fill it,
 * every other one is dropped and the interval doubles.
 */
#ifndef LCP_MODEL_REPORT_TIMELINE_H
#define LCP_MODEL_REPORT_TIMELINE_H

#include "format/port.h"
#include "lcp.h"

#define LCP_TIMELINE_SAMPLES	128

struct sample {
	u64 clock;
	double llc;		/* 0 if there is none */
	u64 pages, bytes;	/* in memory */
};

struct timeline {
	u64 interval, next;
	/* Memory, summed over the clock up to @counted_to */
	u64 counted_to;
	double page_time, byte_time;
	unsigned int count;
	struct sample samples[LCP_TIMELINE_SAMPLES];
};

void lcp_timeline_init(struct timeline *timeline);
void lcp_timeline_add(struct timeline *timeline, struct sample sample);
/* The mean leaves out what went before @clock. */
void lcp_timeline_start_counting(struct timeline *timeline, u64 clock);
void lcp_timeline_report(const struct timeline *timeline, const char *clock_unit,
			 struct lcp_results *results);

#endif /* LCP_MODEL_REPORT_TIMELINE_H */
