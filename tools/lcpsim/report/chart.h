/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The series of a report, as inline SVG.
 */
#ifndef LCP_TOOLS_CHART_H
#define LCP_TOOLS_CHART_H

#include "view.h"

void charts_print(const struct view *view);

#endif /* LCP_TOOLS_CHART_H */
