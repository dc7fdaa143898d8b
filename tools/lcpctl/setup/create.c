// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <getopt.h>
#include <stdlib.h>

#include "common/cli.h"
#include "lcpctl/device/driver.h"
#include "lcpctl/status/status.h"
#include "setup.h"

/* An option that only has a long form, and is a key of struct settings */
#define SETTING	1

struct request {
	struct settings settings;
	int as_swap;
	int dry_run;
	int as_json;
};

static int parse(struct request *request, int argc, char **argv)
{
	const struct option options[] = {
		{ "size", required_argument, NULL, 's' },
		{ "algorithm", required_argument, NULL, 'a' },
		{ "priority", required_argument, NULL, 'p' },
		{ "size-classes", required_argument, NULL, SETTING },
		{ "mem-limit", required_argument, NULL, SETTING },
		{ "backing-dev", required_argument, NULL, SETTING },
		{ "recompress-after", required_argument, NULL, SETTING },
		{ "share", required_argument, NULL, SETTING },
		{ "cgroup-limit", required_argument, NULL, SETTING },
		{ "swap", no_argument, &request->as_swap, 1 },
		{ "dry-run", no_argument, &request->dry_run, 1 },
		{ "json", no_argument, &request->as_json, 1 },
		{ 0 }
	};
	bool has_priority = false;
	struct lcp_error error;
	int option, index = 0;

	while ((option = getopt_long(argc, argv, "s:a:p:", options, &index)) != -1) {
		if (option == '?')
			return cli_bad_option();
		if (!option)
			continue;
		if (option != SETTING) {
			for (index = 0; options[index].val != option; index++)
				;
		}
		if (settings_set(&request->settings, options[index].name, optarg,
				 &error))
			return cli_usage("--%s", error.message);
		has_priority |= option == 'p';
	}
	if (has_priority && !request->as_swap)
		return cli_usage("--priority needs --swap");
	return argc - optind > 1 ? cli_usage("give one device at most") : 0;
}

static int take_device(struct device *device, const char *name)
{
	int status;

	if (!name)
		return driver_free_device(device, NULL);
	status = device_find(device, name);
	if (!status && device_is_set_up(device))
		return cli_fail("%s is set up already; name no device to get a free one, or run 'lcpctl reset %s'",
				device->name, device->name);
	return status;
}

static int run_create(int argc, char **argv)
{
	struct request request = { 0 };
	const char *swap_label;
	struct device device;
	json_t *json;
	int status;

	settings_init(&request.settings);
	status = parse(&request, argc, argv);
	settings_resolve(&request.settings);
	swap_label = request.as_swap ? "" : NULL;
	if (status || request.dry_run)
		return status ?: setup_dry_run(&request.settings, swap_label, request.as_json);

	status = driver_load() ?: driver_lock() ?:
		 take_device(&device, argv[optind]) ?:
		 setup_device(&device, &request.settings, swap_label);
	if (status)
		return status;
	if (!request.as_json)
		return puts(device.node) < 0;
	json = status_read(&device);
	return json ? cli_print_json(json) : EXIT_FAILURE;
}

DEFINE_COMMAND(create,
	.summary = "Set up a device, and swap to it if asked",
	.help =
"Usage: lcpctl create [OPTION]... [DEVICE]\n"
"Set up DEVICE, or the first free device, and print its path. Loads the module\n"
"and adds a device if need be. Needs root. A SIZE is such as 512M, 1.5G, 50% of\n"
"this machine's RAM, or 'min(50%, 8G)'.\n"
"\n"
"  -s, --size SIZE          the most data it holds, uncompressed; auto\n"
"                           (default) is twice the RAM, but at most 16G more\n"
"                           than it, or 50% with --mem-limit or --backing-dev\n"
"  -a, --algorithm FORMAT   lcpz-dense (default), lcpz, lcpx, lcpx-lz4,\n"
"                           lcpx-zstd, lcp, lcp-bdi or lcp-fpc; or one of\n"
"                           zram's, such as lz4, or a list of them in\n"
"                           zram-generator's syntax\n"
"      --swap               swap to it\n"
"  -p, --priority N         its priority as swap (default 200)\n"
"      --mem-limit SIZE     the most RAM that its pages may take\n"
"      --backing-dev PATH   a disk or a file, overwritten, for pages beyond that\n"
"                           limit; a file that is missing is made\n"
"      --recompress-after TIME\n"
"                           re-encode pages idle this long, such as 10min, or\n"
"                           off; auto (default) is 2min for lcpz-dense and lcpz,\n"
"                           else off\n"
"      --share WHOSE        which pages may share: those of one cgroup (default),\n"
"                           all, or off\n"
"      --cgroup-limit STATE on, to let a cgroup's pages take no more RAM here\n"
"                           than its memory.max, or off (default)\n"
"      --size-classes NAME  fine (default) or pow2\n"
"      --dry-run            check and print the settings, and change nothing\n"
"      --json               print JSON\n",
	.run = run_create);
