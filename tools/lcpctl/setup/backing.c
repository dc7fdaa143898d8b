// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The module takes only a block device for backing, and writes over it. A file
 * is therefore put behind a loop device, and stays locked for as long as that
 * lasts. Either kind is checked first: it must be out of use, and must hold
 * nothing that someone would miss.
 */
#include <blkid/blkid.h>
#include <fcntl.h>
#include <libgen.h>
#include <linux/fs.h>
#include <linux/loop.h>
#include <linux/magic.h>
#include <mntent.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include "backing.h"
#include "common/cli.h"
#include "common/units.h"
#include "format/port.h"
#include "lcpctl/device/driver.h"
#include "lcpctl/device/swap.h"

/* Making a file into a block device */

#define CONTROL		"/dev/loop-control"

/* Another program may take the device that was free. */
#define ATTACH_TRIES	16

/* After a reset, udev may keep the old loop device open for a moment. */
#define LOCK_TRIES	100
#define LOCK_PAUSE_US	30000

/*
 * Gives -1 if the file stays attached for a few seconds. Closing @fd unlocks. The
 * loop device shares the descriptor, and so keeps the lock.
 */
static int lock_file(int fd)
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

	if (lock_file(fd) || fchmod(fd, 0600) || fstat(fd, &node))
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

int backing_attach(struct loop *loop, const char *path, uint64_t size)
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

/* Replacing a file that is attached */

bool backing_begin_replacing(const char *path, char aside[PATH_MAX])
{
	char real_path[PATH_MAX];
	struct stat node;
	bool replaced;
	int fd;

	if (!realpath(path, real_path) || stat(real_path, &node) || !S_ISREG(node.st_mode) ||
	    snprintf(aside, PATH_MAX, "%s.XXXXXX", real_path) >= PATH_MAX)
		return false;
	fd = mkostemp(aside, O_CLOEXEC);
	if (fd < 0)
		return false;
	replaced = !prepare_file(fd, node.st_size - LCP_PAGE_SIZE) &&
		   !renameat2(AT_FDCWD, aside, AT_FDCWD, real_path, RENAME_EXCHANGE);
	close(fd);
	if (!replaced)
		unlink(aside);
	return replaced;
}

void backing_end_replacing(const char *path, const char *aside, bool keep_new)
{
	char real_path[PATH_MAX];

	if (keep_new ? unlink(aside) : !realpath(path, real_path) || rename(aside, real_path))
		cli_warn("the old backing file is left as %s: %m", aside);
}

/* Checking a disk or a file */

/* The module leaves the first block alone. */
#define MIN_BYTES	(2L * LCP_PAGE_SIZE)

static bool is_within(const char *path, const char *folder)
{
	size_t length = strlen(folder);

	while (length && folder[length - 1] == '/')
		length--;
	return !strncmp(path, folder, length) && path[length] == '/';
}

bool backing_is_file(const char *path)
{
	struct stat node;

	return stat(path, &node) ? !is_within(path, "/dev") : S_ISREG(node.st_mode);
}

static bool is_mounted(const char *folder)
{
	struct statx node;

	return !statx(AT_FDCWD, folder, 0, 0, &node) &&
	       node.stx_attributes & STATX_ATTR_MOUNT_ROOT;
}

/* A file made too early would end up hidden under its file system. */
static bool awaits_mount(const char *path)
{
	FILE *table = setmntent("/etc/fstab", "re");
	const struct mntent *mount;
	bool waiting = false;

	while (table && !waiting && (mount = getmntent(table)))
		waiting = *mount->mnt_dir == '/' && mount->mnt_dir[1] &&
			  is_within(path, mount->mnt_dir) && !is_mounted(mount->mnt_dir);
	if (table)
		endmntent(table);
	return waiting;
}

bool backing_is_ready(const char *path)
{
	if (!backing_is_file(path))
		return !access(path, F_OK);
	return !awaits_mount(path) && !access(dirname(strdupa(path)), W_OK);
}

bool backing_belongs_to(const char *path, const struct device *device)
{
	char real_path[PATH_MAX], node[ATTRIBUTE_SIZE], file[ATTRIBUTE_SIZE];

	return realpath(path, real_path) &&
	       !sysfs_read(node, "block/%s/backing_dev", device->name) &&
	       (!strcmp(node, real_path) ||
		(!sysfs_read(file, "block/%s/loop/backing_file", basename(node)) &&
		 !strcmp(file, real_path)));
}

static bool is_held_by(const char *path, const char *label)
{
	struct device *devices = NULL;
	bool held = false;
	int i, count;

	if (!label || !sysfs_exists("module/lcp"))
		return false;
	count = device_list(&devices);
	for (i = 0; !held && i < count; i++)
		held = backing_belongs_to(path, &devices[i]) &&
		       swap_has_label(&devices[i], label);
	if (count >= 0)
		free(devices);
	return held;
}

