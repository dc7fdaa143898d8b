// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Gathers the results. What a trace cannot support is left out, with a note.
 */
#include <inttypes.h>
#include <stdio.h>

#include "error.h"
#include "model/design/design.h"
#include "model/model.h"
#include "model/policy/policy.h"
#include "model/results.h"

/* Since counting began; both 0 if the trace has no instructions */
struct span {
	u64 instructions, cycles;
};

static struct span span_between(struct mark from, struct mark to)
{
	return (struct span){ to.clock - from.clock, to.cycle - from.cycle };
}

static void put_span(struct lcp_results *results, struct span span)
{
	lcp_put_count(results, "instructions", "instructions", "", span.instructions);
	lcp_put_count(results, "cycles", "cycles", "", span.cycles);
	lcp_put_ratio(results, "ipc", "IPC", "", span.instructions, span.cycles);
}

static struct span report_cores(const struct lcp_model *model,
				struct lcp_results *results)
{
	struct span all = { 0 };
	unsigned int i;

	if (!model->trace.has_instructions)
		return all;
	for (i = 0; i < model->nr_cores; i++) {
		const struct core *core = &model->cores[i];
		struct span span = span_between(core->counted, lcp_core_finish(core));

		all.instructions += span.instructions;
		all.cycles = lcp_later(all.cycles, span.cycles);
	}
	lcp_put_section(results, "system", "System");
	put_span(results, all);

	for (i = 0; i < model->nr_cores; i++) {
		const struct core *core = &model->cores[i];
		char section[16], title[16];

		snprintf(section, sizeof(section), "core%u", i);
		snprintf(title, sizeof(title), "Core %u", i);
		lcp_put_section(results, section, title);
		put_span(results, span_between(core->warm,
					       core->restarts ? core->first_end : lcp_core_finish(core)));
		if (model->nr_cores > 1)
			lcp_put_count(results, "restarts", "restarts", "", core->restarts);
	}
	return all;
}

static void report_level(const struct lcp_model *model, unsigned int level,
			 u64 instructions, struct lcp_results *results)
{
	struct level_stats sum = { 0 };
	unsigned int i;

	for (i = 0; i < model->nr_cores; i++) {
		const struct level_stats *stats = &model->cores[i].stats[level];

		sum.accesses += stats->accesses;
		sum.misses += stats->misses;
		sum.writebacks += stats->writebacks;
	}
	lcp_put_section(results, level ? "l2" : "l1", level ? "L2" : "L1");
	lcp_put_count(results, "accesses", "accesses", "", sum.accesses);
	lcp_put_count(results, "misses", "misses", "", sum.misses);
	if (!model->levels)
		return;
	lcp_put_ratio(results, "miss_rate", "miss rate", "", sum.misses, sum.accesses);
	lcp_put_ratio(results, "mpki", "MPKI", "", 1000.0 * sum.misses, instructions);
	lcp_put_count(results, "dirty_evictions", "dirty evictions", "",
		      sum.writebacks);
}

static void explain_overflows(const struct memory *memory, struct lcp_results *results)
{
	u64 moved = memory->dram.stats.move_bytes, all = memory->dram.link.stats.bytes;

	if (memory->stats.late_overflows <= lcp_memory_overflows(memory) / 2 || moved < all / 4)
		return;
	lcp_put_note(results,
		     "Moving pages made %" PRIu64 "%% of the DRAM traffic. New pages were compressed before all their lines had left the caches, and late lines overflow a page. %s",
		     100 * moved / all,
		     lcp_policy_of(memory->config) == &lcp_policy_lru ?
		     "Compare a larger memory.staging_pages." :
		     "Other policies keep some lines far longer than LRU does: compare llc.policy=lru.");
}

static void report_memory(struct lcp_model *model, struct lcp_results *results)
{
	const struct memory *memory = &model->memory;
	const struct memory_stats *stats = &memory->stats;

	lcp_put_section(results, "memory", "Memory");
	lcp_capacity_report(model, results);
	lcp_put_count(results, "reads", "lines read", "", stats->reads);
	lcp_put_count(results, "writes", "lines written", "", stats->writes);
	if (model->trace.has_data)
		lcp_put_count(results, "unwritten_reads", "lines read from pages never written",
			      "", stats->unwritten_reads);
	if (memory->paging.limit) {
		lcp_put_count(results, "page_faults", "page faults", "",
			      memory->paging.stats.faults);
		lcp_put_count(results, "page_outs", "pages sent to disk", "",
			      memory->paging.stats.page_outs);
	}
	if (memory->design == &lcp_design_none)
		return;
	lcp_put_count(results, "reads_avoided", "reads that needed no data", "",
		      stats->reads_avoided);
	lcp_put_count(results, "compressions", "lines compressed", "",
		      stats->compressions);
	lcp_put_count(results, "decompressions", "lines decompressed", "",
		      stats->decompressions);
	if (memory->design->report)
		memory->design->report(memory, results);
	explain_overflows(memory, results);
}

