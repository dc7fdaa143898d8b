/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The sentences that the text and the page share. Each is a JSON string.
 */
#ifndef LCP_TOOLS_PROSE_H
#define LCP_TOOLS_PROSE_H

#include "figure.h"

#define PROSE_HIERARCHY	"The modelled hierarchy"
#define PROSE_CAVEAT							\
	"These are not the device's figures. The model passed each page through a processor's caches as if a program had asked for it, so the traffic and energy below say little of what the device saves."

json_t *prose_trace(const struct views *views, size_t core);
json_t *prose_suite(const struct tally *tally);
/* The class of one of a suite's traces, and why. NULL past the last, or without classes. */
json_t *prose_class(const struct report *report, size_t trace);
/* NULL past the last */
json_t *prose_note(const struct view *view, size_t index);

/* A few lines on how the rows compare: a title, and one for each of some keys */
struct verdict {
	const char *key;
	struct figure figure;
	json_t *remark;		/* "better", or the names of the best */
};

json_t *prose_summary_title(const struct view *view);
/* Returns false past the last. The caller frees the remark. */
bool prose_verdict(const struct view *view, const struct column *columns, size_t index,
		   struct verdict *verdict);

/* For the view of the devices */
json_t *prose_devices_title(const struct view *view);
json_t *prose_devices_summary(const struct view *view);

#endif /* LCP_TOOLS_PROSE_H */
