/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Global MVE: the least valuable of 64 blocks in the ring goes, with p one more
 * than the reuse count.
 *
 * The pointer moves, and lowers counts, exactly as V-Way's does, and the 64 start
 * at V-Way's victim. The thesis lowers all 64 counts for each victim, which wipes
 * them out; llc.gmve_ageing=weighed does that.
 */
#ifndef LCP_MODEL_POLICY_GMVE_H
#define LCP_MODEL_POLICY_GMVE_H

#include "vway.h"

#define GMVE_CANDIDATES	64

struct gmve {
	struct vway vway;
	/* Under the thesis's rule: what is left of the last scan, for further victims */
	struct candidate {
		u32 slot, order;
	} candidates[GMVE_CANDIDATES];
	unsigned int count;
};

u32 lcp_gmve_victim(struct directory *dir, u32 set, enum shortage shortage);

#endif /* LCP_MODEL_POLICY_GMVE_H */
