/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * One metric as a reader sees it: in one row, and over all the rows.
 */
#ifndef LCP_TOOLS_FIGURE_H
#define LCP_TOOLS_FIGURE_H

#include "view.h"

struct figure {
	double number;
	struct number_text value;	/* "-" if the row has none */
	/* Against the first row: "+12.5%", or "" if there is nothing to say */
	struct number_text change;
	/* 1 if that is for the better, -1 if for the worse, else 0 */
	int merit;
	bool is_present, is_unchanged;
};

struct column {
	const char *key;
	double most;
	int value_width, change_width;
	/* Only if the key has a direction */
	struct figure best;
	struct names leaders;
};

struct figure figure_of(const struct view *view, const json_t *row, const char *key);
/* Either value may be NULL. */
struct figure figure_against(const struct view *view, const char *key, const json_t *value,
			     const json_t *first);
/* These fill a buffer of LABEL_SIZE. A heading has the unit too. */
const char *figure_label(const struct view *view, const char *key, char *buffer);
const char *figure_heading(const struct view *view, const char *key, char *buffer);

/* One for each of the view's headlines, and then one without a key */
struct column *columns_measure(const struct view *view);
void columns_free(struct column *columns);
/* Whether @figure is the best, and some row's is not */
bool column_is_led_by(const struct column *column, const struct view *view,
		      const struct figure *figure);

#endif /* LCP_TOOLS_FIGURE_H */
