/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_TOOLS_GROUP_H
#define LCP_TOOLS_GROUP_H

#include "common/progress.h"
#include "experiment.h"

/*
 * Runs the experiment's designs together, and adds them to @report. Prints its
 * error, and returns an exit status.
 */
int group_run(const struct experiment *experiment, struct progress *progress,
	      struct report *report);

#endif /* LCP_TOOLS_GROUP_H */
