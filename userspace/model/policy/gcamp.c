// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Global CAMP, and its two halves, each of which is also a policy of its own
 * over the V-Way cache.
 *
 * G-MVE evicts the least valuable of 64 blocks in the ring, with p one more than
 * the reuse count, and lowers all 64 counts. That soon wipes them out. With
 * llc.gmve_ageing=passed, the pointer instead moves and lowers counts exactly as
 * V-Way's does, and the 64 start at V-Way's victim.
 *
 * G-SIP inserts. While it trains, each of the first regions favours one size bin,
 * and the last is the control. A bin whose region misses less than the control
 * is favoured everywhere afterwards: its blocks come in with a full reuse count.
 *
 * Under G-CAMP, one region trains with plain Reuse Replacement instead of a size
 * bin. If it beats the control, G-MVE is off until the next training.
 */
#include "gcamp.h"
#include "mve.h"

/* G-MVE */

/* In a region of fewer blocks, each is seen once. */
static void scan(struct directory *dir, u32 region)
{
	struct gmve *gmve = dir->state;
	u32 first = lcp_vway_next(dir, region), slot;
	unsigned int reuse;

	gmve->count = 0;
	do {
		slot = lcp_vway_step(dir, region, &reuse);
		gmve->candidates[gmve->count++] = (struct candidate){
			slot, lcp_mve_order(reuse + 1, dir->sizes[slot]),
		};
	} while (gmve->count < GMVE_CANDIDATES && lcp_vway_next(dir, region) != first);
}

static u32 weigh_and_age(struct directory *dir, u32 set, enum shortage shortage)
{
	struct gmve *gmve = dir->state;
	struct candidate *least = gmve->candidates, *end, *candidate;
	u32 victim;

	if (shortage == SHORT_OF_SPACE || !gmve->count)
		scan(dir, lcp_directory_pool(dir, set));

	end = &gmve->candidates[--gmve->count];
	for (candidate = least; candidate <= end; candidate++) {
		if (candidate->order < least->order)
			least = candidate;
	}
	victim = least->slot;
	/* As in Reuse Replacement. Skipping the other 63 would evict at random. */
	if (shortage == SHORT_OF_SPACE)
		gmve->vway.pointers[lcp_directory_pool(dir, set)] = victim;
	memmove(least, least + 1, (end - least) * sizeof(*least));
	return victim;
}

/* Of equals the first goes, so that blocks of one size fare as under V-Way. */
static u32 weigh_from(const struct directory *dir, u32 first)
{
	const struct ring_entry *ring = ((const struct vway *)dir->state)->ring;
	u32 victim = first, least = UINT32_MAX, slot = first;
	unsigned int count = 0;

	do {
		if (dir->blocks[slot].line != LCP_NO_LINE) {
			u32 value = lcp_mve_value(ring[slot].reuse + 1, dir->sizes[slot]);

			victim = value < least ? slot : victim;
			least = value < least ? value : least;
			count++;
		}
		slot = ring[slot].next;
	} while (count < GMVE_CANDIDATES && slot != first);
	return victim;
}

static u32 gmve_victim(struct directory *dir, u32 set, enum shortage shortage)
{
	if (shortage == SHORT_OF_TAGS)
		return lcp_vway_victim(dir, set, shortage);
	if (dir->config->llc.gmve_ageing == LCP_GMVE_AGES_WEIGHED)
		return weigh_and_age(dir, set, shortage);
	return weigh_from(dir, lcp_vway_victim(dir, set, shortage));
}

const struct policy_ops lcp_policy_gmve = {
	.name = "g-mve",
	.global = true,
	.state_size = sizeof(struct gmve),
	.insert = lcp_vway_insert,
	.hit = lcp_vway_hit,
	.victim = gmve_victim,
	.init = lcp_vway_init,
	.exit = lcp_vway_exit,
	.remove = lcp_vway_remove,
};

/* G-SIP */

