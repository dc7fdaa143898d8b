/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Files under /sys, or under $LCP_SYSFS if that is set. A path is a printf()
 * format. Nothing here prints: a failure is a negative errno value.
 */
#ifndef LCPCTL_DEVICE_SYSFS_H
#define LCPCTL_DEVICE_SYSFS_H

#include <stdbool.h>

#define ATTRIBUTE_SIZE	4096

#define SYSFS_PATH(at)	__attribute__((format(printf, at, (at) + 1)))

const char *sysfs_root(void);
bool sysfs_is_stand_in(void);

bool sysfs_exists(const char *path, ...) SYSFS_PATH(1);
int sysfs_open(int flags, const char *path, ...) SYSFS_PATH(2);
/* Leaves out the newline. @value is empty after a failure. */
int sysfs_read(char value[ATTRIBUTE_SIZE], const char *path, ...) SYSFS_PATH(2);
int sysfs_write(const char *value, const char *path, ...) SYSFS_PATH(2);

/* The end of a message about the positive errno value @err, or "" */
const char *sysfs_cure(int err);

#endif /* LCPCTL_DEVICE_SYSFS_H */
