// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The Compression-Aware Management Policy, and its two halves, each of which is
 * also a policy of its own over RRIP.
 *
 * Minimal-Value Eviction (MVE) chooses victims. It divides a block's priority
 * by its size, and evicts the block whose value is then least.
 *
 * The Size-based Insertion Policy (SIP) chooses a new block's priority. While it
 * trains, each sampled set has a shadow that favours one size bin. A bin whose
 * shadows miss less than their sets is favoured afterwards.
 */
#include "format/bytes.h"
#include "mve.h"
#include "rrip.h"
#include "training.h"

/* MVE */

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

			orders[i] = ((grades[i] != 0) & (i < lanes)) ? order : NO_BLOCK;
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

static u32 mve_victim(struct directory *dir, u32 set, enum shortage shortage)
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
	.victim = mve_victim,
};

/* SIP, over a base policy that picks the victims */

struct sip {
	struct training training;
	struct directory shadow;	/* the auxiliary tag directory */
	u32 stride;			/* sets for each one sampled */
	s64 score[LCP_SIZE_BINS];	/* misses that favouring a bin saved */
};

static int sip_init(struct directory *dir, const struct policy_ops *base)
{
	u32 samples = LCP_SIZE_BINS * lcp_min(dir->config->llc.sip_sets,
					      dir->sets / LCP_SIZE_BINS);
	struct sip *sip = dir->state;

	sip->stride = dir->sets / samples;
	return lcp_directory_init(&sip->shadow, dir->config, base, samples, 0, dir->failure);
}

static void sip_exit(struct directory *dir)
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

static void sip_insert(struct directory *dir, u32 set, u32 slot)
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

static void sip_observe(struct directory *dir, const struct access *access)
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
		lcp_training_decide(&sip->training, dir, sip->score);
}

static u64 sip_storage(const struct directory *dir, u64 *tags)
{
	const struct sip *sip = dir->state;

	*tags += sip->shadow.sets * sip->shadow.tags;
	return LCP_SIZE_BINS * TRAINING_COUNTER_BITS;
}

static void sip_report(const struct directory *dir, struct lcp_results *results)
{
	const struct sip *sip = dir->state;

	lcp_training_report(&sip->training, dir, LCP_SIZE_BINS, results);
}

static int init_over_srrip(struct directory *dir)
{
	return sip_init(dir, &lcp_policy_srrip);
}

const struct policy_ops lcp_policy_sip = {
	.name = "sip",
	.min_sets = LCP_SIZE_BINS,
	.state_size = sizeof(struct sip),
	.insert = sip_insert,
	.hit = lcp_srrip_hit,
	.victim = lcp_srrip_victim,
	.init = init_over_srrip,
	.exit = sip_exit,
	.observe = sip_observe,
	.storage = sip_storage,
	.report = sip_report,
};

/* CAMP: SIP inserts and MVE evicts. */

static int init_over_mve(struct directory *dir)
{
	return sip_init(dir, &lcp_policy_mve);
}

const struct policy_ops lcp_policy_camp = {
	.name = "camp",
	.min_sets = LCP_SIZE_BINS,
	.state_size = sizeof(struct sip),
	.insert = sip_insert,
	.hit = lcp_srrip_hit,
	.victim = mve_victim,
	.init = init_over_mve,
	.exit = sip_exit,
	.observe = sip_observe,
	.storage = sip_storage,
	.report = sip_report,
};
