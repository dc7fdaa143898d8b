// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Pages that are kept once.
 */
#include <sys/mman.h>
#include <sys/stat.h>

#include "harness.h"

#include "page_set.h"
#include "pressure.h"
#include "workspace.h"

#define FAMILY_BYTES (FAMILY * PAGE)

#define CGROUPS	"/sys/fs/cgroup/"
#define ZSWAP	"/sys/module/zswap/parameters/"

static void start_as(struct device *device, const char *format, u64 size)
{
	device_set(device, "comp_algorithm", format);
	device_start(device, size);
}

static void expect_empty(struct __test_metadata *_metadata, const struct device *device, u64 size)
{
	static const char *const names[] = {
		"pages", "compressed_bytes", "identical_pages", "identical_bytes", "based_pages",
		"based_bytes", "freed_base_pages", "freed_base_bytes", "bases_to_release",
	};
	size_t i;

	device_clear(device, BLKDISCARD, size, 0);
	for (i = 0; i < ARRAY_SIZE(names); i++)
		EXPECT_EQ(0, device_stat(device, names[i]))
			TH_LOG("%s", names[i]);
	device_await(device, "pool_bytes", 0, 0);
}

CASE(share_is_set_before_the_size)
{
	EXPECT_STREQ("[cgroup] all off", device_get(DEVICE, "share"));
	EXPECT_EQ(EINVAL, device_try_set(DEVICE, "share", "some"));
	device_set(DEVICE, "share", "ALL\r\n");
	start_as(DEVICE, "lcpz", MIB);
	EXPECT_EQ(EBUSY, device_try_set(DEVICE, "share", "off"));
	EXPECT_STREQ("cgroup [all] off", device_get(DEVICE, "share"));
	device_reset(DEVICE);
	EXPECT_STREQ("[cgroup] all off", device_get(DEVICE, "share"));
}

CASE(identical_pages_are_kept_once_until_the_last_goes)
{
	static const enum data_kind kinds[] = { DATA_TEXT, DATA_POINTERS, DATA_RANDOM };
	u8 *page = alloc_pages(PAGE);
	u64 size, place;
	size_t i;

	start_as(DEVICE, "lcpz", MIB);
	for (i = 0; i < ARRAY_SIZE(kinds); i++) {
		make_data(page, PAGE, kinds[i], i);
		write_at(DEVICE->fd, page, PAGE, 0);
		size = device_stat(DEVICE, "compressed_bytes");
		for (place = 1; place < 10; place++)
			write_at(DEVICE->fd, page, PAGE, place * PAGE);
		EXPECT_EQ(9, device_stat(DEVICE, "identical_pages"));
		EXPECT_EQ(9 * size, device_stat(DEVICE, "identical_bytes"));
		EXPECT_EQ(size, device_column(DEVICE, "mm_stat", MM_COMPR_DATA_SIZE));

		/* In place, this would change them all. */
		write_at(device_open_lines(DEVICE), page + LINE, LINE, 0);
		device_clear(DEVICE, BLKDISCARD, 8 * PAGE, PAGE);
		check_at(DEVICE->fd, page, PAGE, 9 * PAGE);
		memcpy(page, page + LINE, LINE);
		check_at(DEVICE->fd, page, PAGE, 0);
		expect_empty(_metadata, DEVICE, MIB);
	}
}

LCPZ_CASE(a_copy_that_comes_and_goes_does_not_stop_later_ones_from_sharing)
{
	u8 *pages = alloc_pages(MIB);
	u64 copy, one;

	make_pages(pages, MIB, DATA_TEXT, 0);
	device_start(DEVICE, 16 * MIB);
	write_at(DEVICE->fd, pages, MIB, 0);
	one = device_stat(DEVICE, "compressed_bytes");
	for (copy = 1; copy <= 8; copy++) {
		write_at(DEVICE->fd, pages, MIB, 15 * MIB);
		device_clear(DEVICE, BLKDISCARD, MIB, 15 * MIB);
		write_at(DEVICE->fd, pages, MIB, copy * MIB);
	}
	/* Nor does it matter that the first has gone. */
	device_clear(DEVICE, BLKDISCARD, MIB, 0);
	write_at(DEVICE->fd, pages, MIB, 9 * MIB);
	EXPECT_EQ(8 * MIB / PAGE, device_stat(DEVICE, "identical_pages"));
	EXPECT_LE(device_stat(DEVICE, "compressed_bytes"), one);
	check_at(DEVICE->fd, pages, MIB, 9 * MIB);
}

