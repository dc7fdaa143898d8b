/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The writes that lcp_try_write() and lcp_try_zero() turn down: those that
 * find no room in RAM, or change part of a page that is on the disk.
 */
#ifndef LCP_BACKING_SPILL_H
#define LCP_BACKING_SPILL_H

#include "writer.h"

/* A series of whole pages, written without waiting for each */
struct lcp_spill {
	struct lcp_writer writer;
	struct lcp_batch_item next;
	/* Runs in a worker, and must not wait. */
	void (*done)(struct lcp_spill *spill, void *context, int err);
};

struct lcp_spiller {
	struct workqueue_struct *workqueue;
	mempool_t pages;
};

struct lcp_spiller *lcp_spiller_create(const char *name);
void lcp_spiller_destroy(struct lcp_spiller *spiller);

/* For any task but one in reclaim. Has a worker do the write, and waits. */
int lcp_spill_and_wait(struct lcp_store *store, const struct lcp_span *span);

void lcp_spill_init(struct lcp_spill *spill, struct lcp_store *store,
		    void (*done)(struct lcp_spill *spill, void *context, int err));
/* revoke()'s owner is @spill. A page for which it is true is never stored, and gets no done(). */
void lcp_spill_revoke(struct lcp_spill *spill, lcp_revoke_fn *revoke);

/* The rest are for work on the spiller's queue. */

/*
 * Calls done() once the page is stored, or cannot be: at the latest, some time
 * after lcp_writer_send(). Overwrites span->data, and does not keep it.
 */
void lcp_spill_page(struct lcp_spill *spill, const struct lcp_span *span,
		    void *context);

/* These wait for the disk, so the caller must have no open batch. */
int lcp_spill_write(struct lcp_store *store, const struct lcp_span *span);
int lcp_spill_zero(struct lcp_store *store, const struct lcp_span *span);

#endif /* LCP_BACKING_SPILL_H */