static void report_limits(const struct lcp_model *model, struct lcp_results *results)
{
	if (!model->trace.has_data)
		lcp_put_note(results,
			     "Compression was not modelled, and toggles were not counted: the trace carries no data.");
	if (model->memory.is_device && (model->levels || model->config.llc.size))
		lcp_put_note(results,
			     "A capture holds a device's requests, and each page became 64 line accesses. There is little line reuse in that, so the caches' figures say little. With l1.size=0 and llc.size=0, memory sees the requests as the device did.");
	if (!model->trace.has_instructions && model->config.link.ec &&
	    model->config.link.utilization == LCP_AUTO)
		lcp_put_note(results,
			     "Energy Control saw the DRAM bus as busy as if the accesses had come back to back. Set link.utilization to choose a figure.");
	if (!model->trace.has_instructions)
		lcp_put_note(results,
			     "IPC, MPKI and BPKI are left out: the trace has no instruction counts.");
	if (model->nr_warm < model->nr_cores)
		lcp_put_note(results,
			     "A trace ended within system.warmup, so the counts include the warm-up.");
	if (model->had_idle_core)
		lcp_put_note(results,
			     "A core was idle towards the end, which flatters the others. A trace is not restarted if it is empty or a pipe, ended within system.warmup, or has been restarted %d times.",
			     LCP_MAX_RESTARTS);
	if (model->lost_events)
		lcp_put_note(results,
			     "%" PRIu64 " events were lost from the trace, so the counts are not exact.",
			     model->lost_events);
}

static void report(struct lcp_model *model, struct lcp_results *results)
{
	bool has_data = model->trace.has_data;
	struct span span;

	report_limits(model, results);
	span = report_cores(model, results);
	report_level(model, 0, span.instructions, results);
	if (model->levels > 1)
		report_level(model, 1, span.instructions, results);
	lcp_llc_report(&model->llc, span.instructions, results);
	report_memory(model, results);
	lcp_put_section(results, "link", "DRAM bus");
	lcp_link_report(&model->memory.dram.link, has_data, span.instructions, results);
	if (model->has_onchip_link) {
		lcp_put_section(results, "onchip", "On-chip");
		lcp_link_report(&model->onchip, has_data, span.instructions, results);
	}
	lcp_dram_report(&model->memory.dram, span.cycles, results);
	lcp_energy_report(model, span.cycles, results);
	if (has_data)
		lcp_timeline_report(&model->timeline, model->trace.has_instructions ?
				    "instructions" : "accesses", results);
	if (has_data && model->config.system.check) {
		lcp_put_section(results, "check", "Checked");
		lcp_put_count(results, "loads", "loads", "", model->checker.loads);
	}
}

struct lcp_results *lcp_model_results(const struct lcp_model *model,
				      struct lcp_error *error)
{
	struct lcp_results *results = lcp_results_new();

	/* Measuring uses the model's scratch space, but changes no outcome. */
	if (results && !model->failure.code)
		report((struct lcp_model *)model, results);
	if (!lcp_model_status(model, error) && !lcp_results_status(results, error))
		return results;
	lcp_results_free(results);
	return NULL;
}

int lcp_results_add_speedup(struct lcp_results *shared,
			    const struct lcp_results *const alone[],
			    struct lcp_error *error)
{
	unsigned int core;
	double sum = 0;

	for (core = 0; core < LCP_MAX_CORES; core++) {
		const struct lcp_metric *together, *apart;
		char key[32];

		snprintf(key, sizeof(key), "core%u.cycles", core);
		if (core && !lcp_results_find(shared, key))
			break;
		snprintf(key, sizeof(key), "core%u.ipc", core);
		together = lcp_results_find(shared, key);
		apart = lcp_results_find(alone[core], "core0.ipc");
		if (!together || !apart || !(apart->real > 0)) {
			lcp_put_note(shared,
				     "Weighted speedup is left out: it needs the IPC of every trace.");
			return lcp_results_status(shared, error);
		}
		sum += together->real / apart->real;
	}
	lcp_put_section(shared, "system", "System");
	lcp_put_ratio(shared, "weighted_speedup", "weighted speedup", "", sum, 1);
	return lcp_results_status(shared, error);
}
