// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "figure.h"

/* What rounds to 0.0% */
#define NO_CHANGE	0.0005
/* Starts every label of a device, whose part of the report has a heading already */
#define DEVICE_TITLE	"Device "

const char *figure_label(const struct view *view, const char *key, char *buffer)
{
	const char *label = view_label(view, key, "label");
	bool is_device = !strncmp(label, DEVICE_TITLE, strlen(DEVICE_TITLE));

	snprintf(buffer, LABEL_SIZE, "%s", is_device ? label + strlen(DEVICE_TITLE) : label);
	/* A file of sysfs keeps its spelling. */
	if (!strchr(buffer, '_'))
		*buffer = toupper((unsigned char)*buffer);
	return buffer;
}

const char *figure_heading(const struct view *view, const char *key, char *buffer)
{
	const char *unit = view_label(view, key, "unit");
	size_t length = strlen(figure_label(view, key, buffer));

	/* Values in these units show their own. */
	if (*unit && strcmp(unit, "bytes") != 0 && strcmp(unit, "nJ") != 0)
		snprintf(buffer + length, LABEL_SIZE - length, ", %s", unit);
	return buffer;
}

struct figure figure_against(const struct view *view, const char *key, const json_t *value,
			     const json_t *first)
{
	double base = json_number_value(first), percent;
	struct figure figure = {
		.number = json_number_value(value),
		.value = report_format(value, view_label(view, key, "unit")),
		.is_present = json_is_number(value),
	};

	if (!figure.is_present || !json_is_number(first))
		return figure;
	figure.is_unchanged = fabs(figure.number - base) <= NO_CHANGE * fabs(base);
	if (figure.is_unchanged)
		return figure;
	figure.merit = figure.number > base ? direction_of(key) : -direction_of(key);
	if (base <= 0)
		return figure;
	percent = 100 * (figure.number / base - 1);
	snprintf(figure.change.text, sizeof(figure.change.text), "%+.*f%%",
		 percent < 999.95, percent);
	return figure;
}

struct figure figure_of(const struct view *view, const json_t *row, const char *key)
{
	return figure_against(view, key, report_find(row, key), report_find(view->first, key));
}

static void rank(struct column *column, const json_t *row, const struct figure *figure)
{
	enum direction direction = direction_of(column->key);
	double lead = direction * (figure->number - column->best.number);

	if (!figure->is_present || !direction || (column->leaders.count && lead < 0))
		return;
	if (!column->leaders.count || lead > 0) {
		names_clear(&column->leaders);
		column->best = *figure;
	}
	names_add(&column->leaders, row);
}

static void measure(struct column *column, const struct view *view, const json_t *row)
{
	struct figure figure = figure_of(view, row, column->key);

	column->most = fmax(column->most, figure.number);
	column->value_width = fmax(column->value_width, strlen(figure.value.text));
	column->change_width = fmax(column->change_width, strlen(figure.change.text));
	rank(column, row, &figure);
}

struct column *columns_measure(const struct view *view)
{
	size_t i, count = json_array_size(view->headlines);
	struct column *columns = report_allocate((count + 1) * sizeof(*columns));
	struct column *column;
	json_t *row;

	for (i = 0; i <= count; i++)
		columns[i] = (struct column){
			.key = json_string_value(json_array_get(view->headlines, i)),
		};
	rows_for_each(view->rows, i, row) {
		for (column = columns; column->key; column++)
			measure(column, view, row);
	}
	return columns;
}

void columns_free(struct column *columns)
{
	struct column *column;

	for (column = columns; column->key; column++)
		names_clear(&column->leaders);
	free(columns);
}

bool column_is_led_by(const struct column *column, const struct view *view,
		      const struct figure *figure)
{
	return figure->is_present && column->leaders.count &&
	       column->leaders.count < view->rows->count &&
	       figure->number == column->best.number;
}
