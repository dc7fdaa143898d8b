// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "common/cli.h"
#include "grid.h"
#include "lcpsim/report/names.h"

/* Each design in memory holds a copy of the traced program's memory. */
#define DEFAULT_GROUP_SIZE 16

void grid_init(struct grid *grid)
{
	*grid = (struct grid){
		.axes = json_object(),
		.points = 1,
		.shard = 1,
		.shards = 1,
		.group_size = DEFAULT_GROUP_SIZE,
	};
}

void grid_exit(struct grid *grid)
{
	json_decref(grid->axes);
}

/* Takes @values. */
static int add_axis(struct grid *grid, const char *key, json_t *values)
{
	grid->points *= json_array_size(values);
	if (json_object_set_new(grid->axes, key, values))
		return cli_usage("unknown key '%s'", key);
	if (grid->points > MAX_POINTS)
		return cli_usage("the grid has more than %d points", MAX_POINTS);
	return EXIT_SUCCESS;
}

static int take_axis(struct grid *grid, char *text)
{
	char *key = layers_trim(strsep(&text, "="));
	json_t *values;
	const char *other;

	if (!text || !*key)
		return cli_usage("--vary takes KEY=VALUE,VALUE..., not '%s'", key);
	if (!strcasecmp(key, DESIGN_AXIS))
		return cli_usage("give each design with --design, or vary memory.design or preset");
	json_object_foreach(grid->axes, other, values) {
		if (!strcasecmp(other, key))
			return cli_usage("%s is varied twice", key);
	}
	values = json_array();
	while (text)
		json_array_append_new(values,
				      report_string(layers_trim(strsep(&text, ","))));
	return add_axis(grid, key, values);
}

static int take_shard(struct grid *grid, char *text)
{
	const char *index = strsep(&text, "/");

	if (!text)
		return cli_usage("--shard takes I/N, such as 1/4, not '%s'", index);
	grid->is_shard = true;
	return cli_number("N of --shard I/N", text, lcp_count_units, 1, MAX_SHARDS,
			  &grid->shards) ?:
	       cli_number("I of --shard I/N", index, lcp_count_units, 1, grid->shards,
			  &grid->shard);
}

int grid_option(struct grid *grid, struct run *run, int option, char *value)
{
	switch (option) {
	case 'd':
		return specs_take(&grid->specs, value);
	case 'v':
		return take_axis(grid, value);
	case 'S':
		return take_shard(grid, value);
	case 'G':
		return cli_number("--group", value, lcp_count_units, 1, MAX_GROUP_SIZE,
				  &grid->group_size);
	default:
		return run_option(run, option, value);
	}
}

/* Adds the point's settings to @layers, and the parts of its name to @words. */
static int add_layers(struct layers *layers, const struct grid *grid, size_t point, json_t *words)
{
	size_t stride = grid->points;
	const char *key, *value;
	json_t *values;

	json_object_foreach(grid->axes, key, values) {
		stride /= json_array_size(values);
		value = json_string_value(json_array_get(values, point / stride));
		point %= stride;
		if (!strcmp(key, DESIGN_AXIS)) {
			json_array_append_new(words, json_string(value));
			continue;
		}
		json_array_append_new(words, json_sprintf("%s=%s", key, value));
		if (layers_add(layers, LAYER_KEY, key, value))
			return EXIT_USAGE;
	}
	return EXIT_SUCCESS;
}

/* *@name is a JSON string, even on failure. */
static int build_point(const struct grid *grid, struct layers *layers, size_t point,
		       json_t **name, struct lcp_config **config)
{
	size_t shared = layers->count;
	json_t *words = json_array();
	int status = add_layers(layers, grid, point, words);

	*name = names_join(words, NULL, " ");
	if (!status && grid->specs.count)
		status = spec_build(grid->specs.list[point % grid->specs.count], layers,
				    json_string_value(*name), config);
	else if (!status)
		status = layers_build(layers, json_string_value(*name), config);
	layers->count = shared;
	json_decref(words);
	return status;
}

static void add_to_checksum(struct grid *grid, const struct lcp_config *config)
{
	json_t *settings = report_describe_settings(config);
	char *text = json_dumps(settings, JSON_COMPACT);

	grid->checksum = XXH3_64bits_withSeed(text, strlen(text), grid->checksum);
	free(text);
	json_decref(settings);
}

static int check_point(struct grid *grid, struct layers *layers, size_t point)
{
	struct lcp_config *config = NULL;
	json_t *name;
	int status = build_point(grid, layers, point, &name, &config);

	if (!status)
		add_to_checksum(grid, config);
	lcp_config_free(config);
	json_decref(name);
	return status;
}

static int add_design_axis(struct grid *grid)
{
	json_t *names = json_array();
	size_t i;

	for (i = 0; i < grid->specs.count; i++)
		json_array_append_new(names, spec_name(grid->specs.list[i]));
	return add_axis(grid, DESIGN_AXIS, names);
}

int grid_finish(struct grid *grid, struct run *run)
{
	int status = grid->specs.count ? add_design_axis(grid) : EXIT_SUCCESS;
	size_t point;

	if (grid->is_shard && !run->output.form_given)
		run->output.form = OUTPUT_JSON;
	for (point = 0; !status && point < grid->points; point++)
		status = check_point(grid, &run->layers, point);
	return status;
}

int grid_add_point(const struct grid *grid, struct layers *layers, size_t point,
		   struct experiment *experiment)
{
	struct lcp_config *config = NULL;
	json_t *name;
	int status = build_point(grid, layers, point, &name, &config) ?:
		     experiment_add(experiment, json_string_value(name), config);

	json_decref(name);
	return status;
}

void grid_describe(const struct grid *grid, size_t times, struct report *report)
{
	report->sweep = json_pack("{sO sI so ss}",
		"grid", grid->axes,
		"points", (json_int_t)grid->points * (json_int_t)times,
		"checksum", json_sprintf("%016" PRIx64, grid->checksum),
		"release", LCP_VERSION);
	if (grid->is_shard)
		report->shard = json_pack("{sI sI}", "index", (json_int_t)grid->shard,
					  "count", (json_int_t)grid->shards);
}
