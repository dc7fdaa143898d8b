// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * When the pool, or the whole machine, runs out of memory.
 */
#include <time.h>

#include "harness.h"

#include "kernel_log.h"
#include "pressure.h"

CASE(at_the_limit_writes_fail_quietly_and_earlier_data_stays)
{
	int log = kernel_log_open();
	u8 *page = alloc_pages(PAGE);
	time_t began = time(NULL);
	unsigned int attempt;

	device_set(DEVICE, "mem_limit", "2M");
	device_start(DEVICE, 16 * MIB);
	device_fill(DEVICE, DATA_RANDOM, 2 * MIB, 0);
	make_data(page, PAGE, DATA_RANDOM, 0);
	for (attempt = 0; attempt < 4096; attempt++)
		ASSERT_EQ(ENOSPC, try_write_at(DEVICE->fd, page, PAGE, attempt * PAGE));
	/* The kernel's usual rate is ten messages in five seconds. */
	EXPECT_LE(kernel_log_count(log, "mem_limit is reached"),
		  10 * ((time(NULL) - began) / 5 + 2));
	device_check(DEVICE, DATA_RANDOM, 2 * MIB, 0);
	device_check(DEVICE, DATA_ZERO, 14 * MIB, 2 * MIB);
}

CASE(more_data_than_the_machine_has_ram)
{
	size_t size = total_ram() / MIB * 11 / 10 * MIB, done;
	u8 *pages = alloc_pages(size);

	device_set(DEVICE, "comp_algorithm", "lcp-bdi");
	device_start(DEVICE, 2 * size);
	device_swap_on(DEVICE);
	for (done = 0; done < size; done += MIB)
		make_pages(pages + done, MIB, DATA_POINTERS, 1 + done / PAGE);
	EXPECT_GT(device_stat(DEVICE, "bytes_held"), size / 11);
	for (done = 0; done < size; done += MIB)
		check_pages(pages + done, MIB, DATA_POINTERS, 1 + done / PAGE);
	munmap(pages, size);
}

CASE(a_dictionary_is_learned_while_the_machine_has_no_memory_to_spare)
{
	size_t size = total_ram() / MIB * 11 / 10 * MIB, done;
	u8 *pages = alloc_pages(size);

	device_set(DEVICE, "comp_algorithm", "lcpz-dense");
	device_start(DEVICE, 2 * size);
	device_swap_on(DEVICE);
	/* No store waits for the lesson, so swapping goes on for a few rounds if it is slow. */
	for (done = 0; done < 4 * size && !device_stat(DEVICE, "dictionary_pages"); done += MIB)
		make_pages(pages + done % size, MIB, DATA_SCRAPS, done % size / PAGE);
	EXPECT_GT(device_stat(DEVICE, "dictionary_pages"), 0)
		TH_LOG("%zu lessons were given, and %zu lacked memory",
		       (size_t)device_stat(DEVICE, "learnings"),
		       (size_t)device_stat(DEVICE, "learning_failures"));
	check_pages(pages, MIB, DATA_SCRAPS, 0);
	munmap(pages, size);
}

static pid_t start_hog(size_t size, size_t memory_limit)
{
	pid_t pid = start_child();

	if (pid)
		return pid;
	write_file("/proc/self/oom_score_adj", "1000");
	if (memory_limit)
		limit_memory(memory_limit);
	make_pages(alloc_pages(size), size, DATA_RANDOM, 1);
	_exit(EXIT_SUCCESS);
}

static int status_of(pid_t pid)
{
	int status = -1;

	waitpid(pid, &status, 0);
	return status;
}

CASE(swap_that_is_at_its_limit_ends_in_a_kill_not_a_livelock)
{
	u8 *earlier = alloc_pages(2 * MIB);

	device_set(DEVICE, "mem_limit", "4M");
	device_start(DEVICE, 128 * MIB);
	device_swap_on(DEVICE);
	make_pages(earlier, 2 * MIB, DATA_ANY, 1);
	page_out(earlier, 2 * MIB);
	EXPECT_EQ(SIGKILL, status_of(start_hog(32 * MIB, 4 * MIB)));
	EXPECT_GT(device_stat(DEVICE, "limit_failures"), 0);
	check_pages(earlier, 2 * MIB, DATA_ANY, 1);
}

