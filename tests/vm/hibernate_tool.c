// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Hibernation, which tests/vm/hibernate runs in a VM of its own.
 */
#include <err.h>
#include <sched.h>
#include <sys/stat.h>
#include <sys/swap.h>
#include <sys/sysmacros.h>

#include "harness.h"

#include "kernel_log.h"
#include "suspend_log.h"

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

/* Less than the ten seconds for which the driver waits */
#define WRITE_DELAY_MS		6000
/* The block layer counts in ticks. */
#define TICKS_MS		20
/* For mapped_stat(): the time that the writes have taken */
#define STAT_WRITE_MS		7

/* In milliseconds from just before the write began */
struct sleep_times {
	u64 began, written, first_asleep;
};

static void page_out_then_evict(const struct device *device, u8 *page)
{
	device_set(device, "mem_limit", "0");
	page_out(page, KERNEL_PAGE);
	device_await(device, "pool_bytes", 1, UINT64_MAX);
	device_set(device, "mem_limit", "4K");
	device_await(device, "disk_bytes", 2 * PAGE, UINT64_MAX);
}

/* Swaps a page out to the slow disk, and at once puts the devices to sleep for a while. */
static struct sleep_times sleep_during_write(const struct device *device, const char *state)
{
	u64 writes = mapped_stat(STAT_WRITES), write_ms = mapped_stat(STAT_WRITE_MS);
	u8 *page = alloc_pages(KERNEL_PAGE);
	struct sleep_times times;
	struct suspend_log log;

	if (swapon(device->node, 0))
		err(EXIT_FAILURE, "swapon");
	make_pages(page, KERNEL_PAGE, DATA_KIN, 0);
	suspend_log_start(&log);
	page_out_then_evict(device, page);
	write_file("/sys/power/pm_test", "devices");
	write_file("/sys/power/state", state);
	write_file("/sys/power/pm_test", "none");
	device_await(device, "disk_pages", 2, UINT64_MAX);
	device_swap_off(device);
	check_pages(page, KERNEL_PAGE, DATA_KIN, 0);

	/* Hibernation may have swapped one more page out. */
	writes = mapped_stat(STAT_WRITES) - writes;
	times.written = (mapped_stat(STAT_WRITE_MS) - write_ms) / (writes ?: 1);
	times.began = suspend_log_find(&log, " entry");
	times.first_asleep = suspend_log_find(&log, "Suspending console");
	return times;
}

/*
 * A write that reaches a sleeping disk stays in its queue, and taking a CPU offline
 * would wait for it for ever. The disk is newer than the module, as one that is plugged
 * in after boot is. This case is the first because it needs dmsetup.
 */
CASE(a_swapped_page_reaches_the_disk_before_that_sleeps)
{
	static const char *const states[] = { "freeze", "disk" };
	struct sleep_times times;
	size_t i, tries;

	/* The pool has room for no page, and swap for two: Linux 6.1 would not find just one. */
	map_disk(MIB, WORKING);
	device_set(DEVICE, "comp_algorithm", "lcpz");
	start_backed(DEVICE, MAPPED, 3 * KERNEL_PAGE, "4K");
	make_swap(DEVICE->node, 3 * KERNEL_PAGE);
	device_await(DEVICE, "pool_bytes", 0, 0);
	run("modprobe dm-delay");
	map_disk(MIB, text_of("delay %s 0 0 %s 0 %d", SECOND_DISK, SECOND_DISK, WRITE_DELAY_MS));
	/* The mapping then goes with the device, and the teardown finds nothing to do. */
	run("dmsetup remove --deferred backing && rm " MAPPED);
	write_file("/sys/module/suspend/parameters/pm_test_delay", "1");
	try_write_file("/sys/module/hibernate/parameters/pm_test_delay", "1");
	run_on_cpu(0);

	for (i = 0; i < ARRAY_SIZE(states); i++) {
		/* A try counts only if the write was still held when the sleep began. */
		tries = 0;
		do
			times = sleep_during_write(DEVICE, states[i]);
		while (times.began >= WRITE_DELAY_MS / 2 && ++tries < 5);
		TH_LOG("%s: began at %zu ms, written at %zu, devices went to sleep from %zu", states[i],
		       (size_t)times.began, (size_t)times.written, (size_t)times.first_asleep);
		EXPECT_LT(times.began, WRITE_DELAY_MS / 2);
		EXPECT_GE(times.written + TICKS_MS, WRITE_DELAY_MS);
		EXPECT_LE(times.written, times.first_asleep + TICKS_MS);
	}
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

/* It races with the hibernating task to reclaim. On one CPU, at this priority, it wins. */
static void favour_kswapd(void)
{
	const char *path;
	cpu_set_t cpus;

	run_on_cpu(0);
	sched_getaffinity(0, sizeof(cpus), &cpus);
	for (pid_t pid = 1; pid < getpid(); pid++) {
		path = text_of("/proc/%d/comm", pid);
		if (access(path, F_OK) || strcmp(read_file(path), "kswapd0") != 0)
			continue;
		if (sched_setaffinity(pid, sizeof(cpus), &cpus) ||
		    sched_setscheduler(pid, SCHED_FIFO, &(struct sched_param){ 1 }))
			err(EXIT_FAILURE, "kswapd0");
		return;
	}
	errx(EXIT_FAILURE, "there is no kswapd0");
}

CASE(a_half_full_device_survives_hibernation_to_a_disk)
{
	u8 *pages, *noise = alloc_pages(20 * MIB);
	u64 written;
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

	madvise(noise, 20 * MIB, MADV_NOHUGEPAGE);
	make_pages(noise, 20 * MIB, DATA_RANDOM, 1);
	written = device_stat(DEVICE, "disk_writes");
	favour_kswapd();

	log = kernel_log_open();
	ASSERT_EQ(0, try_hibernate_to(DISK));
	/* What it swapped out went on to the disk, or it would have made no room. */
	EXPECT_GT(device_stat(DEVICE, "disk_writes") - written, 16 * MIB / PAGE);
	EXPECT_LT(device_column(DEVICE, "mm_stat", MM_USED_MAX), 16 * MIB);
	check_pages(noise, 20 * MIB, DATA_RANDOM, 1);
	/* Only the kernel that was left behind has logged the image's writing. */
	EXPECT_EQ(0, kernel_log_count(log, "Image saving"));
	check_pages(pages, 38 * MIB, DATA_ANY, 1);
	EXPECT_EQ(0, device_stat(DEVICE, "failed_writes"));
}

TEST_HARNESS_MAIN
