// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "tally.h"

/* The thesis's bound, in the first design */
#define INTENSIVE_MPKI	5
#define NO_MEAN		UINT8_MAX

/* SIZE_MAX if no design has the name of @size bytes */
static size_t find_design(const json_t *grid, const char *name, size_t size)
{
	const char *design;
	size_t i;

	view_for_each_key(json_object_get(grid, DESIGN_AXIS), i, design) {
		if (strlen(design) == size && !strncasecmp(design, name, size))
			return i;
	}
	return SIZE_MAX;
}

/* Steps past the first of the @names, and returns its design. A name may have commas. */
static size_t take_design(const json_t *grid, const char **names)
{
	const char *name = *names + strspn(*names, " "), *end = name + strlen(name);
	size_t design;

	do {
		design = find_design(grid, name, end - name);
		*names = end + !!*end;
	} while (design == SIZE_MAX && (end = memrchr(name, ',', end - name)));
	return design;
}

static int refuse_name(const json_t *grid, const char *option, const char *name, int size)
{
	json_t *names = names_join(json_object_get(grid, DESIGN_AXIS), NULL, ", ");

	cli_usage("%s: '%.*s' is not one of the designs: %s", option, size, name,
		  json_string_value(names));
	json_decref(names);
	return EXIT_USAGE;
}

int tally_check_names(const json_t *grid, const char *against, const char *only)
{
	if (against && find_design(grid, against, strlen(against)) == SIZE_MAX)
		return refuse_name(grid, "--against", against, strlen(against));
	while (only) {
		const char *name = only;

		if (take_design(grid, &only) == SIZE_MAX)
			return refuse_name(grid, "--only", name, strcspn(name, ","));
		only = *only ? only : NULL;
	}
	return EXIT_SUCCESS;
}

/* 0 if there are more than @most */
static size_t count_points(const json_t *grid, size_t most)
{
	size_t points = !!json_object_size(grid);
	const char *key;
	json_t *values;

	json_object_foreach((json_t *)grid, key, values) {
		points *= json_array_size(values);
		if (points > most)
			return 0;
	}
	return points;
}

static double *number_at(const struct tally *tally, size_t metric, size_t line, size_t point)
{
	return &tally->numbers[(metric * (tally->workloads + MAX_MEANS) + line) * tally->points +
			       point];
}

/* A mix is in the mean of its class, and a lone trace may be in that of the intensive. */
static uint8_t choose_mean(struct tally *tally, const json_t *row)
{
	const char *name = report_text(row, "class"), *other;
	size_t i;

	if (!json_object_get(tally->view->report->suite, "by") &&
	    report_number(row, "llc.mpki") > INTENSIVE_MPKI)
		name = "memory-intensive";
	view_for_each_key(tally->means, i, other) {
		if (!strcmp(name, other))
			return i;
	}
	if (!*name || i == MAX_MEANS - 1)
		return NO_MEAN;
	json_array_append_new(tally->means, json_string(name));
	return i;
}

static void take_row(struct tally *tally, size_t index, const json_t *row)
{
	size_t workload = index / tally->points, point = index % tally->points, metric;
	const char *key;

	if (!workload)
		json_array_append_new(tally->point_names, json_string(report_text(row, "name")));
	if (!point) {
		json_array_append_new(tally->line_names, json_string(report_text(row, "workload")));
		tally->mean_of[workload] = choose_mean(tally, row);
	}
	view_for_each_key(tally->metrics, metric, key)
		*number_at(tally, metric, workload, point) = report_number(row, key);
}

/* There is none unless every workload has a figure above zero. */
static double geometric_mean(const struct tally *tally, size_t metric, size_t mean, size_t point)
{
	bool over_all = mean + 1 == json_array_size(tally->means);
	size_t count = 0, workload;
	double sum = 0;

	for (workload = 0; workload < tally->workloads; workload++) {
		double number = *number_at(tally, metric, workload, point);

		if (over_all || tally->mean_of[workload] == mean) {
			sum += number > 0 ? log(number) : NAN;
			count++;
		}
	}
	return exp(sum / count);
}

static void add_means(struct tally *tally)
{
	size_t mean, metric, point;
	const char *name;

	/* A class that has every workload would only repeat the mean of all. */
	if (json_array_size(tally->means) == 1 && !memchr(tally->mean_of, NO_MEAN, tally->workloads))
		json_array_clear(tally->means);
	json_array_append_new(tally->means, json_string("all"));
	view_for_each_key(tally->means, mean, name) {
		json_array_append_new(tally->line_names, json_sprintf("mean of %s", name));
		for (metric = 0; metric < json_array_size(tally->metrics); metric++) {
			for (point = 0; point < tally->points; point++)
				*number_at(tally, metric, tally->workloads + mean, point) =
					geometric_mean(tally, metric, mean, point);
		}
	}
}

static void choose_designs(struct tally *tally, const char *against, const char *only)
{
	tally->against = against ? find_design(tally->grid, against, strlen(against)) : SIZE_MAX;
	tally->is_shown = report_allocate(tally->designs);
	memset(tally->is_shown, !only, tally->designs);
	while (only && *only)
		tally->is_shown[take_design(tally->grid, &only)] = true;
	if (against)
		tally->is_shown[tally->against] = true;
}

