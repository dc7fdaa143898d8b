/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_BACKING_FETCH_H
#define LCP_BACKING_FETCH_H

#include "reader.h"
#include "store/requests.h"

struct lcp_fetch {
	struct lcp_store *store;
	u64 page;
	/*
	 * Called once, unless the fetch fails, with the cell locked and the
	 * page in buffer->object. The capture has been shown the page by then.
	 */
	void (*use)(struct lcp_fetch *fetch, struct lcp_buffer *buffer);
	/* For lcp_load_start(). It may run in a worker, and must not wait. */
	void (*done)(struct lcp_fetch *fetch, int err);

	/* Private */
	struct lcp_block_read read;
	u64 ref;
	struct lcp_fetch_waiter *waiter;
};

/* A read from wherever the page is. Set all but @fetch, and fetch.done. */
struct lcp_load {
	struct lcp_fetch fetch;
	struct lcp_span span;
	/* Copies the span's lines to where they are wanted. Must not sleep. */
	void (*deliver)(struct lcp_load *load, const void *lines);
};

/* Does not sleep. It may call done() before it returns. */
void lcp_load_start(struct lcp_store *store, struct lcp_load *load);

/* These wait for the disk. Only the first counts as a use of the page. */
int lcp_read_and_wait(struct lcp_store *store, const struct lcp_span *span);
int lcp_fetch_and_wait(struct lcp_fetch *fetch);
void lcp_show_to_capture(struct lcp_store *store, u64 page);

#endif /* LCP_BACKING_FETCH_H */
