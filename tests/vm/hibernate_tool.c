// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Hibernation, which tests/vm/hibernate runs in a VM of its own.
 */
#include <sys/stat.h>
#include <sys/swap.h>
#include <sys/sysmacros.h>

#include "harness.h"

#include "kernel_log.h"
#include "pressure.h"

/* A header as mkswap writes it, since mkswap is out of reach */
static void make_swap(const char *path, size_t size)
{
	static const char magic[10] = "SWAPSPACE2";
	int fd = open(path, O_WRONLY | O_SYNC);
	u8 *page = alloc_pages(KERNEL_PAGE);
	u32 fields[] = { 1, size / KERNEL_PAGE - 1 };

	memcpy(page + 1024, fields, sizeof(fields));
	memcpy(page + KERNEL_PAGE - sizeof(magic), magic, sizeof(magic));
	write_at(fd, page, KERNEL_PAGE, 0);
	close(fd);
}

/* As systemd does it */
static int try_hibernate_to(const char *path)
{
	struct stat node;

	if (stat(path, &node))
		return errno;
	write_file("/sys/power/resume",
		   text_of("%u:%u", major(node.st_rdev), minor(node.st_rdev)));
	write_file("/sys/power/disk", "shutdown");
	return try_write_file("/sys/power/state", "disk");
}

static u8 *swap_out(struct device *device, size_t swap_size, size_t data_size)
{
	u8 *pages = alloc_pages(data_size);

	device_set(device, "comp_algorithm", "lcpz");
	device_set(device, "disksize", text_of("%zu", swap_size));
	make_swap(device->node, swap_size);
	swapon(device->node, SWAP_FLAG_PREFER | 100);
	make_pages(pages, data_size, DATA_ANY, 1);
	page_out(pages, data_size);
	return pages;
}

CASE(an_image_is_refused_and_the_machine_runs_on)
{
	u8 *pages = swap_out(DEVICE, 2 * total_ram() / PAGE * PAGE, 8 * MIB);
	int log = kernel_log_open();

	ASSERT_GT(device_stat(DEVICE, "pages"), 1500);
	EXPECT_EQ(EIO, try_hibernate_to(DEVICE->node));
	EXPECT_GT(kernel_log_count(log, "refusing a hibernation image"), 0);
	check_pages(pages, 8 * MIB, DATA_ANY, 1);
	page_out(pages, 8 * MIB);
	check_pages(pages, 8 * MIB, DATA_ANY, 1);
}

CASE(a_half_full_device_survives_hibernation_to_a_disk)
{
	u8 *pages;
	int log;

	device_set(DEVICE, "backing_dev", "/dev/vdb");
	device_set(DEVICE, "mem_limit", "6M");
	device_set(DEVICE, "recompress_after", "1");
	pages = swap_out(DEVICE, 64 * MIB, 38 * MIB);
	ASSERT_GE(device_stat(DEVICE, "pages"), 32 * MIB / PAGE);
	ASSERT_GT(device_stat(DEVICE, "disk_pages"), 0);
	make_swap(DISK, 512 * MIB);
	ASSERT_EQ(0, swapon(DISK, 0));
	/* So that it always reclaims, and swaps to the device, with tasks frozen */
	write_file("/sys/power/image_size", "0");

	log = kernel_log_open();
	ASSERT_EQ(0, try_hibernate_to(DISK));
	/* Only the kernel that was left behind has logged the image's writing. */
	EXPECT_EQ(0, kernel_log_count(log, "Image saving"));
	check_pages(pages, 38 * MIB, DATA_ANY, 1);
	EXPECT_EQ(0, device_stat(DEVICE, "failed_writes"));
}

TEST_HARNESS_MAIN
