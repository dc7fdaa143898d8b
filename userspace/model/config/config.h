/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The settings. Each field is named after its key, and keys.c describes it.
 * A choice is held as its index, and a decimal in thousandths.
 */
#ifndef LCP_MODEL_CONFIG_CONFIG_H
#define LCP_MODEL_CONFIG_CONFIG_H

#include "format/port.h"
#include "lcp.h"

/* Stands for a value that lcp_config_resolve() works out. */
#define LCP_AUTO		UINT64_MAX
/* The policy is the caller's own. So is a codec of LCP_CUSTOM - N: custom_codecs[N]. */
#define LCP_CUSTOM		(UINT64_MAX - 1)
/* The LLC's, the two links' and memory's */
#define LCP_CODEC_KEYS		4
#define LCP_DECIMAL_ONE		1000
#define LCP_MAX_STAGED		(1 << 20)
#define LCP_MIN_LINE_SIZE	4
#define LCP_MAX_LINE_SIZE	128

enum lcp_rules { LCP_RULES_THESIS, LCP_RULES_TUNED };
enum lcp_placement { LCP_PLACE_VIRTUAL, LCP_PLACE_FIRST_TOUCH };
enum lcp_capture_kind { LCP_CAPTURE_REQUESTS, LCP_CAPTURE_L1_MISSES };
enum lcp_toggle { LCP_TOGGLE_ZEROS, LCP_TOGGLE_HAMMING };
enum lcp_gmve_ageing { LCP_GMVE_AGES_PASSED, LCP_GMVE_AGES_WEIGHED };
enum lcp_fetch { LCP_FETCH_SINGLE, LCP_FETCH_MULTI, LCP_FETCH_HINTED };

struct private_cache_config {
	u64 size, ways, latency;
};

struct link_config {
	u64 codec, consolidate, ec, flit, dbi, utilization;
	u64 toggle;		/* of the DRAM bus alone */
};

struct lcp_config {
	struct {
		u64 line_size, address_bits, warmup, check, placement, capture, restart;
		u64 rules;
	} system;
	struct {
		u64 width, overlap;
	} core;
	struct private_cache_config l1, l2;
	struct {
		u64 size, ways, latency, codec, compress, policy, tags, segment;
		u64 sip_period, sip_sets, gmve_ageing;
	} llc;
	struct {
		u64 latency, bases, fvc_profile_lines;
	} codec;
	struct {
		u64 stride, degree, streams;
	} prefetch;
	struct link_config onchip, link;
	struct {
		u64 size, fault_cycles;
		u64 design, codec, size_classes, md_cache_entries, speculate, fetch, share;
		u64 staging_pages, overflow1_cycles, overflow2_cycles;
		u64 page_decode_cycles, mxt_cache_size, mxt_cache_cycles;
	} memory;
	struct {
		u64 latency, row_miss_cycles, line_cycles, banks, row_size, write_batch;
	} dram;
	struct {
		u64 l1_access, l2_access, llc_access, md_access;
		u64 dram_byte, dram_activate, link_toggle, onchip_toggle;
		u64 compress, decompress, ec, static_cycle;
	} energy;

	/* These have no keys. */
	struct lcp_policy custom_policy;
	void *custom_context;
	struct custom_codec {
		struct lcp_line_codec calls;
		void *context;
	} custom_codecs[LCP_CODEC_KEYS];
};

static inline bool lcp_is_custom(u64 value)
{
	return LCP_CUSTOM - value < LCP_CODEC_KEYS;
}

/* Whether our own rules replace the thesis's. docs/model.md has a table of them. */
static inline bool lcp_is_tuned(const struct lcp_config *config)
{
	return config->system.rules == LCP_RULES_TUNED;
}

static inline bool lcp_llc_compresses(const struct lcp_config *config)
{
	return config->llc.codec && config->llc.compress;
}

/*
 * Replaces every LCP_AUTO, and refuses settings that cannot go together. Makes
 * the source of @trace a program if system.capture says that it is one.
 */
int lcp_config_resolve(struct lcp_config *config, struct lcp_trace_info *trace,
		       struct lcp_error *error);

/*
 * Puts @path before an @error of lcp_config_check(), with the line of the first
 * setting there that it names. Returns the message.
 */
const char *lcp_config_blame(const char *path, struct lcp_error *error);

int lcp_config_apply_preset(struct lcp_config *config, const char *name,
			    struct lcp_error *error);

#endif /* LCP_MODEL_CONFIG_CONFIG_H */
