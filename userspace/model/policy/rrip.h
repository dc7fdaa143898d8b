/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Static RRIP, which most local policies build on: see rrip.c.
 */
#ifndef LCP_MODEL_POLICY_RRIP_H
#define LCP_MODEL_POLICY_RRIP_H

#include "policy.h"

#define RRIP_DISTANT	1
#define RRIP_LONG	2
#define RRIP_NEAR	8

void lcp_srrip_insert(struct directory *dir, u32 set, u32 slot);
void lcp_srrip_hit(struct directory *dir, u32 slot, bool demand);
/* Ages the set until @victim is distant. */
void lcp_srrip_age(struct directory *dir, u32 set, u32 victim);
/* Ages the set until a block is distant, and returns the first that is. */
u32 lcp_srrip_victim(struct directory *dir, u32 set, enum shortage shortage);

#endif /* LCP_MODEL_POLICY_RRIP_H */
