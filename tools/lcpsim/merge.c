// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "report/json.h"
#include "report/output.h"
#include "run/shard.h"

struct merger {
	struct report report;		/* with the designs in the order read */
	const char *first;		/* the file that the others must match */
	size_t count, points;
	struct {
		bool is_read;
		size_t start;		/* of its designs */
	} shards[MAX_SHARDS];
};

static size_t count_at(const json_t *shard, const char *key, size_t most)
{
	json_int_t count = json_integer_value(report_find(shard, key));

	return count > 0 && (size_t)count <= most ? count : 0;
}

/* Their names may differ from one machine to the next. */
static bool same_traces(const json_t *one, const json_t *other)
{
	size_t i, count = json_array_size(one);

	for (i = 0; i < count; i++) {
		if (strcmp(report_text(json_array_get(one, i), "checksum"),
			   report_text(json_array_get(other, i), "checksum")) != 0)
			return false;
	}
	return count == json_array_size(other);
}

static int check_matches(const struct merger *merger, const json_t *shard,
			 const char *name, size_t count)
{
	if (!json_equal(json_object_get(shard, "sweep"), merger->report.sweep))
		return cli_fail("%s: its grid, settings or release are not those of %s",
				name, merger->first);
	if (!same_traces(json_object_get(shard, "traces"), merger->report.traces))
		return cli_fail("%s: its traces are not those of %s", name,
				merger->first);
	if (merger->report.suite && !json_equal(json_object_get(shard, "suite"), merger->report.suite))
		return cli_fail("%s: its mixes are not those of %s", name, merger->first);
	if (count != merger->count)
		return cli_fail("%s: one of %zu shards, but %s is one of %zu", name,
				count, merger->first, merger->count);
	return EXIT_SUCCESS;
}

static int adopt(struct report *report, const json_t *shard)
{
	int status = EXIT_SUCCESS;
	json_t *device;
	size_t i;

	report->is_replay = json_is_false(json_object_get(shard, "designs"));
	report->sweep = json_incref(json_object_get(shard, "sweep"));
	report->suite = json_incref(json_object_get(shard, "suite"));
	json_array_extend(report->traces, json_object_get(shard, "traces"));
	json_array_foreach(json_object_get(shard, "stores"), i, device)
		status = status ?: rows_add(&report->devices, json_incref(device));
	return status;
}

/* Its designs are those of the report from @start. */
static int add_shard(struct merger *merger, const json_t *shard, size_t start,
		     const char *name)
{
	size_t designs = merger->report.designs.count - start;
	size_t points = designs, count = 1, index = 1;

	/* A whole report is its own only shard. */
	if (json_object_get(shard, "shard")) {
		points = count_at(shard, "sweep.points", MAX_POINTS);
		count = count_at(shard, "shard.count", MAX_SHARDS);
		index = count_at(shard, "shard.index", count);
	}
	if (!index || !(points + json_array_size(json_object_get(shard, "stores"))))
		return cli_fail("%s: not the JSON of 'lcpsim sweep', 'suite', 'compare' or 'replay'",
				name);
	if (json_integer_value(json_object_get(shard, "version")) != REPORT_VERSION)
		return cli_fail("%s: not a report of version %d", name, REPORT_VERSION);
	if (merger->first ? check_matches(merger, shard, name, count) :
			    adopt(&merger->report, shard))
		return EXIT_FAILURE;
	if (!merger->first) {
		merger->first = name;
		merger->count = count;
		merger->points = points;
	}
	if (designs != points_in_shard(merger->points, index, count))
		return cli_fail("%s: shard %zu/%zu has the wrong number of designs",
				name, index, count);
	if (merger->shards[index - 1].is_read)
		return cli_fail("%s: shard %zu/%zu is given twice", name, index, count);
	merger->shards[index - 1].is_read = true;
	merger->shards[index - 1].start = start;
	json_object_update(merger->report.labels, json_object_get(shard, "labels"));
	return EXIT_SUCCESS;
}

/* GNU parallel prints the shards end to end. */
static int read_path(struct merger *merger, const char *path)
{
	struct report_file file;
	int status = report_file_open(&file, path);
	size_t shards;

	for (shards = 0; !status; shards++) {
		size_t start = merger->report.designs.count;
		json_t *shard;

		status = report_file_read(&file, &merger->report.designs, MAX_POINTS, &shard);
		if (!shard)
			break;
		status = add_shard(merger, shard, start, file.name);
		json_decref(shard);
	}
	if (!status && !shards)
		status = cli_fail("%s: the file is empty; did its job fail?", file.name);
	report_file_close(&file);
	return status;
}

static int interleave(struct merger *merger)
{
	int status = EXIT_SUCCESS;
	size_t i, from[MAX_POINTS];

	for (i = 0; i < merger->count; i++) {
		if (!merger->shards[i].is_read)
			status = cli_fail("shard %zu/%zu is missing", i + 1, merger->count);
	}
	if (status || !merger->count)
		return status;
	for (i = 0; i < merger->points; i++)
		from[i] = merger->shards[shard_of(i, merger->count) - 1].start +
			  place_in_shard(i, merger->count);
	rows_reorder(&merger->report.designs, from);
	return EXIT_SUCCESS;
}

static int take_form(struct output *output, const char *name)
{
	int form = output_form_named(name);

	return form >= 0 ? output_set_form(output, form) :
	       cli_usage("--format: '%s' is not one of table, json, csv, html or svg", name);
}

static int run_merge(int argc, char **argv)
{
	const struct option options[] = {
		OUTPUT_OPTIONS, OUTPUT_SVG_OPTION, OUTPUT_SUITE_OPTIONS,
		{ "format", required_argument, NULL, 'F' },
		{ 0 }
	};
	int option, status = EXIT_SUCCESS;
	struct merger merger = { 0 };
	struct output output = { 0 };

	while (!status && (option = getopt_long(argc, argv, "", options, NULL)) != -1)
		status = option == 'F' ? take_form(&output, optarg) :
					 output_option(&output, option, optarg);
	if (status)
		return status;
	if (optind == argc)
		return cli_usage("give the shards to merge");

	report_init(&merger.report);
	while (!status && optind < argc)
		status = read_path(&merger, argv[optind++]);
	status = status ?: interleave(&merger) ?:
		 output_check(&output, json_object_get(merger.report.sweep, "grid"),
			      merger.report.suite) ?:
		 output_print(&output, &merger.report);
	report_exit(&merger.report);
	return status;
}

DEFINE_COMMAND(merge,
	.summary = "Join the shards of a sweep or a suite into one report",
	.help =
"Usage: lcpsim merge [OPTION]... FILE...\n"
"Join the output of --shard into the report of the whole sweep or suite. A FILE\n"
"may hold several shards, in any order, and may be compressed with gzip, xz or\n"
"zstd; - is standard input. Given the JSON of one whole sweep, suite, comparison\n"
"or replay, print it in another form.\n"
"\n"
OUTPUT_HELP
OUTPUT_SVG_HELP
OUTPUT_SUITE_HELP
"      --format F       the report's form: table, json, csv, html or svg\n",
	.run = run_merge);
