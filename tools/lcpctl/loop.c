// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <fcntl.h>
#include <linux/fs.h>
#include <linux/loop.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/cli.h"
#include "driver.h"
#include "format/port.h"
#include "loop.h"

#define CONTROL		"/dev/loop-control"

/* Another program may take the device that was free. */
#define ATTACH_TRIES	16

/* After a reset, udev may keep the old loop device open for a moment. */
#define LOCK_TRIES	100
#define LOCK_PAUSE_US	30000

/* The loop device shares the descriptor, and so keeps the lock. */
int loop_lock_file(int fd)
{
	int tries = LOCK_TRIES;

	while (flock(fd, LOCK_EX | LOCK_NB)) {
		if (errno != EWOULDBLOCK || !--tries)
			return -1;
		usleep(LOCK_PAUSE_US);
	}
	return 0;
}

/* Where it is on, as on btrfs, a write could run out of space. */
static void turn_off_copy_on_write(int fd)
{
	int flags;

	if (!ioctl(fd, FS_IOC_GETFLAGS, &flags)) {
		flags |= FS_NOCOW_FL;
		ioctl(fd, FS_IOC_SETFLAGS, &flags);
	}
}

static int prepare_file(int fd, uint64_t size)
{
	struct stat node;

	if (loop_lock_file(fd) || fchmod(fd, 0600) || fstat(fd, &node))
		return -1;
	if (!node.st_size)
		turn_off_copy_on_write(fd);
	/* The module leaves the first block alone. */
	errno = posix_fallocate(fd, 0, node.st_size ?: (off_t)size + LCP_PAGE_SIZE);
	return errno ? -1 : fsync(fd);
}

static int try_attach(struct loop *loop, int control, int file)
{
	/* Direct I/O, or the pages would stay in RAM as the file's cache */
	struct loop_config config = {
		.fd = file,
		.block_size = LCP_PAGE_SIZE,
		.info.lo_flags = LO_FLAGS_AUTOCLEAR | LO_FLAGS_DIRECT_IO,
	};
	int err, number = ioctl(control, LOOP_CTL_GET_FREE);

	if (number < 0)
		return errno;
	snprintf(loop->node, sizeof(loop->node), "/dev/loop%d", number);
	loop->fd = open(loop->node, O_RDWR | O_CLOEXEC);
	if (loop->fd < 0)
		return errno;
	if (!ioctl(loop->fd, LOOP_CONFIGURE, &config))
		return 0;
	err = errno;
	close(loop->fd);
	return err;
}

static int attach(struct loop *loop, int file, const char *path)
{
	int err, control, tries = ATTACH_TRIES;

	if (access(CONTROL, F_OK))
		driver_insert_module("loop");
	control = open(CONTROL, O_RDWR | O_CLOEXEC);
	if (control < 0)
		return cli_fail("a backing file needs the loop driver: " CONTROL ": %m");
	do {
		err = try_attach(loop, control, file);
	} while (err == EBUSY && --tries);
	close(control);
	if (err)
		return cli_fail("cannot attach the backing file %s: %s", path, strerror(err));
	return EXIT_SUCCESS;
}

int loop_attach(struct loop *loop, const char *path, uint64_t size)
{
	int status, file = open(path, O_RDWR | O_CLOEXEC | O_CREAT | O_EXCL, 0600);

	loop->made_file = file >= 0;
	if (file < 0 && errno == EEXIST)
		file = open(path, O_RDWR | O_CLOEXEC);
	if (file < 0 || prepare_file(file, size))
		status = cli_fail("cannot make the backing file %s: %m", path);
	else
		status = attach(loop, file, path);
	if (file >= 0)
		close(file);
	return status;
}
