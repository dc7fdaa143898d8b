/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_TOOLS_BROADCAST_H
#define LCP_TOOLS_BROADCAST_H

#include "common/progress.h"

struct listener {
	/* Keeps any failure for later. */
	void (*feed)(void *context, const struct lcp_event *events, size_t count);
	void *context;
};

/* Reads @trace once, to its end, and feeds it to each of @listeners. */
int broadcast(struct lcp_trace *trace, const struct listener listeners[],
	      size_t count, unsigned int threads, struct progress *progress,
	      struct lcp_error *error);

#endif /* LCP_TOOLS_BROADCAST_H */
