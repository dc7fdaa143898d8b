/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The other forms of "lcpctl stats". Each returns an exit status.
 */
#ifndef LCPCTL_STATUS_STATS_H
#define LCPCTL_STATUS_STATS_H

#include <stdint.h>

#include "lcpctl/device/device.h"

/* --interval and --count */
struct repetition {
	double interval;
	uint64_t count;		/* 0 if none was given */
};

/* For what getopt_long() has returned: "i", "c", an error, or any other, which it skips */
int repetition_take_option(struct repetition *repetition, int option);
void repetition_wait(const struct repetition *repetition);

/* Prints a line after each interval; without a count, it never ends. */
int watch_device(const struct device *device, const struct repetition *repetition, bool as_json);
/* Prints nothing unless it can read every device. */
int prometheus_print(const struct device *devices, int count);

#endif /* LCPCTL_STATUS_STATS_H */
