/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The state of the policies in gcamp.c.
 */
#ifndef LCP_MODEL_POLICY_GCAMP_H
#define LCP_MODEL_POLICY_GCAMP_H

#include "training.h"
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

#define CONTROL_REGION	(LCP_REGIONS - 1)

struct gsip {
	struct gmve gmve;
	struct training training;
	unsigned int bins;
	u64 misses[LCP_REGIONS];	/* in the latest training */
};

/* How many fewer misses @region had than the control. Tuned, 0 if chance explains it. */
s64 lcp_gsip_saved(const struct directory *dir, u32 region);

#endif /* LCP_MODEL_POLICY_GCAMP_H */
