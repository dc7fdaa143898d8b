// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Which blocks of the backing device are in use, and how full each is. A block counts
 * as full until it is written, and is free again once its last object has gone.
 */
#include "space.h"

/* A small disk gives up no more than this part of itself as spare blocks. */
#define SPARE_FRACTION	64

static size_t bitmap_bytes(const struct lcp_space *space)
{
	return BITS_TO_LONGS((u64)space->nr_blocks) * sizeof(long);
}

u64 lcp_space_ram_bytes(const struct lcp_space *space)
{
	return PAGE_ALIGN(bitmap_bytes(space) + space->nr_blocks * sizeof(*space->live));
}

int lcp_space_init(struct lcp_space *space, u32 nr_blocks)
{
	spin_lock_init(&space->lock);
	space->nr_blocks = nr_blocks;
	space->nr_free = nr_blocks - LCP_FIRST_BLOCK;
	space->used = __vmalloc(lcp_space_ram_bytes(space),
				GFP_KERNEL | __GFP_ZERO | __GFP_NOWARN);
	if (!space->used)
		return -ENOMEM;
	space->live = (void *)space->used + bitmap_bytes(space);
	__set_bit(LCP_NO_BLOCK, space->used);
	return 0;
}

void lcp_space_destroy(struct lcp_space *space)
{
	vfree(space->used);
}

/* Going on from the last one keeps writes sequential, and passes bad blocks. */
u32 lcp_space_take(struct lcp_space *space, bool shared, bool from_spare)
{
	u32 block = LCP_NO_BLOCK;

	spin_lock(&space->lock);
	if (shared)
		WRITE_ONCE(space->nr_spare, clamp_t(u32, space->nr_blocks / SPARE_FRACTION,
						    1, LCP_MAX_SPARE_BLOCKS));
	if (space->nr_free > (from_spare ? 0 : space->nr_spare)) {
		block = find_next_zero_bit(space->used, space->nr_blocks, space->next);
		if (block == space->nr_blocks)
			block = find_first_zero_bit(space->used, space->nr_blocks);
		__set_bit(block, space->used);
		WRITE_ONCE(space->live[block], LCP_BLOCK_SIZE);
		WRITE_ONCE(space->nr_free, space->nr_free - 1);
		space->next = block + 1;
	}
	spin_unlock(&space->lock);
	return block;
}

bool lcp_space_is_sparse(const struct lcp_space *space, u32 block)
{
	unsigned int live = lcp_space_live(space, block);

	return live && live <= LCP_BLOCK_SIZE / 2;
}

void lcp_space_put(struct lcp_space *space, u32 block, unsigned int bytes)
{
	u32 others;

	spin_lock(&space->lock);
	if (WARN_ON_ONCE(bytes > space->live[block]))
		goto unlock;
	others = space->nr_sparse - lcp_space_is_sparse(space, block);
	WRITE_ONCE(space->live[block], space->live[block] - bytes);
	WRITE_ONCE(space->nr_sparse, others + lcp_space_is_sparse(space, block));
	if (!space->live[block]) {
		__clear_bit(block, space->used);
		WRITE_ONCE(space->nr_free, space->nr_free + 1);
	}
unlock:
	spin_unlock(&space->lock);
}

void lcp_space_written(struct lcp_space *space, u32 block, unsigned int bytes)
{
	lcp_space_put(space, block, LCP_BLOCK_SIZE - bytes);
}
