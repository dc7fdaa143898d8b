// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Least recently used. The rank is the time of the last use. A write-back
 * counts as one, since the thesis inserts the new copy afresh.
 */
#include "policy.h"

static void lru_hit(struct directory *dir, u32 slot, bool demand __maybe_unused)
{
	u64 *uses = dir->state;

	dir->ranks[slot] = ++*uses;
}

static void lru_insert(struct directory *dir, u32 set __maybe_unused, u32 slot)
{
	lru_hit(dir, slot, true);
}

static u32 lru_victim(struct directory *dir, u32 set,
		      enum shortage shortage __maybe_unused)
{
	return lcp_lowest_rank(dir, set);
}

const struct policy_ops lcp_policy_lru = {
	.name = "lru",
	.state_size = sizeof(u64),
	.insert = lru_insert,
	.hit = lru_hit,
	.victim = lru_victim,
};
