// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The backing device: by hand, at the limit, and when it fails.
 */
#include "harness.h"

#include "churn.h"
#include "kernel_log.h"

/* Reads the range, and returns how many of its pages came from the disk. */
static u64 check_counting_disk(const struct device *device, enum data_kind kind,
			       u64 size, u64 offset)
{
	u64 before = device_column(device, "bd_stat", BD_READS);

	device_check(device, kind, size, offset);
	return device_column(device, "bd_stat", BD_READS) - before;
}

CASE(backing_dev_takes_only_a_free_block_device_and_only_before_init)
{
	int holder = open(DISK, O_RDONLY | O_EXCL);

	EXPECT_EQ(EBUSY, device_try_set(DEVICE, "backing_dev", DISK));
	close(holder);
	EXPECT_EQ(ENOENT, device_try_set(DEVICE, "backing_dev", "/dev/absent"));
	EXPECT_EQ(ENOTBLK, device_try_set(DEVICE, "backing_dev", "/dev/null"));
	EXPECT_EQ(EINVAL, device_try_set(DEVICE, "backing_dev", DEVICE->node));
	EXPECT_EQ(EINVAL, device_try_set(DEVICE, "backing_dev", "\n"));
	EXPECT_STREQ("none", device_get(DEVICE, "backing_dev"));

	device_set(DEVICE, "backing_dev", DISK "\n");
	device_set(DEVICE, "backing_dev", "none");
	device_set(DEVICE, "backing_dev", DISK "\r\n");
	EXPECT_EQ(-1, open(DISK, O_RDONLY | O_EXCL));
	device_start(DEVICE, MIB);
	EXPECT_EQ(EBUSY, device_try_set(DEVICE, "backing_dev", "none"));
	EXPECT_STREQ(DISK, device_get(DEVICE, "backing_dev"));

	device_reset(DEVICE);
	EXPECT_STREQ("none", device_get(DEVICE, "backing_dev"));
	EXPECT_LE(0, open(DISK, O_RDONLY | O_EXCL));
}

