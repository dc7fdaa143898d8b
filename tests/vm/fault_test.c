// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Each operation runs with its first allocation failing, then its second, and
 * so on until it makes no more. It must work, or fail and change nothing.
 */
#include <err.h>
#include <sys/syscall.h>

#include "harness.h"

#include "churn.h"
#include "kin.h"

#define FAIL_NTH	"/proc/thread-self/fail-nth"
#define DEBUGFS		"/sys/kernel/debug/"
#define KERNEL_END	"/run/kernel-end"

static int fail_nth = -1;

#define NEED_FAULT_INJECTION() do {					\
	if (!set_up_faults())						\
		SKIP(return, "only the debug and uml kernels inject faults"); \
} while (0)

/*
 * Only allocations with the module in their call chain. It is the only one, and
 * modules lie above the kernel's end. Finding that is slow, so it is done once.
 */
static void aim_at_modules(const char *kind)
{
	if (access(KERNEL_END, F_OK))
		run("grep -m1 ' _end$' /proc/kallsyms >" KERNEL_END);
	write_file(text_of(DEBUGFS "%s/require-start", kind),
		   text_of("0x%.16s", read_file(KERNEL_END)));
	write_file(text_of(DEBUGFS "%s/require-end", kind), "0xffffffffff000000");
	write_file(text_of(DEBUGFS "%s/stacktrace-depth", kind), "32");
	write_file(text_of(DEBUGFS "%s/ignore-gfp-wait", kind), "N");
	write_file(text_of(DEBUGFS "%s/verbose", kind), "0");
}

static bool set_up_faults(void)
{
	fail_nth = open(FAIL_NTH, O_RDWR);
	if (fail_nth < 0)
		return false;
	aim_at_modules("failslab");
	aim_at_modules("fail_page_alloc");
	write_file(DEBUGFS "fail_page_alloc/ignore-gfp-highmem", "N");
	write_file(DEBUGFS "fail_page_alloc/min-order", "0");
	return true;
}

static void arm(unsigned int nth)
{
	const char *text = text_of("%u", nth);

	write_at(fail_nth, text, strlen(text), 0);
}

/* Returns whether the fault was injected. */
static bool disarm(void)
{
	char left[16] = "";

	if (pread(fail_nth, left, sizeof(left) - 1, 0) <= 0)
		err(EXIT_FAILURE, FAIL_NTH);
	arm(0);
	return left[0] == '0';
}

struct trial {
	unsigned int nth;
	unsigned int failures;
	bool more;
	int error;
};

#define for_each_fault(trial) \
	for ((trial) = (struct trial) { .nth = 1, .more = true }; (trial).more; (trial).nth++)

/* @attempt gives zero or an errno value. Without a fault it must succeed. */
#define TRY(trial, attempt) do {					\
	arm((trial).nth);						\
	(trial).error = (attempt);					\
	(trial).more = disarm();					\
	(trial).failures += !!(trial).error;				\
	ASSERT_TRUE((trial).more || !(trial).error);			\
} while (0)

static int error_of(long result)
{
	return result < 0 ? errno : 0;
}

static int try_read_file(const char *path)
{
	int fd = open(path, O_RDONLY), error;
	char text[64];

	if (fd < 0)
		return errno;
	error = error_of(read(fd, text, sizeof(text)));
	close(fd);
	return error;
}

static int try_load_module(void)
{
	int image = open("/run/lcp.ko", O_RDONLY), error;

	error = error_of(syscall(SYS_finit_module, image, "num_devices=0 simd=scalar", 0));
	close(image);
	return error;
}

CASE(loading_the_module)
{
	struct trial trial;

	NEED_FAULT_INJECTION();
	run("rmmod lcp");
	for_each_fault(trial) {
		TRY(trial, try_load_module());
		if (!trial.error)
			ASSERT_EQ(0, syscall(SYS_delete_module, "lcp", 0));
		ASSERT_NE(0, access(CONTROL, F_OK));
	}
	EXPECT_GT(trial.failures, 10);
	run("modprobe lcp");
	device_add(DEVICE);
}