/*
 * A favoured block pays off only when it outlives one that is not, so a tuned
 * training must see the cache turn over.
 */
#define TURNOVERS	2

static int init_with_bins(struct directory *dir, unsigned int bins)
{
	struct gsip *gsip = dir->state;

	gsip->bins = bins;
	return lcp_vway_init(dir);
}

static void gsip_insert(struct directory *dir, u32 set, u32 slot)
{
	struct gsip *gsip = dir->state;
	unsigned int bin = lcp_size_bin(dir, dir->sizes[slot], gsip->bins);
	struct training *training = &gsip->training;

	lcp_vway_insert(dir, set, slot);
	lcp_training_count(training, bin);
	if (training->steady ? training->favoured[bin] :
			       bin == lcp_directory_pool(dir, set) &&
			       lcp_training_can_favour(training, dir,
						       training->insertions[bin]))
		gsip->gmve.vway.ring[slot].reuse = REUSE_MAX;
}

/* Regions that do the same differ by chance, with a variance of about a + b. */
s64 lcp_gsip_saved(const struct directory *dir, u32 region)
{
	const struct gsip *gsip = dir->state;
	double control = gsip->misses[CONTROL_REGION], own = gsip->misses[region];
	double saved = control - own, chance = lcp_is_tuned(dir->config) ? control + own : 0;

	return saved > 0 && saved * saved > 4 * chance ? saved : 0;
}

static void decide(struct gsip *gsip, const struct directory *dir)
{
	s64 saved[LCP_SIZE_BINS] = { 0 };
	unsigned int bin;

	for (bin = 0; bin < gsip->bins; bin++)
		saved[bin] = lcp_gsip_saved(dir, bin);
	lcp_training_decide(&gsip->training, dir, saved);
}

static void gsip_observe(struct directory *dir, const struct access *access)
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
		decide(gsip, dir);
}

static u64 gsip_storage(const struct directory *dir __maybe_unused, u64 *tags __maybe_unused)
{
	return LCP_REGIONS * TRAINING_COUNTER_BITS;
}

static void gsip_report(const struct directory *dir, struct lcp_results *results)
{
	const struct gsip *gsip = dir->state;

	lcp_training_report(&gsip->training, dir, gsip->bins, results);
}

static int gsip_init(struct directory *dir)
{
	return init_with_bins(dir, CONTROL_REGION);
}

const struct policy_ops lcp_policy_gsip = {
	.name = "g-sip",
	.global = true,
	.state_size = sizeof(struct gsip),
	.insert = gsip_insert,
	.hit = lcp_vway_hit,
	.victim = lcp_vway_victim,
	.init = gsip_init,
	.exit = lcp_vway_exit,
	.remove = lcp_vway_remove,
	.observe = gsip_observe,
	.storage = gsip_storage,
	.report = gsip_report,
};

/* G-CAMP */

#define PLAIN_REGION	(CONTROL_REGION - 1)

static int gcamp_init(struct directory *dir)
{
	return init_with_bins(dir, PLAIN_REGION);
}

static u32 gcamp_victim(struct directory *dir, u32 set, enum shortage shortage)
{
	const struct gsip *gsip = dir->state;
	bool plain = gsip->training.steady ? lcp_gsip_saved(dir, PLAIN_REGION) > 0 :
					     lcp_directory_pool(dir, set) == PLAIN_REGION;

	return plain ? lcp_vway_victim(dir, set, shortage) :
		       gmve_victim(dir, set, shortage);
}

const struct policy_ops lcp_policy_gcamp = {
	.name = "g-camp",
	.global = true,
	.state_size = sizeof(struct gsip),
	.insert = gsip_insert,
	.hit = lcp_vway_hit,
	.victim = gcamp_victim,
	.init = gcamp_init,
	.exit = lcp_vway_exit,
	.remove = lcp_vway_remove,
	.observe = gsip_observe,
	.storage = gsip_storage,
	.report = gsip_report,
};
