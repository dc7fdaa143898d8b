/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The driver's background work, as in module/cold/, but done in no time: so a
 * writer never finds the pool full because the disk has fallen behind.
 */
#ifndef LCP_DEVICE_COLD_H
#define LCP_DEVICE_COLD_H

#include "table.h"

/* After @page was stored: brings the pool back within @limit, if that passed it. */
int lcp_cold_admit(struct table *table, u64 limit, struct held_page *page);
/* Once the pool has passed 90% of @limit, moves pages to the disk. */
int lcp_cold_evict(struct table *table, u64 limit);
/* After a load from the disk: brings the page back, if it was the second. */
int lcp_cold_promote(struct table *table, u64 limit, struct held_page *page);
/* Encodes again the pages that are among the last few to need a freed base. */
int lcp_cold_release_bases(struct table *table);

#endif /* LCP_DEVICE_COLD_H */
