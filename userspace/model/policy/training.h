/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The timetable that size-based insertion keeps: it trains for the first tenth
 * of each period, and for the rest favours the size bins that did better.
 *
 * In the thesis that is all, and each bin is decided by its own counter. The tuned
 * rules wait for the cache to fill, let a training run on, and limit how many
 * insertions are favoured.
 */
#ifndef LCP_MODEL_POLICY_TRAINING_H
#define LCP_MODEL_POLICY_TRAINING_H

#include "policy.h"

/* For the storage cost only: the model's own counters do not saturate. */
#define TRAINING_COUNTER_BITS	16

struct training {
	u64 accesses;			/* so far in this training */
	u64 evictions;			/* the cache's, when it began */
	u64 insertions[LCP_SIZE_BINS], all_insertions;	/* halved as each begins */
	bool steady;
	bool favoured[LCP_SIZE_BINS];
	u64 times_favoured[LCP_SIZE_BINS];
	u64 rounds;
};

enum training_step { TRAINING_NO_CHANGE, TRAINING_BEGINS, TRAINING_ENDS };

/* Counts a demand access. Tuned, a training lasts until @evictions blocks have gone. */
enum training_step lcp_training_tick(struct training *training, struct directory *dir,
				     u64 evictions);

static inline void lcp_training_count(struct training *training, unsigned int bin)
{
	training->insertions[bin]++;
	training->all_insertions++;
}

/*
 * To favour nearly every block may only blunt the policy below. Tuned, one block
 * in eight must be left to make way for the others.
 */
static inline bool lcp_training_can_favour(const struct training *training,
					   const struct directory *dir, u64 insertions)
{
	return !lcp_is_tuned(dir->config) || 8 * insertions <= 7 * training->all_insertions;
}

/* @saved has the misses that favouring each bin saved. */
void lcp_training_decide(struct training *training, const struct directory *dir,
			 const s64 saved[LCP_SIZE_BINS]);
void lcp_training_report(const struct training *training,
			 const struct directory *dir, unsigned int bins,
			 struct lcp_results *results);

#endif /* LCP_MODEL_POLICY_TRAINING_H */
