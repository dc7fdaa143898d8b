// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <fcntl.h>
#include <inttypes.h>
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

bool swap_next_area(FILE **swaps, struct swap_area *area)
{
	char line[sizeof(area->path)];

	*swaps = *swaps ?: fopen("/proc/swaps", "re");
	while (*swaps && fgets(line, sizeof(line), *swaps)) {
		if (sscanf(line, "%s %*s %" SCNu64 " %" SCNu64 " %d", area->path, &area->size,
			   &area->used, &area->priority) == 4) {
			area->size <<= 10;
			area->used <<= 10;
			return true;
		}
	}
	if (*swaps)
		fclose(*swaps);
	*swaps = NULL;
	return false;
}

/* Finds the first area for which @wanted is true. */
static bool find_area(struct swap_area *area, const void *argument,
		      bool (*wanted)(const struct swap_area *, const void *))
{
	FILE *swaps = NULL;

	while (swap_next_area(&swaps, area)) {
		if (wanted(area, argument)) {
			fclose(swaps);
			return true;
		}
	}
	return false;
}

static bool is_device(const struct swap_area *area, const void *device)
{
	return device_is_at(device, area->path);
}

bool swap_find(const struct device *device, struct swap_area *area)
{
	return find_area(area, device, is_device);
}

bool swap_is_on(const struct device *device)
{
	struct swap_area area;

	return swap_find(device, &area);
}

static bool is_file(const struct swap_area *area, const void *argument)
{
	const struct stat *file = argument;
	struct stat node;

	return !stat(area->path, &node) && node.st_dev == file->st_dev &&
	       node.st_ino == file->st_ino;
}

bool swap_uses_file(const struct stat *file)
{
	struct swap_area area;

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
	return write_header(device, size, label) ?: swap_on_again(device, priority);
}

int swap_on_again(const struct device *device, int priority)
{
	if (swapon(device->node, priority < 0 ? 0 : SWAP_FLAG_PREFER | priority << SWAP_FLAG_PRIO_SHIFT))
		return cli_fail("cannot swap to %s: %m", device->node);
	return EXIT_SUCCESS;
}

static bool outranks(const struct swap_area *area, const void *priority)
{
	return area->priority >= *(const int *)priority &&
	       strncmp(area->path, "/dev/lcp", strlen("/dev/lcp")) != 0;
}

bool swap_has_zswap_in_front(void)
{
	char enabled[ATTRIBUTE_SIZE];

	return !sysfs_read(enabled, "module/zswap/parameters/enabled") && enabled[0] == 'Y';
}

bool swap_find_rival(int priority, struct swap_area *rival)
{
	return find_area(rival, &priority, outranks);
}

void swap_warn_of_rivals_to(const char *name, int priority)
{
	struct swap_area other;

	if (swap_has_zswap_in_front())
		cli_warn(ZSWAP_FAULT "; " ZSWAP_CURE, name);
	if (swap_find_rival(priority, &other))
		cli_warn(RIVAL_FAULT "; " RIVAL_CURE, other.path, other.priority, name, priority,
			 other.path, name);
}

void swap_warn_of_rivals(const struct device *device)
{
	struct swap_area ours;

	if (swap_find(device, &ours))
		swap_warn_of_rivals_to(device->name, ours.priority);
}
