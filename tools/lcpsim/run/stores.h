/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The devices that a swap capture is played on, beside the designs.
 */
#ifndef LCP_TOOLS_STORES_H
#define LCP_TOOLS_STORES_H

#include "broadcast.h"
#include "lcpsim/report/report.h"

#define MAX_STORES 32

/* Starts as zeros. */
struct store_choice {
	enum {
		STORES_NONE,
		STORES_OF_DESIGN,	/* its memory.design, or else the capture's format */
		STORES_ALL,		/* the capture's format first */
		STORES_NAMED,
	} kind;
	const char *names[MAX_STORES];
	size_t count;
	uint64_t mem_limit;		/* 0 if there is none */
	/* An option that makes it an error for the trace to be of another kind */
	const char *option;
};

/* Starts as zeros. */
struct stores {
	struct store {
		const char *name;
		struct lcp_device *device;
		struct lcp_error error;
	} list[MAX_STORES];
	size_t count;
};

/* These two print their errors, and return an exit status. */
int stores_take_names(struct store_choice *choice, char *names);
int stores_take_limit(struct store_choice *choice, const char *text);

/* Opens none unless @trace is a swap capture, as @design, which may be NULL, has it. */
int stores_open(struct stores *stores, const struct store_choice *choice,
		const struct lcp_trace *trace, const struct lcp_config *design,
		struct lcp_error *error);
struct listener stores_listener(struct stores *stores, size_t index);
/* Prints its error, and returns an exit status. */
int stores_report(struct stores *stores, struct report *report);
void stores_close(struct stores *stores);

#endif /* LCP_TOOLS_STORES_H */
