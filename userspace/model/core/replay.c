// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Feeding events to the cores.
 */
#include "error.h"
#include "model/model.h"
#include "trace/reader.h"

/* What is left of a trace's batch. A trace that has ended has none. */
struct feed {
	const struct lcp_event *events;
	size_t count;
	bool has_ended;		/* once */
};

struct replay {
	struct lcp_model *model;
	struct lcp_trace *const *traces;
	struct feed feeds[LCP_MAX_CORES];
	unsigned int nr_ended;
};

int lcp_model_status(const struct lcp_model *model, struct lcp_error *error)
{
	if (!model->failure.code)
		return 0;
	return lcp_fail(error, model->failure.code, "%s", model->failure.message);
}

int lcp_model_feed(struct lcp_model *model, unsigned int core,
		   const struct lcp_event *events, size_t count,
		   struct lcp_error *error)
{
	if (core >= model->nr_cores)
		return lcp_fail(error, EINVAL, "the model has no core %u", core);
	if (!model->failure.code)
		lcp_core_run(model, &model->cores[core], events, count, UINT64_MAX);
	return lcp_model_status(model, error);
}

static int read_batch(struct replay *replay, unsigned int core, struct lcp_error *error)
{
	struct feed *feed = &replay->feeds[core];
	int count = lcp_trace_read(replay->traces[core], &feed->events, error);

	if (count < 0)
		return count;
	feed->count = count;
	return 0;
}

/* A core that went idle would leave the others more of the LLC and the bus. */
static int refill(struct replay *replay, unsigned int id, struct lcp_error *error)
{
	struct lcp_model *model = replay->model;
	struct feed *feed = &replay->feeds[id];
	struct core *core = &model->cores[id];
	int ret = read_batch(replay, id, error);

	if (ret || feed->count)
		return ret;
	replay->nr_ended += !feed->has_ended;
	feed->has_ended = true;
	if (replay->nr_ended == model->nr_cores || !model->config.system.restart)
		return 0;
	if (!core->clock || !core->is_warm || core->restarts == LCP_MAX_RESTARTS ||
	    !lcp_trace_can_rewind(replay->traces[id])) {
		model->had_idle_core = true;
		return 0;
	}
	lcp_core_restart(model, core);
	return lcp_trace_rewind(replay->traces[id], error) ?: read_batch(replay, id, error);
}

/*
 * Returns the core whose next event is the earliest, the first among equals, or
 * -1 if all have ended. It may run up to cycle @until before another is due.
 */
static int next_core(const struct replay *replay, u64 *until)
{
	const struct lcp_model *model = replay->model;
	u64 earliest = UINT64_MAX;
	unsigned int i;
	int next = -1;

	*until = UINT64_MAX;
	for (i = 0; i < model->nr_cores; i++) {
		const struct core *core = &model->cores[i];
		u64 time;

		if (!replay->feeds[i].count)
			continue;
		time = lcp_core_time_at(core, lcp_event_clock(model, core, replay->feeds[i].events));
		if (next < 0 || time < earliest) {
			*until = next < 0 ? UINT64_MAX : earliest - 1;
			earliest = time;
			next = i;
		} else if (time < *until) {
			*until = time;
		}
	}
	return next;
}

int lcp_model_replay(struct lcp_model *model, struct lcp_trace *const traces[],
		     int (*progress)(void *context), void *context,
		     struct lcp_error *error)
{
	struct replay replay = { .model = model, .traces = traces };
	int ret = lcp_model_status(model, error), core;
	u64 until;

	for (core = 0; !ret && core < (int)model->nr_cores; core++)
		ret = refill(&replay, core, error);
	while (!ret && replay.nr_ended < model->nr_cores &&
	       (core = next_core(&replay, &until)) >= 0) {
		struct feed *feed = &replay.feeds[core];
		size_t done = lcp_core_run(model, &model->cores[core], feed->events,
					   feed->count, until);

		feed->events += done;
		feed->count -= done;
		ret = lcp_model_status(model, error);
		if (ret || feed->count)
			continue;
		ret = progress ? progress(context) : 0;
		if (ret < 0)
			return lcp_fail(error, -ret, "the replay was stopped");
		ret = refill(&replay, core, error);
	}
	return ret;
}
