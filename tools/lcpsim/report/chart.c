// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Series over time share one plot. Histograms would hide each other, so each
 * has its own, on the same axes.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "chart.h"
#include "curves.h"
#include "markup.h"
#include "page.h"
#include "plot.h"

/* In percent of the plot's width */
#define WIDEST_BAR	5
#define NARROWEST_BAR	0.4
#define NAMES_WIDTH	240

struct chart {
	const struct view *view;
	const struct curves *curves;
	/* Drawn behind them, if it has points */
	struct curve reference;
	struct plot plot;
	char title[LABEL_SIZE];
	double bin;		/* the least distance between two bins */
};

static void include(struct chart *chart, const struct curve *curve,
		    struct lcp_point *most)
{
	size_t i;

	for (i = 0; i < curve->count; i++) {
		if (i)
			chart->bin = fmin(chart->bin,
					  curve->points[i].x - curve->points[i - 1].x);
		most->x = fmax(most->x, curve->points[i].x);
		most->y = fmax(most->y, curve->points[i].y);
	}
}

static void measure(struct chart *chart)
{
	const struct curves *curves = chart->curves;
	struct plot *plot = &chart->plot;
	struct lcp_point most = { 0 };
	size_t i;

	plot->title = figure_label(chart->view, curves->key, chart->title);
	plot->x.label = view_label(chart->view, curves->key, "x");
	plot->y.label = view_label(chart->view, curves->key, "y");
	plot->x.is_binary = curves->is_histogram;
	plot->y.is_binary = !strcmp(plot->y.label, "bytes");
	chart->bin = INFINITY;
	include(chart, &chart->reference, &most);
	for (i = 0; i < curves->count; i++)
		include(chart, &curves->list[i], &most);
	axis_fit(&plot->x, most.x);
	axis_fit(&plot->y, most.y);
	if (curves->is_histogram)
		plot->y.step = fmax(plot->y.step, 1);
	plot->y.end = ceil(plot->y.end / plot->y.step) * plot->y.step;
}

static void print_names(const struct chart *chart, const struct curve *curve)
{
	/* A sweep's names are long, and much alike. */
	markup_take("$", names_text(&curve->designs,
				    chart->view->report->sweep ? 0 : NAMES_WIDTH));
	if (curve->spread)
		printf(" <small>(within %.0f%% of the first)</small>",
		       ceil(100 * curve->spread));
}

static void print_histogram(const struct chart *chart, const struct curve *curve)
{
	const struct plot *plot = &chart->plot;
	double width = fmax(fmin(0.8 * axis_percent(&plot->x, chart->bin), WIDEST_BAR),
			    NARROWEST_BAR);
	const struct lcp_point *point;

	printf("<figure class=\"c%zu\"><figcaption>", curve->colour);
	print_names(chart, curve);
	puts("</figcaption>");
	plot_start(plot);
	for (point = curve->points; point < curve->points + curve->count; point++) {
		double height = axis_percent(&plot->y, point->y);

		printf("<rect x=\"%.2f%%\" y=\"%.2f%%\" width=\"%.2f%%\" height=\"%.2f%%\">",
		       axis_percent(&plot->x, point->x) - width / 2, 100 - height, width,
		       height);
		printf("<title>%g: %.10g</title></rect>\n", point->x, point->y);
	}
	puts("</svg></figure>");
}

static void print_histograms(const struct chart *chart)
{
	size_t i;

	puts("<div class=\"histograms\">");
	for (i = 0; i < chart->curves->count; i++)
		print_histogram(chart, &chart->curves->list[i]);
	puts("</div>");
}

static void print_shade(const struct plot *plot, double end)
{
	printf("<rect class=\"warmup\" width=\"%.2f%%\" height=\"100%%\"/>",
	       fmin(axis_percent(&plot->x, end), 100));
}

static void print_warmup(const struct chart *chart)
{
	const struct view *view = chart->view;
	bool varies = view->least_warmup < view->most_warmup;

	if (view->most_warmup <= 0)
		return;
	print_shade(&chart->plot, view->most_warmup);
	if (varies && view->least_warmup > 0)
		print_shade(&chart->plot, view->least_warmup);
	printf("<text class=\"start\" x=\"4\" y=\"13\">%s</text>\n",
	       varies ? "longest warm-up" : "warm-up");
}

