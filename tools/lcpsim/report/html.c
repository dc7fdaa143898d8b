// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A report as one page, with no scripts and nothing to fetch: which parts it
 * has, and their order.
 */
#include "chart.h"
#include "graph.h"
#include "markup.h"
#include "page.h"
#include "prose.h"

static void print_head(const struct views *views)
{
	const json_t *traces = views->report->traces;
	json_t *trace;
	size_t i;

	puts("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
	     "<meta name=\"viewport\" content=\"width=device-width\">\n"
	     "<link rel=\"icon\" href=\"data:,\">");
	markup_take("<title>lcpsim: $</title>\n", names_join(traces, "name", " + "));
	page_print_style();
	puts("<h1>lcpsim report</h1>");
	json_array_foreach(traces, i, trace) {
		if (!views->report->suite)
			markup_take("<p class=\"trace\">$</p>\n", prose_trace(views, i));
		/* The page's reader has not seen standard error. */
		if (*report_text(trace, "warning"))
			markup("<p class=\"caveat\">$</p>\n", report_text(trace, "warning"));
	}
}

static void print_card(const struct view *view, const char *key,
		       const struct figure *figure, const char *remark)
{
	char buffer[LABEL_SIZE];

	markup("<li>$<div><b>$</b>", figure_heading(view, key, buffer), figure->value.text);
	page_print_change(figure);
	markup("</div><small>$</small></li>\n", remark);
}

static void print_summary(const struct view *view, const struct column *columns)
{
	struct verdict verdict;
	size_t i;

	if (!json_array_size(view->summary))
		return;
	markup_take("<h3>$</h3>\n<ul class=\"cards\">\n", prose_summary_title(view));
	for (i = 0; prose_verdict(view, columns, i, &verdict); i++) {
		print_card(view, verdict.key, &verdict.figure,
			   json_string_value(verdict.remark));
		json_decref(verdict.remark);
	}
	puts("</ul>");
}

static void print_lone_figures(const struct view *view)
{
	const char *key;
	size_t i;

	puts("<ul class=\"cards\">");
	view_for_each_key(view->headlines, i, key) {
		struct figure figure = figure_of(view, view->first, key);

		print_card(view, key, &figure, "");
	}
	puts("</ul>");
}

static void print_differences(const struct view *view)
{
	json_t *second = rows_get(view->rows, 1);
	const char *key;
	size_t i;

	markup("<p>Unlike $, $ has", report_text(view->first, "name"),
	       report_text(second, "name"));
	view_for_each_key(view->varied, i, key)
		markup("$ <code>$=$</code>", i ? "," : "", key, view_setting(second, key));
	puts(".</p>");
	json_decref(second);
}

static void print_comparison(const struct view *view, bool with_summary)
{
	struct column *columns = columns_measure(view);

	if (with_summary)
		print_summary(view, columns);
	if (view->rows->count == 2 && json_array_size(view->varied))
		print_differences(view);
	markup("<h3>Main figures <small>Changes are against $: green for the better, red for the worse. The best is bold.</small></h3>\n",
	       report_text(view->first, "name"));
	page_print_headlines(view, columns);
	columns_free(columns);
}

static void print_notes(const struct view *view)
{
	json_t *note;
	size_t i;

	if (!view->nr_notes)
		return;
	puts("<h3>Notes</h3>\n<ul class=\"notes\">");
	for (i = 0; (note = prose_note(view, i)); i++)
		markup_take("<li>$</li>\n", note);
	puts("</ul>");
}

static void print_graphs(const struct tally *tally, bool with_tables)
{
	const char *key;
	size_t i;

	puts("<div class=\"graphs\">");
	view_for_each_key(tally->view->headlines, i, key) {
		markup("<section data-metric=\"$\"><div class=\"scroll\" tabindex=\"0\">", key);
		graph_print(tally, tally_metric(tally, key));
		puts("</div>");
		if (with_tables) {
			puts("<details><summary>Figures</summary>");
			page_print_tally(tally, tally_metric(tally, key));
			puts("</details>");
		}
		puts("</section>");
	}
	puts("</div>");
}

static void print_figures(const struct view *view, const struct tally *sweep, bool with_summary)
{
	if (sweep && graph_has_lines(sweep))
		print_graphs(sweep, false);
	if (view->rows->count > 1)
		print_comparison(view, with_summary);
	else
		print_lone_figures(view);
	print_notes(view);
	charts_print(view);
	puts("<details><summary>All figures</summary>");
	page_print_metrics(view);
	puts("</details>");
}

static void print_settings(const struct view *view)
{
	json_t *shared = json_copy(json_object_get(view->first, "settings")), *value;
	const char *key;
	size_t i;

	/* A suite's designs repeat for each workload. Its CSV has their settings. */
	if (json_array_size(view->varied) && !view->report->suite) {
		puts("<details><summary>Settings that differ</summary>");
		page_print_varied(view);
		puts("</details>");
	}
	view_for_each_key(view->varied, i, key)
		json_object_del(shared, key);
	puts("<details><summary>Settings that all designs share</summary><pre>");
	json_object_foreach(shared, key, value)
		markup("$ = $\n", key, view_setting(view->first, key));
	puts("</pre></details>");
	json_decref(shared);
}

static void print_devices(const struct view *view)
{
	markup_take("<div id=\"stores\"><h2>$</h2>\n", prose_devices_title(view));
	markup_take("<p>$</p>\n", prose_devices_summary(view));
	print_figures(view, NULL, true);
	puts("</div>");
}

static void print_designs(const struct view *view, const struct tally *sweep, bool follows_devices)
{
	puts("<div id=\"designs\">");
	if (follows_devices || view->needs_caveat)
		puts("<h2>" PROSE_HIERARCHY "</h2>");
	if (view->needs_caveat)
		markup("<p class=\"caveat\">$</p>\n", PROSE_CAVEAT);
	print_figures(view, sweep, !follows_devices);
	print_settings(view);
	puts("</div>");
}

static void print_suite(const struct views *views, const struct tally *tally)
{
	json_t *class;
	size_t i;

	markup_take("<p>$</p>\n", prose_suite(tally));
	print_graphs(tally, true);
	print_notes(tally->view);
	puts("<details><summary>Traces</summary>");
	for (i = 0; i < json_array_size(views->report->traces); i++)
		markup_take("<p class=\"trace\">$</p>\n", prose_trace(views, i));
	for (i = 0; (class = prose_class(views->report, i)); i++)
		markup_take("<p>$</p>\n", class);
	puts("</details>");
	print_settings(tally->view);
}

void html_print(const struct views *views, const struct tally *tally)
{
	print_head(views);
	if (views->devices.is_shown)
		print_devices(&views->devices);
	if (views->report->suite)
		print_suite(views, tally);
	else if (views->designs.is_shown)
		print_designs(&views->designs, tally, views->devices.is_shown);
	puts("</html>");
}
