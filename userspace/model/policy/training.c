// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "model/results.h"
#include "training.h"

/* A period is this many times as long as its training. */
#define PERIOD_PARTS	10

enum training_step lcp_training_tick(struct training *training, struct directory *dir,
				     u64 evictions)
{
	u64 period = dir->config->llc.sip_period;
	bool tuned = lcp_is_tuned(dir->config);
	unsigned int bin;

	/* A cold cache has nothing to teach, so the first training runs longer. */
	if (tuned && dir->evictions < dir->sets * dir->config->llc.ways / 2)
		return TRAINING_NO_CHANGE;
	training->accesses++;
	if (!training->steady) {
		if (training->accesses < period / PERIOD_PARTS ||
		    (tuned && dir->evictions - training->evictions < evictions))
			return TRAINING_NO_CHANGE;
		period = lcp_later(period, PERIOD_PARTS * training->accesses);
		dir->unobserved = period - training->accesses - 1;
		training->steady = true;
		training->rounds++;
		return TRAINING_ENDS;
	}
	/* The rest of the period has gone by unobserved. */
	training->accesses = 0;
	training->evictions = dir->evictions;
	training->steady = false;
	training->all_insertions = 0;
	for (bin = 0; bin < LCP_SIZE_BINS; bin++) {
		training->insertions[bin] /= 2;
		training->all_insertions += training->insertions[bin];
	}
	return TRAINING_BEGINS;
}

/* The bin that saved the most of those not yet @seen, or -1 if none saved any */
static int best_bin(const s64 saved[LCP_SIZE_BINS], unsigned int seen)
{
	int best = -1, bin;

	for (bin = 0; bin < LCP_SIZE_BINS; bin++) {
		if (!(seen >> bin & 1) && saved[bin] > (best < 0 ? 0 : saved[best]))
			best = bin;
	}
	return best;
}

void lcp_training_decide(struct training *training, const struct directory *dir,
			 const s64 saved[LCP_SIZE_BINS])
{
	unsigned int seen = 0;
	u64 favoured = 0;
	int bin;

	memset(training->favoured, 0, sizeof(training->favoured));
	for (; (bin = best_bin(saved, seen)) >= 0; seen |= 1 << bin) {
		if ((lcp_is_tuned(dir->config) && !training->insertions[bin]) ||
		    !lcp_training_can_favour(training, dir, favoured + training->insertions[bin]))
			continue;
		favoured += training->insertions[bin];
		training->favoured[bin] = true;
		training->times_favoured[bin]++;
	}
}

void lcp_training_report(const struct training *training,
			 const struct directory *dir, unsigned int bins,
			 struct lcp_results *results)
{
	struct lcp_point points[LCP_SIZE_BINS];
	const struct lcp_series series = {
		"favoured_sizes", "sizes inserted with high priority",
		"largest size in the bin, bytes", "training rounds", true, bins,
		points,
	};
	unsigned int size;

	lcp_put_count(results, "training_rounds", "training rounds", "",
		      training->rounds);
	if (!training->rounds) {
		lcp_put_note(results,
			     "Size-based insertion had no effect: the trace ended before its first training did. That takes %s.",
			     lcp_is_tuned(dir->config) ?
			     "evictions of half the cache and then a tenth of llc.sip_period or, under a global policy, evictions of twice the cache" :
			     "a tenth of llc.sip_period");
		return;
	}
	for (size = 1; size <= dir->config->system.line_size; size++) {
		unsigned int bin = lcp_size_bin(dir, size, bins);

		points[bin] = (struct lcp_point){ size, training->times_favoured[bin] };
	}
	lcp_put_series(results, &series);
}
