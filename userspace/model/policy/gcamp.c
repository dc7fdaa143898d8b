// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Global CAMP: G-SIP inserts and G-MVE evicts. One region trains with plain
 * Reuse Replacement instead of a size bin. If it beats the control, G-MVE is off
 * until the next training.
 */
#include "gsip.h"

#define PLAIN_REGION	(CONTROL_REGION - 1)

static int gcamp_init(struct directory *dir)
{
	return lcp_gsip_init(dir, PLAIN_REGION);
}

static u32 gcamp_victim(struct directory *dir, u32 set, enum shortage shortage)
{
	const struct gsip *gsip = dir->state;
	bool plain = gsip->training.steady ? lcp_gsip_saved(gsip, PLAIN_REGION) > 0 :
					     lcp_directory_pool(dir, set) == PLAIN_REGION;

	return plain ? lcp_vway_victim(dir, set, shortage) :
		       lcp_gmve_victim(dir, set, shortage);
}

const struct policy_ops lcp_policy_gcamp = {
	.name = "g-camp",
	.global = true,
	.state_size = sizeof(struct gsip),
	.insert = lcp_gsip_insert,
	.hit = lcp_vway_hit,
	.victim = gcamp_victim,
	.init = gcamp_init,
	.exit = lcp_vway_exit,
	.remove = lcp_vway_remove,
	.observe = lcp_gsip_observe,
	.storage = lcp_gsip_storage,
	.report = lcp_gsip_report,
};
