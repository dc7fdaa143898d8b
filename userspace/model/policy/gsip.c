// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "gsip.h"

int lcp_gsip_init(struct directory *dir, unsigned int bins)
{
	struct gsip *gsip = dir->state;

	gsip->bins = bins;
	return lcp_vway_init(dir);
}

void lcp_gsip_insert(struct directory *dir, u32 set, u32 slot)
{
	struct gsip *gsip = dir->state;
	unsigned int bin = lcp_size_bin(dir, dir->blocks[slot].size, gsip->bins);

	lcp_vway_insert(dir, set, slot);
	if (gsip->training.steady ? gsip->training.favoured[bin] :
				    bin == lcp_directory_pool(dir, set))
		gsip->gmve.vway.ring[slot].reuse = REUSE_MAX;
}

void lcp_gsip_observe(struct directory *dir, const struct access *access)
{
	struct gsip *gsip = dir->state;
	enum training_step step;
	unsigned int bin;

	if (access->kind != ACCESS_DEMAND)
		return;
	if (!gsip->training.steady)
		gsip->misses[lcp_directory_pool(dir, access->set)] += !access->hit;
	step = lcp_training_tick(&gsip->training, dir);
	if (step == TRAINING_BEGINS)
		memset(gsip->misses, 0, sizeof(gsip->misses));
	for (bin = 0; step == TRAINING_ENDS && bin < gsip->bins; bin++)
		lcp_training_decide(&gsip->training, bin, lcp_gsip_won(gsip, bin));
}

u64 lcp_gsip_storage(const struct directory *dir __maybe_unused, u64 *tags __maybe_unused)
{
	return LCP_REGIONS * TRAINING_COUNTER_BITS;
}

void lcp_gsip_report(const struct directory *dir, struct lcp_results *results)
{
	const struct gsip *gsip = dir->state;

	lcp_training_report(&gsip->training, dir, gsip->bins, results);
}

static int gsip_init(struct directory *dir)
{
	return lcp_gsip_init(dir, CONTROL_REGION);
}

const struct policy_ops lcp_policy_gsip = {
	.name = "g-sip",
	.global = true,
	.state_size = sizeof(struct gsip),
	.insert = lcp_gsip_insert,
	.hit = lcp_vway_hit,
	.victim = lcp_vway_victim,
	.init = gsip_init,
	.exit = lcp_vway_exit,
	.remove = lcp_vway_remove,
	.observe = lcp_gsip_observe,
	.storage = lcp_gsip_storage,
	.report = lcp_gsip_report,
};
