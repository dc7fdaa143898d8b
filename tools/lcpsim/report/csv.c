// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A report as CSV: a row for each design, and then one for each device. A replay's
 * one device shares its design's row. A suite has a row for each design on each
 * workload, and then for each of its means.
 */
#include <math.h>
#include <string.h>

#include "tally.h"

static bool looks_like_formula(const char *text)
{
	text += strspn(text, " ");
	return *text && strchr("=+-@\t\r\n", *text);
}

/* Spreadsheets that split at ';' or a tab must not find a cell within it. */
static void print_cell(const char *text)
{
	bool quoted = text[strcspn(text, ",;\"\t\r\n")];

	if (quoted)
		putchar('"');
	if (looks_like_formula(text))
		putchar('\'');
	for (; *text; text++) {
		if (*text == '"')
			putchar('"');
		putchar(*text);
	}
	if (quoted)
		putchar('"');
}

static void print_headings(const json_t *keys)
{
	const char *key;
	size_t i;

	view_for_each_key(keys, i, key) {
		putchar(',');
		print_cell(key);
	}
}

static void print_number(const json_t *value)
{
	if (json_is_integer(value))
		printf("%" JSON_INTEGER_FORMAT, json_integer_value(value));
	else if (json_is_real(value))
		printf("%.10g", json_real_value(value));
}

static void print_joined(const json_t *items, const char *key,
			 const char *separator)
{
	json_t *text = names_join(items, key, separator);

	putchar(',');
	print_cell(json_string_value(text));
	json_decref(text);
}

static void print_numbers(const struct view *view, const json_t *row)
{
	const char *key;
	size_t i;

	view_for_each_key(view->metrics, i, key) {
		putchar(',');
		print_number(report_find(row, key));
	}
}

/* Either of @design and @device may be NULL. */
static void print_row(const struct views *views, const json_t *design,
		      const json_t *device)
{
	json_t *name = json_sprintf("%s%s", design ? "" : "device:",
				    report_text(design ?: device, "name"));
	json_t *notes = json_array();
	const char *key;
	size_t i;

	print_cell(json_string_value(name));
	print_joined(views->report->traces, "name", " + ");
	view_for_each_key(views->designs.varied, i, key) {
		putchar(',');
		print_cell(view_setting(design, key));
	}
	print_numbers(&views->designs, design);
	if (views->devices.is_shown) {
		putchar(',');
		print_cell(report_text(device, "name"));
		print_numbers(&views->devices, device);
	}
	json_array_extend(notes, json_object_get(design, "notes"));
	json_array_extend(notes, json_object_get(device, "notes"));
	print_joined(notes, NULL, " ");
	putchar('\n');
	json_decref(notes);
	json_decref(name);
}

static void print_real(double number)
{
	putchar(',');
	if (isfinite(number))
		printf("%.10g", number);
}

/* @row is NULL for a mean. */
static void print_suite_row(const struct tally *tally, size_t line, size_t point, const json_t *row)
{
	const struct view *view = tally->view;
	const char *key;
	size_t i;

	print_cell(tally_text(tally->line_names, line));
	putchar(',');
	print_cell(report_text(row, "class"));
	putchar(',');
	print_cell(tally_text(tally->point_names, point));
	view_for_each_key(view->varied, i, key) {
		putchar(',');
		print_cell(view_setting(row, key));
	}
	if (row)
		print_numbers(view, row);
	for (i = 0; !row && i < json_array_size(view->metrics); i++)
		print_real(tally_cell(tally, i, line, point).value);
	view_for_each_key(view->headlines, i, key)
		print_real(tally_cell(tally, tally_metric(tally, key), line, point).ratio);
	print_joined(json_object_get(row, "notes"), NULL, " ");
	putchar('\n');
}

void csv_print_suite(const struct tally *tally)
{
	const struct view *view = tally->view;
	const char *key;
	size_t i, point;
	json_t *row;

	fputs("workload,class,design", stdout);
	print_headings(view->varied);
	print_headings(view->metrics);
	view_for_each_key(view->headlines, i, key) {
		json_t *heading = json_sprintf("ratio.%s", key);

		putchar(',');
		print_cell(json_string_value(heading));
		json_decref(heading);
	}
	puts(",notes");
	rows_for_each(view->rows, i, row) {
		if (tally_shows(tally, i % tally->points))
			print_suite_row(tally, i / tally->points, i % tally->points, row);
	}
	for (i = tally->workloads; i < tally->lines; i++) {
		tally_for_each_shown(tally, point)
			print_suite_row(tally, i, point, NULL);
	}
}

void csv_print(const struct views *views)
{
	const struct view *designs = &views->designs, *devices = &views->devices;
	bool shares_row = views->report->is_replay && designs->is_shown && devices->is_shown;
	json_t *row;
	size_t i;

	fputs("design,traces", stdout);
	print_headings(designs->varied);
	print_headings(designs->metrics);
	if (devices->is_shown) {
		fputs(",store", stdout);
		print_headings(devices->metrics);
	}
	puts(",notes");
	if (designs->is_shown) {
		rows_for_each(designs->rows, i, row)
			print_row(views, row, shares_row && i + 1 == designs->rows->count ?
					      devices->first : NULL);
	}
	if (devices->is_shown && !shares_row) {
		rows_for_each(devices->rows, i, row)
			print_row(views, NULL, row);
	}
}
