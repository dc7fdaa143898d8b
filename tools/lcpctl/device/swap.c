// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/swap.h>
#include <unistd.h>

#include "common/cli.h"
#include "format/port.h"
#include "swap.h"

#define MAGIC "SWAPSPACE2"
#define MAGIC_SIZE (sizeof(MAGIC) - 1)

/*
 * The start of the kernel's union swap_header, in this machine's byte order. The
 * union fills one of the kernel's pages, and ends with MAGIC.
 */
struct swap_header {
	char boot_block[1024];
	u32 version;
	u32 last_page;
	u32 nr_bad_pages;
	u8 uuid[16];
	char label[16];
};

/* A line of /proc/swaps */
struct area {
	char path[PATH_MAX];
	int priority;
};

static bool next_area(FILE *swaps, struct area *area)
{
	char line[sizeof(area->path)];

	while (swaps && fgets(line, sizeof(line), swaps)) {
		if (sscanf(line, "%s %*s %*u %*u %d", area->path, &area->priority) == 2)
			return true;
	}
	return false;
}

/* Finds the first area for which @wanted is true. */
static bool find_area(struct area *area, const void *argument,
		      bool (*wanted)(const struct area *, const void *))
{
	FILE *swaps = fopen("/proc/swaps", "re");
	bool found = false;

	while (!found && next_area(swaps, area))
		found = wanted(area, argument);
	if (swaps)
		fclose(swaps);
	return found;
}

static bool is_device(const struct area *area, const void *device)
{
	return device_is_at(device, area->path);
}

bool swap_is_on(const struct device *device)
{
	struct area area;

	return find_area(&area, device, is_device);
}

static bool is_file(const struct area *area, const void *argument)
{
	const struct stat *file = argument;
	struct stat node;

	return !stat(area->path, &node) && node.st_dev == file->st_dev &&
	       node.st_ino == file->st_ino;
}

bool swap_uses_file(const struct stat *file)
{
	struct area area;

	return find_area(&area, file, is_file);
}

static int open_node(const struct device *device, int flags)
{
	errno = ENODEV;
	if (!device_is_at(device, device->node))
		return -1;
	return open(device->node, flags | O_CLOEXEC);
}

static off_t magic_offset(void)
{
	return getpagesize() - (off_t)MAGIC_SIZE;
}

bool swap_has_label(const struct device *device, const char *label)
{
	int fd = open_node(device, O_RDONLY);
	struct swap_header header;
	char magic[MAGIC_SIZE];
	bool found;

	if (fd < 0)
		return false;
	found = read(fd, &header, sizeof(header)) == sizeof(header) &&
		pread(fd, magic, MAGIC_SIZE, magic_offset()) == MAGIC_SIZE &&
		!memcmp(magic, MAGIC, MAGIC_SIZE) &&
		!strncmp(header.label, label, sizeof(header.label));
	close(fd);
	return found;
}

/* The device is new, so the rest of the header's page is zeros already. */
static int write_header(const struct device *device, u64 size, const char *label)
{
	struct swap_header header = {
		.version = 1,
		.last_page = MIN(size / getpagesize(), UINT32_MAX) - 1,
	};
	int status = EXIT_SUCCESS, fd = open_node(device, O_WRONLY | O_EXCL);

	if (fd < 0)
		return cli_fail("cannot open %s: %m", device->node);
	snprintf(header.label, sizeof(header.label), "%s", label);
	if (write(fd, &header, sizeof(header)) != sizeof(header) ||
	    pwrite(fd, MAGIC, MAGIC_SIZE, magic_offset()) != MAGIC_SIZE || fsync(fd))
		status = cli_fail("cannot write to %s: %m", device->node);
	close(fd);
	return status;
}

int swap_on(const struct device *device, u64 size, int priority,
	    const char *label)
{
	if (write_header(device, size, label))
		return EXIT_FAILURE;
	if (swapon(device->node, SWAP_FLAG_PREFER | priority << SWAP_FLAG_PRIO_SHIFT))
		return cli_fail("cannot swap to %s: %m", device->node);
	return EXIT_SUCCESS;
}

int swap_off(const struct device *device)
{
	struct area area;

	if (!find_area(&area, device, is_device) || !swapoff(area.path))
		return EXIT_SUCCESS;
	return cli_fail("cannot stop swapping to %s: %m; it keeps its pages%s",
			device->node, errno != ENOMEM ? "" :
			", so free some memory or add other swap, and try again");
}

static bool outranks(const struct area *area, const void *priority)
{
	return area->priority >= *(const int *)priority &&
	       strncmp(area->path, "/dev/lcp", strlen("/dev/lcp")) != 0;
}

void swap_warn_of_rivals_to(const char *name, int priority)
{
	static const char zswap[] = "module/zswap/parameters/enabled";
	char enabled[ATTRIBUTE_SIZE];
	struct area other;

	if (!sysfs_read(enabled, zswap) && enabled[0] == 'Y')
		cli_warn("zswap is on, and takes pages before they reach %s; turn it off with 'echo N >/sys/%s', and boot with zswap.enabled=0",
			 name, zswap);
	if (find_area(&other, &priority, outranks))
		cli_warn("%s has priority %d, and takes pages from %s at %d; run 'swapoff %s', or give %s a higher priority",
			 other.path, other.priority, name, priority, other.path, name);
}

void swap_warn_of_rivals(const struct device *device)
{
	struct area ours;

	if (find_area(&ours, device, is_device))
		swap_warn_of_rivals_to(device->name, ours.priority);
}
