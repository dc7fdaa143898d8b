// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "run/run.h"

/* One less than a group, for the baseline */
#define MAX_DESIGNS (MAX_GROUP_SIZE - 1)

struct comparison {
	char *specs[MAX_DESIGNS];
	size_t count;
	int with_baseline;
};

static int take_spec(struct comparison *comparison, char *spec)
{
	if (comparison->count == MAX_DESIGNS)
		return cli_usage("more than %d designs; use 'lcpsim sweep'",
				 MAX_DESIGNS);
	comparison->specs[comparison->count++] = spec;
	return EXIT_SUCCESS;
}

static int take_presets(struct comparison *comparison, char *names)
{
	int status = EXIT_SUCCESS;

	while (!status && names)
		status = take_spec(comparison, layers_trim(strsep(&names, ",")));
	return status;
}

static int add_items(struct layers *layers, const char *name, char *items)
{
	int presets = 0, status = EXIT_SUCCESS;

	while (!status && items) {
		char *item = layers_trim(strsep(&items, ","));

		if (strchr(item, '='))
			status = layers_add_setting(layers, item);
		else if (strpbrk(item, "./"))
			status = layers_add(layers, LAYER_FILE, NULL, item);
		else if (presets++)
			status = cli_usage("%s: a design has one preset; to compare several, use --preset",
					   name);
		else
			status = layers_add(layers, LAYER_PRESET, "preset", item);
	}
	return status;
}

static int add_design(struct run *run, const char *spec)
{
	const char *colon = strrchr(spec, ':');
	char *name = strndup(spec, colon ? (size_t)(colon - spec) : strlen(spec));
	char *items = strdup(colon ? colon + 1 : spec);
	size_t shared = run->layers.count;
	int status;

	if (name && items)
		status = add_items(&run->layers, name, items) ?:
			 run_add_design(run, name);
	else
		status = cli_fail("out of memory");
	run->layers.count = shared;
	free(name);
	free(items);
	return status;
}

/* Other lines than the default make another machine, not another design. */
static bool keeps_line_size(const char *preset)
{
	struct lcp_config *config = lcp_config_new(NULL);
	char before[LCP_VALUE_SIZE], after[LCP_VALUE_SIZE];
	bool keeps = config &&
		     !lcp_config_get(config, "system.line_size", before, NULL) &&
		     !lcp_config_set(config, "preset", preset, NULL) &&
		     !lcp_config_get(config, "system.line_size", after, NULL) &&
		     !strcmp(before, after);

	lcp_config_free(config);
	return keeps;
}

static int add_designs(struct run *run, const struct comparison *comparison)
{
	int status = comparison->with_baseline ? run_add_baseline(run) : 0;
	const char *spec;
	size_t i;

	for (i = 0; !status; i++) {
		if (comparison->count)
			spec = i < comparison->count ? comparison->specs[i] : NULL;
		else
			spec = lcp_preset_name(i);
		if (!spec)
			break;
		if (comparison->with_baseline && !strcasecmp(spec, "baseline"))
			continue;
		if (comparison->count || keeps_line_size(spec))
			status = add_design(run, spec);
	}
	return status;
}

/* With nothing named, everything runs. With something, only that does. */
static int add_all(struct run *run, const struct comparison *comparison)
{
	struct device_choice *devices = &run->experiment.devices;

	if (devices->kind && !comparison->count && run->layers.count)
		return cli_usage("settings are for designs; beside --store, name some with --preset");
	if (devices->kind && !comparison->count)
		return EXIT_SUCCESS;
	if (!devices->kind && (!comparison->count || devices->option))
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
			status = take_spec(&comparison, optarg);
		else if (option == 'p')
			status = take_presets(&comparison, optarg);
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
"on all CPUs. With no design given, run the presets. Up to four traces run\n"
"together, one a core. For a capture of swap, first show what each of the\n"
"device's formats, and zram, would have cost.\n"
"\n"
"  -p, --preset NAMES   add a design for each preset, such as bdi-cache,camp\n"
"  -d, --design SPEC    add one design, [NAME:]ITEM[,ITEM]..., where an item is\n"
"                       a preset, KEY=VALUE, or the path of an INI file\n"
"      --no-baseline    leave out the baseline\n"
"      --store NAMES    for a capture: play it on these, such as lcpz,zram-lz4,\n"
"                       or on all, and run only the designs that are named\n"
"      --mem-limit SIZE  for a capture: the disk I/O under this mem_limit\n"
"  -c, --config FILE    read settings for all designs from an INI file\n"
"  -s, --set KEY=VALUE  change a setting in all; 'lcpsim settings' lists them\n"
RUN_HELP,
	.run = run_compare);
