/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The simulated devices that a swap capture is played on, beside the designs. The
 * option that names them is --store, and reports list them under "stores".
 */
#ifndef LCP_TOOLS_DEVICES_H
#define LCP_TOOLS_DEVICES_H

#include "broadcast.h"
#include "lcpsim/report/report.h"

#define MAX_DEVICES 32

/* Starts as zeros. */
struct device_choice {
	enum {
		DEVICES_NONE,
		DEVICES_OF_DESIGN,	/* its memory.design, or else the capture's format */
		DEVICES_ALL,		/* the capture's format first */
		DEVICES_NAMED,
	} kind;
	const char *names[MAX_DEVICES];
	size_t count;
	uint64_t mem_limit;		/* 0 if there is none */
	/* An option that makes it an error for the trace to be of another kind */
	const char *option;
};

/* Starts as zeros. */
struct devices {
	struct simulation {
		const char *name;
		struct lcp_device *device;
		struct lcp_error error;
	} list[MAX_DEVICES];
	size_t count;
};

/* These two print their errors, and return an exit status. */
int devices_take_names(struct device_choice *choice, char *names);
int devices_take_limit(struct device_choice *choice, const char *text);

/* Opens none unless @trace is a swap capture, as @design, which may be NULL, has it. */
int devices_open(struct devices *devices, const struct device_choice *choice,
		 const struct lcp_trace *trace, const struct lcp_config *design,
		 struct lcp_error *error);
struct listener devices_listener(struct devices *devices, size_t index);
/* Prints its error, and returns an exit status. */
int devices_report(struct devices *devices, struct report *report);
void devices_close(struct devices *devices);

#endif /* LCP_TOOLS_DEVICES_H */
