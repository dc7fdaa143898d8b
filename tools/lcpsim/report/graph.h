/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A metric of a suite or a sweep, as SVG that can stand alone or within a page.
 */
#ifndef LCP_TOOLS_GRAPH_H
#define LCP_TOOLS_GRAPH_H

#include "tally.h"

/* Whether a setting is varied, so that the charts are of lines and not of bars */
bool graph_has_lines(const struct tally *tally);
void graph_print(const struct tally *tally, size_t metric);
/* The first of the main figures. Prints its error, and returns an exit status. */
int graph_print_file(const struct tally *tally);

#endif /* LCP_TOOLS_GRAPH_H */
