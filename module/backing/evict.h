/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Keeps the pool below its limit, by moving pages to the backing device.
 */
#ifndef LCP_BACKING_EVICT_H
#define LCP_BACKING_EVICT_H

#include "backing.h"
#include "store/pressure.h"
#include "store/requests.h"

struct lcp_evictor *lcp_evictor_create(struct lcp_store *store);
void lcp_evictor_destroy(struct lcp_evictor *evictor);

/* Does nothing without a backing device and a limit. Does not sleep. */
void lcp_evict_if_due(struct lcp_store *store);
/* Hints, both */
bool lcp_evict_is_running(struct lcp_store *store);
bool lcp_evict_has_room(struct lcp_store *store);
/* For workers. Waits, for a bounded time, and returns whether there is room in the pool. */
bool lcp_evict_wait(struct lcp_store *store);

/*
 * The store's requests, for a device that may have a disk. Each starts eviction if
 * it has made the pool grow. -EREMOTE sends the caller to fetch.h or spill.h, and
 * so does a write for which RAM has no room.
 */
static inline int lcp_try_read(struct lcp_store *store, const struct lcp_span *span)
{
	int err = lcp_read(store, span);

	if (store->backing)
		lcp_evict_if_due(store);
	return err;
}

static inline int lcp_after_write(struct lcp_store *store, int err)
{
	lcp_pressure_check_limit(store);
	if (!store->backing)
		return err;
	lcp_evict_if_due(store);
	return err == -ENOSPC || err == -ENOMEM ? -EREMOTE : err;
}

static inline int lcp_try_write(struct lcp_store *store, const struct lcp_span *span)
{
	int err = lcp_write(store, span);

	if (unlikely(err == -ENOSPC) && !store->backing && lcp_pressure_make_room(store))
		err = lcp_write(store, span);
	return lcp_after_write(store, err);
}

static inline int lcp_try_zero(struct lcp_store *store, const struct lcp_span *span)
{
	return lcp_after_write(store, lcp_zero(store, span));
}

#endif /* LCP_BACKING_EVICT_H */
