// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What is on the backing device: packed, checked, rationed and reused.
 */
#include "harness.h"

/* As DATA_KIN, but small enough to be packed: two twins, and two more that are similar */
static u8 *make_small_kin(size_t size)
{
	u8 *pages = alloc_pages(size);
	size_t page;

	for (page = 0; page < size / PAGE; page++) {
		make_data(pages + page * PAGE, PAGE, DATA_POINTERS, page / 4);
		pages[page * PAGE + LINE] ^= page & 2 ? 8 : 0;
	}
	return pages;
}

LCPZ_CASE(pages_share_blocks_unless_told_not_to)
{
	u8 *pages = make_small_kin(MIB);
	u64 bytes, before;
	int compressed;

	map_disk(8 * MIB, WORKING);
	for (compressed = 1; compressed >= 0; compressed--) {
		ASSERT_STREQ("1", device_get(DEVICE, "compressed_writeback"));
		device_set(DEVICE, "compressed_writeback", compressed ? "yes" : "no\n");
		device_set(DEVICE, "comp_algorithm", VARIANT_FORMAT);
		start_backed(DEVICE, MAPPED, MIB, "0");
		EXPECT_EQ(EBUSY, device_try_set(DEVICE, "compressed_writeback", "1"));
		write_at(DEVICE->fd, pages, MIB, 0);
		EXPECT_GT(device_stat(DEVICE, "identical_pages"), 100);
		before = mapped_stat(STAT_SECTORS_WRITTEN);
		write_all_back(DEVICE);

		bytes = (mapped_stat(STAT_SECTORS_WRITTEN) - before) * SECTOR;
		EXPECT_EQ(bytes, device_stat(DEVICE, "disk_bytes_written"));
		EXPECT_EQ(bytes, device_stat(DEVICE, "disk_bytes"));
		EXPECT_TRUE(compressed ? bytes <= MIB / 2 : bytes == MIB);
		EXPECT_EQ(256, device_column(DEVICE, "bd_stat", BD_WRITES));
		check_at(DEVICE->fd, pages, MIB, 0);
		device_clear(DEVICE, BLKDISCARD, MIB, 0);
		EXPECT_EQ(0, device_stat(DEVICE, "disk_bytes"));
		device_reset(DEVICE);
	}
}

/* Returns how many pages give EIO. All the others must be right. */
static unsigned int count_unreadable(struct __test_metadata *_metadata,
				     const struct device *device)
{
	unsigned int number, unreadable = 0;
	u8 *page = alloc_pages(PAGE);

	for (number = 0; number < 64; number++) {
		if (pread(device->fd, page, PAGE, number * PAGE) == PAGE) {
			check_pages(page, PAGE, DATA_ANY, number);
			continue;
		}
		EXPECT_EQ(EIO, errno);
		unreadable++;
	}
	return unreadable;
}

LCPZ_CASE(wrong_bytes_on_the_disk_give_errors_and_never_wrong_data)
{
	int disk = open(SECOND_DISK, O_RDWR | O_DIRECT);
	u8 *good = alloc_pages(MIB), *bad = alloc_pages(MIB);
	u64 offset, held;

	map_disk(MIB, WORKING);
	start_backed(DEVICE, MAPPED, MIB, "0");
	device_fill(DEVICE, DATA_ANY, 64 * PAGE, 0);
	write_all_back(DEVICE);
	held = on_disk(DEVICE);
	read_at(disk, good, MIB, 0);

	/* One bit in each block, past the first label */
	memcpy(bad, good, MIB);
	for (offset = 0; offset < MIB; offset += PAGE)
		bad[offset + 20] ^= 1;
	write_at(disk, bad, MIB, 0);
	EXPECT_EQ(device_stat(DEVICE, "disk_bytes") / PAGE,
		  count_unreadable(_metadata, DEVICE));

	/* Whole blocks, each in the place of the next */
	write_at(disk, good, MIB - PAGE, PAGE);
	EXPECT_EQ(held, count_unreadable(_metadata, DEVICE));
	EXPECT_LT(held, device_stat(DEVICE, "checksum_failures"));
	EXPECT_EQ(0, device_stat(DEVICE, "decode_failures"));

	write_at(disk, good, MIB, 0);
	EXPECT_EQ(0, count_unreadable(_metadata, DEVICE));
}

