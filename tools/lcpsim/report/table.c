// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A report as text: which parts it has, and their order.
 */
#include <math.h>
#include <string.h>

#include "prose.h"
#include "table.h"
#include "terminal.h"

#define VALUE_WIDTH	10
#define CHANGE_WIDTH	8

void table_print_notes(const struct view *view)
{
	json_t *note;
	size_t i;

	if (view->nr_notes)
		puts("\nNotes");
	for (i = 0; (note = prose_note(view, i)); i++)
		terminal_paragraph("- ", note);
}

static void print_summary(const struct view *view, const struct column *columns)
{
	char buffer[LABEL_SIZE];
	struct verdict verdict;
	const char *key;
	int width = 0;
	size_t i;

	view_for_each_key(view->summary, i, key)
		width = fmax(width, strlen(figure_heading(view, key, buffer)));
	if (!i)
		return;
	putchar('\n');
	terminal_line(prose_summary_title(view));
	for (i = 0; prose_verdict(view, columns, i, &verdict); i++) {
		fputs("  ", stdout);
		terminal_pad(figure_heading(view, verdict.key, buffer), -width);
		printf(" %*s", VALUE_WIDTH, verdict.figure.value.text);
		if (json_string_length(verdict.remark))
			printf(" %*s  ", CHANGE_WIDTH, verdict.figure.change.text);
		terminal_line(verdict.remark);
	}
}

static void print_figures(const struct view *view, bool with_summary)
{
	struct column *columns = columns_measure(view);

	if (with_summary)
		print_summary(view, columns);
	if (view->report->is_replay)
		table_print_metrics(view);
	else
		table_print_rows(view, columns);
	columns_free(columns);
}

static void print_devices(const struct view *view)
{
	putchar('\n');
	terminal_line(prose_devices_title(view));
	terminal_paragraph("  ", prose_devices_summary(view));
	if (view->rows->count > 1)
		print_figures(view, true);
	else
		table_print_metrics(view);
	if (view->rows->count == 1 && !view->is_chosen)
		table_print_plots(view);
	table_print_notes(view);
}

static void print_designs(const struct view *view, bool follows_devices)
{
	if (follows_devices || view->needs_caveat)
		puts("\n" PROSE_HIERARCHY);
	if (view->needs_caveat)
		terminal_paragraph("  ", json_string(PROSE_CAVEAT));
	print_figures(view, !follows_devices);
	table_print_notes(view);
}

void table_print(const struct views *views)
{
	size_t i;

	for (i = 0; i < json_array_size(views->report->traces); i++)
		terminal_line(prose_trace(views, i));
	if (views->devices.is_shown)
		print_devices(&views->devices);
	if (views->designs.is_shown)
		print_designs(&views->designs, views->devices.is_shown);
}
