// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "gsip.h"

/*
 * A favoured block pays off only when it outlives one that is not, so a training
 * must see the cache turn over.
 */
#define TURNOVERS	2

int lcp_gsip_init(struct directory *dir, unsigned int bins)
{
	struct gsip *gsip = dir->state;

	gsip->bins = bins;
	return lcp_vway_init(dir);
}

void lcp_gsip_insert(struct directory *dir, u32 set, u32 slot)
{
	struct gsip *gsip = dir->state;
	unsigned int bin = lcp_size_bin(dir, dir->sizes[slot], gsip->bins);
	struct training *training = &gsip->training;

	lcp_vway_insert(dir, set, slot);
	lcp_training_count(training, bin);
	if (training->steady ? training->favoured[bin] :
			       bin == lcp_directory_pool(dir, set) &&
			       lcp_training_can_favour(training, training->insertions[bin]))
		gsip->gmve.vway.ring[slot].reuse = REUSE_MAX;
}

/* Regions that do the same differ by chance, with a variance of about a + b. */
s64 lcp_gsip_saved(const struct gsip *gsip, u32 region)
{
	double control = gsip->misses[CONTROL_REGION], own = gsip->misses[region];
	double saved = control - own;

	return saved > 0 && saved * saved > 4 * (control + own) ? saved : 0;
}

static void decide(struct gsip *gsip)
{
	s64 saved[LCP_SIZE_BINS] = { 0 };
	unsigned int bin;

	for (bin = 0; bin < gsip->bins; bin++)
		saved[bin] = lcp_gsip_saved(gsip, bin);
	lcp_training_decide(&gsip->training, saved);
}

void lcp_gsip_observe(struct directory *dir, const struct access *access)
{
	struct gsip *gsip = dir->state;
	enum training_step step;

	if (access->kind != ACCESS_DEMAND)
		return;
	if (!gsip->training.steady)
		gsip->misses[lcp_directory_pool(dir, access->set)] += !access->hit;
	step = lcp_training_tick(&gsip->training, dir, TURNOVERS * dir->nr_blocks);
	if (step == TRAINING_BEGINS)
		memset(gsip->misses, 0, sizeof(gsip->misses));
	else if (step == TRAINING_ENDS)
		decide(gsip);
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
