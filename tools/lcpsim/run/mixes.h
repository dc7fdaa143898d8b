/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Seeded random mixes of a suite's traces, by class.
 */
#ifndef LCP_TOOLS_MIXES_H
#define LCP_TOOLS_MIXES_H

#include "batch.h"
#include "run.h"

enum mix_classes { BY_SENSITIVITY, BY_SIZES, BY_NONE };

struct mix_request {
	unsigned int by;
	uint64_t count;		/* for each pair of classes */
	uint64_t cores, seed;
};

/* Four classes make ten pairs. */
#define MAX_CLASS_PAIRS 10

/* NULL past the last */
const char *mix_classes_name(unsigned int by);

/*
 * Sorts the run's traces into classes, which takes a reading of each, and appends
 * what it finds of each to @found. Then fills in @workloads, which has room for
 * MAX_CLASS_PAIRS times the count. Prints its error, and returns an exit status.
 */
int mixes_draw(const struct mix_request *request, struct run *run, json_t *found,
	       struct workload *workloads, size_t *count);

#endif /* LCP_TOOLS_MIXES_H */
