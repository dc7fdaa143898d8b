// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A suite as text: for each metric, a bar for each design on each workload. Unless
 * the metrics were chosen, those after the first show only their means.
 */
#include <math.h>
#include <string.h>

#include "prose.h"
#include "table.h"
#include "tally.h"
#include "terminal.h"

#define BAR		"########################"
#define BAR_WIDTH	((int)sizeof(BAR) - 1)
#define CHANGE_WIDTH	8
/* A longer name has a line to itself. */
#define MOST_NAME_WIDTH	14

/* Bars start at @origin, which is @left characters in. */
struct bars {
	const struct tally *tally;
	size_t metric, first_line;
	int line_width, point_width, value_width, left;
	double origin, scale;
};

static void measure(struct bars *bars)
{
	const struct tally *tally = bars->tally;
	double least, most;
	size_t line, point;

	bars->origin = tally_origin(tally, bars->metric);
	least = bars->origin;
	most = bars->origin;
	for (line = bars->first_line; line < tally->lines; line++) {
		int width = terminal_width_of(tally_text(tally->line_names, line));

		bars->line_width = fmax(bars->line_width, width <= MOST_NAME_WIDTH ? width : 0);
		tally_for_each_shown(tally, point) {
			struct figure figure = tally_figure(tally, bars->metric, line, point);
			double height = tally_height(tally, bars->metric, line, point);

			bars->value_width = fmax(bars->value_width, strlen(figure.value.text));
			least = fmin(least, height);
			most = fmax(most, height);
		}
	}
	tally_for_each_shown(tally, point)
		bars->point_width = fmax(bars->point_width,
					 terminal_width_of(tally_text(tally->point_names, point)));
	/* Changes too small to print would otherwise fill the line. */
	bars->scale = BAR_WIDTH / fmax(most - least, bars->origin ? 0.01 : 1e-30);
	bars->left = lround(fmin((bars->origin - least) * bars->scale, BAR_WIDTH));
}

static void print_bar(const struct bars *bars, size_t line, size_t point)
{
	struct figure figure = tally_figure(bars->tally, bars->metric, line, point);
	double height = tally_height(bars->tally, bars->metric, line, point);
	double reach = (height - bars->origin) * bars->scale;
	int length = isfinite(reach) ? lround(reach) : 0;

	fputs("  ", stdout);
	terminal_pad(tally_text(bars->tally->point_names, point), -bars->point_width);
	printf("  %*s %*s  %*.*s|%.*s\n", bars->value_width, figure.value.text, CHANGE_WIDTH,
	       figure.change.text, bars->left, length < 0 ? -length : 0, BAR,
	       length > 0 ? length : 0, BAR);
}

static void print_line(const struct bars *bars, size_t line)
{
	const char *name = tally_text(bars->tally->line_names, line);
	size_t point;

	if (terminal_width_of(name) > MOST_NAME_WIDTH) {
		terminal_line(json_string(name));
		name = "";
	}
	tally_for_each_shown(bars->tally, point) {
		terminal_pad(name, -bars->line_width);
		print_bar(bars, line, point);
		name = "";
	}
}

static void print_metric(const struct tally *tally, const char *key, bool only_means)
{
	struct bars bars = {
		.tally = tally,
		.metric = tally_metric(tally, key),
		.first_line = only_means ? tally->workloads : 0,
	};
	size_t line;

	measure(&bars);
	putchar('\n');
	terminal_line(tally_title(tally, bars.metric));
	for (line = bars.first_line; line < tally->lines; line++)
		print_line(&bars, line);
}

void table_print_suite(const struct tally *tally)
{
	const struct view *view = tally->view;
	const char *key;
	json_t *class;
	size_t i;

	terminal_paragraph("", prose_suite(tally));
	for (i = 0; (class = prose_class(view->report, i)); i++)
		terminal_paragraph("  ", class);
	view_for_each_key(view->headlines, i, key)
		print_metric(tally, key, i && !view->is_chosen);
	table_print_notes(view);
}
