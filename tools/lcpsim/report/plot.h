/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The axes of a chart. Places within it are in percent, so that it takes the
 * width that the window gives it while its text keeps its size.
 */
#ifndef LCP_TOOLS_PLOT_H
#define LCP_TOOLS_PLOT_H

#include <stdbool.h>

#include "common/units.h"

/* From zero */
struct axis {
	const char *label;
	double step, end;
	bool is_binary;
};

struct plot {
	const char *title;
	struct axis x, y;
};

/* Sets the axis's step and end. */
void axis_fit(struct axis *axis, double most);
double axis_percent(const struct axis *axis, double value);
struct number_text axis_tick_text(const struct axis *axis, double value);

/* Opens an <svg>, and draws the grid and the labels. */
void plot_start(const struct plot *plot);

#endif /* LCP_TOOLS_PLOT_H */
