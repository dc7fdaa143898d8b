// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * /dev/lcpN-lines
 */
#include <liburing.h>
#include <sys/ioctl.h>
#include <sys/mount.h>

#include "harness.h"

CASE(any_range_of_lines_reads_back_in_every_format)
{
	const size_t size = 8 * PAGE;
	u8 *shadow = alloc_pages(size);
	unsigned int format, request;
	size_t length, offset;
	u64 seed = 1;
	int fd;

	for_each_format(format) {
		device_set(DEVICE, "comp_algorithm", lcp_format_name(format));
		device_start(DEVICE, size);
		fd = device_open_lines(DEVICE);
		make_pages(shadow, size, DATA_POINTERS, format);
		write_at(fd, shadow, size, 0);
		for (request = 0; request < 1000; request++) {
			length = (request % 8 ? 1 : next_random(&seed) % 150 + 1) * LINE;
			offset = next_random(&seed) % ((size - length) / LINE + 1) * LINE;
			check_at(fd, shadow + offset, length, offset);
			make_data(shadow + offset, length, DATA_ANY, next_random(&seed));
			write_at(fd, shadow + offset, length, offset);
		}
		check_at(DEVICE->fd, shadow, size, 0);
		close(fd);
		device_reset(DEVICE);
	}
}

/* Words that differ in their low @delta bytes, which decides the slot size */
static void make_near_words(u64 *words, size_t size, unsigned int delta, u64 seed)
{
	size_t i;

	for (i = 0; i < size / sizeof(*words); i++)
		words[i] = 0x7f12000000000000 + (next_random(&seed) >> (65 - 8 * delta));
}

/* zsmalloc gives a copy of such an object, so a write through that is lost. */
CASE(lines_written_in_place_reach_objects_that_span_two_pool_pages)
{
	const size_t count = 2048, size = count * PAGE;
	u8 *shadow = alloc_pages(size);
	size_t page, offset, unsplit;
	int fd;

	device_set(DEVICE, "comp_algorithm", "lcp-bdi");
	device_start(DEVICE, size);
	make_near_words((u64 *)shadow, size, 2, 1);
	write_at(DEVICE->fd, shadow, size, 0);
	/* The pool is too small to hold these objects unless it splits some. */
	unsplit = KERNEL_PAGE / (device_stat(DEVICE, "compressed_bytes") / count);
	ASSERT_LT(device_stat(DEVICE, "pool_bytes") / KERNEL_PAGE * unsplit, count);

	/* The first line and the last are on either side of nearly any split. */
	fd = device_open_lines(DEVICE);
	for (page = 0; page < 2 * count; page++) {
		offset = page / 2 * PAGE + page % 2 * (PAGE - LINE);
		make_near_words((u64 *)(shadow + offset), LINE, 2, page + 2);
		write_at(fd, shadow + offset, LINE, offset);
		check_at(fd, shadow + offset, LINE, offset);
	}
	EXPECT_EQ(2 * count, device_stat(DEVICE, "slot_to_slot"));
	EXPECT_EQ(0, device_stat(DEVICE, "overflow_type1"));
	check_at(DEVICE->fd, shadow, size, 0);
}

CASE(one_line_goes_through_the_md_cache_an_exception_slot_and_the_capture)
{
	u64 line[LINE / sizeof(u64)];
	int fd;

	device_start(DEVICE, MIB);
	ASSERT_LE(0, open(device_debugfs(DEVICE, "capture"), O_RDONLY));
	device_fill(DEVICE, DATA_POINTERS, PAGE, 0);
	fd = device_open_lines(DEVICE);
	make_data(line, LINE, DATA_RANDOM, 1);
	write_at(fd, line, LINE, 5 * LINE);
	check_at(fd, line, LINE, 5 * LINE);
	EXPECT_EQ(1, device_stat(DEVICE, "line_stores"));
	EXPECT_EQ(1, device_stat(DEVICE, "line_loads"));
	EXPECT_EQ(1, device_stat(DEVICE, "slot_to_exception"));
	EXPECT_EQ(2, device_stat(DEVICE, "md_hits"));
	EXPECT_EQ(3, device_stat(DEVICE, "capture_records"));
}

