// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Dictionaries, with real swap and cgroups.
 */
#include <sys/mman.h>

#include "harness.h"

#include "page_set.h"
#include "pressure.h"
#include "workspace.h"

#define SIZE	(8 * MIB)

static void start_dense(struct device *device, u64 size)
{
	device_set(device, "comp_algorithm", "lcpz-dense");
	device_start(device, size);
}

/* Waits halfway, so that the second half is sure to find a dictionary. */
static void fill(struct device *device)
{
	device_fill(device, DATA_SCRAPS, SIZE / 2, 0);
	device_await(device, "dictionaries", 1, UINT64_MAX);
	device_fill(device, DATA_SCRAPS, SIZE / 2, SIZE / 2);
}

CASE(a_dictionary_is_counted_and_goes_with_its_last_page)
{
	u64 bytes;

	start_dense(DEVICE, SIZE);
	fill(DEVICE);
	EXPECT_GE(device_stat(DEVICE, "dictionary_pages"), SIZE / 2 / PAGE);
	EXPECT_GE(device_bin(DEVICE, "page_encodings", "lz_learned"), SIZE / 2 / PAGE);
	EXPECT_GT(device_stat(DEVICE, "learning_ns"), 0);
	bytes = device_stat(DEVICE, "dictionary_bytes");
	EXPECT_GT(bytes, 0);
	EXPECT_GE(device_column(DEVICE, "mm_stat", MM_USED_TOTAL),
		  device_stat(DEVICE, "compressed_bytes") + bytes);
	device_check(DEVICE, DATA_SCRAPS, SIZE, 0);

	device_clear(DEVICE, BLKDISCARD, SIZE, 0);
	device_await(DEVICE, "pool_bytes", 0, 0);
	device_await(DEVICE, "dictionaries", 0, 0);
}

CASE(lines_of_a_page_with_a_dictionary_are_read_and_written)
{
	u8 *page = alloc_pages(PAGE), line[LINE];
	u64 last = SIZE - PAGE;
	int lines;

	start_dense(DEVICE, SIZE);
	fill(DEVICE);
	lines = device_open_lines(DEVICE);
	make_data(page, PAGE, DATA_SCRAPS, last / PAGE);
	read_at(lines, line, LINE, last + 5 * LINE);
	EXPECT_EQ(0, memcmp(line, page + 5 * LINE, LINE));
	write_at(lines, line, LINE, last);
	memcpy(page, line, LINE);
	check_at(DEVICE->fd, page, PAGE, last);
	EXPECT_EQ(1, device_stat(DEVICE, "line_rewrites"));
}

CASE(pages_on_the_disk_keep_their_dictionary_while_they_are_many)
{
	device_set(DEVICE, "backing_dev", DISK);
	start_dense(DEVICE, SIZE);
	fill(DEVICE);
	device_set(DEVICE, "idle", "all");
	device_set(DEVICE, "writeback", "idle");
	EXPECT_EQ(SIZE / PAGE, device_stat(DEVICE, "disk_pages"));
	EXPECT_GT(device_stat(DEVICE, "dictionary_pages"), 0);
	device_check(DEVICE, DATA_SCRAPS, SIZE, 0);

	device_clear(DEVICE, BLKDISCARD, SIZE - 16 * PAGE, 0);
	device_await(DEVICE, "dictionaries", 0, 0);
	EXPECT_EQ(16, device_stat(DEVICE, "disk_pages"));
	device_check(DEVICE, DATA_SCRAPS, 16 * PAGE, SIZE - 16 * PAGE);
}

LCPZ_CASE(recompression_gives_every_page_a_dictionary)
{
	u64 before;

	device_start(DEVICE, SIZE);
	device_fill(DEVICE, DATA_SCRAPS, SIZE, 0);
	before = device_stat(DEVICE, "pool_bytes");
	device_set(DEVICE, "recompress", "\n");
	EXPECT_EQ(SIZE / PAGE, device_stat(DEVICE, "dictionary_pages"));
	EXPECT_LT(device_stat(DEVICE, "pool_bytes"), before);
	device_check(DEVICE, DATA_SCRAPS, SIZE, 0);
}