static void print_limit(const struct chart *chart)
{
	double limit = json_number_value(report_find(chart->view->first, LIMIT_KEY));
	double y = 100 - axis_percent(&chart->plot.y, limit);

	if (limit <= 0 || y < 0)
		return;
	printf("<line class=\"limit\" x2=\"100%%\" y1=\"%.2f%%\" y2=\"%.2f%%\"/>", y, y);
	printf("<text class=\"start\" x=\"4\" y=\"%.2f%%\" dy=\"13\">mem_limit</text>\n", y);
}

/* Leaves the <polyline> open, for its title. */
static void start_line(const struct plot *plot, const struct curve *curve,
		       const char *class)
{
	size_t i;

	printf("<polyline class=\"%s\" points=\"", class);
	for (i = 0; i < curve->count; i++)
		printf("%.2f,%.2f ", axis_percent(&plot->x, curve->points[i].x),
		       100 - axis_percent(&plot->y, curve->points[i].y));
	fputs("\">", stdout);
}

static double mean_height(const struct curve *curve)
{
	double sum = 0;
	size_t i;

	for (i = 0; i < curve->count; i++)
		sum += curve->points[i].y;
	return i ? sum / i : 0;
}

static int higher_first(const void *one, const void *other)
{
	const struct curve *a = one, *b = other;
	double lead = mean_height(a) - mean_height(b);

	return (lead < 0) - (lead > 0) ?: (int)a->colour - (int)b->colour;
}

/* In the order of the lines, from the top */
static void print_legend(const struct chart *chart)
{
	struct curves sorted = *chart->curves;
	size_t i;

	qsort(sorted.list, sorted.count, sizeof(*sorted.list), higher_first);
	puts("<ul class=\"legend\">");
	if (chart->reference.count)
		puts("<li class=\"reference\">the data held, uncompressed</li>");
	for (i = 0; i < sorted.count; i++) {
		printf("<li class=\"c%zu\">", sorted.list[i].colour);
		print_names(chart, &sorted.list[i]);
		puts("</li>");
	}
	puts("</ul>");
}

static void print_lines(const struct chart *chart)
{
	const struct curve *curve = chart->curves->list;
	char class[24];

	puts("<div class=\"lines\"><figure>");
	plot_start(&chart->plot);
	print_warmup(chart);
	print_limit(chart);
	puts("<svg viewBox=\"0 0 100 100\" preserveAspectRatio=\"none\">");
	if (chart->reference.count) {
		start_line(&chart->plot, &chart->reference, "reference");
		puts("</polyline>");
	}
	for (; curve < chart->curves->list + chart->curves->count; curve++) {
		snprintf(class, sizeof(class), "c%zu", curve->colour);
		start_line(&chart->plot, curve, class);
		markup_take("<title>$</title></polyline>\n",
			    names_text(&curve->designs, NAMES_WIDTH));
	}
	puts("</svg></svg></figure>");
	print_legend(chart);
	puts("</div>");
}

static void print_chart(const struct view *view, const struct curves *curves)
{
	struct chart chart = { .view = view, .curves = curves };

	/* The data is the same in every device. */
	if (!strcmp(curves->key, DATA_KEY))
		return;
	if (!strcmp(curves->key, RAM_KEY))
		chart.reference = curve_read(report_find(view->first, DATA_KEY));
	measure(&chart);
	markup("<section data-key=\"$\"", curves->key);
	if (curves->is_histogram && curves->count == 1)
		fputs(" class=\"single\"", stdout);
	markup("><h3>$", chart.plot.title);
	page_print_direction(curves->key);
	puts("</h3>");
	if (curves->is_histogram)
		print_histograms(&chart);
	else
		print_lines(&chart);
	if (curves->left_out)
		printf("<p>Not drawn: %s more. The JSON report has their series.</p>\n",
		       human_count(curves->left_out).text);
	puts("</section>");
	free(chart.reference.points);
}

void charts_print(const struct view *view)
{
	struct curves *curves, *all = curves_gather(view);
	int histograms;

	puts("<div class=\"charts\">");
	for (histograms = 0; histograms < 2; histograms++) {
		for (curves = all; curves->key; curves++) {
			if (curves->is_histogram == histograms)
				print_chart(view, curves);
		}
	}
	puts("</div>");
	curves_free(all);
}
