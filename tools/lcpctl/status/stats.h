/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The other forms of "lcpctl stats". Each returns an exit status.
 */
#ifndef LCPCTL_STATUS_STATS_H
#define LCPCTL_STATUS_STATS_H

#include <stdint.h>

#include "lcpctl/device/device.h"

/* Prints a line after each @interval seconds, @count times or, for 0, without end. */
int watch_device(const struct device *device, double interval, uint64_t count,
		 bool as_json);
/* Prints nothing unless it can read every device. */
int prometheus_print(const struct device *devices, int count);

#endif /* LCPCTL_STATUS_STATS_H */
