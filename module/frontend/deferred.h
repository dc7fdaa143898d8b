/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_FRONTEND_DEFERRED_H
#define LCP_FRONTEND_DEFERRED_H

#include <linux/bio.h>

#include "backing/spill.h"

struct lcp_deferred {
	struct lcp_store *store;
	mempool_t loads;
	struct work_struct work;
	struct delayed_work watchdog;
	struct lcp_spill spill;		/* the work's own */
	struct list_head sleep_link;
	spinlock_t lock;		/* guards @writes */
	struct bio_list writes;
};

/* Once for the module */
int lcp_sleep_init(void);
void lcp_sleep_exit(void);

int lcp_deferred_init(struct lcp_deferred *deferred);
void lcp_deferred_destroy(struct lcp_deferred *deferred);
/* While no request is under way */
void lcp_deferred_set_store(struct lcp_deferred *deferred, struct lcp_store *store);
/* Before the store is destroyed */
void lcp_deferred_stop(struct lcp_deferred *deferred);

/* Counts and logs a request that is about to fail. */
void lcp_report_failure(struct lcp_store *store, bool write, int err);
/* Ends a part of @bio: the last part ends the bio. */
void lcp_bio_end_part(struct lcp_store *store, struct bio *bio, int err);

/* Reads the span at @iter, as one more part of @bio. */
void lcp_defer_read(struct lcp_deferred *deferred, struct bio *bio,
		    struct bvec_iter iter);
/* Takes over the caller's part, all from bio->bi_iter on. Does not sleep. */
void lcp_defer_write(struct lcp_deferred *deferred, struct bio *bio);
/* Whether a write is to join those that wait for room, without being tried */
bool lcp_deferred_has_backlog(struct lcp_deferred *deferred);

#endif /* LCP_FRONTEND_DEFERRED_H */
