/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What the commands that run the model share: their options, and the way from
 * them to a report.
 */
#ifndef LCP_TOOLS_RUN_H
#define LCP_TOOLS_RUN_H

#include "common/layers.h"
#include "experiment.h"
#include "lcpsim/report/output.h"
#include "specs.h"
#include "trace/reader.h"

struct run {
	struct layers layers;
	struct experiment experiment;
	struct output output;
	struct report report;
};

#define RUN_SHORT_OPTIONS "c:j:p:s:"

#define RUN_OPTIONS							\
	LAYERS_OPTIONS, OUTPUT_OPTIONS,					\
	{ "format", required_argument, NULL, 'F' },			\
	{ "threads", required_argument, NULL, 'j' },			\
	{ "progress", no_argument, NULL, 'P' },				\
	{ "no-progress", no_argument, NULL, 'Q' }

#define RUN_HELP OUTPUT_HELP						\
"      --format F       the report's form: table, json, csv or html; or the\n" \
"                       traces' format, if not to be told by contents:\n" \
LCP_TRACE_TYPES_HELP							\
"  -j, --threads N      use N threads, not one for each CPU\n"		\
"      --[no-]progress  show a progress bar; the default on a terminal\n"

/* These print their errors, and return an exit status. */

/* Calls @command with a run that has no options and no designs yet. */
int run_command(int (*command)(struct run *run, int argc, char **argv),
		int argc, char **argv);
/* Refuses an @option that is not among RUN_OPTIONS. */
int run_option(struct run *run, int option, char *value);
/* Takes the traces, which end the command line, and reads --config's files. */
int run_take_traces(struct run *run, int count, char **paths);
/* Each adds a design made from the layers as they are. */
int run_add_design(struct run *run, const char *name);
int run_add_spec(struct run *run, const char *spec);
/* Runs the designs that have been added, and prints the report. */
int run_and_print(struct run *run);

#endif /* LCP_TOOLS_RUN_H */
