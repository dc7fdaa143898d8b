// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Reads, writes and discards, and what the statistics say of them.
 */
#include <err.h>
#include <sys/uio.h>

#include "harness.h"

#include "churn.h"

CASE(every_format_keeps_random_requests)
{
	unsigned int format, classes;
	struct churn churn;

	for_each_format(format) {
		for (classes = 0; classes < LCP_NR_SIZE_CLASSES; classes++) {
			device_set(DEVICE, "comp_algorithm", lcp_format_name(format));
			device_set(DEVICE, "size_classes",
				   lcp_size_classes_name(classes));
			device_start(DEVICE, 32 * PAGE);
			churn_init(&churn, DEVICE, 32 * PAGE, format * 2 + classes);
			churn_run(&churn, 800);
			churn_check(&churn);
			device_reset(DEVICE);
		}
	}
}

static void use_path(enum lcp_simd simd)
{
	write_file(PARAMETERS "simd", lcp_simd_name(simd));
	if (strcmp(lcp_simd_name(simd), read_file(PARAMETERS "simd")) != 0)
		errx(EXIT_FAILURE, "the driver did not take %s", lcp_simd_name(simd));
}

/* The kernel's compiler flags are not userspace's, and have broken a path. */
static void compare_with_scalar(struct __test_metadata *_metadata, struct device *device,
				enum lcp_simd simd)
{
	unsigned int format;
	u64 scalar_bytes;

	if (!lcp_simd_supported(simd))
		SKIP(return, "there is no %s_path on this processor", lcp_simd_name(simd));
	for_each_format(format) {
		device_set(device, "comp_algorithm", lcp_format_name(format));
		/* Or a page's size would depend on those written before. */
		device_set(device, "share", "off");
		device_start(device, MIB);
		use_path(LCP_SIMD_SCALAR);
		device_fill(device, DATA_ANY, MIB, 0);
		scalar_bytes = device_stat(device, "compressed_bytes");
		use_path(simd);
		device_check(device, DATA_ANY, MIB, 0);
		device_fill(device, DATA_ANY, MIB, 0);
		EXPECT_EQ(scalar_bytes, device_stat(device, "compressed_bytes"));
		use_path(LCP_SIMD_SCALAR);
		device_check(device, DATA_ANY, MIB, 0);
		device_reset(device);
	}
	write_file(PARAMETERS "simd", "auto");
}

CASE(avx2_stores_the_scalar_paths_sizes_and_each_reads_the_other)
{
	compare_with_scalar(_metadata, DEVICE, LCP_SIMD_AVX2);
}

CASE(avx512_stores_the_scalar_paths_sizes_and_each_reads_the_other)
{
	compare_with_scalar(_metadata, DEVICE, LCP_SIMD_AVX512);
}

CASE(auto_chooses_the_best_path)
{
	use_path(LCP_SIMD_SCALAR);
	write_file(PARAMETERS "simd", "auto");
	EXPECT_STREQ(lcp_simd_name(lcp_simd_best()), read_file(PARAMETERS "simd"));
}

CASE(same_filled_pages_take_no_memory)
{
	device_start(DEVICE, 4 * MIB);
	device_fill(DEVICE, DATA_ZERO, MIB, 0);
	device_fill(DEVICE, DATA_SAME, MIB, MIB);
	EXPECT_EQ(2 * MIB, device_column(DEVICE, "mm_stat", MM_ORIG_DATA_SIZE));
	EXPECT_EQ(512, device_column(DEVICE, "mm_stat", MM_SAME_PAGES));
	EXPECT_EQ(0, device_column(DEVICE, "mm_stat", MM_USED_TOTAL));
	EXPECT_EQ(1024 * 16, device_stat(DEVICE, "table_bytes"));
	EXPECT_EQ(2 * MIB * 1000 / device_stat(DEVICE, "ram_bytes"),
		  device_stat(DEVICE, "capacity_x1000"));
	EXPECT_EQ(0, device_stat(DEVICE, "capacity_no_same_filled_x1000"));
	device_check(DEVICE, DATA_ZERO, MIB, 0);
	device_check(DEVICE, DATA_SAME, MIB, MIB);
	device_check(DEVICE, DATA_ZERO, 2 * MIB, 2 * MIB);
}

