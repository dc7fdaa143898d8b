// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A suite runs a grid of designs on each of many workloads: the traces, each alone,
 * or mixes of them. Its report has the whole grid for one workload, and then for
 * the next. Those rows are dealt out among shards as the points of a sweep are.
 */
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "format/bytes.h"
#include "pages.h"
#include "report/names.h"
#include "run/grid.h"
#include "run/mixes.h"

/* Keeps the list of workloads within what 'lcpsim merge' reads at once. */
#define MAX_MIXES 200

struct suite {
	struct run *run;
	struct grid grid;
	struct mix_request mixes;
	const char *mix_option;		/* one that means nothing without --mixes */
	int with_baseline;
	json_t *names;			/* of the traces */
	struct workload *workloads;
	size_t nr_workloads;
};

static int take_option(struct suite *suite, int option, char *value)
{
	struct mix_request *mixes = &suite->mixes;

	switch (option) {
	case 0:
		return EXIT_SUCCESS;
	case 'p':
		return specs_take_presets(&suite->grid.specs, value);
	case 'm':
		return cli_number("--mixes", value, lcp_count_units, 1, MAX_MIXES, &mixes->count);
	case 'n':
		suite->mix_option = "--cores";
		return cli_number("--cores", value, lcp_count_units, 2, LCP_MAX_CORES, &mixes->cores);
	case 'r':
		suite->mix_option = "--seed";
		return cli_number("--seed", value, lcp_count_units, 0, UINT32_MAX, &mixes->seed);
	case 'b':
		suite->mix_option = "--by";
		return parse_format_word("--by", value, mix_classes_name, &mixes->by);
	default:
		return grid_option(&suite->grid, suite->run, option, value);
	}
}

static int parse(struct suite *suite, int argc, char **argv)
{
	const struct option options[] = {
		GRID_OPTIONS, OUTPUT_SUITE_OPTIONS,
		{ "no-baseline", no_argument, &suite->with_baseline, 0 },
		{ "mixes", required_argument, NULL, 'm' },
		{ "cores", required_argument, NULL, 'n' },
		{ "seed", required_argument, NULL, 'r' },
		{ "by", required_argument, NULL, 'b' },
		{ 0 }
	};
	const struct output *output = &suite->run->output;
	int option, status = EXIT_SUCCESS;

	while (!status &&
	       (option = getopt_long(argc, argv, GRID_SHORT_OPTIONS, options, NULL)) != -1)
		status = take_option(suite, option, optarg);
	if (status)
		return status;
	if (suite->mix_option && !suite->mixes.count)
		return cli_usage("%s is for mixes; say how many with --mixes", suite->mix_option);
	if (suite->grid.is_shard && output->form_given && output->form != OUTPUT_JSON)
		return cli_usage("a shard of a suite is JSON; give the form to 'lcpsim merge'");
	if (optind == argc || argc - optind > MAX_SUITE_TRACES)
		return cli_usage("give 1 to %d traces", MAX_SUITE_TRACES);
	suite->run->experiment.paths = argv + optind;
	suite->run->experiment.nr_traces = argc - optind;
	specs_complete(&suite->grid.specs, suite->with_baseline);
	return layers_load(&suite->run->layers);
}

/* So that the last of many traces does not fail after hours */
static int check_trace(const struct experiment *all, const char *path)
{
	struct lcp_trace *trace;
	struct lcp_error error;

	if (experiment_reads_once(path))
		return cli_fail("%s: a suite reads its traces more than once, so each must be a regular file",
				strcmp(path, "-") != 0 ? path : "standard input");
	trace = lcp_trace_open_as(path, all->trace_type, &error);
	if (!trace)
		return cli_fail("%s", error.message);
	lcp_trace_close(trace);
	return EXIT_SUCCESS;
}

/* The file's name, up to its last dot */
static json_t *short_name(const char *path)
{
	json_t *name = report_string(basename(path));
	const char *text = json_string_value(name), *dot = strrchr(text, '.');
	json_t *stem = json_stringn(text, dot && dot > text ? (size_t)(dot - text) : strlen(text));

	json_decref(name);
	return stem;
}

