// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A chart has places along its x axis, and a few series with a height at each.
 *
 * If the grid varies a setting, the places are its values, and each combination of the
 * other axes is a line. A suite's lines are of its mean. Otherwise the places are the
 * workloads and their means, and each design has a bar at each. Bars of ratios rise or
 * fall from 1.
 */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "curves.h"
#include "graph.h"
#include "markup.h"
#include "page.h"
#include "plot.h"
#include "terminal.h"

/* In pixels */
#define LEFT		64
#define RIGHT		20
#define TITLE_HEIGHT	26
#define TEXT_HEIGHT	16
#define CHAR_WIDTH	6.2
#define PLOT_HEIGHT	200
#define LINES_WIDTH	460
#define BARS_WIDTH	720
#define BAR_GAP		10
#define LEAST_BAR	3
#define MOST_BAR	28
#define LEAST_STEP	36
#define SWATCH		10

#define LONGEST_LABEL	32
#define MAX_HEIGHT	1e30

struct graph {
	const struct tally *tally;
	size_t metric;
	const char *setting;		/* along the x axis; NULL for bars */
	const json_t *labels;		/* of the places */
	size_t places, stride;		/* between the points of one line */
	size_t first_points[MAX_CURVES], nr_series, left_out;
	struct axis y;
	double origin, least, most;
	double width, top, step;	/* the plot's, and from one place to the next */
	double left;
};

static bool is_choice_of_designs(const char *key)
{
	return !strcmp(key, DESIGN_AXIS) || !strcasecmp(key, "preset");
}

/* The first that has numbers, or else the first that is not a choice of designs */
static const char *choose_setting(const struct tally *tally)
{
	const char *key, *chosen = NULL;
	json_t *values;

	json_object_foreach((json_t *)tally->grid, key, values) {
		if (json_array_size(values) < 2 || is_choice_of_designs(key))
			continue;
		if (isdigit((unsigned char)*tally_text(values, 0)))
			return key;
		chosen = chosen ?: key;
	}
	return chosen;
}

bool graph_has_lines(const struct tally *tally)
{
	return choose_setting(tally);
}

static size_t stride_of(const struct tally *tally, const char *setting)
{
	size_t stride = tally->points;
	const char *key;
	json_t *values;

	json_object_foreach((json_t *)tally->grid, key, values) {
		stride /= json_array_size(values);
		if (!strcmp(key, setting))
			break;
	}
	return stride;
}

static void choose_series(struct graph *graph)
{
	const struct tally *tally = graph->tally;
	bool is_relative = tally_is_relative(tally, graph->metric);
	size_t point;

	graph->setting = choose_setting(tally);
	graph->labels = graph->setting ? json_object_get(tally->grid, graph->setting) :
					 tally->line_names;
	graph->places = json_array_size(graph->labels);
	graph->stride = graph->setting ? stride_of(tally, graph->setting) : 0;
	graph->origin = tally_origin(tally, graph->metric);
	tally_for_each_shown(tally, point) {
		if (graph->setting ? point / graph->stride % graph->places :
				     is_relative && point == tally_reference(tally, point))
			continue;
		if (graph->nr_series < MAX_CURVES)
			graph->first_points[graph->nr_series++] = point;
		else
			graph->left_out++;
	}
}

/* NAN if there is none */
static double height_of(const struct graph *graph, size_t series, size_t place)
{
	double height = tally_height(graph->tally, graph->metric,
				     graph->setting ? graph->tally->lines - 1 : place,
				     graph->first_points[series] + place * graph->stride);

	return fabs(height) < MAX_HEIGHT ? height : NAN;
}

static void fit_heights(struct graph *graph)
{
	const char *key = tally_text(graph->tally->metrics, graph->metric);
	size_t series, place;

	graph->least = graph->origin;
	graph->most = graph->origin;
	for (series = 0; series < graph->nr_series; series++) {
		for (place = 0; place < graph->places; place++) {
			graph->least = fmin(graph->least, height_of(graph, series, place));
			graph->most = fmax(graph->most, height_of(graph, series, place));
		}
	}
	graph->y.label = graph->origin ? "" : view_label(graph->tally->view, key, "unit");
	graph->y.is_binary = !strcmp(graph->y.label, "bytes");
	axis_fit(&graph->y, fmax(graph->most - graph->least, graph->origin / 100));
	graph->least = floor(graph->least / graph->y.step + 1e-9) * graph->y.step;
	graph->most = fmax(ceil(graph->most / graph->y.step - 1e-9) * graph->y.step,
			   graph->least + graph->y.step);
}

static double text_width(const char *text)
{
	return CHAR_WIDTH * terminal_width_of(text);
}