CASE(bad_requests_move_nothing)
{
	static const char *const bad[] = {
		"\n", "all", "idle huge", "idle=1", "page_index", "page_index=",
		"page_index=256", "page_index=-1", "page_index=0 page_index=256", "type=",
		"type=idle type=huge", "page_indexes=1", "page_indexes=2-1",
		"page_indexes=0-256", "page_indexes=-1", "page_indexes=0-1-2",
	};
	size_t i;

	EXPECT_EQ(EINVAL, device_try_set(DEVICE, "idle", "all"));
	EXPECT_EQ(EINVAL, device_try_set(DEVICE, "writeback", "idle"));
	device_start(DEVICE, MIB);
	EXPECT_EQ(ENODEV, device_try_set(DEVICE, "writeback", "idle"));
	device_reset(DEVICE);

	start_backed(DEVICE, DISK, MIB, "0");
	device_fill(DEVICE, DATA_RANDOM, MIB, 0);
	EXPECT_EQ(EINVAL, device_try_set(DEVICE, "idle", "some"));
	EXPECT_EQ(EINVAL, device_try_set(DEVICE, "idle", "-1"));
	device_set(DEVICE, "idle", "all");
	for (i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_EQ(EINVAL, device_try_set(DEVICE, "writeback", bad[i]))
			TH_LOG("took request %zu", i);
	EXPECT_EQ(0, on_disk(DEVICE));
}

LCPZ_CASE(writeback_moves_the_pages_that_it_is_asked_to)
{
	start_backed(DEVICE, DISK, 4 * MIB, "0");
	device_fill(DEVICE, DATA_POINTERS, MIB, 0);
	device_fill(DEVICE, DATA_RANDOM, 2 * MIB, MIB);
	device_fill(DEVICE, DATA_SAME, MIB, 3 * MIB);

	device_set(DEVICE, "idle", "3600");
	device_set(DEVICE, "writeback", "idle");
	EXPECT_EQ(0, on_disk(DEVICE));
	device_set(DEVICE, "writeback", "page_index=7\n");
	EXPECT_EQ(1, check_counting_disk(DEVICE, DATA_POINTERS, PAGE, 7 * PAGE));

	device_set(DEVICE, "idle", "all\n");
	device_check(DEVICE, DATA_POINTERS, MIB / 2, MIB / 2);
	device_check(DEVICE, DATA_RANDOM, MIB, MIB);
	device_set(DEVICE, "writeback", "huge_idle");
	EXPECT_EQ(1 + 256, on_disk(DEVICE));
	device_set(DEVICE, "writeback", "idle");
	EXPECT_EQ(128 + 256, on_disk(DEVICE));
	device_set(DEVICE, "writeback", "huge");
	EXPECT_EQ(128 + 512, on_disk(DEVICE));
	EXPECT_EQ(128 + 512, device_column(DEVICE, "bd_stat", BD_WRITES));
	EXPECT_EQ(4 * MIB, device_column(DEVICE, "mm_stat", MM_ORIG_DATA_SIZE));
	EXPECT_EQ((128 + 256) * PAGE, device_stat(DEVICE, "bytes_held"));
	EXPECT_LT(device_stat(DEVICE, "pool_bytes"), MIB / 2);

	EXPECT_EQ(128, check_counting_disk(DEVICE, DATA_POINTERS, MIB, 0));
	EXPECT_EQ(512, check_counting_disk(DEVICE, DATA_RANDOM, 2 * MIB, MIB));
	device_clear(DEVICE, BLKDISCARD, 4 * MIB, 0);
	EXPECT_EQ(0, on_disk(DEVICE));
	device_check(DEVICE, DATA_ZERO, 4 * MIB, 0);
}

CASE(writeback_takes_linux_7s_words)
{
	device_set(DEVICE, "comp_algorithm", "lcpz");
	start_backed(DEVICE, DISK, 2 * MIB, "0");
	device_fill(DEVICE, DATA_POINTERS, MIB, 0);
	device_fill(DEVICE, DATA_RANDOM, MIB, MIB);
	device_set(DEVICE, "writeback", "page_index=1 page_indexes=10-19 page_indexes=15-29\n");
	EXPECT_EQ(21, check_counting_disk(DEVICE, DATA_POINTERS, 30 * PAGE, 0));
	device_set(DEVICE, "writeback", "type=huge page_indexes=250-259");
	EXPECT_EQ(21 + 4, on_disk(DEVICE));
	device_set(DEVICE, "writeback", "type=huge");
	EXPECT_EQ(21 + 256, on_disk(DEVICE));
}

CASE(idle_with_a_time_marks_only_older_pages)
{
	device_set(DEVICE, "comp_algorithm", "lcpz");
	start_backed(DEVICE, DISK, MIB, "0");
	device_fill(DEVICE, DATA_POINTERS, MIB, 0);
	sleep(4);
	device_check(DEVICE, DATA_POINTERS, PAGE, 0);
	/* The second takes the mark off the page that was read. */
	device_set(DEVICE, "idle", "all");
	device_set(DEVICE, "idle", "3");
	device_set(DEVICE, "writeback", "idle");
	EXPECT_EQ(255, on_disk(DEVICE));
}

CASE(incompressible_pages_leave_first)
{
	device_set(DEVICE, "comp_algorithm", "lcpz");
	start_backed(DEVICE, DISK, 16 * MIB, "0");
	device_fill(DEVICE, DATA_POINTERS, 4 * MIB, 0);
	sleep(1);
	device_fill(DEVICE, DATA_RANDOM, 4 * MIB, 4 * MIB);
	device_set(DEVICE, "mem_limit", "4M");
	device_await(DEVICE, "pool_bytes", 0, 4 * MIB * 9 / 10);
	EXPECT_EQ(0, check_counting_disk(DEVICE, DATA_POINTERS, 4 * MIB, 0));
	EXPECT_GT(check_counting_disk(DEVICE, DATA_RANDOM, 4 * MIB, 4 * MIB), 400);
}

/* The cold set has the higher addresses, so that only age can tell. */
CASE(a_hot_set_takes_ram_from_the_cold_pages_that_came_first)
{
	device_set(DEVICE, "comp_algorithm", "lcpz");
	start_backed(DEVICE, DISK, 32 * MIB, "4M");
	device_fill(DEVICE, DATA_POINTERS, 16 * MIB, 16 * MIB);
	ASSERT_GT(device_stat(DEVICE, "pool_bytes"), 2 * MIB);
	sleep(1);
	device_fill(DEVICE, DATA_POINTERS, 6 * MIB, 0);

	EXPECT_EQ(0, check_counting_disk(DEVICE, DATA_POINTERS, 6 * MIB, 0));
	EXPECT_GT(check_counting_disk(DEVICE, DATA_POINTERS, 16 * MIB, 16 * MIB), 3000);
	/* Recompression and a disk that is late may each take it a little further. */
	EXPECT_LE(device_column(DEVICE, "mm_stat", MM_USED_MAX), 4 * MIB + 64 * KERNEL_PAGE);
	EXPECT_EQ(0, device_stat(DEVICE, "failed_writes"));
}

LCPZ_CASE(a_page_returns_from_the_disk_at_its_second_read)
{
	start_backed(DEVICE, DISK, 2 * MIB, "8M");
	device_fill(DEVICE, DATA_POINTERS, MIB, 0);
	device_fill(DEVICE, DATA_RANDOM, MIB, MIB);
	device_set(DEVICE, "idle", "all");
	device_set(DEVICE, "writeback", "idle");
	device_check(DEVICE, DATA_POINTERS, MIB, 0);
	device_check(DEVICE, DATA_RANDOM, MIB, MIB);
	EXPECT_EQ(512, on_disk(DEVICE));
	device_check(DEVICE, DATA_POINTERS, MIB, 0);
	device_check(DEVICE, DATA_RANDOM, MIB, MIB);
	EXPECT_EQ(256, on_disk(DEVICE));
	EXPECT_EQ(0, check_counting_disk(DEVICE, DATA_POINTERS, MIB, 0));
}

/* An object leaves RAM only with the last page that needs it. */
LCPZ_CASE(eviction_reaches_the_limit_though_pages_share)
{
	u64 limit;

	start_backed(DEVICE, DISK, 2 * MIB, "0");
	device_fill(DEVICE, DATA_KIN, 2 * MIB, 0);
	ASSERT_GT(device_stat(DEVICE, "identical_pages"), 200);
	limit = device_stat(DEVICE, "pool_bytes") / 2;
	device_set(DEVICE, "mem_limit", text_of("%zu", (size_t)limit));
	device_await(DEVICE, "pool_bytes", 0, limit);
	EXPECT_GT(check_counting_disk(DEVICE, DATA_KIN, 2 * MIB, 0), 128);

	device_clear(DEVICE, BLKDISCARD, 2 * MIB, 0);
	device_await(DEVICE, "pool_bytes", 0, 0);
	device_await(DEVICE, "disk_bytes", 0, 0);
}

/* The formats that write lines in place have a way of their own to the limit. */
CASE(no_request_fails_however_low_the_limit)
{
	static const struct { const char *format, *limit; } trials[] = {
		{ "lcpz", "4K" }, { "lcpz-dense", "256K" }, { "lcp", "64K" }, { "lcpx-lz4", "512K" },
	};
	struct churn churn;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(trials); i++) {
		device_set(DEVICE, "comp_algorithm", trials[i].format);
		start_backed(DEVICE, DISK, MIB, trials[i].limit);
		churn_init(&churn, DEVICE, MIB, i);
		churn_run(&churn, 1000);
		write_all_back(DEVICE);
		churn_run(&churn, 200);
		churn_check(&churn);
		EXPECT_GT(device_stat(DEVICE, "line_rewrites"), 0);
		device_await(DEVICE, "pool_bytes", 0, device_column(DEVICE, "mm_stat", MM_LIMIT));
		device_reset(DEVICE);
	}
}