CASE(bad_ranges_are_refused_and_the_end_is_an_end)
{
	u8 *data = alloc_pages(2 * KERNEL_PAGE);
	int fd = device_open_lines(DEVICE), yes = 1;

	EXPECT_EQ(0, pread(fd, data, LINE, 0));
	EXPECT_EQ(ENOSPC, try_write_at(fd, data, LINE, 0));
	device_start(DEVICE, PAGE);
	EXPECT_EQ(PAGE, lseek(fd, 0, SEEK_END));
	EXPECT_EQ(EINVAL, try_write_at(fd, data, LINE, 8));
	EXPECT_EQ(EINVAL, try_write_at(fd, data, LINE + 1, 0));
	EXPECT_EQ(ENOSPC, try_write_at(fd, data, LINE, PAGE));
	ASSERT_EQ(0, munmap(data + KERNEL_PAGE, KERNEL_PAGE));
	EXPECT_EQ(EFAULT, try_write_at(fd, data + KERNEL_PAGE - 8, LINE, 0));
	EXPECT_EQ(0, device_stat(DEVICE, "pages"));
	EXPECT_EQ(LINE, pread(fd, data, PAGE, PAGE - LINE));
	EXPECT_EQ(LINE, pwrite(fd, data, PAGE, PAGE - LINE));
	ASSERT_EQ(0, ioctl(DEVICE->fd, BLKROSET, &yes));
	EXPECT_EQ(EPERM, try_write_at(fd, data, LINE, 0));

	device_close(DEVICE);
	EXPECT_EQ(EBUSY, device_try_set(DEVICE, "reset", "1"));
}

CASE(writes_are_refused_while_the_device_is_swap_or_mounted)
{
	u8 *data = alloc_pages(PAGE);
	char folder[] = "/run/linesXXXXXX";
	int fd;

	device_start(DEVICE, 8 * MIB);
	fd = device_open_lines(DEVICE);
	write_at(fd, data, LINE, MIB);
	device_swap_on(DEVICE);
	EXPECT_EQ(EBUSY, try_write_at(fd, data, LINE, MIB));
	check_at(fd, data, LINE, MIB);
	device_swap_off(DEVICE);
	write_at(fd, data, LINE, MIB);

	run(text_of("mkfs.ext4 -qF %s >/dev/null", DEVICE->node));
	ASSERT_NE(NULL, mkdtemp(folder));
	ASSERT_EQ(0, mount(DEVICE->node, folder, "ext4", 0, NULL));
	EXPECT_EQ(EBUSY, try_write_at(fd, data, LINE, MIB));
	ASSERT_EQ(0, umount(folder));
	write_at(fd, data, LINE, MIB);
}

CASE(the_block_devices_page_cache_stays_in_step)
{
	u8 *page = alloc_pages(PAGE);
	int fd, buffered;

	device_start(DEVICE, MIB);
	fd = device_open_lines(DEVICE);
	buffered = open(DEVICE->node, O_RDWR);
	make_data(page, PAGE, DATA_RANDOM, 1);
	write_at(buffered, page, PAGE, 0);
	check_at(fd, page, PAGE, 0);
	make_data(page + LINE, LINE, DATA_TEXT, 2);
	write_at(fd, page + LINE, LINE, LINE);
	check_at(buffered, page, PAGE, 0);
}

static int finish(struct io_uring *ring)
{
	struct io_uring_cqe *completion;
	int result;

	if (io_uring_submit(ring) != 1 || io_uring_wait_cqe(ring, &completion))
		return -EPROTO;
	result = completion->res;
	io_uring_cqe_seen(ring, completion);
	return result;
}

CASE(io_uring_reaches_lines_that_are_on_the_disk)
{
	u8 *pages = alloc_pages(2 * PAGE), *copy = alloc_pages(2 * PAGE);
	struct io_uring ring;
	int fd;

	device_set(DEVICE, "backing_dev", DISK);
	device_start(DEVICE, MIB);
	make_pages(pages, 2 * PAGE, DATA_PATCHY, 1);
	write_at(DEVICE->fd, pages, 2 * PAGE, 0);
	device_set(DEVICE, "writeback", "page_index=0");
	device_set(DEVICE, "writeback", "page_index=1");
	fd = device_open_lines(DEVICE);
	ASSERT_EQ(0, io_uring_queue_init(1, &ring, 0));

	make_data(pages + LINE, LINE, DATA_RANDOM, 2);
	io_uring_prep_write(io_uring_get_sqe(&ring), fd, pages + LINE, LINE, LINE);
	EXPECT_EQ(LINE, finish(&ring));
	io_uring_prep_read(io_uring_get_sqe(&ring), fd, copy, 2 * PAGE, 0);
	EXPECT_EQ(2 * PAGE, finish(&ring));
	EXPECT_EQ(0, memcmp(pages, copy, 2 * PAGE));
	EXPECT_EQ(2, device_column(DEVICE, "bd_stat", BD_READS));
	io_uring_queue_exit(&ring);
}

CASE(the_example_counts_in_lines)
{
	device_start(DEVICE, MIB);
	run(text_of("build/examples/lines %s-lines >/dev/null", DEVICE->node));
	EXPECT_EQ(1024, device_stat(DEVICE, "line_stores"));
	EXPECT_EQ(1024, device_stat(DEVICE, "line_loads"));
}

TEST_HARNESS_MAIN
