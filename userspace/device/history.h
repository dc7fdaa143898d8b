/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A level over time, in fixed space. Each interval keeps its highest level. When
 * time outgrows the intervals, they are merged in pairs.
 */
#ifndef LCP_DEVICE_HISTORY_H
#define LCP_DEVICE_HISTORY_H

#include "format/port.h"
#include "lcp.h"

#define HISTORY_POINTS	256
#define NS_PER_SECOND	1000000000

/* All zeros is a level of 0 at time 0. */
struct history {
	u64 now_ns, level, peak;
	double area;
	unsigned int merges;
	u64 highest[HISTORY_POINTS];
};

/* @now_ns never decreases. */
void lcp_history_set(struct history *history, u64 now_ns, u64 level);
double lcp_history_mean(const struct history *history);
/* Gives each interval's end in seconds, and its level plus @base. Returns how many. */
size_t lcp_history_points(const struct history *history, u64 base,
			  struct lcp_point points[HISTORY_POINTS]);

#endif /* LCP_DEVICE_HISTORY_H */