CASE(discard_returns_all_memory)
{
	device_start(DEVICE, 8 * MIB);
	device_fill(DEVICE, DATA_ANY, 8 * MIB, 0);
	ASSERT_GT(device_column(DEVICE, "mm_stat", MM_USED_TOTAL), MIB);
	device_clear(DEVICE, BLKDISCARD, 8 * MIB, 0);
	EXPECT_EQ(0, device_column(DEVICE, "mm_stat", MM_ORIG_DATA_SIZE));
	EXPECT_EQ(0, device_column(DEVICE, "mm_stat", MM_COMPR_DATA_SIZE));
	EXPECT_EQ(0, device_column(DEVICE, "mm_stat", MM_USED_TOTAL));
	EXPECT_EQ(0, device_column(DEVICE, "mm_stat", MM_HUGE_PAGES));
	EXPECT_GT(device_column(DEVICE, "mm_stat", MM_USED_MAX), MIB);
	device_set(DEVICE, "mem_used_max", "0");
	EXPECT_EQ(0, device_column(DEVICE, "mm_stat", MM_USED_MAX));
	device_check(DEVICE, DATA_ZERO, 8 * MIB, 0);
}

CASE(small_and_unaligned_clears_spare_their_neighbours)
{
	static const size_t ranges[][2] = {
		{ 0, 1 }, { 7, 1 }, { 3, 2 }, { 7, 2 }, { 1, 7 }, { 1, 8 },
		{ 5, 14 }, { 8, 9 },
	};
	static const unsigned long requests[] = { BLKDISCARD, BLKZEROOUT };
	u8 *pages = alloc_pages(3 * PAGE);
	size_t i;

	device_start(DEVICE, 3 * PAGE);
	for (i = 0; i < 2 * ARRAY_SIZE(ranges); i++) {
		size_t offset = ranges[i / 2][0] * SECTOR;
		size_t size = ranges[i / 2][1] * SECTOR;

		make_pages(pages, 3 * PAGE, DATA_PATCHY, i);
		write_at(DEVICE->fd, pages, 3 * PAGE, 0);
		device_clear(DEVICE, requests[i % 2], size, offset);
		memset(pages + offset, 0, size);
		check_at(DEVICE->fd, pages, 3 * PAGE, 0);
	}
	for (i = 0; i < 3 * PAGE; i += SECTOR)
		device_clear(DEVICE, BLKDISCARD, SECTOR, i);
	EXPECT_EQ(0, device_stat(DEVICE, "pages"));
	EXPECT_EQ(0, device_stat(DEVICE, "pool_bytes"));
}

/* Lines of base-8, delta-1 words, which take 17-byte slots */
static void make_near_pointers(u8 *data, size_t size)
{
	size_t i;

	for (i = 0; i < size / sizeof(u64); i++)
		((u64 *)data)[i] = 0x7f1234567800 + i % 8;
}

CASE(sector_writes_take_the_four_cases_and_both_overflows)
{
	u8 *page = alloc_pages(PAGE), *noise = alloc_pages(PAGE);

	make_near_pointers(page, PAGE);
	make_data(noise, PAGE, DATA_RANDOM, 1);
	device_set(DEVICE, "comp_algorithm", "lcp-bdi");
	device_set(DEVICE, "size_classes", "pow2");
	device_start(DEVICE, PAGE);

	/* 64 x (17 + 1) bytes leave 14 exception slots in 2,048. */
	write_at(DEVICE->fd, page, PAGE, 0);
	EXPECT_EQ(1, device_bin(DEVICE, "size_classes", "2048"));
	EXPECT_EQ(1, device_bin(DEVICE, "slot_sizes", "17"));
	EXPECT_EQ(64, device_bin(DEVICE, "line_encodings", "b8d1"));

	write_at(DEVICE->fd, page, SECTOR, 0);
	EXPECT_EQ(8, device_stat(DEVICE, "slot_to_slot"));
	write_at(DEVICE->fd, noise, SECTOR, 0);
	EXPECT_EQ(8, device_stat(DEVICE, "slot_to_exception"));
	EXPECT_EQ(1, device_bin(DEVICE, "exceptions_per_page", "8"));
	write_at(DEVICE->fd, noise, SECTOR, 0);
	EXPECT_EQ(8, device_stat(DEVICE, "exception_to_exception"));
	write_at(DEVICE->fd, page, SECTOR, 0);
	EXPECT_EQ(8, device_stat(DEVICE, "exception_to_slot"));
	EXPECT_EQ(1, device_bin(DEVICE, "exceptions_per_page", "0"));
	EXPECT_EQ(0, device_stat(DEVICE, "overflow_type1"));
	EXPECT_EQ(0, device_stat(DEVICE, "overflow_type2"));

	/* The fifteenth exception has no larger class to move to. */
	write_at(DEVICE->fd, noise, 2 * SECTOR, 0);
	EXPECT_EQ(1, device_stat(DEVICE, "overflow_type2"));
	EXPECT_EQ(1, device_bin(DEVICE, "page_encodings", "raw"));
	device_reset(DEVICE);

	/* Fine classes have no slack, so each new exception moves the page. */
	device_set(DEVICE, "comp_algorithm", "lcp-bdi");
	device_start(DEVICE, PAGE);
	write_at(DEVICE->fd, page, PAGE, 0);
	write_at(DEVICE->fd, noise, SECTOR, 0);
	EXPECT_EQ(8, device_stat(DEVICE, "overflow_type1"));
	EXPECT_EQ(64 * (17 + 1 + 8), device_stat(DEVICE, "compressed_bytes"));
	memcpy(page, noise, SECTOR);
	check_at(DEVICE->fd, page, PAGE, 0);
}

