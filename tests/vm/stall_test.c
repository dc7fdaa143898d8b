// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Who waits for whom. A case that waits for a stalled disk never ends.
 */
#include <sys/mount.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "harness.h"

#include "pressure.h"

#define CGROUP_V1 "/run/cgroup-v1"

static u8 *swap_to_a_stalled_disk(struct device *device)
{
	u8 *pages = alloc_pages(4 * MIB);

	map_disk(16 * MIB, WORKING);
	start_backed(device, MAPPED, 16 * MIB, "64K");
	device_swap_on(device);
	run_on_cpu(0);
	madvise(pages, 4 * MIB, MADV_NOHUGEPAGE);
	make_pages(pages, 4 * MIB, DATA_RANDOM, 0);
	stall_disk(true);
	page_out(pages, 4 * MIB);
	return pages;
}

CASE(reclaim_goes_on_while_the_disk_stands_still)
{
	u8 *pages;

	if (reclaim_waits_for_writes())
		SKIP(return, "this kernel's reclaim waits for writes, so they are given up");
	pages = swap_to_a_stalled_disk(DEVICE);
	/* Longer than those kernels' writes may take */
	sleep(3);
	EXPECT_EQ(0, on_disk(DEVICE));
	stall_disk(false);
	device_await(DEVICE, "disk_pages", 900, 1024 + KERNEL_PAGE / PAGE);
	EXPECT_EQ(0, device_stat(DEVICE, "failed_writes"));
	check_pages(pages, 4 * MIB, DATA_RANDOM, 0);
}

/* This works only while there has been no memory cgroup. */
static bool move_memory_to_cgroup_v1(void)
{
	mkdir(CGROUP_V1, 0755);
	return !mount("memory", CGROUP_V1, "cgroup", 0, "memory");
}

/* The kernel gives the controller back some time after the unmount. */
static void move_memory_to_cgroup_v2(void)
{
	umount(CGROUP_V1);
	run("timeout 60 sh -c 'until grep -qw memory /sys/fs/cgroup/cgroup.controllers;"
	    " do sleep 0.1; done'");
}

CASE(writes_that_reclaim_waits_for_are_given_up_and_ram_takes_the_next)
{
	u8 *pages;

	if (!reclaim_waits_for_writes() && !move_memory_to_cgroup_v1())
		SKIP(return, "reclaim waits for no write, and there is no cgroup v1 to be had");
	pages = swap_to_a_stalled_disk(DEVICE);
	device_await(DEVICE, "failed_writes", 1, 1024);
	/* The stalled batches hold the old data, which must not come back. */
	make_pages(pages, 4 * MIB, DATA_RANDOM, 1);
	page_out(pages, 4 * MIB);
	EXPECT_GT(device_stat(DEVICE, "pool_bytes"), 3 * MIB);

	stall_disk(false);
	device_await(DEVICE, "pool_bytes", 0, 16 * PAGE);
	check_pages(pages, 4 * MIB, DATA_RANDOM, 1);
	device_swap_off(DEVICE);
	device_await(DEVICE, "disk_bytes", 0, KERNEL_PAGE);
	move_memory_to_cgroup_v2();
}

/* Returns once the child is waiting in the driver. */
static pid_t start_writeback(const struct device *device)
{
	pid_t pid = start_child();

	if (!pid)
		_exit(device_try_set(device, "writeback", "huge"));
	device_await(device, "disk_bytes", MIB, MIB);
	return pid;
}

CASE(a_writeback_that_is_stuck_holds_nobody_up)
{
	pid_t writeback;

	map_disk(16 * MIB, WORKING);
	start_backed(DEVICE, MAPPED, 8 * MIB, "0");
	device_fill(DEVICE, DATA_RANDOM, 2 * MIB, 0);
	stall_disk(true);
	writeback = start_writeback(DEVICE);

	device_set(DEVICE, "mem_limit", "1G");
	EXPECT_EQ(2 * MIB, device_column(DEVICE, "mm_stat", MM_ORIG_DATA_SIZE));
	EXPECT_EQ(EBUSY, device_try_set(DEVICE, "reset", "1"));
	device_check(DEVICE, DATA_RANDOM, 2 * MIB, 0);
	device_fill(DEVICE, DATA_POINTERS, MIB / 2, 0);
	device_set(DEVICE, "recompress", "max_pages=10");
	kill_child(writeback);

	stall_disk(false);
	device_await(DEVICE, "disk_writes", 256, 512);
	device_check(DEVICE, DATA_POINTERS, MIB / 2, 0);
	device_check(DEVICE, DATA_RANDOM, MIB * 3 / 2, MIB / 2);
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