CASE(twins_are_recompressed_together_and_the_pool_does_not_grow)
{
	/* Large, as a dictionary and its index come first, whatever the size. */
	const u64 size = 16 * MIB;
	u8 *pages = alloc_pages(size);
	u64 copy, before, twins;

	make_pages(pages, size, DATA_PATCHY, 0);
	start_as(DEVICE, "lcpz", 3 * size);
	for (copy = 0; copy < 3; copy++)
		write_at(DEVICE->fd, pages, size, copy * size);
	twins = device_stat(DEVICE, "identical_pages");
	ASSERT_GT(twins, size / PAGE * 3 / 2);
	before = device_stat(DEVICE, "pool_bytes");
	device_set(DEVICE, "mem_used_max", "0");
	device_set(DEVICE, "recompress", "\n");
	EXPECT_GT(device_stat(DEVICE, "recompressions"), size / PAGE / 2);
	EXPECT_GE(device_stat(DEVICE, "identical_pages"), twins);
	EXPECT_EQ(0, device_stat(DEVICE, "warm_pages"));
	EXPECT_LT(device_column(DEVICE, "mm_stat", MM_USED_MAX), before * 11 / 10);
	for (copy = 0; copy < 3; copy++)
		check_at(DEVICE->fd, pages, size, copy * size);
	expect_empty(_metadata, DEVICE, 3 * size);
}

LCPZ_CASE(eviction_does_not_fill_the_disk_with_one_page)
{
	u8 *pages = alloc_pages(MIB);
	u64 at;

	map_disk(8 * MIB, WORKING);
	start_backed(DEVICE, MAPPED, 32 * MIB, "2M");
	for (at = 0; at < MIB; at += PAGE)
		make_data(pages + at, PAGE, DATA_TEXT, 0);
	for (at = 0; at < 28 * MIB; at += MIB)
		write_at(DEVICE->fd, pages, MIB, at);
	sleep(1);
	device_fill(DEVICE, DATA_RANDOM, 4 * MIB, 28 * MIB);
	device_await(DEVICE, "disk_pages", 1, 4 * MIB / PAGE);
	EXPECT_EQ(28 * MIB / PAGE - 1, device_stat(DEVICE, "identical_pages"));
	check_at(DEVICE->fd, pages, MIB, 0);
}

CASE(shared_pages_go_to_the_disk_whole)
{
	int compressed;

	for (compressed = 0; compressed < 2; compressed++) {
		device_set(DEVICE, "compressed_writeback", compressed ? "1" : "0");
		device_set(DEVICE, "comp_algorithm", "lcpz-dense");
		start_backed(DEVICE, DISK, 2 * FAMILY_BYTES, "0");
		device_fill(DEVICE, DATA_KIN, 2 * FAMILY_BYTES, 0);
		write_all_back(DEVICE);
		EXPECT_EQ(2 * FAMILY, on_disk(DEVICE));
		EXPECT_EQ(0, device_stat(DEVICE, "pool_bytes"));
		device_check(DEVICE, DATA_KIN, 2 * FAMILY_BYTES, 0);
		device_reset(DEVICE);
	}
}