/* Swaps out @size bytes in a new cgroup, and keeps them there until it is killed. */
static pid_t start_sleeper(size_t size, u64 seed)
{
	pid_t pid = start_child();
	u8 *pages;

	if (pid) {
		waitpid(pid, NULL, WUNTRACED);
		return pid;
	}
	limit_memory(2 * SIZE);
	pages = alloc_pages(size);
	madvise(pages, size, MADV_NOHUGEPAGE);
	make_pages(pages, size, DATA_SCRAPS, seed);
	page_out(pages, size);
	raise(SIGSTOP);
	_exit(EXIT_FAILURE);
}

CASE(a_cgroup_does_not_use_the_dictionary_of_another)
{
	u64 learned, pages;
	pid_t large, small;

	start_dense(DEVICE, 4 * SIZE);
	device_swap_on(DEVICE);
	large = start_sleeper(SIZE, 0);
	device_set(DEVICE, "recompress", "\n");
	learned = device_stat(DEVICE, "dictionary_pages");
	pages = device_stat(DEVICE, "pages");
	EXPECT_GT(learned, SIZE / PAGE / 2);

	/* Its pages are of the same scraps, and too few for a dictionary of their own. */
	small = start_sleeper(MIB, SIZE / PAGE);
	device_set(DEVICE, "recompress", "\n");
	EXPECT_GT(device_stat(DEVICE, "pages"), pages + MIB / PAGE / 2);
	EXPECT_EQ(learned, device_stat(DEVICE, "dictionary_pages"));
	kill_child(large);
	device_await(DEVICE, "dictionaries", 0, 0);
	kill_child(small);
}

CASE(two_cgroups_learn_while_they_swap)
{
	pid_t first, second;

	device_set(DEVICE, "recompress_after", "1");
	start_dense(DEVICE, 8 * SIZE);
	device_swap_on(DEVICE);
	first = start_swapper(SIZE, DATA_SCRAPS, 1);
	second = start_swapper(SIZE, DATA_SCRAPS, 1);
	device_await(DEVICE, "dictionaries", 2, UINT64_MAX);
	await_success(first);
	await_success(second);
	device_await(DEVICE, "dictionaries", 0, 0);
}

CASE(a_device_can_be_reset_while_it_learns)
{
	u64 size;

	for (size = 2 * MIB; size < 3 * MIB; size += MIB / 4) {
		start_dense(DEVICE, size);
		device_fill(DEVICE, DATA_SCRAPS, size, 0);
		device_reset(DEVICE);
		EXPECT_EQ(0, device_stat(DEVICE, "dictionary_bytes"));
	}
}

/* Just stored, they differ by the pages that the device takes while it learns. */
CASE(lcpsim_size_agrees_with_a_recompressed_device)
{
	struct lcp_coder coder = {
		.format = LCP_FORMAT_LCPZ, .same_filled = true,
		.workspace = lcp_workspace_new(LCP_FORMAT_LCPZ),
	};
	struct lcp_page_set *set = lcp_page_set_new(&coder);
	u8 *page = alloc_pages(PAGE);
	struct lcp_set_page added;
	u64 i;

	device_set(DEVICE, "comp_algorithm", "lcpz");
	device_start(DEVICE, SIZE / 2);
	device_fill(DEVICE, DATA_SCRAPS, SIZE / 2, 0);
	device_set(DEVICE, "recompress", "\n");
	for (i = 0; i < SIZE / 2 / PAGE; i++) {
		make_data(page, PAGE, DATA_SCRAPS, i);
		ASSERT_EQ(0, lcp_page_set_add(set, page, &added));
	}
	ASSERT_EQ(0, lcp_page_set_recompress(set));
	EXPECT_EQ(1, lcp_page_set_usage(set).dictionaries);
	EXPECT_EQ(lcp_page_set_usage(set).object_bytes, device_stat(DEVICE, "compressed_bytes"));
	lcp_page_set_free(set);
	free(coder.workspace);
}

TEST_HARNESS_MAIN
