/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The parts of a report as text. Each starts with a blank line.
 */
#ifndef LCP_TOOLS_TABLE_H
#define LCP_TOOLS_TABLE_H

#include "figure.h"

void table_print_notes(const struct view *view);
/* A line for each metric; for one row or two */
void table_print_metrics(const struct view *view);
/* A line for each row, with the main figures */
void table_print_rows(const struct view *view, const struct column *columns);
/* The first device's RAM over time, and its size classes */
void table_print_plots(const struct view *view);

#endif /* LCP_TOOLS_TABLE_H */
