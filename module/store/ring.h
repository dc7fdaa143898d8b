/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The capture's ring of records. The I/O path fills it and never waits for
 * room; capture/file.c drains it.
 */
#ifndef LCP_STORE_RING_H
#define LCP_STORE_RING_H

#include "capture/abi.h"
#include "store.h"

/* In liblcp, the shim stands in for the rest. */
#ifdef __KERNEL__

#include <linux/kfifo.h>

struct lcp_capture {
	struct lcp_store *store;
	/* A bit for each page whose contents the stream has shown */
	unsigned long *seen;
	u64 start_ns;
	wait_queue_head_t readable;
	struct delayed_work wake_work;

	spinlock_t lock;	/* orders the records; guards up to @ever_lost */
	struct kfifo ring;	/* its one reader needs no lock */
	u64 unmarked_losses;
	bool ever_lost;
};

struct lcp_capture *lcp_capture_start(struct lcp_store *store);
void lcp_capture_stop(struct lcp_capture *capture);
void lcp_capture_free(struct lcp_capture *capture);

void __lcp_capture(struct lcp_store *store, const struct lcp_span *span,
		   enum lcp_capture_type type);
bool __lcp_capture_needs_contents(struct lcp_store *store, u64 page);

static inline void lcp_capture(struct lcp_store *store,
			       const struct lcp_span *span,
			       enum lcp_capture_type type)
{
	lcp_cell_assert_locked(&store->cells[span->page]);
	if (unlikely(rcu_access_pointer(store->capture)))
		__lcp_capture(store, span, type);
}

void lcp_capture_contents(struct lcp_store *store, const struct lcp_span *span,
			  bool held);

/* Whether to announce a page before a request that shows only part of it */
static inline bool lcp_capture_needs_contents(struct lcp_store *store, u64 page)
{
	return unlikely(rcu_access_pointer(store->capture)) &&
	       __lcp_capture_needs_contents(store, page);
}

#endif /* __KERNEL__ */

#endif /* LCP_STORE_RING_H */
