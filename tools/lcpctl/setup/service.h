/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The devices of lcp-swap.service. The caller holds driver_lock().
 */
#ifndef LCPCTL_SETUP_SERVICE_H
#define LCPCTL_SETUP_SERVICE_H

#include "drain.h"

#define SERVICE_LABEL	"lcp-swap"

/*
 * Lists those that are swap, with any spare that has been left behind, and resets the rest.
 * Returns how many there are, or -1. The caller frees *@devices.
 */
int service_devices(struct device **devices);
/* Drains a device, and resets it. */
enum drain_result service_retire(const struct device *device);

#endif /* LCPCTL_SETUP_SERVICE_H */
