/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Decodes a whole page from wherever it is, without counting as a use, and
 * shows it to the caller while it is still current.
 */
#ifndef LCP_STORE_FETCH_H
#define LCP_STORE_FETCH_H

#include "disk_reader.h"
#include "store.h"

struct lcp_fetch {
	struct lcp_store *store;
	u64 page;
	/*
	 * Called once, unless the fetch fails, with the cell locked and the
	 * page in buffer->object. The capture has been shown the page by then.
	 */
	void (*use)(struct lcp_fetch *fetch, struct lcp_buffer *buffer);
	/* For lcp_fetch_start(). It may run in a worker, and must not wait. */
	void (*done)(struct lcp_fetch *fetch, int err);

	/* Private */
	struct lcp_block_read read;
	u64 ref;
	struct lcp_fetch_waiter *waiter;
};

/* Gives -EREMOTE for a page that is on the disk. Does not sleep. */
int lcp_fetch_from_ram(struct lcp_fetch *fetch);
/* Does not sleep. It may call done() before it returns. */
void lcp_fetch_start(struct lcp_fetch *fetch);
int lcp_fetch_and_wait(struct lcp_fetch *fetch);

#endif /* LCP_STORE_FETCH_H */
