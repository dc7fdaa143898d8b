/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The disk tier, as the layers above see it. backing.c says how it works.
 */
#ifndef LCP_BACKING_BACKING_H
#define LCP_BACKING_BACKING_H

#include "store/pressure.h"
#include "store/requests.h"
#include "tier.h"

/* Gives -ENOMEM. Detach it either way, once no request is under way. */
int lcp_backing_attach(struct lcp_store *store, struct block_device *bdev,
		       struct lcp_backing_settings *settings);
void lcp_backing_detach(struct lcp_store *store);

/* The rest take a store with a disk or without one. */

u64 lcp_backing_overhead_bytes(struct lcp_store *store);
u64 lcp_backing_disk_bytes(struct lcp_store *store);
/* After mem_limit or the budget has changed */
void lcp_backing_reconsider(struct lcp_store *store);

/*
 * The store's requests, wherever the page is, so none gives LCP_ON_DISK. Only those for
 * a page on the disk wait for it without a bound.
 */
enum lcp_result lcp_serve_write(struct lcp_store *store, const struct lcp_span *span,
				bool is_swap);
enum lcp_result lcp_serve_zero(struct lcp_store *store, const struct lcp_span *span);
void lcp_serve_capture(struct lcp_store *store, u64 page);
enum lcp_result lcp_serve_from_disk(struct lcp_store *store, const struct lcp_span *span,
				    u64 more_pages);

/* The caller is about to read the next @more_pages too. */
static inline enum lcp_result lcp_serve_read(struct lcp_store *store,
					     const struct lcp_span *span, u64 more_pages)
{
	enum lcp_result result = lcp_read(store, span);

	return likely(result != LCP_ON_DISK) ? result :
	       lcp_serve_from_disk(store, span, more_pages);
}

#endif /* LCP_BACKING_BACKING_H */
