// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Each trace is read once, for all the models that run it alone. With one trace
 * those are the designs. With several they are the designs' baselines, which
 * weighted speedup divides by; each design then reads the mix for itself, since
 * its own timing decides how the traces interleave.
 */
#include <errno.h>
#include <stdlib.h>

#include "common/cli.h"
#include "error.h"
#include "group.h"
#include "parallel.h"
#include "trace/reader.h"

struct job {
	const struct design *design;
	json_t *settings;		/* those in force */
	struct lcp_model *model;	/* until it has run */
	struct lcp_results *results;
	struct lcp_error error;
	const struct job *alone[LCP_MAX_CORES];
};

/* No two have the same settings. */
struct jobs {
	struct job *list;
	size_t count;
};

struct group {
	const struct experiment *experiment;
	struct progress *progress;
	struct lcp_trace *traces[LCP_MAX_CORES];
	const struct lcp_trace_info *infos[LCP_MAX_CORES];
	struct jobs alone[LCP_MAX_CORES], mixed;
	struct job **job_of;		/* each design */
	struct devices devices;
};

struct mix {
	struct progress *progress;
	struct lcp_trace *traces[LCP_MAX_CORES];
	struct progress_mark marks[LCP_MAX_CORES];
};

static int open_traces(const struct experiment *experiment,
		       struct lcp_trace *traces[], struct lcp_error *error)
{
	unsigned int i;

	for (i = 0; i < experiment->nr_traces; i++) {
		traces[i] = lcp_trace_open_as(experiment->paths[i],
					      experiment->trace_type, error);
		if (!traces[i])
			return -1;
	}
	return 0;
}

static void close_traces(struct lcp_trace *traces[LCP_MAX_CORES])
{
	unsigned int i;

	for (i = 0; i < LCP_MAX_CORES; i++)
		lcp_trace_close(traces[i]);
}

static int blame(const struct design *design, const struct lcp_error *cause,
		 struct lcp_error *error)
{
	return lcp_fail(error, cause->code, "%s: %s", design->name, cause->message);
}

static struct job *add_job(struct jobs *jobs, const struct design *design,
			   const struct lcp_config *config,
			   const struct lcp_trace_info *const infos[],
			   unsigned int cores, struct lcp_error *error)
{
	struct job *job, *new = &jobs->list[jobs->count];
	struct lcp_error cause;

	new->design = design;
	new->model = lcp_model_new(config, infos, cores, &cause);
	if (!new->model) {
		blame(design, &cause, error);
		return NULL;
	}
	new->settings = report_describe_settings(lcp_model_config(new->model));
	for (job = jobs->list; job < new; job++) {
		if (json_equal(job->settings, new->settings)) {
			json_decref(new->settings);
			lcp_model_free(new->model);
			return job;
		}
	}
	jobs->count++;
	return new;
}

static int add_baselines(struct group *group, struct job *job,
			 struct lcp_error *error)
{
	struct lcp_config *config = lcp_config_copy(job->design->config, error);
	unsigned int core;

	if (!config)
		return -1;
	lcp_config_make_baseline(config);
	for (core = 0; !error->code && core < group->experiment->nr_traces; core++)
		job->alone[core] = add_job(&group->alone[core], job->design, config,
					   &group->infos[core], 1, error);
	lcp_config_free(config);
	return error->code ? -1 : 0;
}

static int plan(struct group *group, struct lcp_error *error)
{
	const struct design *designs = group->experiment->designs;
	unsigned int core, cores = group->experiment->nr_traces;
	size_t i, count = group->experiment->nr_designs;

	group->job_of = calloc(count + 1, sizeof(struct job *));
	group->mixed.list = calloc(count + 1, sizeof(struct job));
	if (!group->job_of || !group->mixed.list)
		return lcp_fail(error, ENOMEM, "out of memory");
	for (core = 0; core < cores; core++)
		group->infos[core] = lcp_trace_info(group->traces[core]);
	for (core = 0; core < LCP_MAX_CORES; core++) {
		group->alone[core].list = calloc(count + 1, sizeof(struct job));
		if (!group->alone[core].list)
			return lcp_fail(error, ENOMEM, "out of memory");
	}
	for (i = 0; i < count; i++) {
		struct job *job = add_job(cores > 1 ? &group->mixed : group->alone,
					  &designs[i], designs[i].config,
					  group->infos, cores, error);

		if (!job || (cores > 1 && add_baselines(group, job, error)))
			return -1;
		group->job_of[i] = job;
	}
	if (cores > 1)
		progress_skip(group->progress, (count - group->mixed.count) * cores);
	return 0;
}

