/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_BACKING_SPACE_H
#define LCP_BACKING_SPACE_H

#include "block.h"

/* Block 0 stays as it is, so that no page can pass for a partition table. */
#define LCP_NO_BLOCK		0
#define LCP_FIRST_BLOCK		1

/* The most free blocks that are kept for repacking to write to */
#define LCP_MAX_SPARE_BLOCKS	16

struct lcp_space {
	spinlock_t lock;	/* guards the rest */
	unsigned long *used;
	u16 *live;		/* by block: the bytes that are still wanted */
	u32 nr_blocks;
	u32 nr_free;
	u32 nr_spare;		/* zero while there has been nothing to repack */
	u32 nr_sparse;		/* at most half full, so any two fit in one */
	u32 next;
};

int lcp_space_init(struct lcp_space *space, u32 nr_blocks);
/* Also undoes a failed lcp_space_init(). */
void lcp_space_destroy(struct lcp_space *space);
u64 lcp_space_ram_bytes(const struct lcp_space *space);

/* None of these sleeps. @shared says whether the block may hold several objects. */
u32 lcp_space_take(struct lcp_space *space, bool shared, bool from_spare);
void lcp_space_put(struct lcp_space *space, u32 block, unsigned int bytes);
/* Once its write is over, and its objects are about to be put in cells or released */
void lcp_space_written(struct lcp_space *space, u32 block, unsigned int bytes);

/* The rest give hints. */
bool lcp_space_is_sparse(const struct lcp_space *space, u32 block);

static inline unsigned int lcp_space_live(const struct lcp_space *space, u32 block)
{
	return READ_ONCE(space->live[block]);
}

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

#endif /* LCP_BACKING_SPACE_H */
