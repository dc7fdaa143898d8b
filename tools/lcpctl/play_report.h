/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_TOOLS_PLAY_REPORT_H
#define LCP_TOOLS_PLAY_REPORT_H

#include <jansson.h>

/* Prints the JSON report of a play as text. */
void play_report_print(const json_t *report);

#endif /* LCP_TOOLS_PLAY_REPORT_H */