CASE(checking_a_vector_path)
{
	struct trial trial;

	NEED_FAULT_INJECTION();
	if (!lcp_simd_supported(LCP_SIMD_AVX2))
		SKIP(return, "there is no avx2_path on this processor");
	for_each_fault(trial) {
		write_file(PARAMETERS "simd", "scalar");
		TRY(trial, try_write_file(PARAMETERS "simd", "avx2"));
		ASSERT_STREQ(trial.error ? "scalar" : "avx2", read_file(PARAMETERS "simd"));
	}
	write_file(PARAMETERS "simd", "auto");
	EXPECT_GT(trial.failures, 1);
}

CASE(adding_a_device)
{
	const char *id = strdupa(text_of("%d", DEVICE->id + 1));
	struct trial trial;

	NEED_FAULT_INJECTION();
	for_each_fault(trial) {
		TRY(trial, try_read_file(CONTROL "hot_add"));
		ASSERT_EQ(trial.error ? ENODEV : 0,
			  try_write_file(CONTROL "hot_remove", id));
	}
	EXPECT_GT(trial.failures, 10);
}

static int try_configure(struct device *device)
{
	return device_try_set(device, "comp_algorithm", "lcpz") ?:
	       device_try_set(device, "backing_dev", DISK) ?:
	       device_try_set(device, "recompress_after", "3600") ?:
	       device_try_set(device, "disksize", "1M");
}

CASE(configuring_a_device)
{
	struct trial trial;

	NEED_FAULT_INJECTION();
	for_each_fault(trial) {
		TRY(trial, try_configure(DEVICE));
		ASSERT_STREQ(trial.error ? "0" : "1", device_get(DEVICE, "initstate"));
		if (trial.error)
			device_set(DEVICE, "disksize", "1M");
		device_open(DEVICE);
		device_fill(DEVICE, DATA_POINTERS, PAGE, 0);
		device_check(DEVICE, DATA_POINTERS, PAGE, 0);
		device_reset(DEVICE);
	}
	EXPECT_GT(trial.failures, 32);
}

CASE(capturing_and_counting)
{
	struct trial trial;

	NEED_FAULT_INJECTION();
	write_file(PARAMETERS "capture_buffer_kb", "64");
	device_start(DEVICE, MIB);
	device_fill(DEVICE, DATA_PATCHY, 2 * PAGE, 0);
	for_each_fault(trial)
		TRY(trial, try_read_file(device_debugfs(DEVICE, "capture")) ?:
			   try_read_file(device_debugfs(DEVICE, "line_encodings")));
	write_file(PARAMETERS "capture_buffer_kb", "8192");
	EXPECT_GT(trial.failures, 4);
	device_check(DEVICE, DATA_PATCHY, 2 * PAGE, 0);
}

/* One write to a fresh pool, so that zsmalloc has to allocate too. */
static void write_under_faults(struct __test_metadata *_metadata,
			       struct device *device, size_t size, bool as_lines)
{
	u8 *old = alloc_pages(PAGE), *new = alloc_pages(PAGE), *data = alloc_pages(2 * PAGE);
	int fd = as_lines ? device_open_lines(device) : device->fd;
	struct trial trial;

	/* Across two pages of memory, so that the driver has to gather it */
	data += PAGE - SECTOR;
	make_data(data, size, DATA_PATCHY, 2);
	make_data(old, PAGE, DATA_POINTERS, 1);
	memcpy(new, old, PAGE);
	memcpy(new, data, size);
	for_each_fault(trial) {
		device_clear(device, BLKDISCARD, PAGE, 0);
		write_at(device->fd, old, PAGE, 0);
		TRY(trial, try_write_at(fd, data, size, 0));
		check_at(device->fd, trial.error ? old : new, PAGE, 0);
	}
	/* A write tries twice, so one fault cannot stop it. */
	ASSERT_GT(trial.nth, 2);
	ASSERT_EQ(0, device_stat(device, "alloc_failures"));
	if (as_lines)
		close(fd);
}

CASE(writing_pages_and_lines)
{
	unsigned int backed, as_lines;

	NEED_FAULT_INJECTION();
	for (backed = 0; backed < 2; backed++) {
		device_set(DEVICE, "backing_dev", backed ? DISK : "none");
		device_start(DEVICE, MIB);
		for (as_lines = 0; as_lines < 2; as_lines++) {
			write_under_faults(_metadata, DEVICE, PAGE, as_lines);
			write_under_faults(_metadata, DEVICE, 2 * SECTOR, as_lines);
		}
		device_reset(DEVICE);
	}
}