/* The room that a slanted label takes, across and down */
static double slant_of(const char *label)
{
	return fmin(text_width(label), CHAR_WIDTH * LONGEST_LABEL) * M_SQRT1_2;
}

/* Returns the room for the labels below the plot. */
static double fit_places(struct graph *graph)
{
	double bar = ((double)BARS_WIDTH / graph->places - BAR_GAP) / (graph->nr_series ?: 1);
	double below = 0;
	size_t place;

	graph->step = graph->setting ? fmax((double)LINES_WIDTH / graph->places, LEAST_STEP) :
		      fmin(fmax(bar, LEAST_BAR), MOST_BAR) * (graph->nr_series ?: 1) + BAR_GAP;
	graph->width = graph->step * graph->places;
	graph->left = LEFT;
	if (graph->setting)
		return 3 * TEXT_HEIGHT;
	for (place = 0; place < graph->places; place++) {
		double slant = slant_of(tally_text(graph->labels, place));

		below = fmax(below, slant);
		graph->left = fmax(graph->left, slant - place * graph->step);
	}
	return below + 2 * TEXT_HEIGHT;
}

static double x_of(const struct graph *graph, size_t place)
{
	return graph->left + (place + 0.5) * graph->step;
}

static double y_of(const struct graph *graph, double height)
{
	return graph->top + PLOT_HEIGHT * (graph->most - height) / (graph->most - graph->least);
}

static const char *colour_of(size_t series)
{
	return page_colour((series + 1) % MAX_CURVES);
}

/* A JSON string: the point's name, without the setting that lies along the axis */
static json_t *name_series(const struct graph *graph, size_t series)
{
	const struct tally *tally = graph->tally;
	json_t *words = json_array(), *values, *name;
	size_t stride = tally->points;
	const char *key, *value;

	json_object_foreach((json_t *)tally->grid, key, values) {
		stride /= json_array_size(values);
		value = tally_text(values, graph->first_points[series] / stride % json_array_size(values));
		if (is_choice_of_designs(key))
			json_array_append_new(words, json_string(value));
		else if (key != graph->setting)
			json_array_append_new(words, json_sprintf("%s=%s", key, value));
	}
	name = names_join(words, NULL, " ");
	json_decref(words);
	return name;
}

/* Only measures it unless @draws. Returns the y at which it ends, and widens @right. */
static double lay_out_legend(const struct graph *graph, bool draws, double *right)
{
	double x = graph->left, y = TITLE_HEIGHT + TEXT_HEIGHT;
	size_t series;

	for (series = 0; series < graph->nr_series; series++) {
		json_t *name = name_series(graph, series);
		double width = 3 * SWATCH + text_width(json_string_value(name));

		if (series && x + width > graph->left + fmin(graph->width, BARS_WIDTH)) {
			x = graph->left;
			y += TEXT_HEIGHT;
		}
		if (draws && json_string_length(name)) {
			printf("<rect x=\"%.0f\" y=\"%.0f\" width=\"%d\" height=\"%d\" style=\"fill:#%s\"/>",
			       x, y - SWATCH, SWATCH, SWATCH, colour_of(series));
			printf("<text class=\"start\" x=\"%.0f\" y=\"%.0f\">", x + 1.5 * SWATCH, y);
			markup("$</text>\n", json_string_value(name));
		}
		x += width;
		*right = fmax(*right, x);
		json_decref(name);
	}
	return y;
}

static void print_rule(const struct graph *graph, double height, const char *class)
{
	printf("<line%s x1=\"%.0f\" x2=\"%.0f\" y1=\"%.1f\" y2=\"%.1f\"/>", class, graph->left,
	       graph->left + graph->width, y_of(graph, height), y_of(graph, height));
}

static void print_axes(const struct graph *graph)
{
	long ticks = lround((graph->most - graph->least) / graph->y.step), tick;
	double bottom = graph->top + PLOT_HEIGHT;
	size_t place;

	for (tick = 0; tick <= ticks; tick++) {
		double height = graph->least + tick * graph->y.step;

		print_rule(graph, height, "");
		printf("<text class=\"end\" x=\"%.0f\" y=\"%.1f\">%s</text>\n", graph->left - 6,
		       y_of(graph, height) + 4, axis_tick_text(&graph->y, height).text);
	}
	print_rule(graph, graph->origin, " class=\"zero\"");
	for (place = 0; place < graph->places; place++) {
		const char *label = tally_text(graph->labels, place);

		printf("<text%s transform=\"translate(%.1f %.0f) rotate(%d)\">",
		       graph->setting ? "" : " class=\"end\"", x_of(graph, place),
		       bottom + TEXT_HEIGHT, graph->setting ? 0 : -45);
		markup("$</text>\n", label);
	}
	if (!graph->setting)
		return;
	printf("<text x=\"%.0f\" y=\"%.0f\">", graph->left + graph->width / 2,
	       bottom + 2.3 * TEXT_HEIGHT);
	markup("$</text>\n", graph->setting);
}

