/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The choice of a report's form, on the command line.
 */
#ifndef LCP_TOOLS_OUTPUT_H
#define LCP_TOOLS_OUTPUT_H

#include <getopt.h>

#include "report.h"

enum output_form { OUTPUT_TABLE, OUTPUT_JSON, OUTPUT_CSV, OUTPUT_HTML, OUTPUT_SVG };

struct output {
	enum output_form form;
	bool form_given;
	const char *metrics;
	const char *against, *only;	/* designs of a suite */
};

#define OUTPUT_OPTIONS							\
	{ "json", no_argument, NULL, 'J' },				\
	{ "csv", no_argument, NULL, 'C' },				\
	{ "html", no_argument, NULL, 'H' },				\
	{ "metrics", required_argument, NULL, 'M' }

#define OUTPUT_HELP							\
"      --json           print JSON instead of a table\n"		\
"      --csv            print CSV, with a row for each design\n"	\
"      --html           print one self-contained page with charts\n"	\
"      --metrics KEYS   show only these, such as llc.mpki,link.bytes\n"

#define OUTPUT_SVG_OPTION { "svg", no_argument, NULL, 'V' }
#define OUTPUT_SVG_HELP \
"      --svg            print the chart of the first metric\n"

#define OUTPUT_SUITE_OPTIONS						\
	{ "against", required_argument, NULL, 'A' },			\
	{ "only", required_argument, NULL, 'O' }

#define OUTPUT_SUITE_HELP						\
"      --against NAME   give a suite's changes against this design, not the first\n" \
"      --only NAMES     show only these of a suite's designs\n"

/* The form called @name, or -1 */
int output_form_named(const char *name);

/* These print their errors, and return an exit status. */
int output_set_form(struct output *output, enum output_form form);
/* Refuses an @option that is not among those above. */
int output_option(struct output *output, int option, const char *value);
/* Refuses options that a report cannot honour. @grid is NULL unless it has a whole one. */
int output_check(const struct output *output, const json_t *grid, bool is_suite);
int output_print(const struct output *output, const struct report *report);

#endif /* LCP_TOOLS_OUTPUT_H */
