/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A report is the JSON that docs/lcpsim.md describes: the traces, and the
 * results of some designs on them. Every other form is printed from it. One
 * may have been read from a file, so nothing in it is sure to be there.
 */
#ifndef LCP_TOOLS_REPORT_H
#define LCP_TOOLS_REPORT_H

#include <jansson.h>

#include "common/units.h"
#include "lcp.h"
#include "rows.h"

#define REPORT_VERSION 1
/* In a grid: the names of the designs, which are its last axis */
#define DESIGN_AXIS "design"

struct report {
	json_t *traces, *labels;
	json_t *sweep, *suite, *shard;	/* NULL if it is not one. A suite is a sweep too. */
	struct rows designs;
	/* For a swap capture: what the device would have done in some formats */
	struct rows devices;
	/* One design, perhaps after its baseline, and one device at most */
	bool is_replay;
};

void report_init(struct report *report);
void report_exit(struct report *report);
/* Exits if there is no memory, as jansson's calls do after report_init(). */
void *report_allocate(size_t size);

/* Describes a trace that has been read to its end. */
json_t *report_describe_trace(const struct lcp_trace *trace);
json_t *report_describe_settings(const struct lcp_config *config);
/* These two print their errors, and return an exit status. */
int report_add_design(struct report *report, const char *name, json_t *settings,
		      const struct lcp_results *results);
int report_add_device(struct report *report, const char *name,
		      const struct lcp_results *results);
/* Repeats on standard error what was wrong with the traces. */
void report_warn(const struct report *report);

/* The value under a dotted @key, or NULL. */
json_t *report_find(const json_t *object, const char *key);
/* The string under @key, or "". */
const char *report_text(const json_t *object, const char *key);
/* NAN if there is none */
double report_number(const json_t *object, const char *key);
/* A JSON string even of text that is not UTF-8, as a file's name may not be */
json_t *report_string(const char *text);
/* Rounded as in the file, so that a merged report equals a whole one */
json_t *report_real(double value);
/* "-" for a NULL @value */
struct number_text report_format(const json_t *value, const char *unit);

#endif /* LCP_TOOLS_REPORT_H */
