/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The parts of a report as HTML.
 */
#ifndef LCP_TOOLS_PAGE_H
#define LCP_TOOLS_PAGE_H

#include "figure.h"

void page_print_style(void);
/* Six hexadecimal digits, for an @index below MAX_CURVES */
const char *page_colour(size_t index);

/* "higher is better", or nothing */
void page_print_direction(const char *key);
/* Green if it is for the better, and red if for the worse */
void page_print_change(const struct figure *figure);

/* Tables */
void page_print_headlines(const struct view *view, const struct column *columns);
void page_print_metrics(const struct view *view);
void page_print_varied(const struct view *view);
void page_print_tally(const struct tally *tally, size_t metric);

#endif /* LCP_TOOLS_PAGE_H */