CASE(md_cache_sees_one_lookup_for_each_page_of_a_request)
{
	u8 *pages = alloc_pages(16 * PAGE);
	struct iovec pieces[8];
	size_t i;

	device_set(DEVICE, "md_cache_entries", "8");
	device_start(DEVICE, MIB);
	read_at(DEVICE->fd, pages, 8 * PAGE, 0);
	read_at(DEVICE->fd, pages, 8 * PAGE, 0);
	EXPECT_EQ(8, device_stat(DEVICE, "md_misses"));
	EXPECT_EQ(8, device_stat(DEVICE, "md_hits"));

	for (i = 0; i < ARRAY_SIZE(pieces); i++)
		pieces[i] = (struct iovec) { pages + 2 * i * PAGE, SECTOR };
	ASSERT_EQ(PAGE, pwritev(DEVICE->fd, pieces, ARRAY_SIZE(pieces), 8 * PAGE));
	EXPECT_EQ(1, device_stat(DEVICE, "page_stores"));
	/* That pushed out page 0, the least recent. */
	read_at(DEVICE->fd, pages, SECTOR, 0);
	EXPECT_EQ(10, device_stat(DEVICE, "md_misses"));
	EXPECT_EQ(8, device_stat(DEVICE, "line_loads"));
}

CASE(failed_writes_leave_the_old_contents)
{
	u8 *noise = alloc_pages(PAGE);

	make_data(noise, PAGE, DATA_RANDOM, 1);
	device_start(DEVICE, MIB);
	device_fill(DEVICE, DATA_POINTERS, MIB, 0);
	device_set(DEVICE, "mem_limit", "4K");
	EXPECT_EQ(ENOSPC, try_write_at(DEVICE->fd, noise, PAGE, 0));
	EXPECT_EQ(ENOSPC, try_write_at(DEVICE->fd, noise, SECTOR, PAGE));
	EXPECT_EQ(2, device_column(DEVICE, "io_stat", 1));
	EXPECT_EQ(2, device_stat(DEVICE, "limit_failures"));
	EXPECT_EQ(0, device_stat(DEVICE, "slot_to_exception"));
	device_check(DEVICE, DATA_POINTERS, MIB, 0);

	device_set(DEVICE, "mem_limit", "0");
	write_at(DEVICE->fd, noise, PAGE, 0);
	check_at(DEVICE->fd, noise, PAGE, 0);
}

CASE(compact_gives_back_the_space_between_objects)
{
	u64 before, offset;

	device_start(DEVICE, 4 * MIB);
	device_fill(DEVICE, DATA_POINTERS, 4 * MIB, 0);
	for (offset = 0; offset < 4 * MIB; offset += 4 * PAGE)
		device_clear(DEVICE, BLKDISCARD, 3 * PAGE, offset + PAGE);
	before = device_stat(DEVICE, "pool_bytes");
	device_set(DEVICE, "compact", "1");
	EXPECT_LT(device_stat(DEVICE, "pool_bytes"), before / 2);
	EXPECT_GT(device_column(DEVICE, "mm_stat", MM_PAGES_COMPACTED), 0);
	for (offset = 0; offset < 4 * MIB; offset += 4 * PAGE)
		device_check(DEVICE, DATA_POINTERS, PAGE, offset);
}

TEST_HARNESS_MAIN