/* These reach the module's workers too, which fail-nth cannot. */
static void fail_at_random(const char *kind, const char *percent)
{
	write_file(text_of(DEBUGFS "%s/verbose", kind), "0");
	write_file(text_of(DEBUGFS "%s/times", kind), "-1");
	write_file(text_of(DEBUGFS "%s/probability", kind), percent);
}

static void fail_allocations(const char *percent)
{
	fail_at_random("failslab", percent);
	fail_at_random("fail_page_alloc", percent);
}

CASE(without_any_memory_a_write_fails_and_the_disk_is_still_read)
{
	u8 *page = alloc_pages(PAGE);
	int error;

	NEED_FAULT_INJECTION();
	make_pages(page, PAGE, DATA_POINTERS, 0);
	start_backed(DEVICE, DISK, MIB, "0");
	write_at(DEVICE->fd, page, PAGE, 0);
	write_all_back(DEVICE);
	fail_allocations("100");
	error = try_write_at(DEVICE->fd, page, PAGE, PAGE);
	check_at(DEVICE->fd, page, PAGE, 0);
	fail_allocations("0");
	EXPECT_EQ(EIO, error);
	EXPECT_EQ(1, device_stat(DEVICE, "alloc_failures"));
	EXPECT_EQ(1, device_stat(DEVICE, "disk_reads"));
}

CASE(the_disk_is_read_while_memory_comes_and_goes)
{
	struct churn churn;

	NEED_FAULT_INJECTION();
	map_disk(MIB, WORKING);
	device_set(DEVICE, "comp_algorithm", "lcpx");
	start_backed(DEVICE, MAPPED, 240 * PAGE, "32K");
	churn_init(&churn, DEVICE, 240 * PAGE, 1);
	churn_run(&churn, 400);
	write_all_back(DEVICE);
	fail_allocations("30");
	churn_check(&churn);
	fail_allocations("0");
	EXPECT_GT(device_stat(DEVICE, "disk_reads"), 100);
}

CASE(pages_share_or_stand_alone_while_memory_comes_and_goes)
{
	struct kin kin;
	int round;

	NEED_FAULT_INJECTION();
	device_set(DEVICE, "comp_algorithm", "lcpz-dense");
	device_start(DEVICE, MIB);
	kin_init(&kin, DEVICE, 0);
	for (round = 0; round < 8; round++) {
		fail_allocations("30");
		kin_run(&kin, 40, true);
		/* A raw page is given its record at once. */
		make_pages(kin.shadow + KIN_PAGES * PAGE, PAGE, DATA_RANDOM, 0);
		try_write_at(DEVICE->fd, kin.shadow + KIN_PAGES * PAGE, PAGE, MIB - PAGE);
		fail_allocations("0");
		kin_run(&kin, 0, false);
	}
	EXPECT_GT(kin.identical_pages, 0);
	device_clear(DEVICE, BLKDISCARD, MIB, 0);
	device_await(DEVICE, "pool_bytes", 0, 0);
	EXPECT_EQ(0, device_stat(DEVICE, "compressed_bytes"));
}

/* A page holds the data of its seed, whichever of its writes last succeeded. */
static void overwrite_at_random(struct device *device, u64 *seeds, u64 count)
{
	u8 *page = alloc_pages(PAGE);
	u64 state = 1, number, seed;

	for (seed = count; seed < 4 * count; seed++) {
		number = next_random(&state) % count;
		if (pread(device->fd, page, PAGE, number * PAGE) == PAGE)
			check_pages(page, PAGE, DATA_POINTERS, seeds[number]);
		make_pages(page, PAGE, DATA_POINTERS, seed);
		if (!try_write_at(device->fd, page, PAGE, number * PAGE))
			seeds[number] = seed;
		/* Or eviction would back off for most of the test */
		if (!(seed % 16))
			device_try_set(device, "writeback", "page_indexes=0-255");
	}
}

