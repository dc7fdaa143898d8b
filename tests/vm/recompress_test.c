// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Cold pages, encoded again in a denser format.
 */
#include "harness.h"

#include "churn.h"

static u64 size_as(struct device *device, const char *format, enum data_kind kind)
{
	u64 bytes;

	device_set(device, "comp_algorithm", format);
	device_start(device, MIB);
	device_fill(device, kind, MIB, 0);
	bytes = device_stat(device, "compressed_bytes");
	device_reset(device);
	return bytes;
}

CASE(pages_of_every_format_shrink_and_still_take_any_request)
{
	unsigned int format, round;
	struct churn churn;
	u64 before;

	for_each_format(format) {
		if (format == LCP_FORMAT_LCPX_ZSTD || format == LCP_FORMAT_LCPZ_DENSE)
			continue;
		device_set(DEVICE, "comp_algorithm", lcp_format_name(format));
		device_start(DEVICE, 32 * PAGE);
		churn_init(&churn, DEVICE, 32 * PAGE, format);
		for (round = 0; round < 3; round++) {
			churn_run(&churn, 150);
			before = device_stat(DEVICE, "compressed_bytes");
			device_set(DEVICE, "recompress", "\n");
			EXPECT_LT(device_stat(DEVICE, "compressed_bytes"), before);
			churn_check(&churn);
		}
		device_reset(DEVICE);
	}
}

