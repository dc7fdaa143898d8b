/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The whole system:
 *
 *	core -> L1 -> L2 --on-chip link--> LLC -> memory --DRAM bus--> banks
 *
 * core/ turns traces into accesses and moves the lines between levels. cache/,
 * bus/ and memory/ are the parts, and report/ gathers what they have counted.
 * codec/, policy/ and design/ are the choices that config/ makes among.
 */
#ifndef LCP_MODEL_MODEL_H
#define LCP_MODEL_MODEL_H

#include "cache/llc.h"
#include "cache/plain_cache.h"
#include "core/checker.h"
#include "report/timeline.h"
#include "tap.h"

#define LCP_PRIVATE_LEVELS	2
/* Bounds the work that a very short trace adds to a mix. */
#define LCP_MAX_RESTARTS	1000

struct level_stats {
	u64 accesses, misses, writebacks;
};

/* A moment in a core's run */
struct mark {
	u64 clock, cycle;
};

/* The time, in cycles, is @clock divided by the core's width, plus @stall. */
struct core {
	u64 clock;		/* instructions or, without those, accesses */
	u64 stall;
	u64 next_milestone;	/* warm-up ends, or a sample is due */
	unsigned int id, width_shift;
	/* With core.overlap: a ring of when its latest reads end, and the last of those */
	u64 *read_ends, last_read_end;
	unsigned int oldest_read;
	struct plain_cache caches[LCP_PRIVATE_LEVELS];
	struct level_stats stats[LCP_PRIVATE_LEVELS];

	bool is_warm;
	struct mark warm;	/* its own warm-up ended */
	struct mark counted;	/* the last core's did, and counting began */

	u64 pass_start;		/* the clock when its trace last began */
	struct mark first_end;	/* if it has restarted */
	unsigned int restarts;
};

struct lcp_model {
	struct lcp_config config;
	struct lcp_trace_info trace;	/* what all the traces have */
	struct lcp_error failure;

	unsigned int nr_cores, nr_warm;
	unsigned int levels;		/* private to each core */
	unsigned int line_size, line_shift;
	bool below_l1;			/* the trace is of L1's misses */
	bool has_onchip_link;
	struct core cores[LCP_MAX_CORES];
	struct core *running;
	struct page_table placed;	/* virtual pages; a frame is an ordinal */
	struct link onchip;
	struct llc llc;
	struct memory memory;

	struct tap tap;
	struct checker checker;
	struct timeline timeline;
	u64 lost_events;
	bool had_idle_core;		/* a trace could not be restarted */
};

/* When the core comes to @clock, unless it stalls before that */
static inline u64 lcp_core_time_at(const struct core *core, u64 clock)
{
	return (clock >> core->width_shift) + core->stall;
}

static inline u64 lcp_core_time(const struct core *core)
{
	return lcp_core_time_at(core, core->clock);
}

/* The work so far is not done until its reads are. */
static inline struct mark lcp_core_finish(const struct core *core)
{
	return (struct mark){ core->clock, lcp_later(lcp_core_time(core), core->last_read_end) };
}

/* The core's clock as it starts on @event */
static inline u64 lcp_event_clock(const struct lcp_model *model,
				  const struct core *core,
				  const struct lcp_event *event)
{
	if (!model->trace.has_instructions)
		return core->clock;
	return lcp_later(core->clock, core->pass_start + event->clock);
}

/* Overflows and page faults also stop the core whose request led to them. */
static inline void lcp_core_wait(struct lcp_model *model, struct core *core, u64 done)
{
	core->stall += done - lcp_core_time(core) + model->memory.stall;
	model->memory.stall = 0;
}

/* model.c */
void lcp_model_pass_milestone(struct lcp_model *model, struct core *core);

/* core/events.c: stops at an event later than cycle @until. Returns the number run. */
size_t lcp_core_run(struct lcp_model *model, struct core *core,
		    const struct lcp_event *events, size_t count, u64 until);
/* The core's next event will be its trace's first again. */
void lcp_core_restart(struct lcp_model *model, struct core *core);

/* core/quick.c: as lcp_core_run(), but may stop at any event, the first included */
size_t lcp_core_run_quickly(struct lcp_model *model, struct core *core,
			    const struct lcp_event *events, size_t count, u64 until);

/* core/replay.c */
int lcp_model_status(const struct lcp_model *model, struct lcp_error *error);

/* core/hierarchy.c */
/* Puts @line's bytes in place of a victim's @data. A clean one is LCP_NO_LINE. */
void lcp_l1_exchange(struct lcp_model *model, struct core *core, u8 *data, u64 line,
		     u64 dirty_victim);
void lcp_l1_write_back(struct lcp_model *model, struct core *core, u64 line, const u8 *data);
/* For a core without caches of its own */
void lcp_shared_read(struct lcp_model *model, struct core *core, u64 line, u8 *data);
void lcp_shared_write(struct lcp_model *model, struct core *core, u64 line,
		      const u8 *data, bool demand);
/* These act on every copy of a page's lines, and are not accesses. */
void lcp_hierarchy_set(struct lcp_model *model, struct core *core, u64 page,
		       unsigned int offset, unsigned int size, const u8 *data);
void lcp_hierarchy_free(struct lcp_model *model, struct core *core, u64 page);
void lcp_hierarchy_peek(struct lcp_model *model, const struct page *page, u8 *data);

/* report/capacity.c */
void lcp_capacity_report(struct lcp_model *model, struct lcp_results *results);

/* report/energy.c: @cycles is 0 if they are not known. */
void lcp_energy_report(const struct lcp_model *model, u64 cycles,
		       struct lcp_results *results);

#endif /* LCP_MODEL_MODEL_H */
