// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Who waits for whom. A case that waits for a stalled disk never ends.
 */
#include <sys/resource.h>

#include "harness.h"

#include "pressure.h"

/* Through a loop device, which takes requests and holds them, as a disk that spins up does */
CASE(a_program_in_a_small_cgroup_outlives_a_pause_of_the_disk)
{
	pid_t pid;

	map_disk(32 * MIB, WORKING);
	run("modprobe loop && losetup --direct-io=on /dev/loop0 " MAPPED);
	device_set(DEVICE, "comp_algorithm", "lcpz-dense");
	start_backed(DEVICE, "/dev/loop0", 32 * MIB, "1M");
	run("losetup -d /dev/loop0");
	device_swap_on(DEVICE);
	stall_disk(true);
	pid = start_swapper(8 * MIB, DATA_RANDOM, 0);
	/* Each of these has waited in vain, and gone on. */
	device_await(DEVICE, "slowed_writes", 40, UINT64_MAX);
	EXPECT_EQ(0, on_disk(DEVICE));
	stall_disk(false);
	await_success(pid);
	EXPECT_EQ(0, device_stat(DEVICE, "failed_writes"));
	EXPECT_LT(device_column(DEVICE, "mm_stat", MM_USED_MAX), 2 * MIB + IN_FLIGHT);
	device_swap_off(DEVICE);
	device_reset(DEVICE);
	run("timeout 60 sh -c 'while [ -e /sys/block/loop0/loop ]; do sleep 0.1; done'");
}

CASE(a_slow_disk_slows_swap_and_the_pool_stays_near_its_limit)
{
	u8 *pages = alloc_pages(12 * MIB);

	run("modprobe dm-delay");
	map_disk(16 * MIB, "delay " SECOND_DISK " 0 0 " SECOND_DISK " 0 1000");
	start_backed(DEVICE, MAPPED, 16 * MIB, "1M");
	device_swap_on(DEVICE);
	run_on_cpu(0);
	madvise(pages, 12 * MIB, MADV_NOHUGEPAGE);
	make_pages(pages, 12 * MIB, DATA_RANDOM, 0);
	page_out(pages, 12 * MIB);
	EXPECT_GT(on_disk(DEVICE), 8 * MIB / PAGE);
	EXPECT_LT(device_column(DEVICE, "mm_stat", MM_USED_MAX), MIB + IN_FLIGHT);
	check_pages(pages, 12 * MIB, DATA_RANDOM, 0);
}

#define NEIGHBOURS 256

/* Every eighth of the kernel's pages is noise, and on the disk. The rest are in RAM. */
static u8 *swap_out_neighbours(struct device *device)
{
	u8 *pages = alloc_pages(NEIGHBOURS * KERNEL_PAGE);
	unsigned int i;

	map_disk(16 * MIB, WORKING);
	device_set(device, "comp_algorithm", "lcpz-dense");
	start_backed(device, MAPPED, 16 * MIB, "0");
	device_swap_on(device);
	run_on_cpu(0);
	for (i = 0; i < NEIGHBOURS; i++)
		make_pages(pages + i * KERNEL_PAGE, KERNEL_PAGE,
			   i % 8 == 3 ? DATA_RANDOM : DATA_POINTERS, 16ULL * i);
	page_out(pages, NEIGHBOURS * KERNEL_PAGE);
	device_set(device, "writeback", "huge");
	device_await(device, "disk_pages", NEIGHBOURS / 10, UINT64_MAX);
	return pages;
}

static void check_neighbours_in_ram(const u8 *pages)
{
	unsigned int i;

	for (i = 0; i < NEIGHBOURS; i++) {
		if (i % 8 != 3)
			check_pages(pages + i * KERNEL_PAGE, KERNEL_PAGE, DATA_POINTERS, 16ULL * i);
	}
}

CASE(a_page_in_ram_does_not_wait_for_its_neighbours_disk)
{
	u8 *pages = swap_out_neighbours(DEVICE);

	stall_disk(true);
	check_neighbours_in_ram(pages);
	stall_disk(false);
	EXPECT_EQ(0, device_stat(DEVICE, "disk_reads"));
}

/* For these two, the kernel reads neighbours together even from a synchronous device. */
CASE(a_page_in_ram_does_not_fail_with_its_neighbours_disk)
{
	u8 *pages = swap_out_neighbours(DEVICE);

	map_disk(16 * MIB, FAILING);
	madvise(pages, NEIGHBOURS / 2 * KERNEL_PAGE, MADV_WILLNEED);
	device_swap_off(DEVICE);
	EXPECT_GT(device_stat(DEVICE, "failed_reads"), 0);
	check_neighbours_in_ram(pages);
}

