// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * While SIP trains, each sampled set has a shadow that favours one size bin.
 * A bin whose shadows miss less than their sets is favoured afterwards.
 */
#include "format/bytes.h"
#include "sip.h"
#include "srrip.h"

int lcp_sip_init(struct directory *dir, const struct policy_ops *base)
{
	u32 samples = LCP_SIZE_BINS * lcp_min(dir->config->llc.sip_sets,
					      dir->sets / LCP_SIZE_BINS);
	struct sip *sip = dir->state;

	sip->stride = dir->sets / samples;
	return lcp_directory_init(&sip->shadow, dir->config, base, samples, 0, dir->failure);
}

void lcp_sip_exit(struct directory *dir)
{
	struct sip *sip = dir->state;

	lcp_directory_exit(&sip->shadow);
}

/* Both rotate, so that no bin sees only some of the offsets within a page. */
static u32 sampled_set(const struct sip *sip, u32 sample)
{
	return sample * sip->stride + sample % sip->stride;
}

static unsigned int sampled_bin(u32 sample)
{
	return (sample + sample / LCP_SIZE_BINS) % LCP_SIZE_BINS;
}

static unsigned int bin_of(const struct directory *dir, u32 size)
{
	return lcp_size_bin(dir, size, LCP_SIZE_BINS);
}

void lcp_sip_insert(struct directory *dir, u32 set, u32 slot)
{
	unsigned int bin = bin_of(dir, dir->sizes[slot]);
	struct sip *sip = dir->state;

	lcp_srrip_insert(dir, set, slot);
	lcp_training_count(&sip->training, bin);
	if (sip->training.steady && sip->training.favoured[bin])
		dir->grades[slot] = RRIP_NEAR;
}

/* Shadows start as copies, so that only their insertions tell them apart. */
static void begin_training(struct sip *sip, const struct directory *dir)
{
	struct directory *shadow = &sip->shadow;
	u32 sample;

	for (sample = 0; sample < shadow->sets; sample++)
		lcp_directory_copy_set(shadow, sample, dir, sampled_set(sip, sample));
	memset(sip->score, 0, sizeof(sip->score));
}

static void train(struct sip *sip, const struct access *access)
{
	struct directory *shadow = &sip->shadow;
	u32 sample = access->set / sip->stride, slot;
	unsigned int bin = sampled_bin(sample);

	if (sample >= shadow->sets || sampled_set(sip, sample) != access->set)
		return;
	slot = lcp_directory_find(shadow, sample, access->line);
	if (access->kind == ACCESS_DEMAND)
		sip->score[bin] += (slot != LCP_NO_SLOT) - access->hit;

	if (slot != LCP_NO_SLOT) {
		lcp_directory_resize(shadow, sample, slot, access->size);
		lcp_directory_hit(shadow, slot, access->kind == ACCESS_DEMAND);
		return;
	}
	slot = lcp_directory_insert(shadow, sample, access->line, access->size);
	shadow->blocks[slot].unused = access->kind == ACCESS_EARLY;
	if (bin_of(shadow, access->size) == bin)
		shadow->grades[slot] = RRIP_NEAR;
}

void lcp_sip_observe(struct directory *dir, const struct access *access)
{
	struct sip *sip = dir->state;
	enum training_step step;

	if (!sip->training.steady)
		train(sip, access);
	if (access->kind != ACCESS_DEMAND)
		return;
	step = lcp_training_tick(&sip->training, dir, 0);
	if (step == TRAINING_BEGINS)
		begin_training(sip, dir);
	else if (step == TRAINING_ENDS)
		lcp_training_decide(&sip->training, sip->score);
}

u64 lcp_sip_storage(const struct directory *dir, u64 *tags)
{
	const struct sip *sip = dir->state;

	*tags += sip->shadow.sets * sip->shadow.tags;
	return LCP_SIZE_BINS * TRAINING_COUNTER_BITS;
}

void lcp_sip_report(const struct directory *dir, struct lcp_results *results)
{
	const struct sip *sip = dir->state;

	lcp_training_report(&sip->training, dir, LCP_SIZE_BINS, results);
}

static int sip_init(struct directory *dir)
{
	return lcp_sip_init(dir, &lcp_policy_srrip);
}

const struct policy_ops lcp_policy_sip = {
	.name = "sip",
	.min_sets = LCP_SIZE_BINS,
	.state_size = sizeof(struct sip),
	.insert = lcp_sip_insert,
	.hit = lcp_srrip_hit,
	.victim = lcp_srrip_victim,
	.init = sip_init,
	.exit = lcp_sip_exit,
	.observe = lcp_sip_observe,
	.storage = lcp_sip_storage,
	.report = lcp_sip_report,
};
