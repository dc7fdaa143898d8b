// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <string.h>

#include "markup.h"
#include "page.h"
#include "tally.h"

#define TABLE_END "</tbody></table></div>"

void page_print_direction(const char *key)
{
	enum direction direction = direction_of(key);

	if (direction)
		printf(" <small class=\"way\">%s is better</small>",
		       direction == HIGHER_IS_BETTER ? "&uarr; higher" : "&darr; lower");
}

void page_print_change(const struct figure *figure)
{
	static const char *const classes[] = { " class=\"bad\"", "", " class=\"good\"" };

	if (*figure->change.text)
		printf(" <small%s>%s</small>", classes[figure->merit + 1],
		       figure->change.text);
}

static void start_table(const char *class)
{
	printf("<div class=\"scroll\" tabindex=\"0\"><table class=\"%s\">\n<thead><tr><td></td>",
	       class);
}

/* @key is a setting's if it has no label. */
static void print_label(const struct view *view, const char *key)
{
	char buffer[LABEL_SIZE];

	markup("<th title=\"$\"><div>$", key, *view_label(view, key, "label") ?
	       figure_heading(view, key, buffer) : key);
	if (*view_label(view, key, "label"))
		page_print_direction(key);
	fputs("</div></th>", stdout);
}

static void print_labels(const struct view *view, const json_t *keys)
{
	const char *key;
	size_t i;

	view_for_each_key(keys, i, key)
		print_label(view, key);
	puts("</tr></thead><tbody>");
}

static void start_row(const json_t *row)
{
	markup("<tr><th><div>$</div></th>", report_text(row, "name"));
}

static void print_bar(const struct view *view, const struct column *column,
		      const json_t *row)
{
	struct figure figure = figure_of(view, row, column->key);

	printf("<td%s>%s", column_is_led_by(column, view, &figure) ? " class=\"best\"" : "",
	       figure.value.text);
	page_print_change(&figure);
	printf("<i style=\"width:%.2f%%\"></i></td>",
	       figure.number > 0 ? 100 * (figure.number / column->most) : 0);
}

void page_print_headlines(const struct view *view, const struct column *columns)
{
	const struct column *column;
	json_t *row;
	size_t i;

	start_table("main");
	print_labels(view, view->headlines);
	rows_for_each(view->rows, i, row) {
		start_row(row);
		for (column = columns; column->key; column++)
			print_bar(view, column, row);
		puts("</tr>");
	}
	puts(TABLE_END);
}

typedef void print_cell_fn(const struct view *view, const json_t *row, const char *key);

static void print_figure(const struct view *view, const json_t *row, const char *key)
{
	struct figure figure = figure_of(view, row, key);

	printf("<td>%s</td>", figure.value.text);
	if (view->rows->count == 2 && row != view->first) {
		fputs("<td>", stdout);
		page_print_change(&figure);
		fputs("</td>", stdout);
	}
}

static void print_setting(const struct view *view, const json_t *row, const char *key)
{
	const char *value = view_setting(row, key);

	markup(strcmp(value, view_setting(view->first, key)) ? "<td><b>$</b></td>" :
							       "<td>$</td>", value);
}

static void print_by_key(const struct view *view, const json_t *keys,
			 print_cell_fn *print_cell)
{
	const char *key, *previous = "";
	json_t *row;
	size_t i, j;

	rows_for_each(view->rows, i, row)
		markup("<th>$</th>", report_text(row, "name"));
	if (i == 2 && print_cell == print_figure)
		fputs("<th>change</th>", stdout);
	puts("</tr></thead><tbody>");
	view_for_each_key(keys, i, key) {
		fputs(view_same_section(key, previous) ? "<tr>" : "<tr class=\"first\">",
		      stdout);
		print_label(view, key);
		rows_for_each(view->rows, j, row)
			print_cell(view, row, key);
		puts("</tr>");
		previous = key;
	}
}

static void print_by_row(const struct view *view, const json_t *keys,
			 print_cell_fn *print_cell)
{
	const char *key;
	json_t *row;
	size_t i, j;

	print_labels(view, keys);
	rows_for_each(view->rows, i, row) {
		start_row(row);
		view_for_each_key(keys, j, key)
			print_cell(view, row, key);
		puts("</tr>");
	}
}

/* Many designs get a line each, so that they are read only once. */
static void print_table(const struct view *view, const json_t *keys,
			print_cell_fn *print_cell)
{
	start_table("all");
	if (view->rows->count > ROWS_IN_MEMORY)
		print_by_row(view, keys, print_cell);
	else
		print_by_key(view, keys, print_cell);
	puts(TABLE_END);
}

void page_print_metrics(const struct view *view)
{
	print_table(view, view->metrics, print_figure);
}

void page_print_varied(const struct view *view)
{
	print_table(view, view->varied, print_setting);
}

void page_print_tally(const struct tally *tally, size_t metric)
{
	size_t line, point;

	start_table("all");
	tally_for_each_shown(tally, point)
		markup("<th>$</th>", tally_text(tally->point_names, point));
	puts("</tr></thead><tbody>");
	for (line = 0; line < tally->lines; line++) {
		fputs(line == tally->workloads ? "<tr class=\"first\">" : "<tr>", stdout);
		markup("<th><div>$</div></th>", tally_text(tally->line_names, line));
		tally_for_each_shown(tally, point) {
			struct figure figure = tally_figure(tally, metric, line, point);

			printf("<td>%s", figure.value.text);
			page_print_change(&figure);
			fputs("</td>", stdout);
		}
		puts("</tr>");
	}
	puts(TABLE_END);
}
