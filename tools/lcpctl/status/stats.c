// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <getopt.h>
#include <stdlib.h>

#include "common/cli.h"
#include "common/units.h"
#include "format/port.h"
#include "lcpctl/device/device.h"
#include "lcpctl/device/swap.h"
#include "stats.h"

#define BAR_WIDTH	30
#define MAX_RANGES	8

struct request {
	int as_json;
	int as_prometheus;
	int watch;
	struct repetition repetition;
};

static const struct {
	const char *file;
	const char *title;
} histograms[] = {
	{ "page_encodings", "Pages by encoding" },
	{ "size_classes", "Pages by size class, in bytes" },
	{ "slot_sizes", "Pages by slot size, in bytes" },
	{ "exceptions_per_page", "Pages by number of exceptions" },
	{ "line_encodings", "Lines by encoding" },
};

static bool ends_with(const char *name, const char *suffix)
{
	size_t length = strlen(name), tail = strlen(suffix);

	return length > tail && !strcmp(name + length - tail, suffix);
}

/* A counter's name gives its unit, so a newer module's print well too. */
static void print_counter(const char *name, json_int_t value)
{
	if (ends_with(name, "_x1000"))
		printf("  %-32.*s %15.3f\n", (int)(strrchr(name, '_') - name),
		       name, value / 1000.0);
	else if (strstr(name, "bytes"))
		printf("  %-32s %15s\n", name, human_bytes(value).text);
	else
		printf("  %-32s %15s\n", name, human_count(value).text);
}

static void print_histogram(const char *title, json_t *bins)
{
	static const char bar[BAR_WIDTH + 1] = "##############################";
	const char *name;
	double total = 0;
	json_t *bin;

	json_object_foreach(bins, name, bin)
		total += json_number_value(bin);
	if (total <= 0)
		return;
	printf("\n%s\n", title);
	json_object_foreach(bins, name, bin) {
		double share = json_number_value(bin) / total;
		int length = share * BAR_WIDTH;

		if (share > 0)
			printf("  %-12s %13s %5.1f%%%s%.*s\n", name,
			       human_count(json_integer_value(bin)).text,
			       100 * share, length ? " " : "", length, bar);
	}
}

/*
 * Many numbered bins are summed into ranges: 0 alone, then 1 to W, W + 1 to 2W
 * and so on, for a power of two W. The module lists them in rising order.
 */
static json_t *in_ranges(json_t *bins)
{
	unsigned long width = 1, top = 0, last;
	json_t *bin, *ranges;
	const char *name;
	char range[48];

	json_object_foreach(bins, name, bin)
		top = strtoul(name, NULL, 10);
	if (!top || json_object_size(bins) <= MAX_RANGES + 1)
		return json_incref(bins);
	while ((top - 1) / width >= MAX_RANGES)
		width *= 2;

	ranges = json_object();
	json_object_foreach(bins, name, bin) {
		last = DIV_ROUND_UP(strtoul(name, NULL, 10), width) * width;
		snprintf(range, sizeof(range), last ? "%lu-%lu" : "0",
			 last - width + 1, last);
		json_object_set_new(ranges, range, json_integer(
			json_integer_value(json_object_get(ranges, range)) +
			json_integer_value(bin)));
	}
	return ranges;
}

static void print_stats(const struct device *device, json_t *counters,
			const json_t *bins)
{
	const char *name;
	json_t *value;
	size_t i;

	printf("%s\n", device->name);
	json_object_foreach(counters, name, value)
		print_counter(name, json_integer_value(value));
	for (i = 0; i < ARRAY_SIZE(histograms); i++) {
		value = in_ranges(json_object_get(bins, histograms[i].file));
		print_histogram(histograms[i].title, value);
		json_decref(value);
	}
}

static int report(const struct device *device, bool as_json)
{
	json_t *counters = device_read_counters(device, "stats");
	json_t *bins = json_object();
	int err = counters ? EXIT_SUCCESS : EXIT_FAILURE;
	size_t i;

	for (i = 0; !err && i < ARRAY_SIZE(histograms); i++) {
		const char *file = histograms[i].file;

		if (json_object_set_new(bins, file,
					device_read_counters(device, file)))
			err = EXIT_FAILURE;
	}
	if (!err && as_json) {
		json_t *json = json_pack("{ss}", "device", device->name);

		json_object_update(json, counters);
		json_object_set(json, "histograms", bins);
		err = cli_print_json(json);
	} else if (!err) {
		print_stats(device, counters, bins);
	}
	json_decref(counters);
	json_decref(bins);
	return err;
}

static int parse(struct request *request, int argc, char **argv)
{
	const struct option options[] = {
		{ "json", no_argument, &request->as_json, 1 },
		{ "prometheus", no_argument, &request->as_prometheus, 1 },
		{ "watch", no_argument, NULL, 'w' },
		{ "interval", required_argument, NULL, 'i' },
		{ "count", required_argument, NULL, 'c' },
		{ 0 }
	};
	int option;

	while ((option = getopt_long(argc, argv, "wi:c:", options, NULL)) != -1) {
		if (repetition_take_option(&request->repetition, option))
			return EXIT_USAGE;
		request->watch |= option != 0;
	}
	if (request->as_prometheus && (request->as_json || request->watch))
		return cli_usage("--prometheus goes with no other option");
	if (argc - optind > 1)
		return cli_usage("give one device at most");
	return EXIT_SUCCESS;
}

static int report_for_prometheus(char *const names[])
{
	struct device *devices;
	int count, status = device_select(names, &devices, &count);

	if (!status)
		status = prometheus_print(devices, count);
	free(devices);
	return status;
}

static int run_stats(int argc, char **argv)
{
	struct request request = { .repetition.interval = 1 };
	int status = parse(&request, argc, argv);
	struct device device;

	if (status || request.as_prometheus)
		return status ?: report_for_prometheus(argv + optind);
	status = device_find(&device, argv[optind]);
	if (status)
		return status;
	swap_warn_of_rivals(&device);
	if (request.watch)
		return watch_device(&device, &request.repetition, request.as_json);
	return report(&device, request.as_json);
}

DEFINE_COMMAND(stats,
	.summary = "Show a device's counters and histograms",
	.help =
"Usage: lcpctl stats [OPTION]... [DEVICE]\n"
"Show the counters and histograms of DEVICE, or of the first that is set up.\n"
"Needs root. \"capacity\" is the data held divided by all the RAM used.\n"
"\n"
"  -w, --watch             print a line a second, until Ctrl-C\n"
"  -i, --interval SECONDS  watch, with this long between lines\n"
"  -c, --count N           watch, and stop after N lines\n"
"      --json              print JSON, with the names and whole numbers of\n"
"                          debugfs; when watching, one object a line\n"
"      --prometheus        print the counters and cgroups of DEVICE, or of every\n"
"                          device, in Prometheus's text format\n",
	.run = run_stats);
