// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Settings that depend on one another, or on the trace.
 */
#include <inttypes.h>

#include "error.h"
#include "format/bytes.h"
#include "format/md_set.h"
#include "keys.h"
#include "model/codec/codec.h"
#include "model/design/design.h"
#include "model/policy/policy.h"

/* Bounds the memory that the model itself takes, at about 3 GiB. */
#define MAX_TAG_BYTES	(1ULL << 31)
#define BOUNDED_STAGING	256

static void settle(u64 *field, u64 value)
{
	if (*field == LCP_AUTO)
		*field = value;
}

static int settle_name(u64 *field, const char *key, const char *name,
		       struct lcp_error *error)
{
	if (*field != LCP_AUTO)
		return 0;
	return lcp_value_parse(lcp_key_find(key), name, field, error);
}

/* The thesis's table, and its last step again for each further doubling */
static u64 llc_latency(u64 size)
{
	static const u8 cycles[] = { 15, 21, 27, 34, 41, 48 };
	unsigned int step = 0, last = ARRAY_SIZE(cycles) - 1;

	while ((512ULL << 10 << step) < size)
		step++;
	return step <= last ? cycles[step] : cycles[last] + 7 * (step - last);
}

static u64 llc_sets(const struct lcp_config *config)
{
	return config->llc.size / config->system.line_size / config->llc.ways;
}

/*
 * A capture has next to no line reuse for a policy to exploit, and evicting by
 * size would only scatter the write-backs of each of its pages.
 */
static const char *default_policy(const struct lcp_config *config,
				  const struct lcp_trace_info *trace)
{
	if (!lcp_llc_compresses(config) || trace->source == LCP_SOURCE_CAPTURE)
		return "lru";
	return llc_sets(config) >= LCP_SIZE_BINS ? "camp" : "mve";
}

static void resolve_caches(struct lcp_config *config, const struct lcp_trace_info *trace)
{
	u64 bdi = lcp_name_index(lcp_line_codec_name, "bdi");
	u64 codec = lcp_llc_compresses(config) ? config->llc.codec : 0;

	settle(&config->llc.latency, llc_latency(config->llc.size));
	settle(&config->llc.policy,
	       lcp_name_index(lcp_policy_name, default_policy(config, trace)));
	settle(&config->llc.tags, codec || lcp_policy_of(config)->global ? 2 : 1);
	settle(&config->llc.segment, lcp_policy_of(config)->global ? 8 : 1);
	settle(&config->llc.gmve_ageing,
	       lcp_is_tuned(config) ? LCP_GMVE_AGES_PASSED : LCP_GMVE_AGES_WEIGHED);
	settle(&config->onchip.codec, config->onchip.ec ? bdi : 0);
	settle(&config->link.codec, !codec && config->link.ec ? bdi : codec);
}

static int resolve_memory(struct lcp_config *config,
			  const struct lcp_trace_info *trace,
			  struct lcp_error *error)
{
	bool device = trace->source == LCP_SOURCE_CAPTURE && trace->format[0];
	const char *design = device ? trace->format : "lcp-bdi";

	settle(&config->memory.codec, 0);
	if (config->memory.codec)
		design = "lcp";
	else if (config->system.line_size != LCP_LINE_SIZE)
		design = "none";
	settle(&config->memory.md_cache_entries,
	       device ? trace->md_cache_entries : LCP_MD_DEFAULT_ENTRIES);
	if (config->memory.md_cache_entries > LCP_MD_MAX_ENTRIES)
		return lcp_fail(error, ERANGE,
				"the capture's MD cache has more than %d entries: set memory.md_cache_entries",
				LCP_MD_MAX_ENTRIES);
	return settle_name(&config->memory.design, "memory.design", design, error) ?:
	       settle_name(&config->memory.size_classes, "memory.size_classes",
			   device ? trace->size_classes : "pow2", error);
}

/*
 * The thesis lets a new page wait until there is enough to judge it by. Under mxt and
 * lz, waiting only spares the model some work.
 */
static void resolve_staging(struct lcp_config *config)
{
	const struct design_ops *design = lcp_design_of(config);
	bool is_bounded = lcp_is_tuned(config) || design == &lcp_design_mxt ||
			  design == &lcp_design_lz;

	settle(&config->memory.staging_pages, is_bounded ? BOUNDED_STAGING : LCP_MAX_STAGED);
}

static int check_divides_line(const struct lcp_config *config, const char *section,
			      const char *name, u64 size, struct lcp_error *error)
{
	if (config->system.line_size % size == 0)
		return 0;
	return lcp_fail(error, EINVAL,
			"%s.%s: %" PRIu64 " bytes do not divide a line of %" PRIu64,
			section, name, size, config->system.line_size);
}

static int check_geometry(const struct lcp_config *config, const char *cache,
			  u64 size, u64 ways, struct lcp_error *error)
{
	if (size % (ways * config->system.line_size) == 0)
		return 0;
	return lcp_fail(error, EINVAL,
			"%s.size: %" PRIu64 " bytes is not a whole number of sets of %" PRIu64
			" ways (%s.ways) of %" PRIu64 " bytes",
			cache, size, ways, cache, config->system.line_size);
}