/* The last design is the one that a replay is about. */
static int plan_devices(struct group *group, struct lcp_error *error)
{
	const struct experiment *experiment = group->experiment;
	size_t count = experiment->nr_designs;

	if (experiment->nr_traces > 1)
		return 0;
	return devices_open(&group->devices, &experiment->devices, group->traces[0],
			    count ? experiment->designs[count - 1].config : NULL, error);
}

static void feed_model(void *model, const struct lcp_event *events, size_t count)
{
	lcp_model_feed(model, 0, events, count, NULL);
}

static void finish(struct job *job)
{
	if (!job->error.code)
		job->results = lcp_model_results(job->model, &job->error);
	lcp_model_free(job->model);
	job->model = NULL;
}

static void finish_task(void *context, size_t index)
{
	finish(&((struct jobs *)context)->list[index]);
}

/* The first in order, so that the message does not depend on the threads */
static int first_failure(const struct jobs *jobs, struct lcp_error *error)
{
	const struct job *job;

	for (job = jobs->list; job < jobs->list + jobs->count; job++) {
		if (job->error.code)
			return blame(job->design, &job->error, error);
	}
	return 0;
}

static int run_alone(struct group *group, unsigned int core,
		     struct lcp_error *error)
{
	unsigned int threads = group->experiment->threads;
	struct jobs *jobs = &group->alone[core];
	struct listener listeners[MAX_DEVICES + MAX_GROUP_SIZE];
	size_t i, count;
	int ret;

	for (count = 0; count < group->devices.count; count++)
		listeners[count] = devices_listener(&group->devices, count);
	for (i = 0; i < jobs->count; i++)
		listeners[count++] = (struct listener){ feed_model, jobs->list[i].model };
	ret = broadcast(group->traces[core], listeners, count, threads,
			group->progress, error);
	if (ret)
		return ret;
	parallel_for(threads, jobs->count, finish_task, jobs);
	return first_failure(jobs, error);
}

static int update_progress(void *context)
{
	struct mix *mix = context;
	unsigned int i;

	for (i = 0; i < LCP_MAX_CORES && mix->traces[i]; i++)
		progress_update(mix->progress, mix->traces[i], &mix->marks[i]);
	return 0;
}

static void run_mix(void *context, size_t index)
{
	const struct lcp_results *alone[LCP_MAX_CORES] = { NULL };
	struct group *group = context;
	struct job *job = &group->mixed.list[index];
	struct mix mix = { .progress = group->progress };
	unsigned int i;

	if (!open_traces(group->experiment, mix.traces, &job->error))
		lcp_model_replay(job->model, mix.traces, update_progress, &mix,
				 &job->error);
	close_traces(mix.traces);
	finish(job);
	for (i = 0; i < group->experiment->nr_traces; i++)
		alone[i] = job->alone[i]->results;
	if (job->results)
		lcp_results_add_speedup(job->results, alone, &job->error);
}

static int run(struct group *group, struct lcp_error *error)
{
	unsigned int core;
	int ret;

	for (core = 0; core < group->experiment->nr_traces; core++) {
		ret = run_alone(group, core, error);
		if (ret)
			return ret;
	}
	parallel_for(group->experiment->threads, group->mixed.count, run_mix, group);
	return first_failure(&group->mixed, error);
}

static void free_jobs(struct jobs *jobs)
{
	size_t i;

	for (i = 0; i < jobs->count; i++) {
		json_decref(jobs->list[i].settings);
		lcp_model_free(jobs->list[i].model);
		lcp_results_free(jobs->list[i].results);
	}
	free(jobs->list);
}

static int describe(struct group *group, struct report *report)
{
	const struct experiment *experiment = group->experiment;
	int status = devices_report(&group->devices, report);
	size_t i;

	for (i = json_array_size(report->traces); i < experiment->nr_traces; i++)
		json_array_append_new(report->traces, report_describe_trace(group->traces[i]));
	for (i = 0; !status && i < experiment->nr_designs; i++)
		status = report_add_design(report, experiment->designs[i].name,
					   group->job_of[i]->settings,
					   group->job_of[i]->results);
	return status;
}

int group_run(const struct experiment *experiment, struct progress *progress,
	      struct report *report)
{
	struct group group = { .experiment = experiment, .progress = progress };
	struct lcp_error error = { 0 };
	size_t i;
	int status;

	if (open_traces(experiment, group.traces, &error) || plan(&group, &error) ||
	    plan_devices(&group, &error) || run(&group, &error)) {
		progress_end(progress);
		status = cli_fail("%s", error.message);
	} else {
		status = describe(&group, report);
	}

	for (i = 0; i < LCP_MAX_CORES; i++)
		free_jobs(&group.alone[i]);
	free_jobs(&group.mixed);
	free(group.job_of);
	devices_close(&group.devices);
	close_traces(group.traces);
	return status;
}
