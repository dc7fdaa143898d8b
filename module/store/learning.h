/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * When dictionaries are learned, and from what. See learning.c.
 */
#ifndef LCP_STORE_LEARNING_H
#define LCP_STORE_LEARNING_H

#include "store.h"

struct lcp_learner *lcp_learner_create(struct lcp_store *store);
void lcp_learner_destroy(struct lcp_learner *learner);
/* With what it has borrowed for the dictionary that it is learning */
u64 lcp_learner_ram_bytes(const struct lcp_learner *learner);

/*
 * A page has been written, or freed. @owner is LCP_NO_OWNER unless a dictionary might
 * have made it smaller. Does not sleep.
 */
void lcp_learning_note(struct lcp_store *store, u64 page, u32 owner);

/*
 * Before a page is recompressed, and its cell locked for that. It may wait while
 * dictionaries are learned, so reclaim must not call it.
 */
void lcp_learning_prepare(struct lcp_store *store, struct lcp_cell *cell);

#endif /* LCP_STORE_LEARNING_H */
