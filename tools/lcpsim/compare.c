// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "common/cli.h"
#include "run/run.h"

struct comparison {
	struct specs specs;
	int with_baseline;
};

static int add_designs(struct run *run, struct comparison *comparison)
{
	int status = EXIT_SUCCESS;
	size_t i;

	specs_complete(&comparison->specs, comparison->with_baseline);
	for (i = 0; !status && i < comparison->specs.count; i++)
		status = run_add_spec(run, comparison->specs.list[i]);
	return status;
}

/* With nothing named, everything runs. With something, only that does. */
static int add_all(struct run *run, struct comparison *comparison)
{
	struct device_choice *devices = &run->experiment.devices;

	if (devices->kind && !comparison->specs.count && run->layers.count)
		return cli_usage("settings are for designs; beside --store, name some with --preset");
	if (devices->kind && !comparison->specs.count)
		return EXIT_SUCCESS;
	if (!devices->kind && (!comparison->specs.count || devices->option))
		devices->kind = DEVICES_ALL;
	return add_designs(run, comparison);
}

static int compare(struct run *run, int argc, char **argv)
{
	struct comparison comparison = { .with_baseline = 1 };
	const struct option options[] = {
		RUN_OPTIONS,
		{ "design", required_argument, NULL, 'd' },
		{ "no-baseline", no_argument, &comparison.with_baseline, 0 },
		{ "store", required_argument, NULL, 'S' },
		{ "mem-limit", required_argument, NULL, 'L' },
		{ 0 }
	};
	int option, status = EXIT_SUCCESS;

	while (!status && (option = getopt_long(argc, argv, RUN_SHORT_OPTIONS "d:",
						options, NULL)) != -1) {
		if (option == 'd')
			status = specs_take(&comparison.specs, optarg);
		else if (option == 'p')
			status = specs_take_presets(&comparison.specs, optarg);
		else if (option == 'S')
			status = devices_take_names(&run->experiment.devices, optarg);
		else if (option == 'L')
			status = devices_take_limit(&run->experiment.devices, optarg);
		else if (option)
			status = run_option(run, option, optarg);
	}
	return status ?: run_take_traces(run, argc - optind, argv + optind) ?:
	       add_all(run, &comparison) ?: run_and_print(run);
}

static int run_compare(int argc, char **argv)
{
	return run_command(compare, argc, argv);
}

DEFINE_COMMAND(compare,
	.summary = "Run many designs over one reading of a trace",
	.help =
"Usage: lcpsim compare [OPTION]... TRACE...\n"
"Run the uncompressed baseline and each design on TRACE (- is standard input),\n"
"on all CPUs. With no design given, run the presets. Up to 16 traces run\n"
"together, one a core. For a capture of swap, first show what each of the\n"
"device's formats, and zram, would have cost.\n"
"\n"
"  -p, --preset NAMES   add a design for each preset, such as bdi-cache,camp\n"
SPECS_HELP
"      --no-baseline    leave out the baseline\n"
"      --store NAMES    for a capture: play it on these, such as lcpz,zram-lz4,\n"
"                       or on all, and run only the designs that are named\n"
"      --mem-limit SIZE  for a capture: the disk I/O under this mem_limit\n"
"  -c, --config FILE    read settings for all designs from an INI file\n"
"  -s, --set KEY=VALUE  change a setting in all; 'lcpsim settings' lists them\n"
RUN_HELP,
	.run = run_compare);