/* If two short names are the same, every trace is called by its path. */
static int take_traces(struct suite *suite)
{
	const struct experiment *all = &suite->run->experiment;
	json_t *seen = json_object();
	int status = EXIT_SUCCESS;
	unsigned int i;

	for (i = 0; !status && i < all->nr_traces; i++) {
		json_t *name = short_name(all->paths[i]);

		json_object_set_new(seen, json_string_value(name), json_true());
		json_array_append_new(suite->names, name);
		json_array_append_new(suite->run->report.traces, json_null());
		status = check_trace(all, all->paths[i]);
	}
	for (i = 0; !status && json_object_size(seen) < all->nr_traces && i < all->nr_traces; i++)
		json_array_set_new(suite->names, i, report_string(all->paths[i]));
	json_decref(seen);
	return status;
}

static json_t *describe_workloads(const struct suite *suite)
{
	const struct workload *workload = suite->workloads;
	json_t *list = json_array();
	unsigned int core;

	for (; workload < suite->workloads + suite->nr_workloads; workload++) {
		json_t *traces = json_array();

		for (core = 0; core < workload->cores; core++)
			json_array_append_new(traces, json_integer(workload->traces[core]));
		json_array_append_new(list, json_pack("{ss so}", "class", workload->class,
						      "traces", traces));
	}
	return list;
}

static int find_workloads(struct suite *suite)
{
	const struct mix_request *mixes = &suite->mixes;
	struct report *report = &suite->run->report;
	size_t traces = suite->run->experiment.nr_traces, i;
	int status = EXIT_SUCCESS;

	suite->nr_workloads = mixes->count ? MAX_CLASS_PAIRS * mixes->count : traces;
	suite->workloads = report_allocate(suite->nr_workloads * sizeof(*suite->workloads));
	report->suite = !mixes->count ? json_object() :
			json_pack("{ss sI s[]}", "by", mix_classes_name(mixes->by),
				  "seed", (json_int_t)mixes->seed, "classes");
	if (mixes->count)
		status = mixes_draw(mixes, suite->run, json_object_get(report->suite, "classes"),
				    suite->workloads, &suite->nr_workloads);
	for (i = 0; !mixes->count && i < traces; i++)
		suite->workloads[i] = (struct workload){ .cores = 1, .traces = { i } };
	json_object_set_new(report->suite, "workloads", describe_workloads(suite));
	if (!status && suite->nr_workloads * suite->grid.points > MAX_POINTS)
		return cli_usage("%zu workloads on %zu designs are more than %d runs",
				 suite->nr_workloads, suite->grid.points, MAX_POINTS);
	grid_describe(&suite->grid, suite->nr_workloads, report);
	return status;
}

static int take_rows(void *context, const struct workload *workload, struct report *from)
{
	const struct suite *suite = context;
	struct report *report = &suite->run->report;
	json_t *names = json_array(), *name;
	int status = EXIT_SUCCESS;
	size_t i;

	for (i = 0; i < workload->cores; i++) {
		json_array_set(report->traces, workload->traces[i], json_array_get(from->traces, i));
		json_array_append(names, json_array_get(suite->names, workload->traces[i]));
	}
	name = names_join(names, NULL, "+");
	for (i = 0; !status && i < from->designs.count; i++) {
		json_t *row = rows_get(&from->designs, i);

		json_object_set(row, "workload", name);
		json_object_set_new(row, "class", json_string(workload->class));
		status = rows_add(&report->designs, row);
	}
	json_object_update(report->labels, from->labels);
	json_decref(names);
	json_decref(name);
	return status;
}

/* Roughly, for the progress bar. A mix is read alone, and then once for each design. */
static double count_readings(const struct suite *suite, size_t designs)
{
	size_t groups = DIV_ROUND_UP(designs, suite->grid.group_size);
	double rows = (double)suite->grid.points / suite->grid.shards;

	return suite->nr_workloads *
	       (suite->mixes.count ? (groups + rows) * suite->mixes.cores : groups);
}

