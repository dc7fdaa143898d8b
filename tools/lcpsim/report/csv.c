// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A report as CSV: a row for each design, and then one for each device. A replay's
 * one device shares its design's row.
 */
#include <string.h>

#include "view.h"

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
