/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Replacement policies. A policy ranks the blocks of a directory and names
 * victims; the directory does the rest.
 */
#ifndef LCP_MODEL_POLICY_POLICY_H
#define LCP_MODEL_POLICY_POLICY_H

#include "model/cache/directory.h"

#define LCP_SIZE_BINS	8
#define LCP_REGIONS	8

enum shortage {
	SHORT_OF_TAGS,
	SHORT_OF_SPACE,
	STILL_SHORT_OF_SPACE,	/* a further victim for the same block */
};

enum access_kind { ACCESS_DEMAND, ACCESS_WRITE_BACK, ACCESS_EARLY };

/* A request that the cache has just served */
struct access {
	u64 line;
	u32 set;
	u32 size;
	enum access_kind kind;
	bool hit;
};

struct policy_ops {
	const char *name;
	bool global;		/* a V-Way cache */
	unsigned int min_sets;
	size_t state_size;	/* of dir->state, which starts as zeros */

	void (*insert)(struct directory *dir, u32 set, u32 slot);
	void (*hit)(struct directory *dir, u32 slot, bool demand);
	/* A block of @set or, when a region is short of space, of that region */
	u32 (*victim)(struct directory *dir, u32 set, enum shortage shortage);

	/* The rest are optional. exit() follows a failed init() too. */
	int (*init)(struct directory *dir);
	void (*exit)(struct directory *dir);
	void (*remove)(struct directory *dir, u32 set, u32 slot);
	void (*observe)(struct directory *dir, const struct access *access);
	/* Returns its counters' bits, and adds any tags of its own to @tags. */
	u64 (*storage)(const struct directory *dir, u64 *tags);
	void (*report)(const struct directory *dir, struct lcp_results *results);
};

extern const struct policy_ops lcp_policy_lru, lcp_policy_srrip, lcp_policy_drrip,
	lcp_policy_ecm, lcp_policy_mve, lcp_policy_sip, lcp_policy_camp,
	lcp_policy_vway, lcp_policy_gmve, lcp_policy_gsip, lcp_policy_gcamp,
	lcp_policy_custom;

const char *lcp_policy_name(unsigned int index);
const struct policy_ops *lcp_policy_of(const struct lcp_config *config);
/* The parts of the data store that a global policy manages apart; else 0 */
u32 lcp_policy_regions(const struct policy_ops *policy, const struct lcp_config *config);

/* Tuned, the first use of a block that came early stands for its insertion, and is no reuse. */
static inline void lcp_directory_hit(struct directory *dir, u32 slot, bool demand)
{
	if (!demand || !dir->blocks[slot].unused || !lcp_is_tuned(dir->config))
		dir->policy->hit(dir, slot, demand);
	dir->blocks[slot].unused = false;
}

/* Which of @bins equal ranges of size, from 1 byte to a line, @size is in */
static inline unsigned int lcp_size_bin(const struct directory *dir, u32 size,
					unsigned int bins)
{
	return (size - 1) * bins / (u32)dir->config->system.line_size;
}

/* The first block of @set with the lowest rank */
u32 lcp_lowest_rank(const struct directory *dir, u32 set);

#endif /* LCP_MODEL_POLICY_POLICY_H */
