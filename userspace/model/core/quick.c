// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The quick way through a run of loads and stores that each lie within one line.
 * It gives the results that events.c would.
 *
 * Which accesses miss in L1 depends on nothing below it. A first pass therefore goes
 * through L1's tags alone, and lists the misses and the stores. The second moves the
 * data. Knowing the misses ahead, it has the host fetch what they will need.
 */
#include "model/model.h"

#define MAX_RUN		512
/* Misses between the steps of looking ahead */
#define STEP		3

struct l1_use {
	u32 event, state;	/* its tag's, for the place of the data */
};

struct l1_miss {
	struct l1_use use;
	u64 victim;		/* dirty if @use says so */
};

struct run {
	unsigned int nr_events, nr_misses;
	struct l1_miss misses[MAX_RUN];
	struct l1_use stores[MAX_RUN + 1];	/* the last is of no event */
};

_Static_assert(LCP_EVENT_LOAD == 0 && LCP_EVENT_STORE == 1, "types count the stores");

/* As use_tag(), without the branches that a host would mispredict */
static __always_inline struct plain_tag use_one_of_two(struct plain_tag *set, u64 line, bool writes)
{
	struct plain_tag first = set[0], second = set[1];
	u64 swaps = -(u64)(first.line != line);
	u64 lines = (first.line ^ second.line) & swaps, states = (first.state ^ second.state) & swaps;
	struct plain_tag found = { first.line ^ lines, first.state ^ states };

	set[0] = (struct plain_tag){ line, lcp_state_after_use(found, line, writes) };
	set[1] = (struct plain_tag){ second.line ^ lines, second.state ^ states };
	return found;
}

/* Returns the tag as it was found. */
static __always_inline struct plain_tag use_tag(const struct plain_cache *l1, u64 line, bool writes)
{
	struct plain_tag *tag = lcp_plain_cache_search(l1, line), found = *tag;

	lcp_plain_cache_use(l1, tag, line, writes);
	return found;
}

/* It works on copies, which the compiler need not reload after each store. */
static __always_inline void pass_tags(const struct lcp_model *model, struct core *core,
				      const struct lcp_event *events, unsigned int count,
				      u64 until, struct run *run, bool usual)
{
	const unsigned int shift = usual ? __builtin_ctz(LCP_LINE_SIZE) : model->line_shift;
	const u64 space = usual ? 0 : lcp_unit_of(core->id, 0, shift), line_size = 1U << shift;
	const u64 wait = model->config.l1.latency - 1;
	const u64 base = usual ? 0 : core->pass_start, milestone = core->next_milestone;
	const bool timed = usual || model->trace.has_instructions;
	const struct plain_cache l1 = core->caches[0];
	struct l1_miss *miss = run->misses;
	struct l1_use *store = run->stores;
	u64 clock = core->clock;
	u32 i;

	for (i = 0; i < count; i++) {
		const struct lcp_event *event = &events[i];
		u64 line = space | event->address >> shift, type = event->type;
		u64 start = timed ? base + event->clock : clock;
		struct plain_tag found;

		if (type > LCP_EVENT_STORE || start < clock || start + !timed >= milestone ||
		    event->address % line_size + event->size > line_size)
			break;
		/* Only the second pass knows how long a miss takes. */
		if (!usual && until != UINT64_MAX &&
		    (miss > run->misses || lcp_core_time_at(core, start) + i * wait > until))
			break;
		clock = start + !timed;

		found = usual ? use_one_of_two(l1.tags + 2 * (line & (l1.sets - 1)), line, type) :
				use_tag(&l1, line, type);
		*miss = (struct l1_miss){ { i, found.state }, found.line };
		miss += found.line != line;
		*store = (struct l1_use){ i, found.state };
		store += type;
	}
	store->event = UINT32_MAX;
	run->nr_events = i;
	run->nr_misses = miss - run->misses;
}

static noinline void list_misses(const struct lcp_model *model, struct core *core,
				 const struct lcp_event *events, unsigned int count, u64 until,
				 struct run *run)
{
	const struct plain_cache *l1 = &core->caches[0];

