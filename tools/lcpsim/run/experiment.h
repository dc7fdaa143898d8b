/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Some designs, and the traces to run them on: one for each core.
 */
#ifndef LCP_TOOLS_EXPERIMENT_H
#define LCP_TOOLS_EXPERIMENT_H

#include "devices.h"

#define MAX_GROUP_SIZE 256

struct design {
	char *name;
	struct lcp_config *config;
};

struct experiment {
	char *const *paths;
	unsigned int nr_traces;
	const char *trace_type;		/* NULL to tell by their contents */
	unsigned int threads;
	bool show_progress;
	struct device_choice devices;
	/* The group of designs that will share the next reading */
	struct design designs[MAX_GROUP_SIZE];
	size_t nr_designs;
};

/* These print their errors, and return an exit status. */

/* Takes @config, even on failure. */
int experiment_add(struct experiment *experiment, const char *name,
		   struct lcp_config *config);
/* Runs the designs as one group, and adds them and the traces to @report. */
int experiment_run(struct experiment *experiment, struct report *report);

/* Designs that are added only as they are needed, @group_size at a time */
struct design_source {
	int (*add)(void *context, size_t index);
	void *context;
	size_t count, group_size;
};

int experiment_run_all(struct experiment *experiment, const struct design_source *source,
		       struct report *report);

/* Whether the trace at @path is a stream, which cannot be read again */
bool experiment_reads_once(const char *path);
void experiment_exit(struct experiment *experiment);

#endif /* LCP_TOOLS_EXPERIMENT_H */