static void print_bar(const struct graph *graph, size_t series, size_t place, double height)
{
	double width = (graph->step - BAR_GAP) / graph->nr_series;
	double y = y_of(graph, height), origin = y_of(graph, graph->origin);

	printf("<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" style=\"fill:#%s\">",
	       x_of(graph, place) + (series - graph->nr_series / 2.0) * width, fmin(y, origin),
	       width, fmax(fabs(y - origin), 0.5), colour_of(series));
	printf("<title>%.4g</title></rect>\n", height);
}

static void print_line(const struct graph *graph, size_t series)
{
	size_t place;

	printf("<polyline style=\"stroke:#%s\" points=\"", colour_of(series));
	for (place = 0; place < graph->places; place++) {
		if (!isnan(height_of(graph, series, place)))
			printf("%.1f,%.1f ", x_of(graph, place),
			       y_of(graph, height_of(graph, series, place)));
	}
	puts("\"/>");
}

static void print_series(const struct graph *graph, size_t series)
{
	size_t place;

	if (graph->setting)
		print_line(graph, series);
	for (place = 0; place < graph->places; place++) {
		double height = height_of(graph, series, place);

		if (isnan(height))
			continue;
		if (!graph->setting)
			print_bar(graph, series, place, height);
		else
			printf("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\" style=\"fill:#%s\"><title>%.4g</title></circle>\n",
			       x_of(graph, place), y_of(graph, height),
			       colour_of(series), height);
	}
}

/* A JSON string */
static json_t *make_title(const struct graph *graph)
{
	const char *key = tally_text(graph->tally->metrics, graph->metric);
	json_t *start = tally_title(graph->tally, graph->metric), *title;
	char more[64] = "";

	if (graph->left_out)
		snprintf(more, sizeof(more), "; %s more not drawn", human_count(graph->left_out).text);
	title = json_sprintf("%s%s%s%s%s", json_string_value(start),
			     !strcmp(graph->y.label, "nJ") ? ", nJ" : "",
			     graph->setting && graph->tally->view->report->suite ?
			     ": geometric mean" : "",
			     !direction_of(key) ? "" : direction_of(key) == HIGHER_IS_BETTER ?
			     " (higher is better)" : " (lower is better)", more);
	json_decref(start);
	return title;
}

/* Within a page, these come from its own style. */
static const char file_style[] =
"<style>text{font:11px sans-serif;fill:#444;text-anchor:middle}.start{text-anchor:start}"
".end{text-anchor:end}.title{font:600 14px sans-serif}line{stroke:#ddd}.zero{stroke:#444}"
"polyline{fill:none;stroke-width:2}</style>\n"
"<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n";

static void print_graph(const struct tally *tally, size_t metric, bool is_file)
{
	struct graph graph = { .tally = tally, .metric = metric };
	double below, right;
	size_t series;
	json_t *title;

	choose_series(&graph);
	fit_heights(&graph);
	below = fit_places(&graph);
	title = make_title(&graph);
	right = fmax(graph.left + graph.width, 1.35 * text_width(json_string_value(title)));
	graph.top = lay_out_legend(&graph, false, &right) + TEXT_HEIGHT;
	printf("<svg%s class=\"graph\" role=\"img\" width=\"%.0f\" height=\"%.0f\"",
	       is_file ? " xmlns=\"http://www.w3.org/2000/svg\"" : "", right + RIGHT,
	       graph.top + PLOT_HEIGHT + below);
	markup(" aria-label=\"$\">\n", json_string_value(title));
	fputs(is_file ? file_style : "", stdout);
	markup_take("<text class=\"start title\" x=\"4\" y=\"18\">$</text>\n", title);
	lay_out_legend(&graph, true, &right);
	print_axes(&graph);
	for (series = 0; series < graph.nr_series; series++)
		print_series(&graph, series);
	puts("</svg>");
}

void graph_print(const struct tally *tally, size_t metric)
{
	print_graph(tally, metric, false);
}

int graph_print_file(const struct tally *tally)
{
	const char *key = json_string_value(json_array_get(tally->view->headlines, 0));

	if (!key)
		return cli_fail("the report has no metric to draw");
	print_graph(tally, tally_metric(tally, key), true);
	return EXIT_SUCCESS;
}
