/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * "lcpctl top". A view is what its JSON shows: the sum of some devices at one time.
 */
#ifndef LCPCTL_TOP_H
#define LCPCTL_TOP_H

#include "lcpctl/device/device.h"

/* Starts as zeros, but for @names. */
struct sampler {
	char *const *names;	/* of devices; none, for all that are set up at the time */
	double sampled_at;
	json_t *last_loads, *last_stores;	/* by device */
	json_t *ages, *sizes;
	double histograms_due;
};

/* The first view has no rates. Prints its errors, and gives NULL. */
json_t *sampler_take(struct sampler *sampler);
void sampler_end(struct sampler *sampler);

/* Returns the lines that come before the first cgroup's. A @width of 0 cuts no name short. */
int top_print(FILE *out, const json_t *view, size_t first_row, size_t most_rows, int width);
/* Until the user quits. Returns an exit status. */
int top_show(struct sampler *sampler, double interval);

#endif /* LCPCTL_TOP_H */
