// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The device as swap.
 */
#include "harness.h"

#include "pressure.h"

CASE(two_processes_swap_through_every_format)
{
	unsigned int format;
	pid_t first, second;

	for_each_format(format) {
		device_set(DEVICE, "comp_algorithm", lcp_format_name(format));
		device_start(DEVICE, 64 * MIB);
		device_swap_on(DEVICE);
		first = start_swapper(4 * MIB, DATA_ANY, 1);
		second = start_swapper(4 * MIB, DATA_ANY, 1);
		await_success(first);
		await_success(second);
		EXPECT_GT(device_stat(DEVICE, "page_stores"), 2000);
		EXPECT_GT(device_stat(DEVICE, "page_loads"), 2000);
		EXPECT_GT(device_column(DEVICE, "io_stat", 3), 1000 * PAGE / KERNEL_PAGE);
		device_swap_off(DEVICE);
		device_reset(DEVICE);
	}
}

CASE(swapoff_leaves_only_the_swap_header)
{
	u8 *pages = alloc_pages(8 * MIB);
	u64 header;

	device_start(DEVICE, 32 * MIB);
	device_swap_on(DEVICE);
	header = device_stat(DEVICE, "compressed_bytes");
	make_pages(pages, 8 * MIB, DATA_ANY, 1);
	page_out(pages, 8 * MIB);
	ASSERT_GT(device_stat(DEVICE, "pages"), 1500);

	device_swap_off(DEVICE);
	check_pages(pages, 8 * MIB, DATA_ANY, 1);
	EXPECT_EQ(KERNEL_PAGE / PAGE, device_stat(DEVICE, "pages"));
	EXPECT_EQ(header, device_stat(DEVICE, "compressed_bytes"));
	device_open(DEVICE);
	device_clear(DEVICE, BLKDISCARD, KERNEL_PAGE, 0);
	EXPECT_EQ(0, device_column(DEVICE, "mm_stat", MM_USED_TOTAL));
}

TEST_HARNESS_MAIN
