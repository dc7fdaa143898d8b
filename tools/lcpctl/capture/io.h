/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A capture's reads and writes. With io_uring, a write goes on in the
 * background while the kernel's buffer is drained, so a slow disk costs no
 * records. One write is in flight at a time: the file never has a hole.
 */
#ifndef LCPCTL_CAPTURE_IO_H
#define LCPCTL_CAPTURE_IO_H

#include <sys/types.h>

#include "common/trace_output.h"

struct capture_io;

/* Falls back on plain I/O if io_uring is forbidden. NULL: out of memory. */
struct capture_io *capture_io_create(struct trace_output *output,
				     bool want_uring);
void capture_io_destroy(struct capture_io *io);
const char *capture_io_name(const struct capture_io *io);

/* These return a negative errno value on failure. */
ssize_t capture_io_read(struct capture_io *io, int fd, void *buffer,
			size_t size);
/* An lcp_sink_fn. The error may be that of an earlier write. */
int capture_io_write(void *io, const void *bytes, size_t size);
/* Waits until everything has been written. */
int capture_io_sync(struct capture_io *io);

#endif /* LCPCTL_CAPTURE_IO_H */