static int check_llc(const struct lcp_config *config, struct lcp_error *error)
{
	const struct policy_ops *policy = lcp_policy_of(config);
	u32 regions = lcp_policy_regions(policy, config);
	u64 sets = llc_sets(config);

	if (!config->llc.size && config->prefetch.stride)
		return lcp_fail(error, EINVAL,
				"prefetch.stride: the prefetcher fills the LLC, and llc.size is 0");
	if (!config->llc.size)
		return 0;
	if (config->llc.size * config->llc.tags > MAX_TAG_BYTES)
		return lcp_fail(error, ERANGE,
				"llc.size times llc.tags is more than the 2G that can be modelled");
	if (sets < policy->min_sets)
		return lcp_fail(error, EINVAL,
				"llc.policy: %s needs at least %u sets, and llc.size and llc.ways give %" PRIu64,
				policy->name, policy->min_sets, sets);
	if (regions && sets % regions)
		return lcp_fail(error, EINVAL,
				"llc.policy: %s needs a multiple of %u sets, and llc.size and llc.ways give %" PRIu64,
				policy->name, regions, sets);
	return check_divides_line(config, "llc", "segment", config->llc.segment, error);
}

static int check_link(const struct lcp_config *config, const char *name,
		      const struct link_config *link, struct lcp_error *error)
{
	if (link->ec && !link->codec)
		return lcp_fail(error, EINVAL,
				"%s.ec: Energy Control needs a codec, and %s.codec is none",
				name, name);
	return check_divides_line(config, name, "flit", link->flit, error);
}

static int check_line_size(const struct lcp_config *config, bool has_data,
			   struct lcp_error *error)
{
	u64 size = config->system.line_size;

	if (size & (size - 1))
		return lcp_fail(error, EINVAL,
				"system.line_size: must be 64 or 128 or, for a trace without data, a smaller power of two");
	if (size < LCP_LINE_SIZE && has_data)
		return lcp_fail(error, EINVAL,
				"system.line_size: must be 64 or 128 for a trace with data, since no codec takes a shorter line");
	return 0;
}

static int check_system(const struct lcp_config *config, struct lcp_error *error)
{
	if (config->system.line_size != LCP_LINE_SIZE && config->memory.design)
		return lcp_fail(error, EINVAL,
				"memory.design: %s needs a system.line_size of 64",
				lcp_design_name(config->memory.design));
	if (config->memory.codec && (lcp_design_of(config) != &lcp_design_lcp ||
				     !lcp_format_is_thesis(lcp_design_format(config))))
		return lcp_fail(error, EINVAL,
				"memory.codec: only lcp, lcp-bdi and lcp-fpc have slots for a codec, and memory.design is %s",
				lcp_design_name(config->memory.design));
	if (config->core.width & (config->core.width - 1))
		return lcp_fail(error, EINVAL, "core.width: must be a power of two");
	if (config->memory.mxt_cache_size % LCP_PAGE_SIZE)
		return lcp_fail(error, EINVAL,
				"memory.mxt_cache_size: must be a multiple of 4K");
	if (config->memory.size && config->memory.size < LCP_PAGE_SIZE)
		return lcp_fail(error, EINVAL,
				"memory.size: %" PRIu64 " bytes is less than a page; give a unit, as in 256M",
				config->memory.size);
	if (config->l2.size && !config->l1.size)
		return lcp_fail(error, EINVAL,
				"l2.size: an L2 needs an L1, and l1.size is 0");
	if (config->dram.banks && config->dram.latency <
	    config->dram.row_miss_cycles + config->dram.line_cycles)
		return lcp_fail(error, EINVAL,
				"dram.latency: less than its parts, dram.row_miss_cycles and dram.line_cycles; lower those, or set dram.banks to 0");
	return 0;
}

/* Without data there is nothing to compress, but the policy still applies. */
static void drop_compression(struct lcp_config *config)
{
	u64 policy = config->llc.policy;

	lcp_config_make_baseline(config);
	config->llc.policy = policy;
}

/* The defaults suit lines of 64 bytes. */
static void fit_short_lines(struct lcp_config *config)
{
	u64 size = config->system.line_size;

	if (size >= LCP_LINE_SIZE)
		return;
	config->llc.segment = lcp_min(config->llc.segment, size);
	config->onchip.flit = lcp_min(config->onchip.flit, size);
	config->link.flit = lcp_min(config->link.flit, size);
}

/* L1's misses are a program's trace, from which the private caches have been taken. */
static void resolve_capture(struct lcp_config *config, struct lcp_trace_info *trace)
{
	if (trace->source != LCP_SOURCE_CAPTURE)
		config->system.capture = LCP_CAPTURE_REQUESTS;
	if (config->system.capture != LCP_CAPTURE_L1_MISSES)
		return;
	trace->source = LCP_SOURCE_PROGRAM;
	config->l1.size = 0;
	config->l2.size = 0;
}

int lcp_config_resolve(struct lcp_config *config, struct lcp_trace_info *trace,
		       struct lcp_error *error)
{
	int ret;

	resolve_capture(config, trace);
	if (!trace->has_data)
		drop_compression(config);
	resolve_caches(config, trace);
	fit_short_lines(config);
	ret = check_line_size(config, trace->has_data, error) ?:
	      resolve_memory(config, trace, error);
	if (ret)
		return ret;
	resolve_staging(config);
	return check_system(config, error) ?:
	       check_geometry(config, "l1", config->l1.size, config->l1.ways, error) ?:
	       check_geometry(config, "l2", config->l2.size, config->l2.ways, error) ?:
	       check_geometry(config, "llc", config->llc.size, config->llc.ways, error) ?:
	       check_llc(config, error) ?:
	       check_link(config, "onchip", &config->onchip, error) ?:
	       check_link(config, "link", &config->link, error);
}

int lcp_config_check(const struct lcp_config *config, struct lcp_error *error)
{
	struct lcp_trace_info program = {
		.source = LCP_SOURCE_PROGRAM,
		.has_data = config->system.line_size >= LCP_LINE_SIZE,
	};
	struct lcp_config copy = *config;

	return lcp_config_resolve(&copy, &program, error);
}
