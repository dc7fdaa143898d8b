// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What lcp-swap.service runs. It knows its devices by the label in their swap
 * header, which a reset takes away: no record can go stale and point it at a
 * device that someone else has set up since.
 */
#include <getopt.h>
#include <stdlib.h>
#include <unistd.h>

#include "backing.h"
#include "common/cli.h"
#include "lcpctl/device/driver.h"
#include "lcpctl/device/swap.h"
#include "lcpctl/quantity.h"
#include "service.h"
#include "setup.h"

#define POLLS_A_SECOND	10

enum drain_result service_retire(const struct device *device)
{
	enum drain_result result = drain(device);
	char why[USERS_TEXT_SIZE];

	/* It is empty, and the next start, stop or reload tries again. */
	if (result == DRAINED && !setup_undo(device, why))
		cli_warn("%s is out of use, but not reset: %s", device->name, why);
	return result;
}

int service_devices(struct device **devices)
{
	int total = device_list(devices), count = 0;

	for (int i = 0; i < total; i++) {
		const struct device device = (*devices)[i];

		if (!swap_has_label(&device, SERVICE_LABEL) && !swap_has_label(&device, SPARE_LABEL))
			continue;
		if (swap_is_on(&device))
			(*devices)[count++] = device;
		else
			service_retire(&device);
	}
	return total < 0 ? total : count;
}

static void wait_for_disk(const char *path, uint64_t seconds)
{
	uint64_t polls = seconds * POLLS_A_SECOND;

	while (*path && !backing_is_ready(path) && polls--)
		usleep(1000000 / POLLS_A_SECOND);
}

static int start(const struct settings *settings)
{
	struct device *devices, device;
	int count = driver_load() || driver_lock() ? -1 : service_devices(&devices);
	bool running = false;

	if (count < 0)
		return EXIT_FAILURE;
	for (int i = 0; !running && i < count; i++) {
		running = swap_has_label(&devices[i], SERVICE_LABEL);
		if (running)
			cli_warn("%s is swap already, and keeps its settings; 'lcpctl reload' changes them",
				 devices[i].name);
	}
	free(devices);
	if (running)
		return EXIT_SUCCESS;
	return driver_free_device(&device, NULL) ?:
	       setup_device(&device, settings, SERVICE_LABEL) ?: puts(device.node) < 0;
}

static int run_start(int argc, char **argv)
{
	int dry_run = 0, as_json = 0, option;
	const struct option options[] = {
		{ "wait", required_argument, NULL, 'w' },
		{ "dry-run", no_argument, &dry_run, 1 },
		{ "json", no_argument, &as_json, 1 },
		{ 0 }
	};
	struct settings settings;
	uint64_t wait = 0;

	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1) {
		if (option == '?')
			return cli_bad_option();
		if (option && !parse_seconds(optarg, &wait))
			return cli_usage("--wait: '%s' is not a time such as 30s",
					 optarg);
	}
	if (argc - optind != 1)
		return cli_usage("give one configuration file, such as /etc/lcp/swap.conf");
	if (as_json && !dry_run)
		return cli_usage("--json needs --dry-run");

	settings_init(&settings);
	if (settings_load(&settings, argv[optind]))
		return EXIT_FAILURE;
	settings_resolve(&settings);
	if (dry_run)
		return setup_dry_run(&settings, SERVICE_LABEL, as_json);
	wait_for_disk(settings.backing_dev, wait);
	return start(&settings);
}

static int run_stop(int argc, char **argv)
{
	enum drain_result result = DRAINED;
	struct device *devices;
	int count;

	if (argc > 1)
		return cli_usage("unexpected argument '%s'", argv[1]);
	if (!sysfs_exists("module/lcp"))
		return EXIT_SUCCESS;
	count = driver_lock() ? -1 : service_devices(&devices);
	if (count < 0)
		return EXIT_FAILURE;
	for (int i = 0; result == DRAINED && i < count; i++)
		result = service_retire(&devices[i]);
	free(devices);
	return result == DRAINED ? EXIT_SUCCESS : EXIT_FAILURE;
}

DEFINE_COMMAND(start,
	.summary = "Set up swap from a configuration file, as at boot",
	.help =
"Usage: lcpctl start [OPTION]... FILE\n"
"Swap to a device with the settings in FILE, unless an earlier start is still\n"
"in force. lcp-swap.service runs this on /etc/lcp/swap.conf. Needs root.\n"
"\n"
"  --wait TIME  give the backing device this long to appear\n"
"  --dry-run    print FILE's settings, with the errors and warnings that a\n"
"               start would give, and change nothing\n"
"  --json       print those settings as JSON\n",
	.run = run_start);

DEFINE_COMMAND(stop,
	.summary = "Undo what start did",
	.help =
"Usage: lcpctl stop\n"
"Bring back the pages of the swap that 'lcpctl start' set up, and reset its\n"
"device. If they do not fit in memory and other swap, or under their cgroups'\n"
"limits, or if memory runs short on the way, it stays in use. Needs root.\n",
	.run = run_stop);
