/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_STORE_REQUESTS_H
#define LCP_STORE_REQUESTS_H

#include "capture/abi.h"
#include "store.h"

/*
 * These are safe under reclaim. They give -EREMOTE for a page that is on the disk,
 * and a write fails as lcp_pool_alloc() does. Only the two that write may sleep, to
 * allocate, and they hold nothing while they do.
 */
int lcp_read(struct lcp_store *store, const struct lcp_span *span);
int lcp_write(struct lcp_store *store, const struct lcp_span *span);
/* Ignores span->data. */
int lcp_zero(struct lcp_store *store, const struct lcp_span *span);
void lcp_free(struct lcp_store *store, u64 page);
/* So that a page discarded in pieces gives its memory back too */
void lcp_free_if_zero(struct lcp_store *store, u64 page);

/* The rest are steps of a request, for the disk tier. The page's cell is locked. */

/*
 * Decodes the page into buffer->object, and shows it to a capture that has not seen
 * it. @object is NULL for a page in RAM.
 */
int lcp_decode_for_use(struct lcp_store *store, u64 page, const struct lcp_entry *entry,
		       const void *object, struct lcp_buffer *buffer);
/* After that, records the load, and may promote the page. Overwrites buffer->object. */
void lcp_end_load(struct lcp_store *store, const struct lcp_span *span, struct lcp_buffer *buffer);
/* Tells all that follows a page's use: its age, the MD cache, the counters and the capture. */
void lcp_record_use(struct lcp_store *store, const struct lcp_span *span,
		    enum lcp_capture_type type);
/* The same for a page that is no longer at hand. @object is read only for one on the disk. */
void lcp_record_store_of_object(struct lcp_store *store, u64 page, const struct lcp_entry *entry,
				const void *object);

#endif /* LCP_STORE_REQUESTS_H */
