/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Which blocks of the backing device are in use, and how full each is.
 */
#ifndef LCP_STORE_DISK_SPACE_H
#define LCP_STORE_DISK_SPACE_H

#include "kernel.h"

/* Block 0 stays as it is, so that no page can pass for a partition table. */
#define LCP_FIRST_BLOCK		1

/* Added to a block's bytes until it is written, so that it is not repacked */
#define LCP_SPACE_UNWRITTEN	0x8000

/* The most free blocks that are kept for repacking to write to */
#define LCP_MAX_SPARE_BLOCKS	16

struct lcp_space {
	spinlock_t lock;	/* guards the rest */
	unsigned long *used;
	u16 *live;		/* by block: the bytes that are still wanted */
	u32 nr_blocks;
	u32 nr_free;		/* and not reserved */
	u32 nr_spare;		/* zero while there has been nothing to repack */
	u32 nr_sparse;		/* at most half full, so any two fit in one */
	u32 next;
};

int lcp_space_init(struct lcp_space *space, u32 nr_blocks);
/* Also undoes a failed lcp_space_init(). */
void lcp_space_destroy(struct lcp_space *space);
u64 lcp_space_ram_bytes(const struct lcp_space *space);

/*
 * None of these sleeps. A block is reserved when a batch starts to fill it,
 * and taken when the batch is written, so that a batch's blocks are adjacent.
 * It is free again once all that it was taken with has been put back.
 */
int lcp_space_reserve(struct lcp_space *space, bool shared, bool from_spare);
u32 lcp_space_take(struct lcp_space *space, unsigned int bytes);
void lcp_space_put(struct lcp_space *space, u32 block, unsigned int bytes);

/* The rest give hints. */
bool lcp_space_is_sparse(const struct lcp_space *space, u32 block);

static inline bool lcp_space_has_room(const struct lcp_space *space)
{
	return READ_ONCE(space->nr_free) > READ_ONCE(space->nr_spare);
}

static inline bool lcp_space_can_repack(const struct lcp_space *space)
{
	return READ_ONCE(space->nr_sparse) > 1 && READ_ONCE(space->nr_free);
}

static inline u64 lcp_space_used_blocks(const struct lcp_space *space)
{
	return space->nr_blocks - LCP_FIRST_BLOCK - READ_ONCE(space->nr_free);
}

#endif /* LCP_STORE_DISK_SPACE_H */
