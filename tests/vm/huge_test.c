// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Transparent huge pages: as one bvec of 512 pages, and as a unit of swap.
 */
#include <err.h>
#include <linux/mman.h>

#include "harness.h"

#include "pressure.h"

#define HUGE_PAGE (2 * MIB)

#define THP "/sys/kernel/mm/transparent_hugepage/"

#define NEED_THP_SWAP() do {						\
	if (KERNEL_PAGE != PAGE)					\
		SKIP(return, "arm64 swaps folios whole only with 4 KiB pages"); \
} while (0)

static u8 *make_huge_page(u64 seed)
{
	u8 *pages = alloc_pages(2 * HUGE_PAGE);
	int tries = 20;

	pages += -(uintptr_t)pages % HUGE_PAGE;
	/* With larger pages, 2 MiB is a large folio that only a fault can make. */
	if (KERNEL_PAGE != PAGE) {
		write_file(THP "hugepages-2048kB/enabled", "madvise");
		madvise(pages, HUGE_PAGE, MADV_HUGEPAGE);
	}
	make_pages(pages, HUGE_PAGE, DATA_ANY, seed);
	while (KERNEL_PAGE == PAGE && madvise(pages, HUGE_PAGE, MADV_COLLAPSE)) {
		if (!tries--)
			err(EXIT_FAILURE, "MADV_COLLAPSE");
		write_file("/proc/sys/vm/drop_caches", "3");
	}
	return pages;
}

CASE(requests_of_2_mib_from_one_huge_page_at_any_sector)
{
	static const size_t offsets[] = { 0, SECTOR, PAGE - SECTOR, PAGE };
	u8 *from = make_huge_page(1), *to = make_huge_page(2);
	size_t i, skip;

	device_set(DEVICE, "comp_algorithm", "lcpx");
	device_start(DEVICE, 4 * MIB);
	for (i = 0; i < 2 * ARRAY_SIZE(offsets); i++) {
		skip = i % 2 * 3 * SECTOR;
		write_at(DEVICE->fd, from + skip, HUGE_PAGE - skip, offsets[i / 2]);
		memset(to, 0xff, HUGE_PAGE);
		read_at(DEVICE->fd, to, HUGE_PAGE - skip, offsets[i / 2]);
		EXPECT_EQ(0, memcmp(from + skip, to, HUGE_PAGE - skip));
	}
}

CASE(a_huge_page_is_swapped_out_whole)
{
	u64 before = file_value("/proc/vmstat", "thp_swpout");
	u8 *pages;

	NEED_THP_SWAP();
	device_set(DEVICE, "backing_dev", DISK);
	device_set(DEVICE, "mem_limit", "512K");
	device_start(DEVICE, 64 * MIB);
	device_swap_on(DEVICE);
	pages = make_huge_page(1);
	page_out(pages, HUGE_PAGE);
	EXPECT_EQ(before + 1, file_value("/proc/vmstat", "thp_swpout"));
	device_await(DEVICE, "pages", 512, 520);
	check_pages(pages, HUGE_PAGE, DATA_ANY, 1);
}

#define FOLIOS THP "hugepages-64kB/"

static u64 folios_swapped_in(void)
{
	return strtoull(read_file(FOLIOS "stats/swpin"), NULL, 10);
}

/*
 * The kernel does this only from a device that it knows to be synchronous, and
 * only if zswap has never been on.
 */
CASE(large_folios_are_swapped_in_whole)
{
	u8 *pages = alloc_pages(4 * MIB);
	u64 before;

	NEED_THP_SWAP();
	if (access(FOLIOS "stats/swpin", F_OK))
		SKIP(return, "this kernel does not count large folios that it swaps in");
	before = folios_swapped_in();
	device_set(DEVICE, "comp_algorithm", "lcpx-lz4");
	device_start(DEVICE, 64 * MIB);
	device_swap_on(DEVICE);
	write_file(FOLIOS "enabled", "always");
	make_pages(pages, 4 * MIB, DATA_PATCHY, 1);
	page_out(pages, 4 * MIB);
	check_pages(pages, 4 * MIB, DATA_PATCHY, 1);
	write_file(FOLIOS "enabled", "never");
	EXPECT_GT(folios_swapped_in(), before + 32);
}

TEST_HARNESS_MAIN
