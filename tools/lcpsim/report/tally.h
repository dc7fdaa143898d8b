/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The figures of a suite or a whole sweep, as a table for each metric. A column is a
 * point of the grid. A line is a workload or, after those, a geometric mean of some.
 * A sweep has one workload, and no mean.
 */
#ifndef LCP_TOOLS_TALLY_H
#define LCP_TOOLS_TALLY_H

#include "figure.h"

#define MAX_MEANS 16

struct tally {
	const struct view *view;
	const json_t *grid;
	const json_t *metrics;		/* the keys that there are tables for */
	size_t workloads, points, lines;
	size_t designs;			/* the length of the grid's last axis, in a suite */
	size_t against;			/* a design, or SIZE_MAX for the first point */
	bool *is_shown;			/* by design */
	json_t *line_names, *point_names;
	json_t *means;			/* what each is over. The last is over all. */
	uint8_t *mean_of;		/* by workload: the other one that it is in */
	double *numbers;		/* by metric, line and point */
};

/* Each is NAN if there is none. */
struct cell {
	double value;
	double ratio;			/* to the value of the point that it is against */
};

/* Prints its error, and returns an exit status. Either name may be NULL. */
int tally_check_names(const json_t *grid, const char *against, const char *only);

/* False, with nothing to free, if the view's rows are not those of a whole grid. */
bool tally_init(struct tally *tally, const struct view *view, const char *against,
		const char *only);
void tally_exit(struct tally *tally);

static inline bool tally_shows(const struct tally *tally, size_t point)
{
	return tally->is_shown[point % tally->designs];
}

#define tally_for_each_shown(tally, point)				\
	for ((point) = 0; (point) < (tally)->points; (point)++)		\
		if (tally_shows(tally, point))

static inline const char *tally_text(const json_t *texts, size_t index)
{
	return json_string_value(json_array_get(texts, index)) ?: "";
}

/* The point that @point is against */
size_t tally_reference(const struct tally *tally, size_t point);
/* The place of @key among the tally's metrics */
size_t tally_metric(const struct tally *tally, const char *key);
struct cell tally_cell(const struct tally *tally, size_t metric, size_t line, size_t point);
/* As figure_of() gives it, but against the point's reference */
struct figure tally_figure(const struct tally *tally, size_t metric, size_t line, size_t point);

/* Whether a chart shows the metric's ratios, and not its values */
bool tally_is_relative(const struct tally *tally, size_t metric);
/* That ratio or value */
double tally_height(const struct tally *tally, size_t metric, size_t line, size_t point);
/* The height from which bars start: 1 for ratios and multiples, else 0 */
double tally_origin(const struct tally *tally, size_t metric);
/* A JSON string, such as "System IPC, against baseline" */
json_t *tally_title(const struct tally *tally, size_t metric);

json_t *tally_describe_means(const struct tally *tally);

#endif /* LCP_TOOLS_TALLY_H */
