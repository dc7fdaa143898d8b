// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "batch.h"
#include "group.h"
#include "parallel.h"

/* Experiments wait until there are this many for each thread, to even out their lengths. */
#define TASKS_EACH 4

struct task {
	struct workload workload;
	char *paths[LCP_MAX_CORES];
	struct experiment experiment;
	struct report report;
	int status;
};

void batch_start(struct batch *batch, const struct experiment *common, size_t designs,
		 double readings, batch_done_fn *done, void *context)
{
	*batch = (struct batch){
		.common = common,
		.done = done,
		.context = context,
		/* A design runs on one thread at a time. */
		.at_once = common->threads / (designs ?: 1) ?: 1,
	};
	batch->room = batch->at_once > 1 ? TASKS_EACH * batch->at_once : 1;
	batch->tasks = report_allocate(batch->room * sizeof(*batch->tasks));
	progress_start(&batch->progress, common->show_progress, readings);
}

static void run_task(void *context, size_t index)
{
	struct batch *batch = context;
	struct task *task = &batch->tasks[index];

	task->status = group_run(&task->experiment, &batch->progress, &task->report);
}

static int run_waiting(struct batch *batch, int status)
{
	struct task *task;

	if (!status)
		parallel_for(batch->at_once, batch->count, run_task, batch);
	for (task = batch->tasks; task < batch->tasks + batch->count; task++) {
		status = status ?: task->status ?:
			 batch->done(batch->context, &task->workload, &task->report);
		experiment_exit(&task->experiment);
		report_exit(&task->report);
	}
	batch->count = 0;
	return status;
}

int batch_add(struct batch *batch, const struct workload *workload,
	      struct experiment **experiment)
{
	int status = batch->count == batch->room ? run_waiting(batch, EXIT_SUCCESS) : EXIT_SUCCESS;
	struct task *task = &batch->tasks[batch->count++];
	unsigned int core;

	*task = (struct task){
		.workload = *workload,
		.experiment = {
			.paths = task->paths,
			.nr_traces = workload->cores,
			.trace_type = batch->common->trace_type,
			.threads = batch->common->threads / batch->at_once,
		},
	};
	for (core = 0; core < workload->cores; core++)
		task->paths[core] = batch->common->paths[workload->traces[core]];
	report_init(&task->report);
	*experiment = &task->experiment;
	return status;
}

int batch_finish(struct batch *batch, int status)
{
	status = run_waiting(batch, status);
	progress_end(&batch->progress);
	free(batch->tasks);
	return status;
}
