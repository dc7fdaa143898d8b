// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Settings, and adding, resetting and removing devices.
 */
#include <sys/ioctl.h>
#include <sys/syscall.h>

#include "harness.h"

CASE(a_new_device_has_the_defaults)
{
	int logical, physical;

	EXPECT_STREQ("0", device_get(DEVICE, "initstate"));
	EXPECT_STREQ("0", device_get(DEVICE, "disksize"));
	EXPECT_NE(NULL, strstr(device_get(DEVICE, "comp_algorithm"), "[lcp] "));
	EXPECT_STREQ("[fine] pow2", device_get(DEVICE, "size_classes"));
	EXPECT_STREQ("512", device_get(DEVICE, "md_cache_entries"));
	EXPECT_EQ(0, device_stat(DEVICE, "ram_bytes"));

	device_start(DEVICE, MIB + 1);
	EXPECT_STREQ("1", device_get(DEVICE, "initstate"));
	EXPECT_EQ(MIB + PAGE, device_column(DEVICE, "disksize", 0));
	ASSERT_EQ(0, ioctl(DEVICE->fd, BLKSSZGET, &logical));
	ASSERT_EQ(0, ioctl(DEVICE->fd, BLKPBSZGET, &physical));
	EXPECT_EQ(512, logical);
	EXPECT_EQ(4096, physical);
}

CASE(what_scripts_for_zram_look_for_and_write_is_taken)
{
	static const char *const bad[] = {
		"level", "level=", "level=high", "algo=gzip level=1", "priority=4 level=1",
	};

	EXPECT_NE(NULL, strstr(device_get(DEVICE, "comp_algorithm"),
			       " lz4 lz4hc lzo lzo-rle 842 zstd deflate"));
	device_set(DEVICE, "algorithm_params", "algo=zstd level=-3 dict=/etc/dictionary\n");
	device_set(DEVICE, "algorithm_params", "priority=1 deflate.winbits=-11 from.a.later=zram");
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_EQ(EINVAL, device_try_set(DEVICE, "algorithm_params", bad[i]));
	EXPECT_STREQ("32", device_get(DEVICE, "writeback_batch_size"));
	EXPECT_EQ(EINVAL, device_try_set(DEVICE, "writeback_batch_size", "0"));
	device_start(DEVICE, MIB);
	EXPECT_EQ(EBUSY, device_try_set(DEVICE, "algorithm_params", "level=1"));
	device_set(DEVICE, "writeback_batch_size", "64");
	EXPECT_STREQ("64", device_get(DEVICE, "writeback_batch_size"));
	EXPECT_EQ(device_stat(DEVICE, "ram_bytes"), device_column(DEVICE, "ram_bytes", 0));
}

static bool has_format(struct device *device, const char *format, const char *recompress_after)
{
	return strstr(device_get(device, "comp_algorithm"), text_of("[%s]", format)) &&
	       !strcmp(device_get(device, "recompress_after"), recompress_after);
}

CASE(default_format_comes_with_its_recompression)
{
	EXPECT_TRUE(has_format(DEVICE, "lcp", "0"));
	device_set(DEVICE, "comp_algorithm", "lcpz-dense");
	EXPECT_TRUE(has_format(DEVICE, "lcpz-dense", "0"));

	EXPECT_EQ(0, try_write_file(PARAMETERS "default_format", "zstd\n"));
	EXPECT_EQ(EINVAL, try_write_file(PARAMETERS "default_format", "lcpz-"));
	device_reset(DEVICE);
	EXPECT_TRUE(has_format(DEVICE, "lcpz-dense", "120"));
	device_set(DEVICE, "comp_algorithm", "lcpx");
	EXPECT_TRUE(has_format(DEVICE, "lcpx", "0"));
	device_set(DEVICE, "comp_algorithm", "zstd");
	EXPECT_TRUE(has_format(DEVICE, "lcpz-dense", "120"));

	/* What was written stays, whatever the order, until a reset. */
	device_set(DEVICE, "recompress_after", "0");
	device_set(DEVICE, "comp_algorithm", "lcpz-dense");
	EXPECT_TRUE(has_format(DEVICE, "lcpz-dense", "0"));
	device_reset(DEVICE);
	EXPECT_TRUE(has_format(DEVICE, "lcpz-dense", "120"));
	EXPECT_EQ(0, try_write_file(PARAMETERS "default_format", "lcp"));
}

