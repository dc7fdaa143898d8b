// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Calls a policy of the caller's own. It sees copies of the blocks, and only
 * their ranks are read back.
 */
#include <stdlib.h>

#include "error.h"
#include "policy.h"

/* Room for one set */
struct custom {
	struct lcp_block *blocks;
	u32 *slots;
};

static int custom_init(struct directory *dir)
{
	struct custom *custom = dir->state;

	custom->blocks = calloc(dir->tags, sizeof(*custom->blocks));
	custom->slots = calloc(dir->tags, sizeof(*custom->slots));
	return custom->blocks && custom->slots ? 0 : -ENOMEM;
}

static void custom_exit(struct directory *dir)
{
	struct custom *custom = dir->state;

	free(custom->blocks);
	free(custom->slots);
}

static struct lcp_block copy_of(const struct directory *dir, u32 slot)
{
	unsigned int shift = __builtin_ctz(dir->config->system.line_size);

	return (struct lcp_block){
		.address = dir->blocks[slot].line << shift,
		.rank = dir->ranks[slot],
		.size = dir->sizes[slot],
		.set = slot / dir->tags,
		.core = lcp_core_of(dir->blocks[slot].line, shift),
		.dirty = dir->dirty[slot],
	};
}

static void custom_insert(struct directory *dir, u32 set __maybe_unused, u32 slot)
{
	struct lcp_block block = copy_of(dir, slot);

	if (dir->config->custom_policy.insert)
		dir->config->custom_policy.insert(dir->config->custom_context, &block);
	dir->ranks[slot] = block.rank;
}

static void custom_hit(struct directory *dir, u32 slot, bool demand)
{
	struct lcp_block block = copy_of(dir, slot);

	if (dir->config->custom_policy.hit)
		dir->config->custom_policy.hit(dir->config->custom_context, &block, demand);
	dir->ranks[slot] = block.rank;
}

static u32 custom_victim(struct directory *dir, u32 set,
			 enum shortage shortage __maybe_unused)
{
	struct custom *custom = dir->state;
	size_t count = 0, victim, i;
	u32 slot;

	lcp_for_each_block(slot, dir, set) {
		custom->blocks[count] = copy_of(dir, slot);
		custom->slots[count++] = slot;
	}
	victim = dir->config->custom_policy.victim(dir->config->custom_context,
						   custom->blocks, count);
	for (i = 0; i < count; i++)
		dir->ranks[custom->slots[i]] = custom->blocks[i].rank;
	if (victim < count)
		return custom->slots[victim];
	lcp_set_error(dir->failure, ERANGE, "the custom policy chose block %zu of %zu",
		      victim, count);
	return custom->slots[0];
}

const struct policy_ops lcp_policy_custom = {
	.name = "custom",
	.state_size = sizeof(struct custom),
	.insert = custom_insert,
	.hit = custom_hit,
	.victim = custom_victim,
	.init = custom_init,
	.exit = custom_exit,
};