static int run_rows(struct suite *suite)
{
	const struct grid *grid = &suite->grid;
	size_t designs = DIV_ROUND_UP(grid->points, grid->shards), previous = SIZE_MAX, place;
	size_t rows = points_in_shard(suite->nr_workloads * grid->points, grid->shard, grid->shards);
	struct experiment *experiment = NULL;
	int status = EXIT_SUCCESS;
	struct batch batch;

	batch_start(&batch, &suite->run->experiment, lcp_min(designs, grid->group_size),
		    count_readings(suite, designs), take_rows, suite);
	for (place = 0; !status && place < rows; place++) {
		size_t row = point_at(place, grid->shard, grid->shards);
		size_t workload = row / grid->points;

		if (workload != previous || experiment->nr_designs == grid->group_size)
			status = batch_add(&batch, &suite->workloads[workload], &experiment);
		status = status ?: grid_add_point(grid, &suite->run->layers, row % grid->points,
						  experiment);
		previous = workload;
	}
	return batch_finish(&batch, status);
}

/* 'lcpsim merge' checks that every shard was given the same traces. */
static int describe_unused_traces(struct suite *suite)
{
	const struct experiment *all = &suite->run->experiment;
	struct experiment *experiment;
	int status = EXIT_SUCCESS;
	struct batch batch;
	unsigned int i;

	batch_start(&batch, all, 0, all->nr_traces, take_rows, suite);
	for (i = 0; !status && i < all->nr_traces; i++) {
		if (json_is_null(json_array_get(suite->run->report.traces, i)))
			status = batch_add(&batch, &(struct workload){ .cores = 1, .traces = { i } },
					   &experiment);
	}
	return batch_finish(&batch, status);
}

static int run_workloads(struct run *run, int argc, char **argv)
{
	struct suite suite = {
		.run = run,
		.mixes = { .cores = 2, .seed = 1 },
		.with_baseline = 1,
		.names = json_array(),
	};
	int status;

	grid_init(&suite.grid);
	status = parse(&suite, argc, argv) ?: grid_finish(&suite.grid, run) ?:
		 output_check(&run->output, suite.grid.axes, true) ?: take_traces(&suite) ?:
		 find_workloads(&suite) ?: run_rows(&suite) ?: describe_unused_traces(&suite) ?:
		 output_print(&run->output, &run->report);
	grid_exit(&suite.grid);
	json_decref(suite.names);
	free(suite.workloads);
	return status;
}

static int run_suite(int argc, char **argv)
{
	return run_command(run_workloads, argc, argv);
}

DEFINE_COMMAND(suite,
	.summary = "Run many traces, or mixes of them, on many designs",
	.help =
"Usage: lcpsim suite [OPTION]... TRACE...\n"
"Run the uncompressed baseline and each design on each TRACE alone, and give a bar\n"
"for each, with the geometric mean. With no design given, run the presets. With\n"
"--mixes, run random mixes of the traces instead, one trace a core.\n"
"\n"
"  -p, --preset NAMES   add a design for each preset, such as bdi-cache,camp\n"
GRID_HELP
"      --no-baseline    leave out the baseline\n"
"      --mixes N        draw up to N mixes for each pair of classes\n"
"      --cores N        traces in a mix, from 2, the default, to 16\n"
"      --by CLASSES     sensitivity (to cache size, and compressibility; the\n"
"                       default), sizes (of blocks), or none\n"
"      --seed N         draw other mixes than those of seed 1\n"
"  -c, --config FILE    read settings for all designs from an INI file\n"
"  -s, --set KEY=VALUE  change a setting in all; 'lcpsim settings' lists them\n"
OUTPUT_SUITE_HELP
OUTPUT_SVG_HELP
RUN_HELP,
	.run = run_suite);
