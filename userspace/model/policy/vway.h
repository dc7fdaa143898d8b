/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The V-Way cache's Reuse Replacement, which the global policies build on. A
 * region's blocks lie in a ring, in the order of the data store, and a pointer
 * goes round it. A new block takes the place just behind the pointer.
 *
 * A set that is out of tags evicts its least reused block, and of equals the one
 * of lowest rank, which is the time of the last use. The region's pointer stands
 * still then, so each set has a hand of its own to lower the counts.
 */
#ifndef LCP_MODEL_POLICY_VWAY_H
#define LCP_MODEL_POLICY_VWAY_H

#include "policy.h"

#define REUSE_MAX	3

struct ring_entry {
	u32 next, previous;
	u8 reuse;
};

/* Every global policy's state begins with this. */
struct vway {
	struct ring_entry *ring;	/* by slot */
	u32 pointers[LCP_REGIONS];	/* LCP_NO_SLOT in an empty region */
	u32 *hands;			/* by set: a way */
	u64 uses;
};

int lcp_vway_init(struct directory *dir);
void lcp_vway_exit(struct directory *dir);
void lcp_vway_insert(struct directory *dir, u32 set, u32 slot);
void lcp_vway_hit(struct directory *dir, u32 slot, bool demand);
void lcp_vway_remove(struct directory *dir, u32 set, u32 slot);
u32 lcp_vway_victim(struct directory *dir, u32 set, enum shortage shortage);

/* The block that the pointer comes to next */
u32 lcp_vway_next(const struct directory *dir, u32 region);
/* Passes that block, and lowers its count. Returns it, and the count it had. */
u32 lcp_vway_step(struct directory *dir, u32 region, unsigned int *reuse);

#endif /* LCP_MODEL_POLICY_VWAY_H */
