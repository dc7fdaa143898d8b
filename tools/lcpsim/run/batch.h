/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Many experiments, on as many threads as they can use together. Their reports
 * are given back in the order in which they were added.
 */
#ifndef LCP_TOOLS_BATCH_H
#define LCP_TOOLS_BATCH_H

#include "common/progress.h"
#include "experiment.h"

#define MAX_SUITE_TRACES 1000

/* Traces that run together, by their places among the suite's */
struct workload {
	unsigned int cores;
	uint16_t traces[LCP_MAX_CORES];
	char class[16];
};

/* Prints its error, and returns an exit status. */
typedef int batch_done_fn(void *context, const struct workload *workload, struct report *report);

struct batch {
	/* Has all the traces, and the options that every experiment takes */
	const struct experiment *common;
	batch_done_fn *done;
	void *context;
	struct progress progress;
	unsigned int at_once;
	size_t count, room;
	struct task *tasks;
};

/* Each experiment has about @designs designs, and all take @readings of a trace. */
void batch_start(struct batch *batch, const struct experiment *common, size_t designs,
		 double readings, batch_done_fn *done, void *context);

/* These print their errors, and return an exit status. */

/* Gives a new @experiment, for the caller to add designs to. It may run earlier ones. */
int batch_add(struct batch *batch, const struct workload *workload,
	      struct experiment **experiment);
/* Runs the rest, unless @status is a failure, and frees the batch. */
int batch_finish(struct batch *batch, int status);

#endif /* LCP_TOOLS_BATCH_H */