	/* The default machine gets code of its own. */
	if (l1->ways == 2 && !(l1->sets & (l1->sets - 1)) && model->line_size == LCP_LINE_SIZE &&
	    model->trace.has_instructions && model->nr_cores == 1 && until == UINT64_MAX)
		pass_tags(model, core, events, count, until, run, true);
	else
		pass_tags(model, core, events, count, until, run, false);
}

/* Does the stores before event @end, and returns the next. */
static inline const struct l1_use *do_stores(const struct plain_cache *l1,
					     const struct lcp_event *events,
					     const struct l1_use *store, u32 end)
{
	const struct plain_cache copy = *l1;

	for (; store->event < end; store++) {
		const struct lcp_event *event = &events[store->event];

		if (event->data)
			lcp_store_bytes(lcp_plain_cache_data(&copy, store->state) +
					(event->address & (copy.data_size - 1)),
					event->data, event->size);
	}
	return store;
}

/* Takes the core through the accesses from @first to just before @end, as if all hit. */
static inline void advance(const struct lcp_model *model, struct core *core,
			   const struct lcp_event *events, u32 first, u32 end)
{
	core->clock = model->trace.has_instructions ? core->pass_start + events[end - 1].clock :
						      core->clock + end - first;
	core->stall += (end - first) * (model->config.l1.latency - 1);
}

static inline u64 dirty_victim(const struct l1_miss *miss)
{
	return lcp_dirty_line(&(struct plain_tag){ miss->victim, miss->use.state });
}

static void move_data(struct lcp_model *model, struct core *core, const struct lcp_event *events,
		      const struct run *run)
{
	const int count = run->nr_misses;
	const int lead = model->config.llc.size && count > 1 ? 2 * STEP : 0;
	const struct l1_use *store = run->stores;
	u32 done = 0, absent = 0;
	u64 lines[MAX_RUN];
	int i;

	for (i = 0; i < count; i++) {
		lines[i] = lcp_unit_of(core->id, events[run->misses[i].use.event].address,
				       model->line_shift);
		if (!lead)
			continue;
		lcp_host_prefetch_set(&model->llc, lines[i]);
		lcp_host_prefetch_set(&model->llc, dirty_victim(&run->misses[i]));
	}
	for (i = -lead; i < count && !model->failure.code; i++) {
		const struct l1_miss *miss;

		/* Each step reads what the one before it has asked for. */
		absent >>= 1;
		if (lead && i + lead < count) {
			u64 victim = dirty_victim(&run->misses[i + lead]);

			if (!lcp_host_prefetch_block(&model->llc, lines[i + lead])) {
				lcp_host_prefetch_page(&model->memory, lines[i + lead]);
				absent |= 1 << STEP;
			}
			if (victim != LCP_NO_LINE)
				lcp_host_prefetch_block(&model->llc, victim);
		}
		if (absent & 1)
			lcp_host_prefetch_line(&model->memory, lines[i + STEP]);
		if (i < 0)
			continue;

		miss = &run->misses[i];
		store = do_stores(core->caches, events, store, miss->use.event);
		advance(model, core, events, done, miss->use.event + 1);
		done = miss->use.event + 1;
		lcp_l1_exchange(model, core, lcp_plain_cache_data(core->caches, miss->use.state),
				lines[i], dirty_victim(miss));
	}
	do_stores(core->caches, events, store, run->nr_events);
	advance(model, core, events, done, run->nr_events);
	core->stats[0].accesses += run->nr_events;
	core->stats[0].misses += count;
}

size_t lcp_core_run_quickly(struct lcp_model *model, struct core *core,
			    const struct lcp_event *events, size_t count, u64 until)
{
	struct run run;

	list_misses(model, core, events, count < MAX_RUN ? count : MAX_RUN, until, &run);
	if (run.nr_events)
		move_data(model, core, events, &run);
	return run.nr_events;
}
