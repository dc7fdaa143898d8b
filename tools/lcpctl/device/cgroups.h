/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCPCTL_DEVICE_CGROUPS_H
#define LCPCTL_DEVICE_CGROUPS_H

#include "device.h"

/*
 * A path as valid UTF-8 that is safe on a terminal, and that no other path gives. The
 * caller frees it. NULL without memory.
 */
char *cgroup_printable(const char *path);

/*
 * Adds the device's rows to @rows, an object that has one for each cgroup under its
 * printable name. Prints its errors, and returns an exit status.
 */
int cgroups_add(json_t *rows, const struct device *device);

#endif /* LCPCTL_DEVICE_CGROUPS_H */
