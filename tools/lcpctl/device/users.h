/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What keeps a device busy.
 */
#ifndef LCPCTL_DEVICE_USERS_H
#define LCPCTL_DEVICE_USERS_H

#include <limits.h>

#include "device.h"

#define USERS_TEXT_SIZE	(PATH_MAX + 128)

/* Gives "[SWAP]" or a mount point, as lsblk would, or "". */
void users_mount_point(const struct device *device, char path[PATH_MAX]);

/*
 * Each says who, and what to do about it. The first looks for users that will
 * not leave by themselves, and the second for processes.
 */
bool users_in_kernel(const struct device *device, char text[USERS_TEXT_SIZE]);
void users_with_it_open(const struct device *device, char text[USERS_TEXT_SIZE]);

#endif /* LCPCTL_DEVICE_USERS_H */
