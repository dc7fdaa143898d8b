/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Keeps the pool below its limit, by moving pages to the backing device.
 */
#ifndef LCP_COLD_EVICT_H
#define LCP_COLD_EVICT_H

#include "store/store.h"

struct lcp_evictor *lcp_evictor_create(struct lcp_store *store);
void lcp_evictor_destroy(struct lcp_evictor *evictor);

/* Does nothing without a backing device and a limit. Does not sleep. */
void lcp_evict_if_due(struct lcp_store *store);
/* Hints, both */
bool lcp_evict_is_running(struct lcp_store *store);
bool lcp_evict_has_room(struct lcp_store *store);
/* For workers. Waits, for a bounded time, and returns whether there is room in the pool. */
bool lcp_evict_wait(struct lcp_store *store);

#endif /* LCP_COLD_EVICT_H */
