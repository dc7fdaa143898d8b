// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Re-reference interval prediction. A block's grade says how soon it is expected
 * to be used again: it is the thesis's priority p = 8 - RRPV, for a 3-bit RRPV.
 * A hit makes a block near, and a distant block is the victim. If there is none,
 * the whole set ages until there is. The three policies here differ mainly in
 * the grade that a new block gets. Under static RRIP it is always long.
 */
#include "rrip.h"

void lcp_srrip_insert(struct directory *dir, u32 set __maybe_unused, u32 slot)
{
	dir->grades[slot] = RRIP_LONG;
}

void lcp_srrip_hit(struct directory *dir, u32 slot, bool demand)
{
	if (demand)
		dir->grades[slot] = RRIP_NEAR;
}

void lcp_srrip_age(struct directory *dir, u32 set, u32 victim)
{
	u8 steps = dir->grades[victim] - RRIP_DISTANT, *grades = dir->grades + set * dir->tags;
	u32 left, i;

	/* In whole lanes, which the compiler makes vector instructions of */
	for (left = dir->tags; steps && left; left -= lcp_min(left, LCP_LANES), grades += LCP_LANES) {
		u8 lanes = lcp_min(left, LCP_LANES);

		for (i = 0; i < LCP_LANES; i++) {
			u8 grade = grades[i], aged = grade > steps ? grade - steps : RRIP_DISTANT;

			grades[i] = grade && (u8)i < lanes ? aged : grade;
		}
	}
}

u32 lcp_srrip_victim(struct directory *dir, u32 set,
		     enum shortage shortage __maybe_unused)
{
	u32 victim = LCP_NO_SLOT;
	u8 grade;

	for (grade = RRIP_DISTANT; victim == LCP_NO_SLOT; grade++)
		victim = lcp_directory_first(dir, set, dir->grades, grade);
	lcp_srrip_age(dir, set, victim);
	return victim;
}

const struct policy_ops lcp_policy_srrip = {
	.name = "srrip",
	.insert = lcp_srrip_insert,
	.hit = lcp_srrip_hit,
	.victim = lcp_srrip_victim,
};

/*
 * Dynamic RRIP, after Jaleel et al. Some sets always insert as SRRIP does, and
 * as many insert bimodally: distant, but for one block in 32. The other sets
 * follow whichever group misses less.
 */

/* A leader of each kind, and two to follow */
#define DRRIP_MIN_SETS	4

struct drrip {
	int selector;		/* above 0, bimodal insertion is winning */
	unsigned int bimodal_insertions;
};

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

static void drrip_insert(struct directory *dir, u32 set, u32 slot)
{
	struct drrip *drrip = dir->state;
	enum role role = role_of(dir, set);
	bool bimodal = role == FOLLOWER ? drrip->selector > 0 : role == BIMODAL_LEADER;

	lcp_srrip_insert(dir, set, slot);
	if (bimodal && ++drrip->bimodal_insertions % (1 << THROTTLE_BITS))
		dir->grades[slot] = RRIP_DISTANT;
}

static void drrip_observe(struct directory *dir, const struct access *access)
{
	struct drrip *drrip = dir->state;
	int selector;

	if (access->kind != ACCESS_DEMAND || access->hit)
		return;
	selector = drrip->selector + role_of(dir, access->set);
	if (selector > -SELECTOR_MAX && selector <= SELECTOR_MAX)
		drrip->selector = selector;
}

static u64 drrip_storage(const struct directory *dir __maybe_unused, u64 *tags __maybe_unused)
{
	return SELECTOR_BITS + THROTTLE_BITS;
}

const struct policy_ops lcp_policy_drrip = {
	.name = "drrip",
	.min_sets = DRRIP_MIN_SETS,
	.state_size = sizeof(struct drrip),
	.insert = drrip_insert,
	.hit = lcp_srrip_hit,
	.victim = lcp_srrip_victim,
	.observe = drrip_observe,
	.storage = drrip_storage,
};

/*
 * Like the Effective Capacity Maximizer of Baek et al.: DRRIP, but a small block
 * comes in a step nearer than a big one, and the biggest of the distant blocks
 * goes. The thesis does not give ECM's threshold. Here a block is small if it
 * takes fewer segments than the mean of those in the cache.
 */

static void ecm_insert(struct directory *dir, u32 set, u32 slot)
{
	u64 segments = lcp_directory_segments(dir, dir->sizes[slot]);

	drrip_insert(dir, set, slot);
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
	.observe = drrip_observe,
	.storage = drrip_storage,
};
