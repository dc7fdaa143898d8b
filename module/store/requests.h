/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Requests to the page store. Each is atomic for its page; one that fails
 * leaves the page as it was.
 */
#ifndef LCP_STORE_REQUESTS_H
#define LCP_STORE_REQUESTS_H

#include "fetch.h"

/*
 * These are safe under reclaim, and give -EREMOTE rather than wait for the disk.
 * The caller then turns to lcp_load_start(), or to cold/spill.h. Only the two
 * that write may sleep, to allocate, and they hold nothing while they do.
 */
int lcp_read(struct lcp_store *store, const struct lcp_span *span);
int lcp_write(struct lcp_store *store, const struct lcp_span *span);
/* Ignores span->data. */
int lcp_zero(struct lcp_store *store, const struct lcp_span *span);
void lcp_free(struct lcp_store *store, u64 page);
/* So that a page discarded in pieces gives its memory back too */
void lcp_free_if_zero(struct lcp_store *store, u64 page);

/* A read from wherever the page is. Set all but @fetch, and fetch.done. */
struct lcp_load {
	struct lcp_fetch fetch;
	struct lcp_span span;
	/* Copies the span's lines to where they are wanted. Must not sleep. */
	void (*deliver)(struct lcp_load *load, const void *lines);
};

void lcp_load_start(struct lcp_store *store, struct lcp_load *load);

/* These two wait for the disk. */
int lcp_read_and_wait(struct lcp_store *store, const struct lcp_span *span);
/* Shows a page to the capture without counting as an access. */
void lcp_announce(struct lcp_store *store, u64 page);

/* Counts and logs a request that is about to fail. */
void lcp_report_failure(struct lcp_store *store, bool write, int err);

#endif /* LCP_STORE_REQUESTS_H */
