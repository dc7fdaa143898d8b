// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Moves lines between the levels. A core waits for what it reads, and not for
 * what is written back. A miss fetches its line before its victim is written.
 */
#include "model.h"

static bool tapped_below_l1(const struct lcp_model *model)
{
	return model->tap.fn && model->tap.level == LCP_TAP_BELOW_L1;
}

void lcp_shared_read(struct lcp_model *model, struct core *core, u64 line, u8 *data)
{
	u64 now = lcp_core_time(core), done;
	line_mask extra = 0;

	if (!model->config.llc.size) {
		done = lcp_memory_read(&model->memory, line, data, &extra, now);
	} else {
		done = lcp_llc_read(&model->llc, line, data, now);
		if (model->has_onchip_link)
			done += lcp_link_latency(&model->onchip,
						 lcp_link_send(&model->onchip, LINK_READ, data));
	}
	if (tapped_below_l1(model))
		lcp_tap_line(&model->tap, LCP_EVENT_LOAD, line, data, now);
	lcp_core_wait(model, core, done);
}

void lcp_shared_write(struct lcp_model *model, struct core *core, u64 line,
		      const u8 *data, bool demand)
{
	u64 now = lcp_core_time(core);

	if (tapped_below_l1(model))
		lcp_tap_line(&model->tap, LCP_EVENT_STORE, line, data, now);
	if (!model->config.llc.size) {
		lcp_memory_write(&model->memory, line, data, now);
	} else {
		if (model->has_onchip_link)
			lcp_link_send(&model->onchip, LINK_WRITE, data);
		lcp_llc_write(&model->llc, line, data, demand, now);
	}
	lcp_core_wait(model, core, now);
}

/* Gives @line the @tag that its search found, and returns the place of its data. */
static u8 *l2_use(struct lcp_model *model, struct core *core, struct plain_tag *tag, u64 line,
		  bool writes)
{
	u8 *data = lcp_plain_cache_data(&core->caches[1], tag->state);

	if (tag->line != line && tag->state & PLAIN_DIRTY) {
		core->stats[1].writebacks++;
		lcp_shared_write(model, core, tag->line, data, false);
	}
	lcp_plain_cache_use(&core->caches[1], tag, line, writes);
	return data;
}

void lcp_l1_write_back(struct lcp_model *model, struct core *core, u64 line, const u8 *data)
{
	struct plain_tag *tag;

	core->stats[0].writebacks++;
	if (model->levels == 1) {
		lcp_shared_write(model, core, line, data, false);
		return;
	}
	tag = lcp_plain_cache_search(&core->caches[1], line);
	lcp_copy_line(l2_use(model, core, tag, line, true), data, model->line_size);
}

static noinline void l2_read(struct lcp_model *model, struct core *core, u64 line, u8 *data)
{
	struct plain_tag *tag = lcp_plain_cache_search(&core->caches[1], line);

	core->stats[1].accesses++;
	core->stall += model->config.l2.latency;
	if (tag->line == line) {
		lcp_copy_line(data, l2_use(model, core, tag, line, false), model->line_size);
		return;
	}
	core->stats[1].misses++;
	lcp_shared_read(model, core, line, data);
	lcp_copy_line(l2_use(model, core, tag, line, false), data, model->line_size);
}

void lcp_l1_exchange(struct lcp_model *model, struct core *core, u8 *data, u64 line,
		     u64 dirty_victim)
{
	u8 old[LCP_MAX_LINE_SIZE];

	if (dirty_victim != LCP_NO_LINE)
		lcp_copy_line(old, data, model->line_size);
	if (model->levels > 1)
		l2_read(model, core, line, data);
	else
		lcp_shared_read(model, core, line, data);
	if (dirty_victim != LCP_NO_LINE)
		lcp_l1_write_back(model, core, dirty_victim, old);
}
