// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Named designs. Each is the baseline with a few settings changed. The first
 * eight are those of the thesis's "Putting It All Together", in its order.
 */
#include "keys.h"

#define MAX_SETTINGS	20

struct setting {
	const char *key;
	const char *value;
};

static const struct setting baseline[MAX_SETTINGS] = {
	{ "llc.codec", "none" }, { "llc.compress", "on" },
	{ "llc.policy", "auto" }, { "llc.tags", "auto" },
	{ "onchip.codec", "auto" }, { "onchip.ec", "off" },
	{ "link.codec", "auto" }, { "link.ec", "off" },
	{ "memory.design", "none" }, { "memory.codec", "auto" },
};

/* The thesis compresses the bus only in the chapter on toggles. */
#define CACHE(codec, policy) \
	{ "llc.codec", codec }, { "llc.policy", policy }, { "link.codec", "none" }
#define MEMORY(design)	{ "memory.design", design }

static const struct preset {
	const char *name;
	const char *help;
	struct setting settings[MAX_SETTINGS];
} presets[] = {
	{ "baseline", "No compression, LRU", { { NULL, NULL } } },
	{ "fpc-cache", "FPC in the LLC", { CACHE("fpc", "lru") } },
	{ "bdi-cache", "BDI in the LLC", { CACHE("bdi", "lru") } },
	{ "fpc-memory", "RMC memory with FPC", { MEMORY("rmc-fpc") } },
	{ "lcp-bdi", "LCP memory with BDI", { MEMORY("lcp-bdi") } },
	{ "fpc-both", "FPC in the LLC, and RMC memory",
	  { CACHE("fpc", "lru"), MEMORY("rmc-fpc") } },
	{ "bdi-both", "BDI in the LLC, and LCP memory with BDI",
	  { CACHE("bdi", "lru"), MEMORY("lcp-bdi") } },
	{ "bdi-lcp", "BDI in the LLC, and LCP memory with BDI and FPC",
	  { CACHE("bdi", "lru"), MEMORY("lcp") } },

	{ "camp", "BDI in the LLC, managed by CAMP", { CACHE("bdi", "camp") } },
	{ "g-camp", "BDI in a V-Way LLC, managed by G-CAMP", { CACHE("bdi", "g-camp") } },
	{ "sip-uncompressed", "SIP on an uncompressed LLC, guided by BDI sizes",
	  { CACHE("bdi", "sip"), { "llc.compress", "off" } } },
	{ "full", "BDI, CAMP, LCP and a compressed bus with EC2",
	  { { "llc.codec", "bdi" }, { "llc.policy", "camp" }, MEMORY("lcp-bdi"),
	    { "link.ec", "ec2" } } },
	/* One of the thesis's 15 SMs, with its share of the bus, in cycles of 1.4 GHz */
	{ "gpu", "A GPU's core, caches, 128-byte lines, 32-byte flits and DBI, with BDI on both links",
	  { { "system.line_size", "128" }, { "core.width", "32" }, { "core.overlap", "1536" },
	    { "l1.size", "16K" }, { "l1.ways", "4" }, { "llc.size", "768K" }, { "llc.ways", "16" },
	    { "dram.banks", "16" }, { "dram.line_cycles", "16" }, { "dram.row_miss_cycles", "36" },
	    { "onchip.flit", "32" }, { "link.flit", "32" }, { "link.dbi", "on" },
	    { "onchip.codec", "bdi" }, { "link.codec", "bdi" } } },

	{ "srrip", "BDI in the LLC, managed by SRRIP, which CAMP builds on",
	  { CACHE("bdi", "srrip") } },
	{ "v-way", "BDI in a V-Way LLC, which G-CAMP builds on", { CACHE("bdi", "v-way") } },
	{ "bpc-cache", "Bit-Plane Compression in the LLC", { CACHE("bpc", "lru") } },
	{ "compresso", "A Compresso-like memory", { MEMORY("compresso") } },
};

const char *lcp_preset_name(unsigned int index)
{
	return index < ARRAY_SIZE(presets) ? presets[index].name : NULL;
}

const char *lcp_preset_help(unsigned int index)
{
	return index < ARRAY_SIZE(presets) ? presets[index].help : NULL;
}

static int apply(struct lcp_config *config, const struct setting *settings,
		 struct lcp_error *error)
{
	unsigned int i;
	int ret = 0;

	for (i = 0; !ret && i < MAX_SETTINGS && settings[i].key; i++)
		ret = lcp_config_set(config, settings[i].key, settings[i].value,
				     error);
	return ret;
}

void lcp_config_make_baseline(struct lcp_config *config)
{
	apply(config, baseline, NULL);
}

int lcp_config_apply_preset(struct lcp_config *config, const char *name,
			    struct lcp_error *error)
{
	int index = lcp_name_index(lcp_preset_name, name);

	if (index < 0)
		return lcp_refuse_name("preset", name, lcp_preset_name, error);
	lcp_config_make_baseline(config);
	return apply(config, presets[index].settings, error);
}
