// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "common/cli.h"
#include "run/grid.h"

struct sweep {
	struct run *run;
	struct grid grid;
};

static int parse(struct run *run, struct grid *grid, int argc, char **argv)
{
	const struct option options[] = { GRID_OPTIONS, { 0 } };
	int option, status = EXIT_SUCCESS;

	while (!status &&
	       (option = getopt_long(argc, argv, GRID_SHORT_OPTIONS, options, NULL)) != -1)
		status = grid_option(grid, run, option, optarg);
	if (!status && !json_object_size(grid->axes))
		status = cli_usage("give the grid with --vary KEY=VALUE,VALUE...");
	if (!status && grid->is_shard && run->output.form == OUTPUT_SVG)
		status = cli_usage("a shard has no chart; give --svg to 'lcpsim merge'");
	return status ?: run_take_traces(run, argc - optind, argv + optind);
}

static int add_point(void *context, size_t place)
{
	const struct sweep *sweep = context;
	const struct grid *grid = &sweep->grid;

	return grid_add_point(grid, &sweep->run->layers, point_at(place, grid->shard, grid->shards),
			      &sweep->run->experiment);
}

static int run_points(struct run *run, struct sweep *sweep)
{
	const struct grid *grid = &sweep->grid;
	const struct design_source source = {
		.add = add_point,
		.context = sweep,
		.count = points_in_shard(grid->points, grid->shard, grid->shards),
		.group_size = grid->group_size,
	};

	grid_describe(grid, 1, &run->report);
	return experiment_run_all(&run->experiment, &source, &run->report);
}

static int sweep_grid(struct run *run, int argc, char **argv)
{
	struct sweep sweep = { .run = run };
	int status;

	grid_init(&sweep.grid);
	status = parse(run, &sweep.grid, argc, argv) ?: grid_finish(&sweep.grid, run) ?:
		 run_points(run, &sweep) ?: output_print(&run->output, &run->report);
	grid_exit(&sweep.grid);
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
"Run every combination of the varied settings and the designs on TRACE. Up to 16\n"
"traces run together, one a core. --html and --svg draw each metric against the\n"
"first setting that is a number, with a line for each design.\n"
"\n"
GRID_HELP
LAYERS_HELP
OUTPUT_SVG_HELP
RUN_HELP,
	.run = run_sweep);
