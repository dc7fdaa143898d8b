/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The designs that have something in common, in bounded space.
 */
#ifndef LCP_TOOLS_REPORT_NAMES_H
#define LCP_TOOLS_REPORT_NAMES_H

#include "report.h"

/* Starts as zeros. */
struct names {
	size_t count;
	json_t *first;
};

void names_add(struct names *names, const json_t *design);
void names_clear(struct names *names);
/* A JSON string: "a, b and 3 more", with as many as fit in @width, or one */
json_t *names_text(const struct names *names, size_t width);

/* A JSON string of each item's text under @key or, without one, of the items */
json_t *names_join(const json_t *items, const char *key, const char *separator);

#endif /* LCP_TOOLS_REPORT_NAMES_H */
