// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A table with a line for each design, and a column for each main figure. Where
 * the changes do not fit beside the values, they have a second table.
 */
#include <math.h>
#include <string.h>

#include "table.h"
#include "terminal.h"

#define HEADING_WIDTH	9
#define HEADING_LINES	3
#define GAP		2
#define NO_CHANGE	"="

enum cells { VALUES, CHANGES, BOTH };

struct table {
	const struct view *view;
	const struct column *columns;
	int name_width;
};

/* The lines end together. The last takes all that is left. */
static const char *heading_line(const char *label, int line, size_t *length)
{
	const char *starts[HEADING_LINES];
	size_t lengths[HEADING_LINES];
	int count;

	for (count = 0; count < HEADING_LINES && *label; count++) {
		starts[count] = label;
		lengths[count] = count < HEADING_LINES - 1 ?
				 terminal_line_length(label, HEADING_WIDTH) : strlen(label);
		label = terminal_next_line(label, lengths[count]);
	}
	line -= HEADING_LINES - count;
	*length = line < 0 ? 0 : lengths[line];
	return line < 0 ? "" : starts[line];
}

static int change_width(const struct column *column)
{
	return column->change_width ? column->change_width + 1 : 0;
}

/* With the gap before it */
static int width_of(const struct table *table, const struct column *column,
		    enum cells cells)
{
	int line, width = cells == BOTH ? column->value_width + change_width(column) :
			  fmax(column->value_width, column->change_width);
	char buffer[LABEL_SIZE];
	size_t length;

	figure_heading(table->view, column->key, buffer);
	for (line = 0; line < HEADING_LINES; line++) {
		heading_line(buffer, line, &length);
		width = fmax(width, length);
	}
	return GAP + width;
}

/* Blanks are owed, and not printed, until something follows them. */
static void print_heading_line(const struct table *table, enum cells cells, int line)
{
	const char *noun = line == HEADING_LINES - 1 ? table->view->noun : "";
	int owed = table->name_width - printf("%s", noun);
	const struct column *column;
	char buffer[LABEL_SIZE];
	bool is_empty = !*noun;
	size_t length;

	for (column = table->columns; column->key; column++) {
		const char *text = heading_line(figure_heading(table->view, column->key,
							       buffer), line, &length);

		owed += width_of(table, column, cells) - terminal_columns(text, length);
		if (!length)
			continue;
		printf("%*s", owed, "");
		terminal_print(text, length);
		owed = 0;
		is_empty = false;
	}
	if (!is_empty)
		putchar('\n');
}

static void print_row(const struct table *table, enum cells cells, const json_t *row)
{
	const struct column *column;
	int owed = 0;

	terminal_pad(report_text(row, "name"), -table->name_width);
	for (column = table->columns; column->key; column++) {
		struct figure figure = figure_of(table->view, row, column->key);
		const char *change = figure.change.text;
		int after = cells == BOTH ? change_width(column) : 0;

		if (cells == CHANGES && !*change)
			change = figure.is_unchanged ? NO_CHANGE : "-";
		printf("%*s", owed + width_of(table, column, cells) - after,
		       cells == CHANGES ? change : figure.value.text);
		owed = after;
		if (after && *change)
			owed -= printf("%*s", after, change);
	}
	putchar('\n');
}

static void print_table(const struct table *table, enum cells cells)
{
	json_t *row;
	size_t i;
	int line;

	putchar('\n');
	if (cells == CHANGES)
		terminal_line(json_sprintf("Changes against %s",
					   report_text(table->view->first, "name")));
	for (line = 0; line < HEADING_LINES; line++)
		print_heading_line(table, cells, line);
	rows_for_each(table->view->rows, i, row) {
		if (i || cells != CHANGES)
			print_row(table, cells, row);
	}
}

void table_print_rows(const struct view *view, const struct column *columns)
{
	struct table table = { view, columns, fmax(view->name_width, strlen(view->noun)) };
	int width = table.name_width;

	for (; columns->key; columns++)
		width += width_of(&table, columns, BOTH);
	if (width <= TERMINAL_WIDTH || view->rows->count < 2) {
		print_table(&table, BOTH);
	} else {
		print_table(&table, VALUES);
		print_table(&table, CHANGES);
	}
}
