// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The LLC's results, and what it would cost in bits. Bits are counted as in the
 * thesis's tables, which leave out replacement state and BDI's base-select mask.
 */
#include "llc.h"
#include "model/policy/policy.h"
#include "model/results.h"

#define VALID_AND_DIRTY	2
#define ENCODING_BITS	4

static unsigned int bits_to_count(u64 values)
{
	return values > 1 ? 64 - __builtin_clzll(values - 1) : 0;
}

static unsigned int tag_bits(const struct llc *llc)
{
	const struct directory *dir = &llc->dir;
	const struct lcp_config *config = dir->config;
	u64 lines = 1ULL << (config->system.address_bits -
			     bits_to_count(config->system.line_size));
	unsigned int bits = bits_to_count(DIV_ROUND_UP(lines, dir->sets)) + VALID_AND_DIRTY;

	if (config->llc.codec)
		bits += ENCODING_BITS;
	if (llc->codec.ops && lcp_llc_compresses(config) && !lcp_is_tuned(config))
		bits += llc->codec.ops->prefix_bits * llc->line_size / 4;
	/* A pointer to the block's first segment or, if it is raw, to its line */
	if (lcp_llc_compresses(config))
		bits += bits_to_count(dir->pool_segments);
	else if (dir->regions || config->llc.tags > 1)
		bits += bits_to_count(dir->pool_segments /
				      lcp_directory_segments(dir, config->system.line_size));
	return bits;
}

/* In a V-Way cache, a line's worth of data points back to the tags of its blocks. */
static unsigned int data_bits(const struct directory *dir)
{
	const struct lcp_config *config = dir->config;
	unsigned int bits = 8 * config->system.line_size, pointer, length;

	if (!dir->regions)
		return bits;
	pointer = bits_to_count(dir->sets / dir->regions * dir->tags);
	if (!lcp_llc_compresses(config))
		return bits + pointer;
	length = bits_to_count(lcp_directory_segments(dir, config->system.line_size));
	return bits + config->llc.tags * (pointer + length);
}

static void report_storage(const struct llc *llc, struct lcp_results *results)
{
	const struct directory *dir = &llc->dir;
	u64 tags = (u64)dir->sets * dir->tags, lines = dir->sets * dir->config->llc.ways;
	u64 other = dir->policy->storage ? dir->policy->storage(dir, &tags) : 0;

	lcp_put_count(results, "tag_entries", "tag entries", "", tags);
	lcp_put_count(results, "tag_entry_bits", "bits in a tag entry", "", tag_bits(llc));
	lcp_put_count(results, "data_entry_bits", "bits in a data entry", "", data_bits(dir));
	lcp_put_count(results, "storage_bytes", "storage cost", "bytes",
		      DIV_ROUND_UP(tags * tag_bits(llc) + lines * data_bits(dir) + other, 8));
}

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
	lcp_put_count(results, "bypasses", "bypasses by reads of zero pages", "",
		      stats->bypasses);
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
	report_storage(llc, results);
	if (!llc->has_filled)
		lcp_put_note(results,
			     "The LLC never filled, so its effective capacity shows only how much of it the trace used.");
}
