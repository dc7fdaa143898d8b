// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <math.h>
#include <stdlib.h>

#include "curves.h"

/* Closer than these, the eye does not tell two histograms or two lines apart. */
#define LIKE_HISTOGRAMS	0.10
#define LIKE_LINES	0.02
/* Keeps the sums of a damaged report finite */
#define MAX_COORDINATE	1e30

static double coordinate(double value)
{
	return fmin(fmax(value, 0), MAX_COORDINATE);
}

static int compare_points(const void *one, const void *other)
{
	const struct lcp_point *a = one, *b = other;

	return (a->x > b->x) - (a->x < b->x);
}

struct curve curve_read(json_t *series)
{
	size_t i, count = json_array_size(series) + json_object_size(series);
	struct lcp_point *points = report_allocate((count + 1) * sizeof(*points));
	const char *bin;
	json_t *item;

	json_array_foreach(series, i, item)
		points[i] = (struct lcp_point){
			coordinate(json_number_value(json_array_get(item, 0))),
			coordinate(json_number_value(json_array_get(item, 1))),
		};
	json_object_foreach(series, bin, item)
		points[i++] = (struct lcp_point){
			coordinate(strtod(bin, NULL)), coordinate(json_number_value(item)),
		};
	/* A saved report may have had its bins sorted as text. */
	if (json_is_object(series))
		qsort(points, count, sizeof(*points), compare_points);
	return (struct curve){ .points = points, .count = i };
}

/* Of the area that either covers, the part that only one does */
static double histogram_distance(const struct curve *a, const struct curve *b)
{
	double apart = 0, either = 0;
	size_t i = 0, j = 0;

	while (i < a->count || j < b->count) {
		double ax = i < a->count ? a->points[i].x : INFINITY;
		double bx = j < b->count ? b->points[j].x : INFINITY;
		double ay = ax <= bx ? a->points[i++].y : 0;
		double by = bx <= ax ? b->points[j++].y : 0;

		apart += fabs(ay - by);
		either += fmax(ay, by);
	}
	return either ? apart / either : 0;
}

/* The widest gap between their points, across or up, as a part of the plot */
static double line_distance(const struct curve *a, const struct curve *b)
{
	struct lcp_point apart = { 0 }, most = { 0 };
	size_t i;

	if (a->count != b->count)
		return 1;
	for (i = 0; i < a->count; i++) {
		const struct lcp_point *p = &a->points[i], *q = &b->points[i];

		apart.x = fmax(apart.x, fabs(p->x - q->x));
		apart.y = fmax(apart.y, fabs(p->y - q->y));
		most.x = fmax(most.x, fmax(p->x, q->x));
		most.y = fmax(most.y, fmax(p->y, q->y));
	}
	return fmax(apart.x ? apart.x / most.x : 0, apart.y ? apart.y / most.y : 0);
}

static struct curve *find_like(struct curves *curves, const struct curve *new)
{
	double least = curves->is_histogram ? LIKE_HISTOGRAMS : LIKE_LINES;
	struct curve *curve, *nearest = NULL;

	for (curve = curves->list; curve < curves->list + curves->count; curve++) {
		double distance = curves->is_histogram ? histogram_distance(curve, new) :
							 line_distance(curve, new);

		if (distance < least) {
			least = distance;
			nearest = curve;
		}
	}
	if (nearest)
		nearest->spread = fmax(nearest->spread, least);
	return nearest;
}

/* Where there are enough colours, a design keeps one in every chart. */
static size_t choose_colour(const struct curves *curves, const struct view *view,
			    size_t index)
{
	if (view->rows->count <= MAX_CURVES)
		return index;
	return curves->is_histogram ? index > 0 : curves->count;
}

static void add_row(struct curves *curves, const struct view *view, size_t index,
		    const json_t *row)
{
	json_t *series = report_find(row, curves->key);
	struct curve new, *curve;

	if (!series)
		return;
	if (!curves->count)
		curves->is_histogram = json_is_object(series);
	new = curve_read(series);
	new.colour = choose_colour(curves, view, index);
	curve = find_like(curves, &new);
	if (!curve && curves->count < MAX_CURVES) {
		curve = &curves->list[curves->count++];
		*curve = new;
	} else {
		free(new.points);
	}
	if (curve)
		names_add(&curve->designs, row);
	else
		curves->left_out++;
}

struct curves *curves_gather(const struct view *view)
{
	size_t i, count = json_array_size(view->series);
	struct curves *curves, *all = report_allocate((count + 1) * sizeof(*all));

	for (i = 0; i <= count; i++)
		all[i] = (struct curves){
			.key = json_string_value(json_array_get(view->series, i)),
		};
	for (i = 0; count && i < view->rows->count; i++) {
		json_t *row = rows_get(view->rows, i);

		for (curves = all; curves->key; curves++)
			add_row(curves, view, i, row);
		json_decref(row);
	}
	return all;
}

void curves_free(struct curves *all)
{
	struct curves *curves;
	size_t i;

	for (curves = all; curves->key; curves++) {
		for (i = 0; i < curves->count; i++) {
			free(curves->list[i].points);
			names_clear(&curves->list[i].designs);
		}
	}
	free(all);
}
