/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a device's open files share: /dev/lcpN, /dev/lcpN-lines and the capture.
 */
#ifndef LCP_FRONTEND_NODES_H
#define LCP_FRONTEND_NODES_H

#include <linux/blkdev.h>
#include <linux/srcu.h>

#include "deferred.h"

#define LCP_MAX_DEVICES 256

struct lcp_nodes {
	struct gendisk *disk;
	/*
	 * NULL until disksize is set. It goes only while no file is open, so I/O
	 * uses it without a lock.
	 */
	struct lcp_store *store;
	/* Spans a line writer's look at the disk's claim, and its write. */
	struct srcu_struct line_writers;
	mempool_t gather_pages;	/* for writes in scattered pieces */
	struct lcp_deferred deferred;

	/* Under disk->open_mutex */
	unsigned int line_users;
	bool captured;
	bool dying;
};

/* Makes the disk, but does not add it. */
int lcp_nodes_init(struct lcp_nodes *nodes, int major, int id,
		   const struct block_device_operations *ops);
void lcp_nodes_destroy(struct lcp_nodes *nodes);

void lcp_nodes_attach(struct lcp_nodes *nodes, struct lcp_store *store);
/* Fails with -EBUSY if a file is open. With @for_good, none can be opened again. */
int lcp_nodes_detach(struct lcp_nodes *nodes, bool for_good);

static inline struct lcp_store *lcp_nodes_store(struct lcp_nodes *nodes)
{
	/* Pairs with the release in lcp_nodes_attach(). */
	return smp_load_acquire(&nodes->store);
}

#endif /* LCP_FRONTEND_NODES_H */
