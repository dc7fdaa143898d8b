/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Lets deferred writes reach their disks before the machine puts those to sleep.
 */
#ifndef LCP_FRONTEND_SLEEP_H
#define LCP_FRONTEND_SLEEP_H

#include "deferred.h"

int lcp_sleep_init(void);
void lcp_sleep_exit(void);

void lcp_sleep_add(struct lcp_deferred *deferred);
void lcp_sleep_remove(struct lcp_deferred *deferred);

#endif /* LCP_FRONTEND_SLEEP_H */
