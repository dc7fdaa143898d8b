// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A device's series, as lines of figures with bars.
 */
#include <math.h>
#include <stdlib.h>

#include "curves.h"
#include "table.h"

#define BAR		"########################################"
#define BAR_WIDTH	((int)sizeof(BAR) - 1)
#define TIME_LINES	10

/* Ends the line. */
static void print_bar(double value, double most)
{
	int width = value > 0 ? lround(BAR_WIDTH * value / most) : 0;

	printf("%s%.*s\n", width ? "  " : "", width, BAR);
}

static double highest(const struct curve *curve, size_t start, size_t end)
{
	double most = 0;

	for (; start < end && start < curve->count; start++)
		most = fmax(most, curve->points[start].y);
	return most;
}

static struct number_text size_text(double bytes)
{
	return human_bytes(fmin(bytes, 0x1p63));
}

static void print_history(const struct curve *ram, const struct curve *data)
{
	size_t line, lines = fmin(ram->count, TIME_LINES);

	if (!lines)
		return;
	printf("\nRAM over time: the most in each interval\n%10s %12s %12s\n", "until",
	       "data held", "RAM");
	for (line = 0; line < lines; line++) {
		size_t start = line * ram->count / lines, end = (line + 1) * ram->count / lines;

		printf("%10s %12s %12s", human_seconds(ram->points[end - 1].x).text,
		       size_text(highest(data, start, end)).text,
		       size_text(highest(ram, start, end)).text);
		print_bar(highest(ram, start, end), highest(ram, 0, ram->count));
	}
}

static void print_classes(const struct curve *classes)
{
	double all = 0, most = highest(classes, 0, classes->count);
	size_t i;

	for (i = 0; i < classes->count; i++)
		all += classes->points[i].y;
	if (!all)
		return;
	printf("\nSize classes: the pages held at the peak\n%10s %12s %12s\n", "up to",
	       "pages", "share");
	for (i = 0; i < classes->count; i++) {
		const struct lcp_point *class = &classes->points[i];

		printf("%8.0f B %12s %11.1f%%", class->x,
		       human_count(fmin(class->y, 0x1p63)).text, 100 * class->y / all);
		print_bar(class->y, most);
	}
}

void table_print_plots(const struct view *view)
{
	struct curve ram = curve_read(report_find(view->first, RAM_KEY));
	struct curve data = curve_read(report_find(view->first, DATA_KEY));
	struct curve classes = curve_read(report_find(view->first, "device.size_classes"));

	print_history(&ram, &data);
	print_classes(&classes);
	free(ram.points);
	free(data.points);
	free(classes.points);
}
