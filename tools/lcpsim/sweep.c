// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "common/cli.h"
#include "report/names.h"
#include "run/run.h"
#include "run/shard.h"

/* Each design in memory holds a copy of the traced program's memory. */
#define DEFAULT_GROUP_SIZE 16

struct sweep {
	struct run *run;
	json_t *grid;		/* the values of each key */
	size_t points;
	uint64_t shard, shards;
	bool is_shard;		/* and not the whole, which is 1 of 1 */
	uint64_t group_size;
	uint64_t checksum;	/* of every point, in any shard */
};

static int take_axis(struct sweep *sweep, char *text)
{
	char *key = layers_trim(strsep(&text, "="));
	json_t *values;
	const char *other;

	if (!text || !*key)
		return cli_usage("--vary takes KEY=VALUE,VALUE..., not '%s'", key);
	json_object_foreach(sweep->grid, other, values) {
		if (!strcasecmp(other, key))
			return cli_usage("%s is varied twice", key);
	}
	values = json_array();
	while (text)
		json_array_append_new(values,
				      report_string(layers_trim(strsep(&text, ","))));
	sweep->points *= json_array_size(values);
	if (json_object_set_new(sweep->grid, key, values))
		return cli_usage("unknown key '%s'", key);
	if (sweep->points > MAX_POINTS)
		return cli_usage("the grid has more than %d points", MAX_POINTS);
	return EXIT_SUCCESS;
}

static int take_shard(struct sweep *sweep, char *text)
{
	const char *index = strsep(&text, "/");

	if (!text)
		return cli_usage("--shard takes I/N, such as 1/4, not '%s'", index);
	sweep->is_shard = true;
	return cli_number("N of --shard I/N", text, lcp_count_units, 1, MAX_SHARDS,
			  &sweep->shards) ?:
	       cli_number("I of --shard I/N", index, lcp_count_units, 1, sweep->shards,
			  &sweep->shard);
}

/* Adds the point's layers, and its settings to @words. The last key runs fastest. */
static int add_layers(struct layers *layers, const struct sweep *sweep,
		      size_t point, json_t *words)
{
	size_t stride = sweep->points;
	const char *key, *value;
	json_t *values;

	json_object_foreach(sweep->grid, key, values) {
		stride /= json_array_size(values);
		value = json_string_value(json_array_get(values, point / stride));
		point %= stride;
		json_array_append_new(words, json_sprintf("%s=%s", key, value));
		if (layers_add(layers, LAYER_KEY, key, value))
			return EXIT_USAGE;
	}
	return EXIT_SUCCESS;
}

static void add_to_checksum(struct sweep *sweep, const struct lcp_config *config)
{
	json_t *settings = report_describe_settings(config);
	char *text = json_dumps(settings, JSON_COMPACT);

	sweep->checksum = XXH3_64bits_withSeed(text, strlen(text), sweep->checksum);
	free(text);
	json_decref(settings);
}

/* *@name is a JSON string, even on failure. */
static int build_point(const struct sweep *sweep, size_t point, json_t **name,
		       struct lcp_config **config)
{
	struct layers *layers = &sweep->run->layers;
	size_t shared = layers->count;
	json_t *words = json_array();
	int status = add_layers(layers, sweep, point, words);

	*name = names_join(words, NULL, " ");
	status = status ?: layers_build(layers, json_string_value(*name), config);
	layers->count = shared;
	json_decref(words);
	return status;
}

/* Every shard checks every point, so that a bad grid fails at once. */
static int check_point(struct sweep *sweep, size_t point)
{
	struct lcp_config *config = NULL;
	json_t *name;
	int status = build_point(sweep, point, &name, &config);

	if (!status)
		add_to_checksum(sweep, config);
	lcp_config_free(config);
	json_decref(name);
	return status;
}

static int add_point(void *context, size_t place)
{
	const struct sweep *sweep = context;
	struct lcp_config *config = NULL;
	json_t *name;
	int status = build_point(sweep, point_at(place, sweep->shard, sweep->shards),
				 &name, &config);

	status = status ?: experiment_add(&sweep->run->experiment,
					  json_string_value(name), config);
	json_decref(name);
	return status;
}

static void describe(const struct sweep *sweep, struct report *report)
{
	report->sweep = json_pack("{sO sI so ss}",
		"grid", sweep->grid,
		"points", (json_int_t)sweep->points,
		"checksum", json_sprintf("%016" PRIx64, sweep->checksum),
		"release", LCP_VERSION);
	if (sweep->is_shard)
		report->shard = json_pack("{sI sI}", "index", (json_int_t)sweep->shard,
					  "count", (json_int_t)sweep->shards);
}

static int parse(struct run *run, struct sweep *sweep, int argc, char **argv)
{
	const struct option options[] = {
		RUN_OPTIONS,
		{ "vary", required_argument, NULL, 'v' },
		{ "shard", required_argument, NULL, 'S' },
		{ "group", required_argument, NULL, 'G' },
		{ 0 }
	};
	int option, status = EXIT_SUCCESS;

	while (!status && (option = getopt_long(argc, argv, RUN_SHORT_OPTIONS "v:",
						options, NULL)) != -1) {
		if (option == 'v')
			status = take_axis(sweep, optarg);
		else if (option == 'S')
			status = take_shard(sweep, optarg);
		else if (option == 'G')
			status = cli_number("--group", optarg, lcp_count_units, 1, MAX_GROUP_SIZE,
					    &sweep->group_size);
		else
			status = run_option(run, option, optarg);
	}
	if (!status && !json_object_size(sweep->grid))
		status = cli_usage("give the grid with --vary KEY=VALUE,VALUE...");
	if (sweep->is_shard && !run->output.form_given)
		run->output.form = OUTPUT_JSON;
	return status ?: run_take_traces(run, argc - optind, argv + optind);
}

static int run_points(struct run *run, struct sweep *sweep)
{
	const struct design_source source = {
		.add = add_point,
		.context = sweep,
		.count = points_in_shard(sweep->points, sweep->shard, sweep->shards),
		.group_size = sweep->group_size,
	};

	describe(sweep, &run->report);
	return experiment_run_all(&run->experiment, &source, &run->report);
}

static int sweep_grid(struct run *run, int argc, char **argv)
{
	struct sweep sweep = {
		.run = run,
		.grid = json_object(),
		.points = 1,
		.shard = 1,
		.shards = 1,
		.group_size = DEFAULT_GROUP_SIZE,
	};
	int status = parse(run, &sweep, argc, argv);
	size_t point;

	for (point = 0; !status && point < sweep.points; point++)
		status = check_point(&sweep, point);
	status = status ?: run_points(run, &sweep);
	if (!status)
		output_print(&run->output, &run->report);
	json_decref(sweep.grid);
	return status;
}

static int run_sweep(int argc, char **argv)
{
	return run_command(sweep_grid, argc, argv);
}

DEFINE_COMMAND(sweep,
	.summary = "Run a grid of settings, whole or in shards",
	.help =
"Usage: lcpsim sweep [OPTION]... --vary KEY=VALUE,VALUE... TRACE...\n"
"Run every combination of the varied settings on TRACE. Up to four traces run\n"
"together, one a core.\n"
"\n"
"  -v, --vary KEY=LIST  a side of the grid: llc.size=1M,2M or preset=camp,full\n"
"      --shard I/N      run only part I, from 1 to N, and print JSON for\n"
"                       'lcpsim merge'\n"
"      --group N        keep N designs in memory for each reading, not 16\n"
LAYERS_HELP
RUN_HELP,
	.run = run_sweep);
