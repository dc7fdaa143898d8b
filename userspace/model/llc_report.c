// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "llc.h"
#include "policy/policy.h"
#include "results.h"

static void report_sizes(const struct llc_stats *stats, struct lcp_results *results)
{
	struct lcp_point points[ARRAY_SIZE(stats->reuses)];
	struct lcp_series series = {
		"reuse_by_size", "reuse distance by block size",
		"compressed size, bytes", "mean LLC accesses between uses", true, 0,
		points,
	};
	unsigned int size;

	lcp_put_histogram(results, "block_sizes", "blocks by size",
			  series.x_label, "insertions", stats->insertions,
			  ARRAY_SIZE(stats->insertions), 1);
	lcp_put_histogram(results, "hits_by_size", "hits by block size",
			  series.x_label, "hits", stats->reuses,
			  ARRAY_SIZE(stats->reuses), 1);
	for (size = 0; size < ARRAY_SIZE(points); size++) {
		if (stats->reuses[size])
			points[series.count++] = (struct lcp_point){
				size,
				(double)stats->reuse_distance[size] / stats->reuses[size],
			};
	}
	lcp_put_series(results, &series);
}

static void report_compression(const struct llc *llc, struct lcp_results *results)
{
	const struct llc_stats *stats = &llc->stats;

	lcp_put_ratio(results, "compression_ratio", "compression ratio", "",
		      (double)stats->blocks_seen * llc->line_size,
		      (double)stats->segments_seen * (1U << llc->dir.segment_shift));
	lcp_put_count(results, "multiple_evictions", "fills with several victims",
		      "", stats->multiple_evictions);
	lcp_put_count(results, "compressions", "compressions", "",
		      stats->compressions);
	lcp_put_count(results, "decompressions", "decompressions", "",
		      stats->decompressions);
	report_sizes(stats, results);
}

void lcp_llc_report(const struct llc *llc, u64 instructions,
		    struct lcp_results *results)
{
	const struct llc_stats *stats = &llc->stats;

	lcp_put_section(results, "llc", "LLC");
	lcp_put_count(results, "accesses", "accesses", "", stats->accesses);
	lcp_put_count(results, "misses", "misses", "", stats->misses);
	if (!llc->dir.data)
		return;
	lcp_put_ratio(results, "miss_rate", "miss rate", "", stats->misses,
		      stats->accesses);
	lcp_put_ratio(results, "mpki", "MPKI", "", 1000.0 * stats->misses,
		      instructions);
	lcp_put_ratio(results, "effective_capacity", "effective capacity", "",
		      stats->blocks_seen,
		      (double)stats->accesses * lcp_llc_nominal_lines(llc));
	lcp_put_count(results, "writebacks", "write-backs received", "",
		      stats->writebacks);
	lcp_put_count(results, "evictions", "evictions", "", stats->evictions);
	lcp_put_count(results, "dirty_evictions", "dirty evictions", "",
		      stats->dirty_evictions);
	lcp_put_count(results, "extra_lines", "lines fetched early", "",
		      stats->extra_lines);
	lcp_put_count(results, "extra_lines_used", "lines fetched early and used",
		      "", stats->extra_lines_used);
	if (llc->arrival) {
		lcp_put_count(results, "prefetches", "prefetches", "", stats->prefetches);
		lcp_put_count(results, "late_prefetches", "hits that waited for a prefetch",
			      "", stats->late_prefetches);
	}
	if (llc->codec.ops)
		report_compression(llc, results);
	if (llc->dir.policy->report)
		llc->dir.policy->report(&llc->dir, results);
	lcp_storage_report(&llc->dir, results);
	if (!llc->has_filled)
		lcp_put_note(results,
			     "The LLC never filled, so its effective capacity shows only how much of it the trace used.");
}
