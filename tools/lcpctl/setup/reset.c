// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <getopt.h>
#include <stdlib.h>

#include "common/cli.h"
#include "drain.h"
#include "lcpctl/device/driver.h"
#include "setup.h"

static int reset(const struct device *device, bool swapoff)
{
	char why[USERS_TEXT_SIZE];

	if (swapoff && drain(device) != DRAINED)
		return EXIT_FAILURE;
	if (!setup_undo(device, why))
		return cli_fail("cannot reset %s: %s", device->name, why);
	return EXIT_SUCCESS;
}

static int run_reset(int argc, char **argv)
{
	int swapoff = 0, status, count, i;
	const struct option options[] = {
		{ "swapoff", no_argument, &swapoff, 1 },
		{ 0 }
	};
	struct device *devices;

	if (cli_flags(argc, argv, options))
		return EXIT_USAGE;
	if (optind == argc)
		return cli_usage("name the device to reset");
	status = device_select(argv + optind, &devices, &count) ?: driver_lock();
	if (!status) {
		for (i = 0; i < count; i++)
			status |= reset(&devices[i], swapoff);
	}
	free(devices);
	return status;
}

DEFINE_COMMAND(reset,
	.summary = "Drop a device's contents and settings",
	.help =
"Usage: lcpctl reset [--swapoff] DEVICE...\n"
"Drop the contents and settings of each DEVICE, and free its RAM. Needs root.\n"
"A device that is in use is left as it is.\n"
"\n"
"  --swapoff  if it is swap, first bring its pages back into memory, unless\n"
"             they would not fit\n",
	.run = run_reset);
