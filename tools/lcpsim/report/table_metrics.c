// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A table with a line for each metric, and a column for each design.
 */
#include "table.h"
#include "terminal.h"

#define LABEL_WIDTH	40
#define VALUE_WIDTH	14
#define CHANGE_WIDTH	8

static void print_label(const char *label)
{
	size_t length = terminal_line_length(label, LABEL_WIDTH);

	if (!label[length]) {
		terminal_pad(label, -LABEL_WIDTH);
		return;
	}
	terminal_print(label, length);
	fputs("\n  ", stdout);
	terminal_pad(terminal_next_line(label, length), 2 - LABEL_WIDTH);
}

static void print_cell(const char *text)
{
	putchar(' ');
	terminal_pad(text, VALUE_WIDTH);
}

static void print_metric(const struct view *view, const char *key)
{
	struct figure figure = { 0 };
	char buffer[LABEL_SIZE];
	json_t *row;
	size_t i;

	print_label(figure_heading(view, key, buffer));
	rows_for_each(view->rows, i, row) {
		figure = figure_of(view, row, key);
		print_cell(figure.value.text);
	}
	printf("%*s\n", *figure.change.text ? CHANGE_WIDTH + 1 : 0, figure.change.text);
}

static bool is_all_zero(const struct view *view, const char *key)
{
	bool is_zero = true;
	json_t *row;
	size_t i;

	rows_for_each(view->rows, i, row)
		is_zero &= !json_number_value(report_find(row, key));
	return is_zero;
}

static void print_designs(const struct view *view)
{
	const char *key;
	json_t *row;
	size_t i, j;

	printf("\n%*s", LABEL_WIDTH, "");
	rows_for_each(view->rows, i, row)
		print_cell(report_text(row, "name"));
	printf(" %*s\n", CHANGE_WIDTH, "change");
	view_for_each_key(view->varied, i, key) {
		print_label(key);
		rows_for_each(view->rows, j, row)
			print_cell(view_setting(row, key));
		putchar('\n');
	}
}

void table_print_metrics(const struct view *view)
{
	const char *key, *previous = "";
	size_t i;

	if (view->rows->count > 1)
		print_designs(view);
	view_for_each_key(view->metrics, i, key) {
		if (is_all_zero(view, key))
			continue;
		if (!view_same_section(key, previous))
			putchar('\n');
		print_metric(view, key);
		previous = key;
	}
}