/* Returns once the child is waiting in the driver. */
static pid_t start_writeback(const struct device *device)
{
	pid_t pid = start_child();

	if (!pid)
		_exit(device_try_set(device, "writeback", "huge"));
	device_await(device, "disk_bytes", 2 * MIB, 2 * MIB);
	return pid;
}

CASE(a_writeback_that_is_stuck_holds_nobody_up)
{
	pid_t writeback;

	map_disk(16 * MIB, WORKING);
	start_backed(DEVICE, MAPPED, 8 * MIB, "0");
	device_fill(DEVICE, DATA_RANDOM, 3 * MIB, 0);
	stall_disk(true);
	writeback = start_writeback(DEVICE);

	device_set(DEVICE, "mem_limit", "1G");
	EXPECT_EQ(3 * MIB, device_column(DEVICE, "mm_stat", MM_ORIG_DATA_SIZE));
	EXPECT_EQ(EBUSY, device_try_set(DEVICE, "reset", "1"));
	device_check(DEVICE, DATA_RANDOM, 3 * MIB, 0);
	device_fill(DEVICE, DATA_POINTERS, MIB / 2, 0);
	device_set(DEVICE, "recompress", "max_pages=10");
	kill_child(writeback);

	stall_disk(false);
	device_await(DEVICE, "disk_writes", 512, 768);
	device_check(DEVICE, DATA_POINTERS, MIB / 2, 0);
	device_check(DEVICE, DATA_RANDOM, MIB * 5 / 2, MIB / 2);
}

CASE(the_disk_gets_large_writes_and_many_reads_at_once)
{
	pid_t reader;
	u64 writes;

	run("modprobe dm-delay");
	map_disk(16 * MIB, "delay " SECOND_DISK " 0 300");
	start_backed(DEVICE, MAPPED, 8 * MIB, "4K");
	writes = mapped_stat(STAT_WRITES);
	device_fill(DEVICE, DATA_RANDOM, 2 * MIB, 0);
	device_await(DEVICE, "disk_pages", 512, 512);
	EXPECT_LT(mapped_stat(STAT_WRITES) - writes, 512 / 8);

	/* Reads now take an hour, or until the table is changed again. */
	map_disk(16 * MIB, "delay " SECOND_DISK " 0 3600000");
	reader = start_child();
	if (!reader) {
		device_check(DEVICE, DATA_RANDOM, 2 * MIB, 0);
		_exit(EXIT_SUCCESS);
	}
	/* The fourth word counts the reads that it holds. */
	run("timeout 300 sh -c 'until [ $(dmsetup status backing | cut -d\\  -f4) -ge 32 ];"
	    " do sleep 0.1; done'");
	map_disk(16 * MIB, WORKING);
	await_success(reader);
}

static long sleeps(void)
{
	struct rusage usage;

	getrusage(RUSAGE_THREAD, &usage);
	return usage.ru_nvcsw;
}

static pid_t start_storing(const struct device *device)
{
	pid_t pid = start_child();

	if (pid)
		return pid;
	for (;;) {
		device_fill(device, DATA_TEXT, MIB / 4, MIB);
		device_clear(device, BLKDISCARD, MIB / 4, MIB);
	}
}

/* Each time that the loader wakes, it takes the CPU from the middle of a store. */
CASE(a_load_never_sleeps_for_a_store)
{
	static const char *const formats[] = { "lcpx-lz4", "lcpx-zstd", "lcpz-dense" };
	static const char *const encodings[] = { "lz4", "zstd", "lz" };
	u8 *page = alloc_pages(PAGE);
	long before, slept = 0;
	unsigned int i, turn;
	pid_t storer;
	int lines;

	run_on_cpu(0);
	for (i = 0; i < ARRAY_SIZE(formats); i++) {
		device_set(DEVICE, "comp_algorithm", formats[i]);
		device_start(DEVICE, 2 * MIB);
		/* Only a whole-page encoding finds a line that repeats. */
		for (turn = 0; turn < PAGE / LINE; turn++)
			make_data(page + turn * LINE, LINE, DATA_RANDOM, turn % 7);
		write_at(DEVICE->fd, page, PAGE, 0);
		ASSERT_EQ(1, device_bin(DEVICE, "page_encodings", encodings[i]));
		lines = device_open_lines(DEVICE);
		storer = start_storing(DEVICE);
		for (turn = 0; turn < 500; turn++) {
			/* The first turn also takes the faults that follow a fork. */
			usleep(1000);
			before = sleeps();
			read_at(lines, page, PAGE, 0);
			slept += turn ? sleeps() - before : 0;
		}
		kill_child(storer);
		close(lines);
		device_reset(DEVICE);
	}
	EXPECT_EQ(0, slept);
}

TEST_HARNESS_MAIN
