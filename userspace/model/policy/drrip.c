// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "drrip.h"

#define LEADERS		32
#define SELECTOR_BITS	10
#define SELECTOR_MAX	(1 << (SELECTOR_BITS - 1))
#define THROTTLE_BITS	5

/* Each is what a miss in such a set adds to the selector. */
enum role { BIMODAL_LEADER = -1, FOLLOWER, STATIC_LEADER };

/* Leaders rotate within their groups, so as to see every offset of a page. */
static enum role role_of(const struct directory *dir, u32 set)
{
	u32 group_sets = lcp_later(dir->sets / LEADERS, DRRIP_MIN_SETS);
	u32 group = set / group_sets, place = (set + group) % group_sets;

	if (group >= dir->sets / group_sets)
		return FOLLOWER;
	return place == 0 ? STATIC_LEADER : place == group_sets / 2 ? BIMODAL_LEADER : FOLLOWER;
}

void lcp_drrip_insert(struct directory *dir, u32 set, u32 slot)
{
	struct drrip *drrip = dir->state;
	enum role role = role_of(dir, set);
	bool bimodal = role == FOLLOWER ? drrip->selector > 0 : role == BIMODAL_LEADER;

	lcp_srrip_insert(dir, set, slot);
	if (bimodal && ++drrip->bimodal_insertions % (1 << THROTTLE_BITS))
		dir->grades[slot] = RRIP_DISTANT;
}

void lcp_drrip_observe(struct directory *dir, const struct access *access)
{
	struct drrip *drrip = dir->state;
	int selector;

	if (access->kind != ACCESS_DEMAND || access->hit)
		return;
	selector = drrip->selector + role_of(dir, access->set);
	if (selector > -SELECTOR_MAX && selector <= SELECTOR_MAX)
		drrip->selector = selector;
}

u64 lcp_drrip_storage(const struct directory *dir __maybe_unused, u64 *tags __maybe_unused)
{
	return SELECTOR_BITS + THROTTLE_BITS;
}

const struct policy_ops lcp_policy_drrip = {
	.name = "drrip",
	.min_sets = DRRIP_MIN_SETS,
	.state_size = sizeof(struct drrip),
	.insert = lcp_drrip_insert,
	.hit = lcp_srrip_hit,
	.victim = lcp_srrip_victim,
	.observe = lcp_drrip_observe,
	.storage = lcp_drrip_storage,
};
