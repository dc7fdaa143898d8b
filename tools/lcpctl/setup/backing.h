/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What backing-dev names: a block device, or a file. Those that return int print
 * their errors, and return an exit status.
 */
#ifndef LCPCTL_SETUP_BACKING_H
#define LCPCTL_SETUP_BACKING_H

#include <limits.h>

#include "lcpctl/device/device.h"

/* Whether it is a file, or is to be made as one */
bool backing_is_file(const char *path);
bool backing_belongs_to(const char *path, const struct device *device);
/* Early in a boot, the disk may not have been found, or mounted. */
bool backing_is_ready(const char *path);

/*
 * Refuses what is in use, or holds anything but swap, since the module would
 * write over it. It may be in use by a device that has the swap label @label,
 * if that is not NULL. A file that is missing is to have @size bytes.
 */
int backing_check(const char *path, uint64_t size, const char *label);

struct loop {
	char node[32];
	int fd;
	bool made_file;
};

/*
 * Makes the file with @size bytes if it is missing or empty, and attaches it.
 * The loop device goes when its last user does, and @loop->fd is the first.
 */
int backing_attach(struct loop *loop, const char *path, uint64_t size);

/*
 * Puts an empty file of the same length in the place of a backing file, which becomes
 * @aside. Returns false, silently, if it is not a file or there is no room.
 */
bool backing_begin_replacing(const char *path, char aside[PATH_MAX]);
/* Removes one of the two, and leaves the other at @path. */
void backing_end_replacing(const char *path, const char *aside, bool keep_new);

#endif /* LCPCTL_SETUP_BACKING_H */