/* Swap gains nothing here, so how much the kernel swaps before it gives up varies widely. */
CASE(an_incompressible_hog_is_killed_and_the_machine_recovers)
{
	u8 *earlier = alloc_pages(8 * MIB);

	device_set(DEVICE, "comp_algorithm", "lcpz");
	device_start(DEVICE, total_ram());
	device_swap_on(DEVICE);
	make_pages(earlier, 8 * MIB, DATA_ANY, 1);
	EXPECT_EQ(SIGKILL, status_of(start_hog(3 * total_ram(), 0)));
	EXPECT_GT(device_stat(DEVICE, "huge_pages_since"), 0);

	EXPECT_LT(device_stat(DEVICE, "pool_bytes"), total_ram() / 8);
	check_pages(earlier, 8 * MIB, DATA_ANY, 1);
	await_success(start_swapper(8 * MIB, DATA_ANY, 1));
}

CASE(with_the_pool_and_the_disk_full_a_hog_is_killed_and_the_machine_recovers)
{
	u8 *earlier = alloc_pages(8 * MIB);

	device_set(DEVICE, "comp_algorithm", "lcpz-dense");
	start_backed(DEVICE, SECOND_DISK, 4 * total_ram(), "8M");
	device_swap_on(DEVICE);
	make_pages(earlier, 8 * MIB, DATA_ANY, 1);
	EXPECT_EQ(SIGKILL, status_of(start_hog(3 * total_ram(), 0)));
	/* It had the use of the disk, which has 64 MiB, before it was killed. */
	EXPECT_GT(device_stat(DEVICE, "disk_bytes_written"), 60 * MIB);
	EXPECT_GT(device_stat(DEVICE, "limit_overruns"), 0);
	EXPECT_EQ(0, device_stat(DEVICE, "limit_failures"));
	check_pages(earlier, 8 * MIB, DATA_ANY, 1);
	await_success(start_swapper(8 * MIB, DATA_ANY, 1));
}

/* With no limit, the disk has to take over before the pool has all of RAM. */
CASE(with_a_disk_more_noise_than_the_machine_has_ram)
{
	size_t size = total_ram() / MIB * 11 / 10 * MIB, done;
	u8 *pages = alloc_pages(size);

	device_set(DEVICE, "comp_algorithm", "lcpz");
	start_backed(DEVICE, DISK, 2 * size, "0");
	device_swap_on(DEVICE);
	for (done = 0; done < size; done += MIB)
		make_pages(pages + done, MIB, DATA_RANDOM, 1 + done / PAGE);
	EXPECT_GT(on_disk(DEVICE), size / 11 / PAGE);
	check_pages(pages, 8 * MIB, DATA_RANDOM, 1);
	munmap(pages, size);
}

static u64 available(void)
{
	return file_value("/proc/meminfo", "MemAvailable:") << 10;
}

static void take_memory(volatile u64 *taken)
{
	if (mmap(NULL, MIB / 4, PROT_READ | PROT_WRITE,
		 MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0) == MAP_FAILED)
		_exit(EXIT_FAILURE);
	*taken += MIB / 4;
}

/* Returns when it has left only @spare, and has stopped. SIGCONT has it take the rest. */
static pid_t start_newcomer(volatile u64 *taken, u64 spare)
{
	pid_t pid = start_child();

	if (pid) {
		waitpid(pid, NULL, WUNTRACED);
		return pid;
	}
	write_file("/proc/self/oom_score_adj", "1000");
	for (*taken = 0; available() > spare;)
		take_memory(taken);
	raise(SIGSTOP);
	for (;;)
		take_memory(taken);
}

/* Having just been used, the pages are left to the OOM killer, unless that is slow to come. */
static int run_newcomer(struct device *device, volatile u64 *taken, u64 size)
{
	pid_t pid = start_newcomer(taken, total_ram() / 12);

	device_check(device, DATA_TEXT, size, 0);
	kill(pid, SIGCONT);
	return status_of(pid);
}

static volatile u64 *alloc_shared_count(void)
{
	return mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
}

/* More than the machine holds, so reclaim has to run. */
static void read_through_the_page_cache(void)
{
	u64 before = file_value("/proc/vmstat", "pgsteal_file");
	u8 *page = alloc_pages(PAGE);
	int fd = open(DISK, O_RDONLY);

	for (u64 at = 0; file_value("/proc/vmstat", "pgsteal_file") < before + 2048; at += MIB) {
		for (u64 within = 0; within < MIB; within += PAGE)
			read_at(fd, page, PAGE, at + within);
	}
	close(fd);
}

