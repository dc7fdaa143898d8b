/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Fails deferred swap writes when the backing device stands still.
 */
#ifndef LCP_FRONTEND_WATCHDOG_H
#define LCP_FRONTEND_WATCHDOG_H

struct lcp_deferred;

void lcp_watchdog_init(struct lcp_deferred *deferred);
/* Watches until no write is left, on kernels whose reclaim waits for its writes. */
void lcp_watchdog_start(struct lcp_deferred *deferred);

#endif /* LCP_FRONTEND_WATCHDOG_H */
