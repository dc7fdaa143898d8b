/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A backing file, made into a block device.
 */
#ifndef LCP_TOOLS_LOOP_H
#define LCP_TOOLS_LOOP_H

#include <stdbool.h>
#include <stdint.h>

struct loop {
	char node[32];
	int fd;
	bool made_file;
};

/*
 * Makes the file with @size bytes if it is missing or empty, and attaches it.
 * The loop device goes when its last user does, and @loop->fd is the first.
 * Prints its errors, and returns an exit status.
 */
int loop_attach(struct loop *loop, const char *path, uint64_t size);

/* Gives -1 if the file stays attached for a few seconds. Closing @fd unlocks. */
int loop_lock_file(int fd);

#endif /* LCP_TOOLS_LOOP_H */