/* Swaps out a family's every other page, in a cgroup of its own, and stays until killed. */
static pid_t start_tenant(unsigned int first_variant)
{
	size_t size = FAMILY / 2 * PAGE, page;
	int ready[2], err = pipe(ready);
	pid_t pid = err ? -1 : start_child();
	u8 *pages;

	if (pid) {
		close(ready[1]);
		return read(ready[0], &err, 1) == 1 ? pid : -1;
	}
	run_on_cpu(0);
	limit_memory(64 * MIB);
	pages = alloc_pages(size);
	for (page = 0; page < FAMILY / 2; page++) {
		make_data(pages + page * PAGE, PAGE, DATA_KIN, 2 * page);
		pages[page * PAGE] = page % 2 ? first_variant : 0;
	}
	page_out(pages, size);
	_exit(write(ready[1], "", 1) != 1 || pause());
}

CASE(swapped_pages_share_only_as_far_as_share_says)
{
	/* Each tenant has 8 similar pages, and 4 of those are the other's too. */
	static const struct { const char *share; u64 identical; } rules[] = {
		{ "cgroup", 0 }, { "all", 4 }, { "off", 0 },
	};
	pid_t first, second;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(rules); i++) {
		device_set(DEVICE, "share", rules[i].share);
		start_as(DEVICE, "lcpz-dense", 8 * MIB);
		device_swap_on(DEVICE);
		first = start_tenant(1);
		second = start_tenant(2);
		ASSERT_TRUE(first > 0 && second > 0);
		device_await(DEVICE, "pages", FAMILY + 1, UINT64_MAX);
		EXPECT_EQ(rules[i].identical, device_stat(DEVICE, "identical_pages"));
		kill_child(first);
		kill_child(second);
		device_swap_off(DEVICE);
		device_reset(DEVICE);
	}
}

/* Returns a MiB of text, the same each time, that is charged to a new child of "tenants". */
static u8 *pages_of(const char *tenant)
{
	u8 *pages = alloc_pages(MIB);

	write_file(CGROUPS "cgroup.subtree_control", "+memory");
	mkdir(CGROUPS "tenants", 0755);
	write_file(CGROUPS "tenants/cgroup.subtree_control", "+memory");
	mkdir(text_of(CGROUPS "tenants/%s", tenant), 0755);
	write_file(text_of(CGROUPS "tenants/%s/cgroup.procs", tenant), "0");
	make_pages(pages, MIB, DATA_TEXT, 0);
	write_file(CGROUPS "cgroup.procs", "0");
	return pages;
}

/* The kernel hands their pages on in the background, and does not say when. */
static void end_tenants(void)
{
	run("rmdir " CGROUPS "tenants/*/");
	sleep(3);
}

CASE(the_pages_of_cgroups_that_have_ended_share_with_none)
{
	u8 *pages[4];
	size_t i;

	start_as(DEVICE, "lcpz-dense", 16 * MIB);
	device_swap_on(DEVICE);
	run_on_cpu(0);
	page_out(pages_of("a"), MIB);
	page_out(pages_of("a"), MIB);
	device_await(DEVICE, "identical_pages", 200, 256);

	for (i = 0; i < ARRAY_SIZE(pages); i++)
		pages[i] = pages_of(i % 2 ? "a" : "b");
	end_tenants();
	for (i = 0; i < ARRAY_SIZE(pages); i++)
		page_out(pages[i], MIB);
	device_await(DEVICE, "pages", 6 * 240, UINT64_MAX);
	EXPECT_LE(device_stat(DEVICE, "identical_pages"), 256);
}

CASE(what_tmpfs_holds_for_cgroups_that_have_ended_is_not_shared)
{
	start_as(DEVICE, "lcpz-dense", 16 * MIB);
	device_swap_on(DEVICE);
	run_on_cpu(0);
	for (int i = 0; i < 2; i++) {
		const char *tenant = i ? "a" : "b";
		u8 *text = pages_of(tenant);

		write_file(text_of(CGROUPS "tenants/%s/cgroup.procs", tenant), "0");
		write_at(memfd_create(tenant, 0), text, MIB, 0);
		write_file(CGROUPS "cgroup.procs", "0");
		munmap(text, MIB);
	}
	end_tenants();
	for (int tries = 0; tries < 3; tries++)
		try_write_file(CGROUPS "tenants/memory.reclaim", "16M");
	device_await(DEVICE, "pages", 2 * 240, UINT64_MAX);
	EXPECT_EQ(0, device_stat(DEVICE, "identical_pages"));
}

