// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "gmve.h"
#include "mve.h"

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

u32 lcp_gmve_victim(struct directory *dir, u32 set, enum shortage shortage)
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
	.victim = lcp_gmve_victim,
	.init = lcp_vway_init,
	.exit = lcp_vway_exit,
	.remove = lcp_vway_remove,
};
