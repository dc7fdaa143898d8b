/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What backing-dev names: a block device, or a file. Those that return int print
 * their errors, and return an exit status.
 */
#ifndef LCPCTL_SETUP_BACKING_H
#define LCPCTL_SETUP_BACKING_H

#include <stdbool.h>
#include <stdint.h>

/* Whether it is a file, or is to be made as one */
bool backing_is_file(const char *path);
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

#endif /* LCPCTL_SETUP_BACKING_H */
