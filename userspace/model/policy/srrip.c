// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "srrip.h"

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
