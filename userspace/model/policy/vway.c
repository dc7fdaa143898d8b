// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "vway.h"

int lcp_vway_init(struct directory *dir)
{
	struct vway *vway = dir->state;
	unsigned int region;

	for (region = 0; region < LCP_REGIONS; region++)
		vway->pointers[region] = LCP_NO_SLOT;
	vway->ring = calloc(dir->sets, dir->tags * sizeof(*vway->ring));
	vway->hands = calloc(dir->sets, sizeof(*vway->hands));
	return vway->ring && vway->hands ? 0 : -ENOMEM;
}

void lcp_vway_exit(struct directory *dir)
{
	struct vway *vway = dir->state;

	free(vway->ring);
	free(vway->hands);
}

void lcp_vway_insert(struct directory *dir, u32 set, u32 slot)
{
	struct vway *vway = dir->state;
	u32 *pointer = &vway->pointers[lcp_directory_pool(dir, set)];
	struct ring_entry *ring = vway->ring;

	if (*pointer == LCP_NO_SLOT) {
		*pointer = slot;
		ring[slot].previous = slot;
	}
	ring[slot] = (struct ring_entry){ *pointer, ring[*pointer].previous, 0 };
	ring[ring[slot].previous].next = slot;
	ring[*pointer].previous = slot;
	dir->ranks[slot] = ++vway->uses;
}

void lcp_vway_hit(struct directory *dir, u32 slot, bool demand)
{
	struct vway *vway = dir->state;

	dir->ranks[slot] = ++vway->uses;
	vway->ring[slot].reuse += demand && vway->ring[slot].reuse < REUSE_MAX;
}

void lcp_vway_remove(struct directory *dir, u32 set, u32 slot)
{
	struct vway *vway = dir->state;
	u32 *pointer = &vway->pointers[lcp_directory_pool(dir, set)];
	struct ring_entry entry = vway->ring[slot];

	vway->ring[entry.previous].next = entry.next;
	vway->ring[entry.next].previous = entry.previous;
	if (*pointer == slot)
		*pointer = entry.next == slot ? LCP_NO_SLOT : entry.next;
}

u32 lcp_vway_next(const struct directory *dir, u32 region)
{
	const struct vway *vway = dir->state;
	u32 slot = vway->pointers[region];

	/* A block that is growing is hidden, and it is never alone. */
	return dir->blocks[slot].line == LCP_NO_LINE ? vway->ring[slot].next : slot;
}

u32 lcp_vway_step(struct directory *dir, u32 region, unsigned int *reuse)
{
	struct vway *vway = dir->state;
	u32 slot = lcp_vway_next(dir, region);

	vway->pointers[region] = vway->ring[slot].next;
	*reuse = vway->ring[slot].reuse;
	vway->ring[slot].reuse -= *reuse > 0;
	return slot;
}

/* Every slot of the set holds a block. */
static u32 least_reused(struct directory *dir, u32 set)
{
	u32 first = set * dir->tags, victim = first, slot;
	struct vway *vway = dir->state;
	struct ring_entry *passed = &vway->ring[first + vway->hands[set]];
	u64 least = UINT64_MAX;

	for (slot = first; slot < first + dir->tags; slot++) {
		u64 order = (u64)vway->ring[slot].reuse << 62 | dir->ranks[slot];

		victim = order < least ? slot : victim;
		least = order < least ? order : least;
	}
	passed->reuse -= passed->reuse > 0;
	if (++vway->hands[set] == dir->tags)
		vway->hands[set] = 0;
	return victim;
}

u32 lcp_vway_victim(struct directory *dir, u32 set, enum shortage shortage)
{
	unsigned int reuse;
	u32 slot;

	if (shortage == SHORT_OF_TAGS)
		return least_reused(dir, set);
	do {
		slot = lcp_vway_step(dir, lcp_directory_pool(dir, set), &reuse);
	} while (reuse);
	return slot;
}

const struct policy_ops lcp_policy_vway = {
	.name = "v-way",
	.global = true,
	.state_size = sizeof(struct vway),
	.insert = lcp_vway_insert,
	.hit = lcp_vway_hit,
	.victim = lcp_vway_victim,
	.init = lcp_vway_init,
	.exit = lcp_vway_exit,
	.remove = lcp_vway_remove,
};