CASE(bad_settings_give_einval_and_change_nothing)
{
	static const char *const sizes[] = {
		"\n", "-1", "1.5G", "G", "1GG", "1iB", "1GiBB", "1BG", "B", "1 G", "ten", "16384P",
		"18446744073709551616", "18446744073709551615", "17179869185G",
		"100000000000000000000000000000000000000000000000",
	};
	size_t i;

	device_set(DEVICE, "mem_limit", "8m\n");
	for (i = 0; i < ARRAY_SIZE(sizes); i++) {
		EXPECT_EQ(EINVAL, device_try_set(DEVICE, "disksize", sizes[i]))
			TH_LOG("took '%s'", sizes[i]);
		EXPECT_EQ(EINVAL, device_try_set(DEVICE, "mem_limit", sizes[i]));
		EXPECT_EQ(EINVAL, device_try_set(DEVICE, "md_cache_entries", sizes[i]));
		EXPECT_EQ(EINVAL, device_try_set(DEVICE, "comp_algorithm", sizes[i]));
		EXPECT_EQ(EINVAL, device_try_set(DEVICE, "size_classes", sizes[i]));
		EXPECT_EQ(EINVAL, device_try_set(DEVICE, "reset", sizes[i]));
		EXPECT_EQ(EINVAL, try_write_file(CONTROL "hot_remove", sizes[i]));
		EXPECT_EQ(EINVAL, try_write_file(PARAMETERS "simd", sizes[i]));
	}
	EXPECT_EQ(EINVAL, device_try_set(DEVICE, "disksize", "0"));
	EXPECT_EQ(EINVAL, device_try_set(DEVICE, "reset", "0"));
	EXPECT_EQ(EINVAL, device_try_set(DEVICE, "mem_used_max", "1"));
	EXPECT_EQ(EINVAL, device_try_set(DEVICE, "md_cache_entries", "1048577"));
	EXPECT_EQ(EINVAL, device_try_set(DEVICE, "compact", "1"));
	EXPECT_EQ(ENODEV, try_write_file(CONTROL "hot_remove", "200"));

	EXPECT_STREQ("0", device_get(DEVICE, "initstate"));
	EXPECT_EQ(8 * MIB, device_column(DEVICE, "mm_stat", MM_LIMIT));
	EXPECT_STREQ("512", device_get(DEVICE, "md_cache_entries"));
	EXPECT_NE(NULL, strstr(device_get(DEVICE, "comp_algorithm"), "[lcp] "));
}

CASE(settings_take_any_case_and_line_ending)
{
	device_set(DEVICE, "comp_algorithm", " LCP-BDI\r\n");
	device_set(DEVICE, "disksize", "2m\r\n");
	EXPECT_NE(NULL, strstr(device_get(DEVICE, "comp_algorithm"), "[lcp-bdi]"));
	EXPECT_EQ(2 * MIB, device_column(DEVICE, "disksize", 0));
}

CASE(sizes_take_the_units_that_zram_does)
{
	static const struct { const char *text; u64 bytes; } sizes[] = {
		{ "256MiB", 256 * MIB }, { "512MB\n", 512 * MIB }, { "2gb", 2048 * MIB },
		{ "64KiB", MIB / 16 }, { "65536B", MIB / 16 }, { "0x10M", 16 * MIB },
		{ "1TiB", MIB * MIB }, { "0xFFFB", MIB / 16 },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(sizes); i++) {
		device_set(DEVICE, "mem_limit", sizes[i].text);
		EXPECT_EQ(sizes[i].bytes, device_column(DEVICE, "mm_stat", MM_LIMIT));
	}
	device_set(DEVICE, "disksize", "2MiB");
	EXPECT_EQ(2 * MIB, device_column(DEVICE, "disksize", 0));
	device_set(DEVICE, "recompress", "threshold=3KiB");
}

CASE(zrams_algorithms_choose_a_format)
{
	static const char *const names[] = { "lz4", "zstd", "lz4hc", "zstd", "lzo", "deflate",
					     "lzo-rle\n" };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(names); i++) {
		device_set(DEVICE, "comp_algorithm", names[i]);
		EXPECT_NE(NULL, strstr(device_get(DEVICE, "comp_algorithm"),
				       i % 2 ? "[lcpz-dense]" : "[lcpz]"));
	}
}

static u64 vmalloc_bytes(void)
{
	return file_value("/proc/meminfo", "VmallocUsed:") * 1024;
}