CASE(swap_spills_to_the_disk)
{
	pid_t first, second;
	u8 *kin;

	device_set(DEVICE, "comp_algorithm", "lcpz");
	start_backed(DEVICE, DISK, 64 * MIB, "1M");
	device_swap_on(DEVICE);
	kin = swap_out_kin(DEVICE);
	first = start_swapper(6 * MIB, DATA_ANY, 1);
	second = start_swapper(6 * MIB, DATA_ANY, 1);
	await_success(first);
	await_success(second);
	check_pages(kin, SWAPPED_KIN, DATA_KIN, 0);
	EXPECT_GT(device_column(DEVICE, "bd_stat", BD_READS), 500);
	EXPECT_EQ(0, device_stat(DEVICE, "failed_writes"));
	device_swap_off(DEVICE);
	EXPECT_EQ(KERNEL_PAGE / PAGE, device_stat(DEVICE, "pages"));
}

static void swap_with_nowhere_to_go(struct __test_metadata *_metadata, struct device *device,
				    const char *cause)
{
	int log = kernel_log_open();
	u8 *pages = alloc_pages(6 * MIB);

	device_set(device, "comp_algorithm", "lcpz-dense");
	start_backed(device, MAPPED, 16 * MIB, "1M");
	device_swap_on(device);
	run_on_cpu(0);
	make_pages(pages, 6 * MIB, DATA_RANDOM, 0);
	page_out(pages, 6 * MIB);
	EXPECT_GT(device_stat(device, "pool_bytes"), 4 * MIB);
	EXPECT_EQ(0, device_stat(device, "failed_writes"));
	EXPECT_GT(device_stat(device, "limit_overruns"), 512);
	EXPECT_EQ(1, kernel_log_count(log, text_of("over mem_limit: %s", cause)));
	check_pages(pages, 6 * MIB, DATA_RANDOM, 0);
}