CASE(reclaim_hastens_recompression_only_when_memory_is_short)
{
	pid_t newcomer;

	device_set(DEVICE, "comp_algorithm", "lcpz-dense");
	device_start(DEVICE, 8 * MIB);
	device_fill(DEVICE, DATA_TEXT, 8 * MIB, 0);
	sleep(2);
	read_through_the_page_cache();
	sleep(1);
	EXPECT_EQ(8 * MIB / PAGE, device_stat(DEVICE, "warm_pages"));

	newcomer = start_newcomer(alloc_shared_count(), total_ram() / 24);
	read_through_the_page_cache();
	device_await(DEVICE, "hastened_by_shortage", 1, UINT64_MAX);
	kill_child(newcomer);
	device_check(DEVICE, DATA_TEXT, 8 * MIB, 0);
}

/* The module's own format stores this text raw, so there is much to gain. */
CASE(all_that_can_be_gained_is_given_to_a_newcomer_before_it_is_killed)
{
	volatile u64 *taken = alloc_shared_count();
	u64 without, pool;

	device_start(DEVICE, 24 * MIB);
	device_fill(DEVICE, DATA_TEXT, 24 * MIB, 0);
	pool = device_stat(DEVICE, "pool_bytes");
	EXPECT_EQ(SIGKILL, run_newcomer(DEVICE, taken, 24 * MIB));
	EXPECT_EQ(0, device_stat(DEVICE, "recompressions"));
	without = *taken;

	device_set(DEVICE, "recompress_after", "3600");
	EXPECT_EQ(SIGKILL, run_newcomer(DEVICE, taken, 24 * MIB));
	EXPECT_EQ(0, device_stat(DEVICE, "warm_pages"));
	pool -= device_stat(DEVICE, "pool_bytes");
	TH_LOG("the pool gave back %zu KiB, and the newcomer got %zd KiB more, in %zu reprieves",
	       (size_t)pool >> 10, (ssize_t)(*taken - without) >> 10,
	       (size_t)device_stat(DEVICE, "oom_reprieves"));
	EXPECT_GT(pool, 8 * MIB);
	EXPECT_GT(*taken, without + pool / 2);
	device_check(DEVICE, DATA_TEXT, 24 * MIB, 0);
}

/* When it is called by hand, there has been no reclaim, and it kills in any case. */
CASE(the_oom_killer_recompresses_with_a_dictionary_that_was_idle)
{
	pid_t victim;
	u64 before;

	if (access("/proc/sysrq-trigger", F_OK))
		SKIP(return, "this kernel has no SysRq");
	victim = start_child();
	if (!victim)
		_exit(pause());
	write_file(text_of("/proc/%d/oom_score_adj", victim), "1000");
	device_set(DEVICE, "comp_algorithm", "lcpz-dense");
	device_start(DEVICE, 8 * MIB);
	device_fill(DEVICE, DATA_TEXT, 4 * MIB, 0);
	/* A dictionary that no page uses would soon go altogether. */
	for (int tries = 0; tries < 20 && device_stat(DEVICE, "dictionary_pages") < 1024; tries++)
		device_fill(DEVICE, DATA_TEXT, 4 * MIB, 4 * MIB);
	device_await(DEVICE, "dictionary_bytes", 1, device_stat(DEVICE, "dictionary_bytes") - 1);
	before = device_stat(DEVICE, "compressed_bytes");

	write_file("/proc/sysrq-trigger", "f");
	EXPECT_EQ(SIGKILL, status_of(victim));
	EXPECT_GT(device_stat(DEVICE, "hastened_by_oom"), 0);
	EXPECT_LT(device_stat(DEVICE, "compressed_bytes"), before);
	device_check(DEVICE, DATA_TEXT, 4 * MIB, 0);
}

CASE(a_hog_that_swaps_and_is_recompressed_is_still_killed)
{
	size_t size = 64 * total_ram();
	pid_t pid;

	device_set(DEVICE, "comp_algorithm", "lcpz-dense");
	device_set(DEVICE, "recompress_after", "120");
	device_start(DEVICE, total_ram() / MIB / 2 * MIB);
	device_swap_on(DEVICE);
	pid = start_child();
	if (!pid) {
		write_file("/proc/self/oom_score_adj", "1000");
		for (size_t done = 0; done < size; done += MIB)
			make_pages(alloc_pages(MIB), MIB, DATA_PATCHY, done / PAGE);
		_exit(EXIT_SUCCESS);
	}
	EXPECT_EQ(SIGKILL, status_of(pid));
	EXPECT_GT(device_stat(DEVICE, "recompressions"), 0);
}

TEST_HARNESS_MAIN
