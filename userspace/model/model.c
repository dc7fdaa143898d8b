// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "error.h"
#include "model.h"

static int combine_traces(struct lcp_model *model,
			  const struct lcp_trace_info *const traces[],
			  unsigned int cores, struct lcp_error *error)
{
	struct lcp_trace_info *all = &model->trace;
	unsigned int i;

	if (!cores || cores > LCP_MAX_CORES)
		return lcp_fail(error, EINVAL,
				"%u traces: the model has 1 to %d cores, with a trace each",
				cores, LCP_MAX_CORES);
	*all = *traces[0];
	all->format[sizeof(all->format) - 1] = '\0';
	all->size_classes[sizeof(all->size_classes) - 1] = '\0';
	for (i = 1; i < cores; i++) {
		if (traces[i]->source != all->source)
			return lcp_fail(error, EINVAL,
					"a device's capture and a program's trace cannot share a model");
		all->has_data &= traces[i]->has_data;
		all->has_instructions &= traces[i]->has_instructions;
	}
	model->nr_cores = cores;
	return 0;
}

static int init_core(struct lcp_model *model, unsigned int id)
{
	const struct private_cache_config *levels[LCP_PRIVATE_LEVELS] = {
		&model->config.l1, &model->config.l2,
	};
	struct core *core = &model->cores[id];
	unsigned int i;
	int ret = 0;

	core->id = id;
	core->width_shift = __builtin_ctzll(model->config.core.width);
	if (model->config.core.overlap) {
		core->read_ends = calloc(model->config.core.overlap, sizeof(*core->read_ends));
		if (!core->read_ends)
			return -ENOMEM;
	}
	core->is_warm = !model->config.system.warmup;
	model->nr_warm += core->is_warm;
	for (i = 0; !ret && i < LCP_PRIVATE_LEVELS && levels[i]->size; i++)
		ret = lcp_plain_cache_init(&core->caches[i],
					   levels[i]->size / model->line_size,
					   levels[i]->ways, model->line_size);
	model->levels = i;
	return ret;
}

static int build(struct lcp_model *model, struct lcp_error *error)
{
	const struct lcp_config *config = &model->config;
	unsigned int i;
	int ret;

	/* A line's number must have room for its core's, and never be LCP_NO_LINE. */
	if (model->nr_cores >= config->system.line_size)
		return lcp_fail(error, EINVAL,
				"system.line_size: %u cores need lines of more than %u bytes",
				model->nr_cores, model->nr_cores);
	model->below_l1 = config->system.capture == LCP_CAPTURE_L1_MISSES;
	model->has_onchip_link = config->llc.size && (config->l1.size || model->below_l1);
	model->line_size = config->system.line_size;
	model->line_shift = __builtin_ctz(model->line_size);
	model->checker.failure = &model->failure;
	lcp_timeline_init(&model->timeline);
	lcp_link_init(&model->onchip, LINK_ON_CHIP, config, &model->failure);
	ret = lcp_memory_init(&model->memory, config, &model->trace, &model->failure);
	if (!ret && config->llc.size)
		ret = lcp_llc_init(&model->llc, &model->memory);
	for (i = 0; !ret && i < model->nr_cores; i++)
		ret = init_core(model, i);
	return ret ? lcp_fail(error, ENOMEM, "out of memory for caches of this size") : 0;
}

struct lcp_model *lcp_model_new(const struct lcp_config *config,
				const struct lcp_trace_info *const traces[],
				unsigned int cores, struct lcp_error *error)
{
	struct lcp_model *model = calloc(1, sizeof(*model));

	if (!model) {
		lcp_set_error(error, ENOMEM, "out of memory");
		return NULL;
	}
	model->config = *config;
	if (combine_traces(model, traces, cores, error) ||
	    lcp_config_resolve(&model->config, &model->trace, error) ||
	    build(model, error)) {
		lcp_model_free(model);
		return NULL;
	}
	return model;
}

void lcp_model_free(struct lcp_model *model)
{
	unsigned int core, level;

	if (!model)
		return;
	for (core = 0; core < LCP_MAX_CORES; core++) {
		for (level = 0; level < LCP_PRIVATE_LEVELS; level++)
			lcp_plain_cache_exit(&model->cores[core].caches[level]);
		free(model->cores[core].read_ends);
	}
	lcp_llc_exit(&model->llc);
	lcp_memory_exit(&model->memory);
	lcp_page_table_exit(&model->placed);
	lcp_checker_exit(&model->checker);
	free(model);
}

const struct lcp_config *lcp_model_config(const struct lcp_model *model)
{
	return &model->config;
}

static void start_counting(struct lcp_model *model, const struct core *last)
{
	struct core *core;

	for (core = model->cores; core < model->cores + model->nr_cores; core++) {
		memset(core->stats, 0, sizeof(core->stats));
		core->counted = core == last ? core->warm :
					       (struct mark){ core->clock, lcp_core_time(core) };
	}
	lcp_timeline_start_counting(&model->timeline, last->warm.clock);
	model->onchip.stats = (struct link_stats){ 0 };
	model->llc.stats = (struct llc_stats){ 0 };
	lcp_memory_start_counting(&model->memory);
}

static void take_sample(struct lcp_model *model, u64 clock)
{
	struct holding held = lcp_memory_holding(&model->memory);
	struct sample sample = { clock, 0, held.pages, held.bytes };

	if (model->config.llc.size)
		sample.llc = (double)model->llc.dir.nr_blocks /
			     lcp_llc_nominal_lines(&model->llc);
	lcp_timeline_add(&model->timeline, sample);
}

void lcp_model_pass_milestone(struct lcp_model *model, struct core *core)
{
	u64 warmup = model->config.system.warmup;

	if (!core->is_warm && core->clock > warmup) {
		core->is_warm = true;
		core->warm = (struct mark){ warmup, lcp_core_time_at(core, warmup) };
		if (++model->nr_warm == model->nr_cores)
			start_counting(model, core);
	}
	if (core->clock >= model->timeline.next)
		take_sample(model, core->clock);
	core->next_milestone = model->timeline.next;
	if (!core->is_warm && warmup < core->next_milestone)
		core->next_milestone = warmup + 1;
}