CASE(swap_passes_the_limit_when_the_disk_is_full)
{
	map_disk(MIB, WORKING);
	swap_with_nowhere_to_go(_metadata, DEVICE, "the backing device is full");
}

CASE(swap_passes_the_limit_when_the_disk_fails)
{
	map_disk(16 * MIB, FAILING);
	swap_with_nowhere_to_go(_metadata, DEVICE, "the backing device is failing");
}

CASE(swap_passes_the_limit_when_the_budget_is_spent)
{
	map_disk(16 * MIB, WORKING);
	device_set(DEVICE, "writeback_limit", "100");
	device_set(DEVICE, "writeback_limit_enable", "1");
	swap_with_nowhere_to_go(_metadata, DEVICE, "writeback_limit is spent");
}

/* Writes noise from *@offset on, and leaves that at the first page to be refused. */
static int fill_until_refused(const struct device *device, u64 *offset)
{
	u8 *page = alloc_pages(PAGE);
	int error;

	for (;; *offset += PAGE) {
		make_pages(page, PAGE, DATA_RANDOM, *offset / PAGE);
		error = try_write_at(device->fd, page, PAGE, *offset);
		if (error)
			return error;
	}
}

CASE(writes_fail_only_once_the_disk_is_full_and_work_again_after)
{
	u64 offset = 0;

	map_disk(2 * MIB, WORKING);
	device_set(DEVICE, "comp_algorithm", "lcpz");
	start_backed(DEVICE, MAPPED, 8 * MIB, "1M");
	ASSERT_EQ(ENOSPC, fill_until_refused(DEVICE, &offset));
	ASSERT_LT(offset, 4 * MIB);
	/* All but the disk's first block */
	device_await(DEVICE, "disk_pages", 511, 511);
	EXPECT_EQ(ENOSPC, device_try_set(DEVICE, "writeback", "huge"));
	device_check(DEVICE, DATA_RANDOM, offset, 0);

	device_clear(DEVICE, BLKDISCARD, MIB, 0);
	device_fill(DEVICE, DATA_RANDOM, MIB / 2, 4 * MIB);
	device_check(DEVICE, DATA_RANDOM, offset - MIB, MIB);
}

CASE(a_failing_disk_gives_errors_and_loses_nothing)
{
	u8 *page = alloc_pages(PAGE);
	u64 offset = 4 * MIB;

	map_disk(8 * MIB, WORKING);
	device_set(DEVICE, "comp_algorithm", "lcpz-dense");
	start_backed(DEVICE, MAPPED, 12 * MIB, "0");
	device_fill(DEVICE, DATA_RANDOM, MIB, 0);
	device_fill(DEVICE, DATA_POINTERS, MIB, MIB);
	device_fill(DEVICE, DATA_KIN, MIB / 4, 3 * MIB);
	ASSERT_GT(device_stat(DEVICE, "identical_pages"), 0);
	device_set(DEVICE, "writeback", "incompressible");

	map_disk(8 * MIB, FAILING);
	EXPECT_EQ(-1, pread(DEVICE->fd, page, PAGE, 0));
	EXPECT_EQ(EIO, errno);
	EXPECT_EQ(EIO, try_write_at(DEVICE->fd, page, SECTOR, 0));
	device_set(DEVICE, "idle", "all");
	EXPECT_EQ(EIO, device_try_set(DEVICE, "writeback", "idle"));
	EXPECT_EQ(EIO, device_try_set(DEVICE, "writeback", "page_indexes=768-831"));
	device_set(DEVICE, "mem_limit", "64K");
	EXPECT_EQ(ENOSPC, fill_until_refused(DEVICE, &offset));
	EXPECT_LT(offset, 8 * MIB);
	EXPECT_EQ(256, on_disk(DEVICE));
	EXPECT_GT(device_stat(DEVICE, "disk_errors"), 64);
	device_check(DEVICE, DATA_POINTERS, MIB, MIB);
	device_check(DEVICE, DATA_KIN, MIB / 4, 3 * MIB);

	map_disk(8 * MIB, WORKING);
	sleep(1);
	device_fill(DEVICE, DATA_SMALL, MIB, 2 * MIB);
	device_await(DEVICE, "pool_bytes", 0, 16 * PAGE);
	device_check(DEVICE, DATA_RANDOM, MIB, 0);
	device_check(DEVICE, DATA_POINTERS, MIB, MIB);
	device_check(DEVICE, DATA_SMALL, MIB, 2 * MIB);
	device_check(DEVICE, DATA_KIN, MIB / 4, 3 * MIB);
}

TEST_HARNESS_MAIN
