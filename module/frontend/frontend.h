/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a device's open files share: /dev/lcpN, /dev/lcpN-lines and the capture.
 */
#ifndef LCP_FRONTEND_FRONTEND_H
#define LCP_FRONTEND_FRONTEND_H

#include <linux/blkdev.h>
#include <linux/mempool.h>
#include <linux/srcu.h>

#include "store/store.h"

#define LCP_MAX_DEVICES 256

struct lcp_frontend {
	struct gendisk *disk;
	/*
	 * NULL until disksize is set. It goes only while no file is open, so I/O
	 * uses it without a lock.
	 */
	struct lcp_store *store;
	/* Spans a line writer's look at the disk's claim, and its write. */
	struct srcu_struct line_writers;
	mempool_t gather_pages;	/* for spans in scattered pieces */

	/* Under disk->open_mutex */
	unsigned int line_users;
	bool captured;
	bool dying;
};

/* Makes the disk, but does not add it. */
int lcp_frontend_init(struct lcp_frontend *front, int major, int id,
		      const struct block_device_operations *ops);
void lcp_frontend_destroy(struct lcp_frontend *front);

void lcp_frontend_attach(struct lcp_frontend *front, struct lcp_store *store);
/* Fails with -EBUSY if a file is open. With @for_good, none can be opened again. */
int lcp_frontend_detach(struct lcp_frontend *front, bool for_good);

static inline struct lcp_store *lcp_frontend_store(struct lcp_frontend *front)
{
	/* Pairs with the release in lcp_frontend_attach(). */
	return smp_load_acquire(&front->store);
}

#endif /* LCP_FRONTEND_FRONTEND_H */
