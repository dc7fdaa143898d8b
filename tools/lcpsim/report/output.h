/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The choice of a report's form, on the command line.
 */
#ifndef LCP_TOOLS_OUTPUT_H
#define LCP_TOOLS_OUTPUT_H

#include <getopt.h>

#include "report.h"

enum output_form { OUTPUT_TABLE, OUTPUT_JSON, OUTPUT_CSV, OUTPUT_HTML };

struct output {
	enum output_form form;
	bool form_given;
	const char *metrics;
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

/* The form called @name, or -1 */
int output_form_named(const char *name);

/* These print their errors, and return an exit status. */
int output_set_form(struct output *output, enum output_form form);
/* Refuses an @option that is not among OUTPUT_OPTIONS. */
int output_option(struct output *output, int option, const char *value);

void output_print(const struct output *output, const struct report *report);

#endif /* LCP_TOOLS_OUTPUT_H */
