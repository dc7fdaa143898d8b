/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A progress bar on standard error. Work is counted in readings of a trace, or in any
 * other unit by progress_set_left().
 */
#ifndef LCP_TOOLS_PROGRESS_H
#define LCP_TOOLS_PROGRESS_H

#include <pthread.h>

#include "lcp.h"

struct progress {
	pthread_mutex_t lock;
	bool enabled;
	bool size_unknown;
	double done, total;
	uint64_t events;
	double started, drawn;	/* seconds */
};

/* How much of one reading has been counted. Starts as zeros. */
struct progress_mark {
	double done;
	uint64_t events;
};

/* On a clock that never goes back */
double seconds_now(void);

void progress_start(struct progress *progress, bool enabled, double readings);
/* These two may be called from any thread. */
void progress_update(struct progress *progress, const struct lcp_trace *trace,
		     struct progress_mark *mark);
void progress_skip(struct progress *progress, double readings);
void progress_set_left(struct progress *progress, double left);
void progress_end(struct progress *progress);

#endif /* LCP_TOOLS_PROGRESS_H */
