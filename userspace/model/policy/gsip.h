/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Global SIP. While it trains, each of the first regions favours one size bin,
 * and the last is the control. A bin whose region misses less than the control
 * is favoured everywhere afterwards: its blocks come in with a full reuse count.
 */
#ifndef LCP_MODEL_POLICY_GSIP_H
#define LCP_MODEL_POLICY_GSIP_H

#include "gmve.h"
#include "training.h"

#define CONTROL_REGION	(LCP_REGIONS - 1)

struct gsip {
	struct gmve gmve;
	struct training training;
	unsigned int bins;
	u64 misses[LCP_REGIONS];	/* in the latest training */
};

int lcp_gsip_init(struct directory *dir, unsigned int bins);
void lcp_gsip_insert(struct directory *dir, u32 set, u32 slot);
void lcp_gsip_observe(struct directory *dir, const struct access *access);
u64 lcp_gsip_storage(const struct directory *dir, u64 *tags);
void lcp_gsip_report(const struct directory *dir, struct lcp_results *results);
/* How many fewer misses @region had than the control, or 0 if chance explains it */
s64 lcp_gsip_saved(const struct gsip *gsip, u32 region);

#endif /* LCP_MODEL_POLICY_GSIP_H */
