// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "model/results.h"
#include "timeline.h"

#define FIRST_INTERVAL	1024

void lcp_timeline_init(struct timeline *timeline)
{
	timeline->interval = FIRST_INTERVAL;
	timeline->next = FIRST_INTERVAL;
}

void lcp_timeline_add(struct timeline *timeline, struct sample sample)
{
	double elapsed = sample.clock - timeline->counted_to;
	unsigned int i;

	timeline->page_time += elapsed * sample.pages;
	timeline->byte_time += elapsed * sample.bytes;
	timeline->counted_to = sample.clock;
	timeline->samples[timeline->count++] = sample;
	if (timeline->count == LCP_TIMELINE_SAMPLES) {
		timeline->count /= 2;
		timeline->interval *= 2;
		for (i = 0; i < timeline->count; i++)
			timeline->samples[i] = timeline->samples[2 * i + 1];
	}
	timeline->next = (sample.clock / timeline->interval + 1) * timeline->interval;
}

void lcp_timeline_start_counting(struct timeline *timeline, u64 clock)
{
	timeline->counted_to = clock;
	timeline->page_time = 0;
	timeline->byte_time = 0;
}

static double memory_capacity(const struct sample *sample)
{
	return sample->bytes ? (double)sample->pages * LCP_PAGE_SIZE / sample->bytes : 0;
}

static void report_one(const struct timeline *timeline, bool llc,
		       const char *clock_unit, struct lcp_results *results)
{
	struct lcp_point points[LCP_TIMELINE_SAMPLES];
	struct lcp_series series = {
		"capacity_over_time", "effective capacity over time", clock_unit,
		"effective capacity", false, 0, points,
	};
	unsigned int i;

	for (i = 0; i < timeline->count; i++) {
		const struct sample *sample = &timeline->samples[i];
		double y = llc ? sample->llc : memory_capacity(sample);

		if (y > 0)
			points[series.count++] = (struct lcp_point){ sample->clock, y };
	}
	lcp_put_series(results, &series);
}

void lcp_timeline_report(const struct timeline *timeline, const char *clock_unit,
			 struct lcp_results *results)
{
	lcp_put_section(results, "llc", "LLC");
	report_one(timeline, true, clock_unit, results);
	lcp_put_section(results, "memory", "Memory");
	lcp_put_ratio(results, "mean_effective_capacity", "effective capacity, mean over time",
		      "", timeline->page_time * LCP_PAGE_SIZE, timeline->byte_time);
	report_one(timeline, false, clock_unit, results);
}
