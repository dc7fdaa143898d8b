// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <sys/param.h>

#include "history.h"

/* 1/512 of a second, so that longer intervals are round numbers of seconds */
#define FIRST_INTERVAL_NS	((u64)NS_PER_SECOND / 512)

static u64 interval_ns(const struct history *history)
{
	return FIRST_INTERVAL_NS << history->merges;
}

static void merge(struct history *history)
{
	u64 *highest = history->highest;

	for (size_t i = 0; i < HISTORY_POINTS; i++)
		highest[i] = i < HISTORY_POINTS / 2 ? MAX(highest[2 * i], highest[2 * i + 1]) : 0;
	history->merges++;
}

void lcp_history_set(struct history *history, u64 now_ns, u64 level)
{
	size_t last;

	while ((last = now_ns / interval_ns(history)) >= HISTORY_POINTS)
		merge(history);
	for (size_t i = history->now_ns / interval_ns(history) + 1; i <= last; i++)
		history->highest[i] = history->level;
	history->highest[last] = MAX(history->highest[last], level);
	history->peak = MAX(history->peak, level);
	history->area += (double)history->level * (double)(now_ns - history->now_ns);
	history->now_ns = now_ns;
	history->level = level;
}

double lcp_history_mean(const struct history *history)
{
	return history->now_ns ? history->area / (double)history->now_ns : (double)history->level;
}

size_t lcp_history_points(const struct history *history, u64 base,
			  struct lcp_point points[HISTORY_POINTS])
{
	size_t count = history->now_ns / interval_ns(history) + 1;

	for (size_t i = 0; i < count; i++) {
		u64 end_ns = i + 1 < count ? (i + 1) * interval_ns(history) : history->now_ns;

		points[i] = (struct lcp_point){ (double)end_ns / NS_PER_SECOND,
						(double)(base + history->highest[i]) };
	}
	return count;
}