CASE(a_format_takes_only_the_ram_that_it_needs_and_counts_it)
{
	static const struct { const char *format; u64 most_kib; } needs[] = {
		{ "lcp", 24 }, { "lcpx", 56 }, { "lcpx-lz4", 76 }, { "lcpz", 116 },
		{ "lcpz-dense", 160 }, { "lcpx-zstd", 320 },
	};
	u64 cpus = sysconf(_SC_NPROCESSORS_CONF), overhead, before, taken;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(needs); i++) {
		device_set(DEVICE, "comp_algorithm", needs[i].format);
		device_set(DEVICE, "md_cache_entries", "0");
		before = vmalloc_bytes();
		device_set(DEVICE, "disksize", "1M");
		taken = vmalloc_bytes() - before;
		overhead = device_stat(DEVICE, "overhead_bytes");
		EXPECT_LE(overhead, cpus * (needs[i].most_kib * 1024 + KERNEL_PAGE));
		EXPECT_EQ(overhead + KERNEL_PAGE, device_stat(DEVICE, "ram_bytes"));
		/* Kernel stacks come and go there too, so only the largest shows. */
		if (i + 1 == ARRAY_SIZE(needs))
			EXPECT_GT(overhead, taken * 3 / 4);
		device_reset(DEVICE);
	}
}

CASE(one_request_clears_more_than_4_gib)
{
	static const unsigned long requests[] = { BLKZEROOUT, BLKDISCARD };
	static const u64 places[] = { 0, 1024 * MIB, 4096 * MIB - PAGE, 4096 * MIB };
	size_t i, place;

	device_start(DEVICE, 4097 * MIB);
	for (i = 0; i < ARRAY_SIZE(requests); i++) {
		for (place = 0; place < ARRAY_SIZE(places); place++)
			device_fill(DEVICE, DATA_POINTERS, PAGE, places[place]);
		device_clear(DEVICE, requests[i], 4097 * MIB, 0);
		EXPECT_EQ(0, device_stat(DEVICE, "pages"));
	}
}

CASE(a_size_too_large_for_ram_fails_and_a_smaller_one_works)
{
	int error = device_try_set(DEVICE, "disksize", "100G");

	if (!error)
		device_reset(DEVICE);
	else
		EXPECT_EQ(ENOMEM, error);
	EXPECT_EQ(ENOMEM, device_try_set(DEVICE, "disksize", "100T"));
	EXPECT_STREQ("0", device_get(DEVICE, "initstate"));

	/* Above 4 GiB, to catch offsets that are cut to 32 bits */
	device_start(DEVICE, 4097 * MIB);
	device_fill(DEVICE, DATA_ANY, MIB, 4096 * MIB);
	device_check(DEVICE, DATA_ZERO, MIB, 0);
	device_check(DEVICE, DATA_ANY, MIB, 4096 * MIB);
}

CASE(a_device_in_use_is_busy)
{
	device_start(DEVICE, MIB);
	device_fill(DEVICE, DATA_ANY, MIB, 0);
	EXPECT_EQ(EBUSY, device_try_set(DEVICE, "reset", "1"));
	EXPECT_EQ(EBUSY, try_write_file(CONTROL "hot_remove",
					text_of("%d", DEVICE->id)));
	EXPECT_EQ(EBUSY, device_try_set(DEVICE, "disksize", "2M"));
	EXPECT_EQ(EBUSY, device_try_set(DEVICE, "comp_algorithm", "lcp-fpc"));
	EXPECT_EQ(EBUSY, device_try_set(DEVICE, "size_classes", "pow2"));
	EXPECT_EQ(EBUSY, device_try_set(DEVICE, "md_cache_entries", "64"));
	/* This is how the kernel says that any module is in use. */
	EXPECT_EQ(-1, syscall(SYS_delete_module, "lcp", O_NONBLOCK));
	EXPECT_EQ(EWOULDBLOCK, errno);
	device_check(DEVICE, DATA_ANY, MIB, 0);

	device_swap_on(DEVICE);
	EXPECT_EQ(EBUSY, device_try_set(DEVICE, "reset", "1"));
}

CASE(reset_forgets_data_and_settings)
{
	device_set(DEVICE, "size_classes", "pow2");
	device_set(DEVICE, "mem_limit", "1G");
	device_set(DEVICE, "writeback_limit_enable", "1");
	device_start(DEVICE, MIB);
	device_fill(DEVICE, DATA_RANDOM, MIB, 0);
	device_reset(DEVICE);
	EXPECT_STREQ("0", device_get(DEVICE, "disksize"));
	EXPECT_STREQ("[fine] pow2", device_get(DEVICE, "size_classes"));
	EXPECT_EQ(0, device_column(DEVICE, "mm_stat", MM_LIMIT));
	EXPECT_STREQ("0", device_get(DEVICE, "writeback_limit_enable"));
	EXPECT_EQ(0, device_stat(DEVICE, "page_stores"));
	device_start(DEVICE, MIB);
	device_check(DEVICE, DATA_ZERO, MIB, 0);
}

TEST_HARNESS_MAIN
