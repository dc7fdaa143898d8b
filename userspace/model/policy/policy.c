// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "policy.h"

static const struct policy_ops *const policies[] = {
	&lcp_policy_lru,
	&lcp_policy_srrip,
	&lcp_policy_drrip,
	&lcp_policy_ecm,
	&lcp_policy_mve,
	&lcp_policy_sip,
	&lcp_policy_camp,
	&lcp_policy_vway,
	&lcp_policy_gmve,
	&lcp_policy_gsip,
	&lcp_policy_gcamp,
};

const char *lcp_policy_name(unsigned int index)
{
	return index < ARRAY_SIZE(policies) ? policies[index]->name : NULL;
}

const struct policy_ops *lcp_policy_of(const struct lcp_config *config)
{
	return config->llc.policy == LCP_CUSTOM ? &lcp_policy_custom :
						  policies[config->llc.policy];
}

/* The thesis adds regions along with compression, and duels between them. */
u32 lcp_policy_regions(const struct policy_ops *policy, const struct lcp_config *config)
{
	if (!policy->global)
		return 0;
	return lcp_llc_compresses(config) || policy->observe ? LCP_REGIONS : 1;
}

u32 lcp_lowest_rank(const struct directory *dir, u32 set)
{
	u32 victim = LCP_NO_SLOT, slot;
	u64 lowest = UINT64_MAX;

	/* Without branches, which would be mispredicted */
	for (slot = set * dir->tags; slot < (set + 1) * dir->tags; slot++) {
		u64 rank = dir->ranks[slot];

		victim = rank < lowest ? slot : victim;
		lowest = rank < lowest ? rank : lowest;
	}
	return victim;
}
