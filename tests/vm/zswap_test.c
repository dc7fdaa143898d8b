// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The kernel's own zswap, with our formats, in front of an ordinary disk.
 */
#include <sys/swap.h>

#include "harness.h"

#include "pressure.h"

#define ZSWAP	"/sys/module/zswap/parameters/"
#define STATS	"/sys/kernel/debug/lcp/zswap/stats"

FIXTURE(zswap) {
	char compressor[64];
};

FIXTURE_SETUP(zswap)
{
	snprintf(self->compressor, sizeof(self->compressor), "%s",
		 read_file(ZSWAP "compressor"));
	run("mkswap -q " DISK " 2>/dev/null");
	ASSERT_EQ(0, swapon(DISK, 0));
	write_file(ZSWAP "enabled", "1");
}

FIXTURE_TEARDOWN_PARENT(zswap)
{
	swapoff(DISK);
	write_file(ZSWAP "enabled", "0");
	write_file(ZSWAP "compressor", self->compressor);
}

TEST_F_TIMEOUT(zswap, every_format_holds_a_process, CASE_SECONDS)
{
	u8 *noise = alloc_pages(MIB);
	u64 stores, loads, rejects;
	unsigned int format;

	for_each_format(format) {
		stores = file_value(STATS, "stores");
		loads = file_value(STATS, "loads");
		rejects = file_value(STATS, "rejects");
		write_file(ZSWAP "compressor", lcp_format_name(format));
		ASSERT_STREQ(lcp_format_name(format), read_file(ZSWAP "compressor"));
		await_success(start_swapper(2048 * KERNEL_PAGE, DATA_ANY, 0));
		EXPECT_GT(file_value(STATS, "stores"), stores + 100);
		EXPECT_GT(file_value(STATS, "loads"), loads + 100);

		/* A kernel page is refused only if no part of it shrinks. */
		make_pages(noise, MIB, DATA_RANDOM, format);
		page_out(noise, MIB);
		EXPECT_GT(file_value(STATS, "rejects"), rejects + 100);
		check_pages(noise, MIB, DATA_RANDOM, format);
	}
	EXPECT_GT(file_value(STATS, "ratio_x1000"), 1000);
	EXPECT_EQ(0, file_value(STATS, "decode_failures"));
}

TEST_F_TIMEOUT(zswap, pages_outlive_a_change_of_compressor, CASE_SECONDS)
{
	const char *encodings = "/sys/kernel/debug/lcp/zswap/page_encodings";
	u64 before = file_value(encodings, "lcp");
	u8 *pages = alloc_pages(4 * MIB);

	write_file(ZSWAP "compressor", "lcp");
	make_pages(pages, 4 * MIB, DATA_POINTERS, 1);
	page_out(pages, 4 * MIB);
	EXPECT_GT(file_value(encodings, "lcp"), before + 900);
	write_file(ZSWAP "compressor", "lcpx");
	check_pages(pages, 4 * MIB, DATA_POINTERS, 1);
}

TEST_HARNESS_MAIN
