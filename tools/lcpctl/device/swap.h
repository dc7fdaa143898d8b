/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A device as swap. Those that return int print their errors, and return an
 * exit status.
 */
#ifndef LCPCTL_DEVICE_SWAP_H
#define LCPCTL_DEVICE_SWAP_H

#include <stdint.h>
#include <sys/stat.h>

#include "device.h"

bool swap_is_on(const struct device *device);
bool swap_uses_file(const struct stat *file);
bool swap_has_label(const struct device *device, const char *label);

/* Overwrites the first page of the device, which is @size bytes long. */
int swap_on(const struct device *device, uint64_t size, int priority,
	    const char *label);
/* Succeeds only if the device is not swap afterwards. */
int swap_off(const struct device *device);

/* Warns of whatever will take the pages that are meant for the device. */
void swap_warn_of_rivals(const struct device *device);
/* The same for one that is not swap yet */
void swap_warn_of_rivals_to(const char *name, int priority);

#endif /* LCPCTL_DEVICE_SWAP_H */
