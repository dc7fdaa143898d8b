// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A file as the backing device. A deadlock with its file system never ends.
 */
#include <sys/stat.h>

#include "harness.h"

#define MOUNT "/run/backing"

/* Holds handles on the journal, and meets its cgroup's limit while it does. */
static pid_t start_making_files(const char *folder)
{
	pid_t pid = start_child();
	u8 *page = alloc_pages(PAGE);
	unsigned int number;
	int fd;

	if (pid)
		return pid;
	mkdir(folder, 0700);
	for (number = 0; ; number++) {
		mkdir(text_of("%s/d%u", folder, number % 5000), 0700);
		fd = creat(text_of("%s/f%u", folder, number % 5000), 0600);
		write_at(fd, page, PAGE, 0);
		if (number % 32 == 0)
			fsync(fd);
		close(fd);
	}
}

static void swap_beside_files(const struct device *device)
{
	u8 *pages = alloc_pages(32 * MIB), *noise = pages + 2 * MIB;
	pid_t first, second;
	u64 seed = 0;

	limit_memory(16 * MIB);
	first = start_making_files(MOUNT "/a");
	second = start_making_files(MOUNT "/b");
	madvise(pages, 32 * MIB, MADV_NOHUGEPAGE);
	do {
		make_pages(pages, 2 * MIB, DATA_KIN, ++seed);
		make_pages(noise, 30 * MIB, DATA_RANDOM, seed);
	} while (device_stat(device, "disk_writes") < 8000);
	check_pages(pages, 2 * MIB, DATA_KIN, seed);
	check_pages(noise, 6 * MIB, DATA_RANDOM, seed);
	kill_child(first);
	kill_child(second);
}

CASE(a_file_under_device_mapper_backs_those_who_use_its_file_system)
{
	pid_t pid;
	u8 *kin;

	run("modprobe -a loop ext4 && mkfs.ext4 -qF -b 4096 " DISK " && mkdir -p " MOUNT
	    " && mount " DISK " " MOUNT " && fallocate -l 64M " MOUNT "/file"
	    " && losetup --direct-io=on /dev/loop0 " MOUNT "/file");
	map_disk(64 * MIB, "linear /dev/loop0 0");
	device_set(DEVICE, "comp_algorithm", "lcpz");
	start_backed(DEVICE, MAPPED, 60 * MIB, "256K");
	device_swap_on(DEVICE);
	write_file("/proc/sys/vm/swappiness", "150");
	kin = swap_out_kin(DEVICE);

	pid = start_child();
	if (!pid) {
		swap_beside_files(DEVICE);
		_exit(EXIT_SUCCESS);
	}
	await_success(pid);
	check_pages(kin, SWAPPED_KIN, DATA_KIN, 0);
	write_file("/proc/sys/vm/swappiness", "60");
	EXPECT_EQ(0, device_stat(DEVICE, "failed_writes"));
	device_swap_off(DEVICE);
	device_reset(DEVICE);
	run("dmsetup remove backing && losetup -d /dev/loop0 && umount " MOUNT
	    " && wipefs -qa " DISK);
}

TEST_HARNESS_MAIN
