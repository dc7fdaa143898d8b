// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The layout is the one that jansson would give the whole report.
 */
#include <stdlib.h>
#include <string.h>

#include "json.h"

/* Frees @text. */
static void print_indented(char *text, int depth)
{
	const char *line, *end;

	for (line = text; (end = strchr(line, '\n')); line = end + 1) {
		fwrite(line, end + 1 - line, 1, stdout);
		printf("%*s", 2 * depth, "");
	}
	fputs(line, stdout);
	free(text);
}

static void print_key(const char *key)
{
	json_t *string = json_string(key);

	fputs(",\n  ", stdout);
	json_dumpf(string, stdout, JSON_ENCODE_ANY);
	fputs(": ", stdout);
	json_decref(string);
}

static void print_member(const char *key, const json_t *value, size_t flags)
{
	if (!value)
		return;
	print_key(key);
	print_indented(json_dumps(value, ROWS_JSON_FLAGS | flags), 1);
}

static void print_rows(const char *key, const struct rows *rows)
{
	size_t i;

	print_key(key);
	putchar('[');
	for (i = 0; i < rows->count; i++) {
		printf("%s\n    ", i ? "," : "");
		print_indented(rows_get_text(rows, i), 2);
	}
	fputs(rows->count ? "\n  ]" : "]", stdout);
}

static void print_only_device(const struct rows *devices)
{
	json_t *whole = rows_get(devices, 0), *rest = json_copy(whole);

	json_object_del(rest, "device");
	print_member("store", rest, 0);
	print_member("device", json_object_get(whole, "device"), 0);
	json_decref(rest);
	json_decref(whole);
}

/* The one design's results go at the top, with the baseline's beside them. */
static void print_only_design(const struct rows *designs)
{
	json_t *design = rows_get(designs, designs->count - 1), *value;
	const char *key;

	json_object_foreach(design, key, value)
		print_member(key, value, 0);
	json_decref(design);
	if (designs->count > 1) {
		print_key("baseline");
		print_indented(rows_get_text(designs, 0), 1);
	}
}

void report_print_json(const struct report *report, const json_t *means)
{
	printf("{\n  \"version\": %d", REPORT_VERSION);
	print_member("traces", report->traces, 0);
	if (report->devices.count && report->is_replay)
		print_only_device(&report->devices);
	else if (report->devices.count)
		print_rows("stores", &report->devices);
	if (report->is_replay)
		print_only_design(&report->designs);
	else
		print_rows("designs", &report->designs);
	/* So that their order does not depend on which design came first */
	print_member("labels", report->labels, JSON_SORT_KEYS);
	print_member("sweep", report->sweep, 0);
	print_member("suite", report->suite, 0);
	print_member("means", means, 0);
	print_member("shard", report->shard, 0);
	puts("\n}");
}