bool tally_init(struct tally *tally, const struct view *view, const char *against,
		const char *only)
{
	const struct report *report = view->report;
	json_t *row;
	size_t i;

	*tally = (struct tally){
		.view = view,
		.grid = json_object_get(report->sweep, "grid"),
		.metrics = report->suite ? view->metrics : view->headlines,
		.workloads = report->suite ? json_array_size(report_find(report->suite, "workloads")) : 1,
	};
	tally->points = count_points(tally->grid, view->rows->count);
	tally->designs = json_array_size(json_object_get(tally->grid, DESIGN_AXIS)) ?: 1;
	if (report->shard || !tally->points || tally->points * tally->workloads != view->rows->count)
		return false;
	choose_designs(tally, against, only);
	tally->line_names = json_array();
	tally->point_names = json_array();
	tally->means = json_array();
	tally->mean_of = report_allocate(tally->workloads);
	tally->numbers = report_allocate((json_array_size(tally->metrics) + 1) *
					 (tally->workloads + MAX_MEANS) * tally->points *
					 sizeof(*tally->numbers));
	rows_for_each(view->rows, i, row)
		take_row(tally, i, row);
	if (report->suite)
		add_means(tally);
	tally->lines = json_array_size(tally->line_names);
	return true;
}

void tally_exit(struct tally *tally)
{
	json_decref(tally->line_names);
	json_decref(tally->point_names);
	json_decref(tally->means);
	free(tally->is_shown);
	free(tally->mean_of);
	free(tally->numbers);
}

size_t tally_reference(const struct tally *tally, size_t point)
{
	return tally->against == SIZE_MAX ? 0 : point - point % tally->designs + tally->against;
}

size_t tally_metric(const struct tally *tally, const char *key)
{
	size_t metric = 0;

	while (strcmp(tally_text(tally->metrics, metric), key) != 0)
		metric++;
	return metric;
}

struct cell tally_cell(const struct tally *tally, size_t metric, size_t line, size_t point)
{
	double value = *number_at(tally, metric, line, point);
	double base = *number_at(tally, metric, line, tally_reference(tally, point));

	return (struct cell){ value, base > 0 && isfinite(value / base) ? value / base : NAN };
}

/* NULL for NAN */
static json_t *number_to_json(double number)
{
	return number == floor(number) && fabs(number) < 0x1p53 ? json_integer(number) :
								  json_real(number);
}

struct figure tally_figure(const struct tally *tally, size_t metric, size_t line, size_t point)
{
	const char *key = tally_text(tally->metrics, metric);
	bool is_count = line < tally->workloads &&
			json_is_integer(report_find(tally->view->first, key));
	double number = *number_at(tally, metric, line, point);
	json_t *value = is_count ? number_to_json(number) : json_real(number);
	json_t *base = json_real(*number_at(tally, metric, line, tally_reference(tally, point)));
	struct figure figure = figure_against(tally->view, key, value, base);

	json_decref(value);
	json_decref(base);
	return figure;
}

bool tally_is_relative(const struct tally *tally, size_t metric)
{
	size_t line;

	if (!tally->view->report->suite || is_multiple(tally_text(tally->metrics, metric)))
		return false;
	for (line = 0; line < tally->workloads; line++) {
		if (*number_at(tally, metric, line, tally_reference(tally, 0)) > 0)
			return true;
	}
	return false;
}

double tally_height(const struct tally *tally, size_t metric, size_t line, size_t point)
{
	struct cell cell = tally_cell(tally, metric, line, point);

	return tally_is_relative(tally, metric) ? cell.ratio : cell.value;
}

double tally_origin(const struct tally *tally, size_t metric)
{
	return tally_is_relative(tally, metric) || is_multiple(tally_text(tally->metrics, metric));
}

json_t *tally_title(const struct tally *tally, size_t metric)
{
	const char *against = tally->against == SIZE_MAX ? tally_text(tally->point_names, 0) :
			      tally_text(json_object_get(tally->grid, DESIGN_AXIS), tally->against);
	char buffer[LABEL_SIZE];

	figure_heading(tally->view, tally_text(tally->metrics, metric), buffer);
	return tally_is_relative(tally, metric) ? json_sprintf("%s, against %s", buffer, against) :
						  json_sprintf("%s", buffer);
}

static json_t *describe_mean(const struct tally *tally, size_t mean, size_t point)
{
	json_t *values = json_object(), *ratios = json_object();
	const char *key;
	size_t metric;

	view_for_each_key(tally->metrics, metric, key) {
		struct cell cell = tally_cell(tally, metric, tally->workloads + mean, point);

		if (isfinite(cell.value))
			json_object_set_new(values, key, json_real(cell.value));
		if (isfinite(cell.ratio))
			json_object_set_new(ratios, key, json_real(cell.ratio));
	}
	return json_pack("{ss ss ss so so}",
			 "over", tally_text(tally->means, mean),
			 "name", tally_text(tally->point_names, point),
			 "against", tally_text(tally->point_names, tally_reference(tally, point)),
			 "values", values, "ratios", ratios);
}

json_t *tally_describe_means(const struct tally *tally)
{
	json_t *means = json_array();
	size_t mean, point;

	for (mean = 0; mean < json_array_size(tally->means); mean++) {
		for (point = 0; point < tally->points; point++)
			json_array_append_new(means, describe_mean(tally, mean, point));
	}
	return means;
}
