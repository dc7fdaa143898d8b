// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "error.h"
#include "model.h"

void lcp_model_tap(struct lcp_model *model, enum lcp_tap_level level, lcp_tap_fn *fn,
		   void *context)
{
	model->tap = (struct tap){ fn, context, level, model };
	model->memory.tap = level == LCP_TAP_BELOW_LLC ? &model->tap : NULL;
}

u64 lcp_model_clock(const struct lcp_model *model, unsigned int core)
{
	return model->cores[core].clock;
}

static void show(const struct tap *tap, enum lcp_event_type type, u64 unit, unsigned int shift,
		 const u8 *data, u64 now)
{
	struct lcp_model *model = tap->model;
	const struct lcp_tapped request = {
		.type = type,
		.address = unit << shift,
		.size = 1U << shift,
		.data = data,
		.core = model->running->id,
		.owner = lcp_core_of(unit, shift),
		.clock = model->running->clock,
		.cycle = now,
		.counted = model->nr_warm == model->nr_cores,
	};
	int ret = model->failure.code ? 0 : tap->fn(tap->context, &request);

	if (ret < 0)
		lcp_set_error(&model->failure, -ret, "the replay was stopped");
}

void lcp_tap_line(const struct tap *tap, enum lcp_event_type type, u64 line, const u8 *data,
		  u64 now)
{
	show(tap, type, line, tap->model->line_shift, data, now);
}

void lcp_tap_page(const struct tap *tap, enum lcp_event_type type, u64 page, const u8 *data)
{
	show(tap, type, page, LCP_PAGE_SHIFT, data, lcp_core_time(tap->model->running));
}
