// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "mve.h"
#include "srrip.h"

#define NO_BLOCK	INT16_MAX

/* Orders blocks as lcp_mve_order() does, in 16 bits and without shifts that vary. */
static inline s16 short_order(u8 grade, u8 size)
{
	u8 factor = 32 - 16 * (size >= 8) - 8 * (size >= 16) - 4 * (size >= 32) -
		    2 * (size >= 64) - (size >= 128);

	return grade * factor * LCP_MAX_LINE_SIZE - size - 1;
}

/* In whole lanes, which the compiler makes vector instructions of */
static u32 least_valuable(const struct directory *dir, u32 set)
{
	u32 at = set * dir->tags, end = at + dir->tags, victim = LCP_NO_SLOT;
	s16 least = NO_BLOCK;

	for (; at < end; at += LCP_LANES) {
		const u8 *grades = dir->grades + at, *sizes = dir->sizes + at;
		s16 orders[LCP_LANES], lanes = lcp_min(end - at, LCP_LANES), i;
		s16 lowest = NO_BLOCK, first = LCP_LANES;

		for (i = 0; i < LCP_LANES; i++) {
			s16 order = short_order(grades[i], sizes[i]);

			orders[i] = (grades[i] != 0) & (i < lanes) ? order : NO_BLOCK;
			lowest = orders[i] < lowest ? orders[i] : lowest;
		}
		for (i = 0; i < LCP_LANES; i++) {
			s16 lane = orders[i] == lowest ? i : LCP_LANES;

			first = lane < first ? lane : first;
		}
		victim = lowest < least ? at + first : victim;
		least = lowest < least ? lowest : least;
	}
	return victim;
}

u32 lcp_mve_victim(struct directory *dir, u32 set, enum shortage shortage)
{
	u32 victim;

	if (shortage == SHORT_OF_TAGS)
		return lcp_srrip_victim(dir, set, shortage);
	victim = least_valuable(dir, set);
	/*
	 * Small blocks stay on when distant. Were that enough to stop the set
	 * from ageing, one hit would protect a large block for ever.
	 */
	if (shortage == SHORT_OF_SPACE)
		lcp_srrip_age(dir, set, victim);
	return victim;
}

const struct policy_ops lcp_policy_mve = {
	.name = "mve",
	.insert = lcp_srrip_insert,
	.hit = lcp_srrip_hit,
	.victim = lcp_mve_victim,
};