CASE(room_in_blocks_that_are_partly_free_is_used_again)
{
	u64 held, number;

	map_disk(MIB / 2, WORKING);
	device_set(DEVICE, "comp_algorithm", "lcpz-dense");
	start_backed(DEVICE, MAPPED, 16 * MIB, "0");
	device_fill(DEVICE, DATA_POINTERS, 3 * MIB, 0);
	device_set(DEVICE, "idle", "all");
	ASSERT_EQ(ENOSPC, device_try_set(DEVICE, "writeback", "idle"));
	held = on_disk(DEVICE);
	ASSERT_GT(held, 2 * 125);
	EXPECT_EQ(0, device_stat(DEVICE, "repacks"));

	/* Neighbours share a block, so this empties next to none. */
	held -= held % 3;
	for (number = 0; number < held; number += 3)
		device_clear(DEVICE, BLKDISCARD, 2 * PAGE, number * PAGE);
	ASSERT_GT(device_stat(DEVICE, "disk_bytes"), MIB / 2 * 9 / 10);
	EXPECT_EQ(ENOSPC, device_try_set(DEVICE, "writeback", "idle"));
	EXPECT_GT(on_disk(DEVICE), held * 9 / 10);
	EXPECT_GT(device_stat(DEVICE, "repacks"), 0);
	for (number = 2; number < held; number += 3)
		device_check(DEVICE, DATA_POINTERS, PAGE, number * PAGE);
	device_check(DEVICE, DATA_POINTERS, 3 * MIB - held * PAGE, held * PAGE);

	device_clear(DEVICE, BLKDISCARD, 16 * MIB, 0);
	EXPECT_EQ(0, device_stat(DEVICE, "disk_bytes"));
}

CASE(pages_written_one_at_a_time_end_up_sharing_blocks)
{
	u8 *page = alloc_pages(PAGE);
	u64 written = 0;

	map_disk(MIB / 2, WORKING);
	device_set(DEVICE, "comp_algorithm", "lcpz");
	start_backed(DEVICE, MAPPED, 16 * MIB, "4K");
	do
		make_pages(page, PAGE, DATA_SMALL, written);
	while (!try_write_at(DEVICE->fd, page, PAGE, written * PAGE) && ++written);
	EXPECT_EQ(ENOSPC, errno);
	EXPECT_GT(written, 2 * 120);
	device_check(DEVICE, DATA_SMALL, written * PAGE, 0);
}

CASE(writeback_limit_binds_every_write_to_the_disk)
{
	u8 *page = alloc_pages(PAGE);

	device_set(DEVICE, "writeback_limit", "100\n");
	device_set(DEVICE, "writeback_limit_enable", "1\n");
	device_set(DEVICE, "comp_algorithm", "lcpz");
	start_backed(DEVICE, DISK, 8 * MIB, "0");
	device_fill(DEVICE, DATA_RANDOM, 2 * MIB, 0);
	EXPECT_EQ(EIO, device_try_set(DEVICE, "writeback", "huge"));
	EXPECT_EQ(100, on_disk(DEVICE));
	EXPECT_STREQ("0", device_get(DEVICE, "writeback_limit"));

	device_set(DEVICE, "mem_limit", "64K");
	make_pages(page, PAGE, DATA_RANDOM, 0);
	EXPECT_EQ(ENOSPC, try_write_at(DEVICE->fd, page, PAGE, 4 * MIB));
	EXPECT_EQ(ENOSPC, try_write_at(device_open_lines(DEVICE), page, LINE, 0));
	device_set(DEVICE, "writeback_limit", "50");
	device_await(DEVICE, "disk_pages", 150, 150);
	EXPECT_EQ(150, device_column(DEVICE, "bd_stat", BD_WRITES));

	device_set(DEVICE, "writeback_limit_enable", "0");
	device_await(DEVICE, "pool_bytes", 0, 16 * PAGE);
	device_check(DEVICE, DATA_RANDOM, 2 * MIB, 0);
}

TEST_HARNESS_MAIN