CASE(no_page_is_lost_while_the_disk_fails_at_random)
{
	u8 *page = alloc_pages(PAGE);
	u64 seeds[192], number;

	NEED_FAULT_INJECTION();
	/* Too small for a block a page, so that it has to be repacked */
	map_disk(MIB / 4, WORKING);
	device_set(DEVICE, "comp_algorithm", "lcpx");
	start_backed(DEVICE, MAPPED, MIB, "32K");
	device_fill(DEVICE, DATA_POINTERS, ARRAY_SIZE(seeds) * PAGE, 0);
	for (number = 0; number < ARRAY_SIZE(seeds); number++)
		seeds[number] = number;

	write_file("/sys/block/vdb/make-it-fail", "1");
	fail_at_random("fail_make_request", "30");
	fail_allocations("10");
	overwrite_at_random(DEVICE, seeds, ARRAY_SIZE(seeds));
	fail_allocations("0");
	write_file("/sys/block/vdb/make-it-fail", "0");

	for (number = 0; number < ARRAY_SIZE(seeds); number++) {
		read_at(DEVICE->fd, page, PAGE, number * PAGE);
		check_pages(page, PAGE, DATA_POINTERS, seeds[number]);
	}
	EXPECT_GT(device_stat(DEVICE, "failed_reads"), 0);
	EXPECT_GT(device_stat(DEVICE, "failed_writes"), 0);
	EXPECT_GT(device_stat(DEVICE, "repacks"), 0);
	device_clear(DEVICE, BLKDISCARD, MIB, 0);
	EXPECT_EQ(0, device_stat(DEVICE, "disk_bytes"));
}

/* To zstd, to the disk, back by being read, and changed in part on the way */
static int try_round_trip(struct device *device, u8 *page)
{
	return device_try_set(device, "recompress", "\n") ?:
	       try_write_at(device->fd, page, SECTOR, 0) ?:
	       device_try_set(device, "writeback", "page_index=0") ?:
	       error_of(pread(device->fd, page + PAGE, PAGE, 0)) ?:
	       error_of(pread(device->fd, page + PAGE, PAGE, 0));
}

CASE(moving_pages)
{
	u8 *page = alloc_pages(2 * PAGE);
	struct trial trial;

	NEED_FAULT_INJECTION();
	make_pages(page, 2 * PAGE, DATA_POINTERS, 0);
	for_each_fault(trial) {
		device_reset(DEVICE);
		device_set(DEVICE, "backing_dev", DISK);
		device_set(DEVICE, "mem_limit", "8M");
		device_start(DEVICE, MIB);
		write_at(DEVICE->fd, page, PAGE, 0);
		TRY(trial, try_round_trip(DEVICE, page));
		check_at(DEVICE->fd, page, PAGE, 0);
	}
	EXPECT_GT(trial.failures, 1);
	EXPECT_EQ(1, device_stat(DEVICE, "recompressions"));
	EXPECT_EQ(1, device_stat(DEVICE, "promotions"));
}

CASE(giving_zswap_a_format)
{
	const char *path = "/sys/module/zswap/parameters/compressor";
	const char *usual = strdupa(read_file(path));
	struct trial trial;

	NEED_FAULT_INJECTION();
	/* zswap makes its first pool, and so ours, only once it has been on. */
	write_file("/sys/module/zswap/parameters/enabled", "1");
	write_file("/sys/module/zswap/parameters/enabled", "0");
	for_each_fault(trial) {
		TRY(trial, try_write_file(path, "lcpx"));
		write_file(path, usual);
		/* Or the next round would find the pool still there. */
		while (strcmp(read_file("/sys/module/lcp/refcnt"), "0") != 0)
			usleep(10000);
		/* Linux 7 keeps a format's contexts for as long as the module. */
		if (!trial.error) {
			ASSERT_EQ(0, syscall(SYS_delete_module, "lcp", 0));
			ASSERT_EQ(0, try_load_module());
		}
	}
	/* A context has three parts, and Linux 7 starts with only one context. */
	EXPECT_GE(trial.failures, 3);
	run("rmmod lcp && modprobe lcp");
	device_add(DEVICE);
}

TEST_HARNESS_MAIN