/* Sets @is_swap if it has swap's signature. */
static int check_signatures(int fd, const char *path, bool *is_swap)
{
	blkid_probe probe = blkid_new_probe();
	int result = -1, status = EXIT_SUCCESS;
	const char *type;

	if (probe && !blkid_probe_set_device(probe, fd, 0, 0) &&
	    !blkid_probe_enable_partitions(probe, 1)) {
		while (!status && !(result = blkid_do_probe(probe))) {
			if (blkid_probe_lookup_value(probe, "PTTYPE", &type, NULL) &&
			    blkid_probe_lookup_value(probe, "TYPE", &type, NULL))
				continue;
			*is_swap = !strcmp(type, "swap");
			if (!*is_swap)
				status = cli_fail("%s has a %s signature, and a backing device is overwritten; if nothing on it is needed, run 'wipefs --all %s'",
						  path, type, path);
		}
	}
	blkid_free_probe(probe);
	if (result < 0)
		return cli_fail("cannot tell what the backing device %s holds", path);
	return status;
}

static int check_disk(int fd, const char *path)
{
	uint64_t size = 0;
	int read_only = 0;
	bool is_swap;

	if (ioctl(fd, BLKROGET, &read_only) || read_only)
		return cli_fail("the backing device %s is read-only", path);
	if (ioctl(fd, BLKGETSIZE64, &size) || size < MIN_BYTES)
		return cli_fail("the backing device %s is smaller than 8K", path);
	return check_signatures(fd, path, &is_swap);
}

static bool starts_with_zeros(int fd)
{
	static const char zeros[LCP_PAGE_SIZE];
	char block[LCP_PAGE_SIZE];

	return pread(fd, block, sizeof(block), 0) == sizeof(block) &&
	       !memcmp(block, zeros, sizeof(block));
}

static int check_old_file(int fd, const char *path, const struct stat *node)
{
	bool is_swap = false;

	if (!node->st_size)
		return EXIT_SUCCESS;
	if (node->st_size >= MIN_BYTES && check_signatures(fd, path, &is_swap))
		return EXIT_FAILURE;
	if (!is_swap && !starts_with_zeros(fd))
		return cli_fail("%s holds data, and a backing file is overwritten; name a new file, or remove this one",
				path);
	if (node->st_size < MIN_BYTES)
		return cli_fail("the backing file %s is smaller than 8K; remove it, and it is made anew",
				path);
	return EXIT_SUCCESS;
}

/* @node is clear if there is no file yet. */
static int check_place(const char *path, const struct stat *node, uint64_t size)
{
	const char *folder = dirname(strdupa(path));
	uint64_t held = (uint64_t)node->st_blocks * S_BLKSIZE, room;
	struct statfs system;

	if (node->st_size)
		size = node->st_size;
	if (awaits_mount(path))
		return cli_fail("the file system that /etc/fstab gives for the backing file %s is not mounted",
				path);
	if (statfs(node->st_mode ? path : folder, &system) ||
	    (!geteuid() && access(node->st_mode ? path : folder, W_OK)))
		return cli_fail("cannot make the backing file %s: %m", path);
	if (system.f_type == TMPFS_MAGIC || system.f_type == RAMFS_MAGIC)
		return cli_fail("the backing file %s would be in RAM; put it on a disk", path);
	room = system.f_bfree * system.f_bsize + held;
	if (room < size)
		return cli_fail("the backing file %s needs %s, and its file system has room for %s; make a smaller one with 'fallocate --length SIZE %s'",
				path, human_bytes(size).text, human_bytes(room).text, path);
	if (node->st_mode && node->st_uid)
		return cli_fail("the backing file %s is not root's, and its owner could read other users' memory",
				path);
	return EXIT_SUCCESS;
}

static int check_contents(const char *path, const struct stat *node)
{
	bool is_file = S_ISREG(node->st_mode);
	int status, fd = open(path, O_RDONLY | O_CLOEXEC | (is_file ? 0 : O_EXCL));

	if (fd < 0 && errno == EACCES) {
		cli_warn("only root can check what %s holds", path);
		return EXIT_SUCCESS;
	}
	if (fd < 0 && errno != EBUSY)
		return cli_fail("cannot open the backing device %s: %m", path);
	if (fd < 0 || (is_file && (swap_uses_file(node) || lock_file(fd))))
		status = cli_fail("the backing device %s is busy; if it is swap, run swapoff on it and take it out of /etc/fstab",
				  path);
	else
		status = is_file ? check_old_file(fd, path, node) : check_disk(fd, path);
	if (fd >= 0)
		close(fd);
	return status;
}

int backing_check(const char *path, uint64_t size, const char *label)
{
	struct stat node = { 0 };

	if (stat(path, &node)) {
		if (errno != ENOENT || !backing_is_file(path))
			return cli_fail("cannot find the backing device %s: %m", path);
		return check_place(path, &node, size);
	}
	if (!S_ISBLK(node.st_mode) && !S_ISREG(node.st_mode))
		return cli_fail("the backing device %s is neither a block device nor a file",
				path);
	if (is_held_by(path, label))
		return EXIT_SUCCESS;
	return check_contents(path, &node) ?:
	       S_ISREG(node.st_mode) ? check_place(path, &node, size) : EXIT_SUCCESS;
}
