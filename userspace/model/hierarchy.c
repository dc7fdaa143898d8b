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

/* Puts @line in L2 in place of a victim, with its data to come. */
static u32 l2_allocate(struct lcp_model *model, struct core *core, u64 line)
{
	struct plain_cache *l2 = &core->caches[1];
	u32 slot = lcp_plain_cache_victim(l2, line);

	if (l2->tags[slot].state & PLAIN_DIRTY) {
		core->stats[1].writebacks++;
		lcp_shared_write(model, core, l2->tags[slot].line, lcp_plain_cache_data(l2, slot),
				 false);
	}
	lcp_plain_cache_fill(l2, slot, line);
	return slot;
}

static void l1_write_back(struct lcp_model *model, struct core *core, u64 line, const u8 *data)
{
	struct plain_cache *l2 = &core->caches[1];
	u32 slot;

	core->stats[0].writebacks++;
	if (model->levels == 1) {
		lcp_shared_write(model, core, line, data, false);
		return;
	}
	slot = lcp_plain_cache_find(l2, line);
	if (slot == LCP_NO_SLOT)
		slot = l2_allocate(model, core, line);
	lcp_plain_cache_use(l2, slot, true);
	lcp_copy_line(lcp_plain_cache_data(l2, slot), data, model->line_size);
}

static void l2_read(struct lcp_model *model, struct core *core, u64 line, u8 *data)
{
	struct plain_cache *l2 = &core->caches[1];
	u32 slot = lcp_plain_cache_find(l2, line);

	core->stats[1].accesses++;
	core->stall += model->config.l2.latency;
	if (slot != LCP_NO_SLOT) {
		lcp_plain_cache_use(l2, slot, false);
		lcp_copy_line(data, lcp_plain_cache_data(l2, slot), model->line_size);
		return;
	}
	core->stats[1].misses++;
	lcp_shared_read(model, core, line, data);
	slot = l2_allocate(model, core, line);
	lcp_copy_line(lcp_plain_cache_data(l2, slot), data, model->line_size);
}

void lcp_l1_exchange(struct lcp_model *model, struct core *core, u32 slot, u64 line,
		     u64 dirty_victim)
{
	u8 *data = lcp_plain_cache_data(&core->caches[0], slot);
	u8 old[LCP_MAX_LINE_SIZE];

	if (dirty_victim != LCP_NO_LINE)
		lcp_copy_line(old, data, model->line_size);
	if (model->levels > 1)
		l2_read(model, core, line, data);
	else
		lcp_shared_read(model, core, line, data);
	if (dirty_victim != LCP_NO_LINE)
		l1_write_back(model, core, dirty_victim, old);
}

u32 lcp_l1_fill(struct lcp_model *model, struct core *core, u64 line, bool fetch)
{
	struct plain_cache *l1 = &core->caches[0];
	u32 slot = lcp_plain_cache_victim(l1, line);
	u64 dirty_victim = lcp_dirty_line(&l1->tags[slot]);

	lcp_plain_cache_fill(l1, slot, line);
	if (fetch)
		lcp_l1_exchange(model, core, slot, line, dirty_victim);
	else if (dirty_victim != LCP_NO_LINE)
		l1_write_back(model, core, dirty_victim, lcp_plain_cache_data(l1, slot));
	return slot;
}
