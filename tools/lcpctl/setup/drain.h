/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCPCTL_SETUP_DRAIN_H
#define LCPCTL_SETUP_DRAIN_H

#include "lcpctl/device/device.h"

/* Of a spare device, which outlives its lcpctl only if that is killed */
#define SPARE_LABEL	"lcp-spare"

enum drain_result {
	DRAINED,
	DRAIN_FAILED,		/* the device is still swap, and the cause has been printed */
	DRAIN_INTERRUPTED,	/* likewise, by a signal */
};

/* Turns swap off on the device, if it is on. The caller holds driver_lock(). */
enum drain_result drain(const struct device *device);

#endif /* LCPCTL_SETUP_DRAIN_H */
