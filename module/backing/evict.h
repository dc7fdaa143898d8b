/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_BACKING_EVICT_H
#define LCP_BACKING_EVICT_H

#include "tier.h"

struct lcp_evictor *lcp_evictor_create(struct lcp_backing *backing);
/* The store must be stopping. After this, nothing starts eviction again. */
void lcp_evictor_stop(struct lcp_evictor *evictor);

/* None of these sleeps, and their answers are hints. */

/* mem_limit, or less if the machine cannot spare that */
s64 lcp_evict_limit(struct lcp_backing *backing);
/* Eviction is due while more than this is in the pool, and not on its way out. */
s64 lcp_evict_mark(struct lcp_backing *backing, s64 limit);
bool lcp_evict_is_due(struct lcp_backing *backing);
/* Whether eviction could move a page now. It never gives LCP_DISK_STANDS_STILL. */
enum lcp_disk_state lcp_evict_outlook(struct lcp_backing *backing);
/* Whether it has lately found the disk full, and little has come free since */
bool lcp_evict_is_starved(struct lcp_backing *backing);

void lcp_evict_if_due(struct lcp_backing *backing);
/* For a writer whose account is crowded */
void lcp_evict_for_accounts(struct lcp_backing *backing);
/* For a task that is about to wait for it */
void lcp_evict_hurry(struct lcp_backing *backing);
/* Keeps it from hammering a bad disk. */
void lcp_evict_note_failure(struct lcp_backing *backing);

#endif /* LCP_BACKING_EVICT_H */
