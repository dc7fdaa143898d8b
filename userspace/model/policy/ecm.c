// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Like the Effective Capacity Maximizer of Baek et al.: DRRIP, but a small block
 * comes in a step nearer than a big one, and the biggest of the distant blocks
 * goes. The thesis does not give ECM's threshold. Here a block is small if it
 * takes fewer segments than the mean of those in the cache.
 */
#include "drrip.h"

static void ecm_insert(struct directory *dir, u32 set, u32 slot)
{
	u64 segments = lcp_directory_segments(dir, dir->sizes[slot]);

	lcp_drrip_insert(dir, set, slot);
	dir->grades[slot] += segments * dir->nr_blocks < dir->nr_segments;
}

static u32 ecm_victim(struct directory *dir, u32 set, enum shortage shortage)
{
	u32 victim = lcp_srrip_victim(dir, set, shortage), slot;

	lcp_for_each_block(slot, dir, set) {
		if (dir->grades[slot] == RRIP_DISTANT &&
		    dir->sizes[slot] > dir->sizes[victim])
			victim = slot;
	}
	return victim;
}

const struct policy_ops lcp_policy_ecm = {
	.name = "ecm",
	.min_sets = DRRIP_MIN_SETS,
	.state_size = sizeof(struct drrip),
	.insert = ecm_insert,
	.hit = lcp_srrip_hit,
	.victim = ecm_victim,
	.observe = lcp_drrip_observe,
	.storage = lcp_drrip_storage,
};
