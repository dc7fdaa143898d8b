/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * One series of all the designs, sorted into curves. A design whose series
 * would look like an earlier one's shares that one's curve.
 */
#ifndef LCP_TOOLS_CURVES_H
#define LCP_TOOLS_CURVES_H

#include "view.h"

#define MAX_CURVES 12

struct curve {
	struct lcp_point *points;
	size_t count;
	struct names designs;
	double spread;		/* the most that any of them differs, from 0 to 1 */
	size_t colour;		/* below MAX_CURVES */
};

struct curves {
	const char *key;
	bool is_histogram;
	struct curve list[MAX_CURVES];
	size_t count, left_out;
};

/* One for each of the view's series, and then one without a key */
struct curves *curves_gather(const struct view *view);
void curves_free(struct curves *all);

/* A curve with only its points, in order of x, which the caller frees */
struct curve curve_read(json_t *series);

#endif /* LCP_TOOLS_CURVES_H */
