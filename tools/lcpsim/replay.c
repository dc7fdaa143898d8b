// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "common/cli.h"
#include "run/run.h"

static int replay(struct run *run, int argc, char **argv)
{
	int with_baseline = 1, option, status = EXIT_SUCCESS;
	const struct option options[] = {
		RUN_OPTIONS,
		{ "no-baseline", no_argument, &with_baseline, 0 },
		{ "mem-limit", required_argument, NULL, 'L' },
		{ 0 }
	};

	while (!status && (option = getopt_long(argc, argv, RUN_SHORT_OPTIONS,
						options, NULL)) != -1) {
		if (option == 'L')
			status = devices_take_limit(&run->experiment.devices, optarg);
		else if (option)
			status = run_option(run, option, optarg);
	}
	status = status ?: run_take_traces(run, argc - optind, argv + optind);
	if (!status && with_baseline)
		status = run_add_spec(run, NULL);
	run->experiment.devices.kind = DEVICES_OF_DESIGN;
	run->report.is_replay = true;
	return status ?: run_add_design(run, "design") ?: run_and_print(run);
}

static int run_replay(int argc, char **argv)
{
	return run_command(replay, argc, argv);
}

DEFINE_COMMAND(replay,
	.summary = "Run a trace through a compressed hierarchy",
	.help =
"Usage: lcpsim replay [OPTION]... TRACE...\n"
"Run one design on TRACE (- is standard input), and report it beside the same\n"
"hierarchy without compression. Up to 16 traces run together, one a core.\n"
"For a capture of swap, first report the device's own RAM and traffic.\n"
"\n"
LAYERS_HELP
RUN_HELP
"      --no-baseline    run the design alone\n"
"      --mem-limit SIZE  for a capture: the disk I/O under this mem_limit\n",
	.run = run_replay);
