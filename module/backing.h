/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The backing device: blocks of 4 KiB, and I/O to them.
 *
 * A block's reference is its number in the low 32 bits and a generation in the
 * high. Nothing pins a block while it is read, so it may be freed and used
 * again meanwhile; the reader knows by finding another reference in the slot.
 */
#ifndef LCP_BACKING_H
#define LCP_BACKING_H

#include <linux/bio.h>
#include <linux/mempool.h>

#include "stats.h"

struct lcp_backing {
	struct block_device *bdev;
	struct lcp_stats __percpu *stats;
	struct workqueue_struct *workqueue;
	struct bio_set bios;
	mempool_t bounce_pages;

	spinlock_t lock;	/* guards the rest */
	unsigned long *used;
	u32 nr_blocks;
	u32 nr_free;
	u32 next;
	u32 generation;
};

struct lcp_block_io {
	struct page *page;
	unsigned int offset;		/* of the block within @page */
	u64 ref;
	int err;
	struct lcp_transfer *transfer;	/* private */
};

/* Opens a block device for our use alone. Close it with fput(). */
struct file *lcp_backing_open(const char *path);

struct lcp_backing *lcp_backing_create(struct file *file, const char *name,
				       u64 nr_pages,
				       struct lcp_stats __percpu *stats);
void lcp_backing_destroy(struct lcp_backing *backing);

/* These two do not sleep. Fails with -ENOSPC. */
int lcp_backing_alloc(struct lcp_backing *backing, u64 *ref);
void lcp_backing_free(struct lcp_backing *backing, u64 ref);

static inline bool lcp_backing_is_full(struct lcp_backing *backing)
{
	return !READ_ONCE(backing->nr_free);
}

/* Waits for them all, and sets each one's @err to zero or -EIO. */
void lcp_backing_transfer(struct lcp_backing *backing, enum req_op op,
			  struct lcp_block_io *ios, unsigned int count);

#endif /* LCP_BACKING_H */