CASE(what_zswap_writes_back_for_cgroups_that_have_ended_is_not_shared)
{
	char percent[16];
	u64 tries;

	snprintf(percent, sizeof(percent), "%s", read_file(ZSWAP "max_pool_percent"));
	start_as(DEVICE, "lcpz-dense", 16 * MIB);
	device_swap_on(DEVICE);
	run_on_cpu(0);
	write_file(ZSWAP "enabled", "1");
	page_out(pages_of("a"), MIB);
	page_out(pages_of("b"), MIB);
	end_tenants();
	EXPECT_LT(device_stat(DEVICE, "pages"), 100);

	/* Each store that finds zswap full has it write some pages back. */
	write_file(ZSWAP "max_pool_percent", "0");
	for (tries = 0; tries < 1000 && device_stat(DEVICE, "pages") < 480 + tries; tries++) {
		u8 *page = alloc_pages(KERNEL_PAGE);

		make_data(page, PAGE, DATA_RANDOM, tries);
		page_out(page, KERNEL_PAGE);
		usleep(10000);
	}
	write_file(ZSWAP "max_pool_percent", percent);
	write_file(ZSWAP "enabled", "0");
	EXPECT_LT(tries, 1000);
	EXPECT_EQ(0, device_stat(DEVICE, "identical_pages"));
}

CASE(the_index_follows_what_is_held_and_is_counted)
{
	const u64 size = 12 * MIB, disksize = 1024 * MIB;
	u8 *pages = alloc_pages(size);
	u64 page, index;

	start_as(DEVICE, "lcpz", disksize);
	EXPECT_EQ(0, device_stat(DEVICE, "index_bytes"));
	EXPECT_LT(device_stat(DEVICE, "overhead_bytes"), MIB / 2 + disksize / PAGE * sizeof(u16));
	for (page = 0; page < size / PAGE; page++)
		make_data(pages + page * PAGE, LINE, DATA_RANDOM, page);
	write_at(DEVICE->fd, pages, size, 0);
	device_await(DEVICE, "index_bytes", 2 * size / PAGE, 16 * size / PAGE);
	index = device_stat(DEVICE, "index_bytes");
	EXPECT_GE(device_column(DEVICE, "mm_stat", MM_USED_TOTAL),
		  device_stat(DEVICE, "compressed_bytes") + index);

	/* Those that came before it grew are still found. */
	write_at(DEVICE->fd, pages, 100 * PAGE, size);
	EXPECT_GT(device_stat(DEVICE, "identical_pages"), 80);
	expect_empty(_metadata, DEVICE, 2 * size);
}

CASE(the_driver_chooses_as_the_library_does)
{
	struct lcp_coder coder = { .format = LCP_FORMAT_LCPZ_DENSE, .same_filled = true };
	u8 *pages = alloc_pages(MIB / 2);
	struct lcp_set_page added;
	struct lcp_page_set *set;
	size_t at;

	coder.workspace = lcp_workspace_new(coder.format);
	set = lcp_page_set_new(&coder);
	make_pages(pages, MIB / 4, DATA_ANY, 0);
	make_pages(pages + MIB / 4, MIB / 4, DATA_KIN, 0);
	for (at = 0; at < MIB / 2; at += PAGE)
		ASSERT_EQ(0, lcp_page_set_add(set, pages + at, &added));
	start_as(DEVICE, "lcpz-dense", MIB);
	write_at(DEVICE->fd, pages, MIB / 2, 0);
	EXPECT_EQ(lcp_page_set_usage(set).object_bytes, device_stat(DEVICE, "compressed_bytes"));
	lcp_page_set_free(set);
	free(coder.workspace);
}

TEST_HARNESS_MAIN
