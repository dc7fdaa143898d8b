// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Energy: counts of events, times the costs in the settings.
 */
#include "model/design/design.h"
#include "model/model.h"
#include "model/results.h"

/* Costs are held in thousandths of a picojoule. */
#define NANOJOULE	(1000.0 * LCP_DECIMAL_ONE)

struct bill {
	struct lcp_results *results;
	double total;
};

static double times(u64 count, u64 cost)
{
	return (double)count * cost;
}

static void charge(struct bill *bill, const char *name, const char *label, double energy)
{
	lcp_put_ratio(bill->results, name, label, "nJ", energy, NANOJOULE);
	bill->total += energy;
}

/* Look-ups, fills, victims read out, and write-backs from the level above */
static u64 private_uses(const struct lcp_model *model, unsigned int level)
{
	const struct core *core;
	u64 uses = 0;

	for (core = model->cores; core < model->cores + model->nr_cores; core++) {
		const struct level_stats *stats = &core->stats[level];

		uses += stats->accesses + stats->misses + stats->writebacks;
		uses += level ? stats[-1].writebacks : 0;
	}
	return uses;
}

static u64 llc_uses(const struct llc_stats *stats)
{
	return stats->accesses + stats->misses + stats->extra_lines +
	       stats->dirty_evictions + stats->writebacks;
}

static double dram_energy(const struct lcp_config *config, const struct dram *dram)
{
	u64 activations = dram->banks ? lcp_dram_row_misses(dram) :
					dram->stats.reads + dram->stats.writes;

	return times(dram->link.stats.bytes, config->energy.dram_byte) +
	       times(activations, config->energy.dram_activate);
}

static double codec_energy(const struct lcp_config *config, u64 compressions,
			   u64 decompressions)
{
	return times(compressions, config->energy.compress) +
	       times(decompressions, config->energy.decompress);
}

static double link_logic(const struct lcp_config *config, const struct link *link)
{
	const struct link_stats *stats = &link->stats;

	return codec_energy(config, stats->offered, stats->compressed) +
	       times(link->config->ec ? stats->offered : 0, config->energy.ec);
}

/* All that compression adds */
static double logic_energy(const struct lcp_model *model)
{
	const struct lcp_config *config = &model->config;
	const struct memory_stats *memory = &model->memory.stats;
	const struct llc_stats *llc = &model->llc.stats;
	u64 parts = model->line_size / LCP_LINE_SIZE;
	u64 lookups = memory->md_hits + memory->md_misses;
	double by_line = link_logic(config, &model->onchip) +
			 link_logic(config, &model->memory.dram.link);

	if (config->llc.codec)
		by_line += codec_energy(config, llc->compressions, llc->decompressions);
	if (model->memory.design->locates_early)
		lookups += llc->accesses - llc->misses;
	return by_line * parts + times(lookups, config->energy.md_access) +
	       codec_energy(config, memory->compressions, memory->decompressions);
}

void lcp_energy_report(const struct lcp_model *model, u64 cycles,
		       struct lcp_results *results)
{
	const struct lcp_config *config = &model->config;
	const struct dram *dram = &model->memory.dram;
	double toggle_energy = times(dram->link.stats.toggles, config->energy.link_toggle);
	struct bill bill = { results, 0 };

	lcp_put_section(results, "energy", "Energy");
	if (model->levels)
		charge(&bill, "l1", "in L1", times(private_uses(model, 0), config->energy.l1_access));
	if (model->levels > 1)
		charge(&bill, "l2", "in L2", times(private_uses(model, 1), config->energy.l2_access));
	if (config->llc.size)
		charge(&bill, "llc", "in the LLC",
		       times(llc_uses(&model->llc.stats), config->energy.llc_access));
	charge(&bill, "dram", "in DRAM", dram_energy(config, dram));
	if (model->trace.has_data) {
		charge(&bill, "onchip", "of on-chip toggles",
		       times(model->onchip.stats.toggles, config->energy.onchip_toggle));
		charge(&bill, "link", "of DRAM bus toggles", toggle_energy);
		charge(&bill, "compression", "of compression logic", logic_energy(model));
	}
	if (model->trace.has_instructions)
		charge(&bill, "static", "of leakage and refresh",
		       times(cycles, config->energy.static_cycle));
	else
		lcp_put_note(results, "Static energy is left out: the trace gives no running time.");
	lcp_put_ratio(results, "total", "in all", "nJ", bill.total, NANOJOULE);
	if (!model->trace.has_data)
		return;
	/* Apart, so that the parts of "energy" still add up to its total */
	lcp_put_section(results, "dram", "DRAM");
	lcp_put_ratio(results, "energy", "energy, with its bus", "nJ",
		      dram_energy(config, dram) + toggle_energy, NANOJOULE);
}