CASE(recompress_takes_zrams_words)
{
	static const char *const bad[] = {
		"idle", "type=", "type=warm", "threshold=4096", "algo=lzo",
		"priority=2", "max_pages=-1", "type=idle colour=red",
	};
	size_t i;

	EXPECT_EQ(EINVAL, device_try_set(DEVICE, "recompress", "type=idle"));
	device_start(DEVICE, 2 * MIB);
	device_fill(DEVICE, DATA_TEXT, MIB, 0);
	device_fill(DEVICE, DATA_SMALL, MIB, MIB);
	for (i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_EQ(EINVAL, device_try_set(DEVICE, "recompress", bad[i]))
			TH_LOG("took request %zu", i);
	device_set(DEVICE, "recompress", "type=idle");
	EXPECT_EQ(0, device_stat(DEVICE, "recompressions"));

	device_set(DEVICE, "recompress", "type=huge max_pages=10 algo=zstd priority=1");
	EXPECT_EQ(10, device_stat(DEVICE, "recompressions"));
	device_set(DEVICE, "recompress", "threshold=3000\n");
	EXPECT_EQ(256, device_stat(DEVICE, "recompressions"));
	EXPECT_EQ(0, device_column(DEVICE, "mm_stat", MM_HUGE_PAGES));
	device_check(DEVICE, DATA_SMALL, MIB, MIB);
	device_fill(DEVICE, DATA_TEXT, MIB, MIB);
	device_set(DEVICE, "idle", "all");
	device_check(DEVICE, DATA_TEXT, MIB / 2, MIB);
	device_set(DEVICE, "recompress", "type=idle");
	EXPECT_EQ(256 + 128, device_stat(DEVICE, "recompressions"));
	device_check(DEVICE, DATA_TEXT, 2 * MIB, 0);
}

CASE(recomp_algorithm_chooses_the_second_format)
{
	static const char *const bad[] = {
		"\n", "zstd", "algo=", "algo=gzip", "priority=1", "algo=zstd priority=0",
		"algo=zstd priority=4",
	};
	u64 size = size_as(DEVICE, "lcpz", DATA_TEXT);
	size_t i;

	for (i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_EQ(EINVAL, device_try_set(DEVICE, "recomp_algorithm", bad[i]));
	EXPECT_STREQ("#1: lcp lcp-bdi lcp-fpc lcpx lcpx-lz4 [lcpx-zstd] lcpz lcpz-dense lz4 lz4hc lzo lzo-rle 842 zstd deflate",
		     device_get(DEVICE, "recomp_algorithm"));
	device_set(DEVICE, "recomp_algorithm", "algo=lz4 priority=2\n");
	EXPECT_NE(NULL, strstr(device_get(DEVICE, "recomp_algorithm"), "\n#2: "));
	device_start(DEVICE, MIB);
	EXPECT_EQ(EBUSY, device_try_set(DEVICE, "recomp_algorithm", "algo=zstd"));
	device_fill(DEVICE, DATA_TEXT, MIB, 0);
	device_set(DEVICE, "recompress", "priority=2 algo=lz4");
	EXPECT_EQ(size, device_stat(DEVICE, "compressed_bytes"));
	device_check(DEVICE, DATA_TEXT, MIB, 0);
	device_reset(DEVICE);

	/* Both of these are lcpz, which could gain nothing on itself. */
	device_set(DEVICE, "comp_algorithm", "lz4");
	device_set(DEVICE, "recomp_algorithm", "algo=lz4hc");
	EXPECT_NE(NULL, strstr(device_get(DEVICE, "recomp_algorithm"), "[lcpz-dense]"));
	device_start(DEVICE, MIB);
	device_fill(DEVICE, DATA_ANY, MIB, 0);
	size = device_stat(DEVICE, "compressed_bytes");
	device_set(DEVICE, "recompress", "algo=lz4hc");
	EXPECT_LT(device_stat(DEVICE, "compressed_bytes"), size);
}

CASE(a_pool_at_its_limit_can_be_recompressed)
{
	u64 before;

	device_start(DEVICE, 4 * MIB);
	device_fill(DEVICE, DATA_TEXT, 4 * MIB, 0);
	before = device_stat(DEVICE, "pool_bytes");
	device_set(DEVICE, "mem_limit", text_of("%zu", (size_t)before));
	device_set(DEVICE, "recompress", "\n");
	EXPECT_LT(device_stat(DEVICE, "pool_bytes"), before * 3 / 4);
	device_check(DEVICE, DATA_TEXT, 4 * MIB, 0);
}

CASE(idle_pages_reach_zstds_size_and_return_when_they_are_hot)
{
	u64 hot = size_as(DEVICE, "lcpx", DATA_TEXT);
	u64 cold = size_as(DEVICE, "lcpx-zstd", DATA_TEXT);

	ASSERT_LT(cold, hot);
	EXPECT_EQ(EINVAL, device_try_set(DEVICE, "recompress_after", "1h"));
	device_set(DEVICE, "comp_algorithm", "lcpx");
	device_set(DEVICE, "recompress_after", "3600");
	device_start(DEVICE, MIB);
	device_fill(DEVICE, DATA_TEXT, MIB, 0);
	device_set(DEVICE, "recompress_after", "3600");
	sleep(1);
	EXPECT_EQ(hot, device_stat(DEVICE, "compressed_bytes"));

	device_set(DEVICE, "recompress_after", "1");
	device_await(DEVICE, "compressed_bytes", cold, cold);
	device_await(DEVICE, "pool_bytes", 0, hot - 1);
	device_set(DEVICE, "recompress_after", "3600");
	EXPECT_STREQ("3600", device_get(DEVICE, "recompress_after"));
	device_check(DEVICE, DATA_TEXT, MIB, 0);
	EXPECT_EQ(cold, device_stat(DEVICE, "compressed_bytes"));
	device_check(DEVICE, DATA_TEXT, MIB, 0);
	EXPECT_EQ(hot, device_stat(DEVICE, "compressed_bytes"));
	device_check(DEVICE, DATA_TEXT, MIB, 0);
}

/* Its pages keep their format, so they have no reason to go back. */
CASE(lcpz_dense_recompresses_by_hand_and_by_age)
{
	u64 before;

	device_set(DEVICE, "comp_algorithm", "lcpz-dense");
	device_start(DEVICE, 8 * MIB);
	device_fill(DEVICE, DATA_TEXT, 4 * MIB, 0);
	before = device_stat(DEVICE, "compressed_bytes");
	EXPECT_EQ(1024, device_stat(DEVICE, "warm_pages"));
	device_set(DEVICE, "recompress", "\n");
	EXPECT_EQ(0, device_stat(DEVICE, "warm_pages"));
	EXPECT_LT(device_stat(DEVICE, "compressed_bytes"), before);

	/* The walk has found nothing to do by the time that these come. */
	device_set(DEVICE, "recompress_after", "1");
	sleep(1);
	device_fill(DEVICE, DATA_TEXT, MIB, 4 * MIB);
	device_await(DEVICE, "warm_pages", 0, 0);
	for (int reads = 0; reads < 3; reads++)
		device_check(DEVICE, DATA_TEXT, 5 * MIB, 0);
	EXPECT_EQ(0, device_stat(DEVICE, "promotions"));
	EXPECT_EQ(5 * MIB / PAGE, device_stat(DEVICE, "cold_loads"));
}

/* The module's own format stores this text raw, so these gain much. */
CASE(at_the_limit_pages_are_recompressed_before_a_write_fails)
{
	device_set(DEVICE, "recompress_after", "3600");
	device_set(DEVICE, "mem_limit", "3M");
	device_start(DEVICE, 4 * MIB);
	device_fill(DEVICE, DATA_TEXT, 4 * MIB, 0);
	EXPECT_GT(device_stat(DEVICE, "hastened_by_limit"), 0);
	EXPECT_EQ(0, device_stat(DEVICE, "limit_failures"));

	/* Then the worker takes it back to 80%. */
	device_await(DEVICE, "pool_bytes", 0, 3 * MIB * 80 / 100);
	device_check(DEVICE, DATA_TEXT, 4 * MIB, 0);
}

CASE(near_the_limit_pages_are_recompressed_before_any_is_evicted)
{
	device_set(DEVICE, "recompress_after", "3600");
	start_backed(DEVICE, DISK, 4 * MIB, "0");
	device_fill(DEVICE, DATA_TEXT, 4 * MIB, 0);
	device_set(DEVICE, "mem_limit", "4300K");
	device_await(DEVICE, "pool_bytes", 0, (4300 << 10) * 80 / 100);
	EXPECT_GT(device_stat(DEVICE, "hastened_by_limit"), 0);
	EXPECT_EQ(0, device_stat(DEVICE, "disk_writes"));
	device_check(DEVICE, DATA_TEXT, 4 * MIB, 0);
}

TEST_HARNESS_MAIN
