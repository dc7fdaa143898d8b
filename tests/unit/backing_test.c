// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The disk tier, in cases whose answers are known. store_test.c has its random operations.
 */
#include "backing/packer.h"
#include "format_pages.h"
#include "store_rig.h"

/* Families of rig_make_page(). NOISE takes about half a page. */
enum { RAW = 2, NOISE = 24, TEXT = 29 };

#define MIB		(1 << 20)
#define MS		((u64)NSEC_PER_MSEC)

static void open_backed(struct store_rig *rig, u32 pages, u32 limit_kib, u32 disk_blocks)
{
	rig_open(rig, &(struct rig_setup){
		LCP_FORMAT_LCPZ, .pages = pages, .limit_kib = limit_kib, .disk_blocks = disk_blocks,
	});
}

static u64 pool(struct store_rig *rig)
{
	return lcp_pool_bytes(&rig->store->pool);
}

static u64 now_ns(struct store_rig *rig)
{
	return rig->hosted.machine.now_ns;
}

/* No work runs but what the writes wait for. */
static void swap_out(struct store_rig *rig, u64 first, u64 end)
{
	for (u64 page = first; page < end; page++)
		assert_int_equal(rig_swap_out(rig, page, RAW, page), LCP_DONE);
}

/* Which pages go */

static void eviction_leaves_an_object_that_many_pages_use(void **state __maybe_unused)
{
	struct store_rig rig;
	u64 page;

	rig_open(&rig, &(struct rig_setup){
		LCP_FORMAT_LCPZ, .pages = 1000, .limit_kib = 400, .disk_blocks = 1000,
	});
	/* The oldest pages are 500 of a kind, and then come pairs. */
	for (page = 0; page < 1000; page++) {
		rig_write(&rig, page, NOISE, page < 500 ? 0 : page / 2, 1);
		rig_pass_time(&rig, 40);
	}
	for (page = 0; page < 500; page++)
		assert_int_equal(rig_entry(&rig, page).tier, LCP_TIER_RAM);
	assert_int_equal(rig_entry(&rig, 500).tier, LCP_TIER_DISK);
	assert_int_equal(rig_entry(&rig, 501).tier, LCP_TIER_DISK);
	assert_in_range(lcp_pool_bytes(&rig.store->pool) >> 10, 280, 360);
	rig_close(&rig);
}

static void an_object_is_as_young_as_its_youngest_page(void **state __maybe_unused)
{
	struct store_rig rig;

	open_backed(&rig, 1000, 0, 1000);
	for (u64 page = 0; page < 500; page++) {
		rig_write(&rig, page, NOISE, page, 1);
		rig_pass_time(&rig, 40);
	}
	/* The oldest pages get twins, and would free nothing by leaving. */
	for (u64 page = 0; page < 100; page++)
		rig_write(&rig, 500 + page, NOISE, page, 1);
	rig.store->pool.limit = pool(&rig);
	lcp_backing_reconsider(rig.store);
	rig_pass_time(&rig, 20);
	assert_in_range(rig_stat(&rig, LCP_STAT_DISK_PAGES), 90, 125);
	assert_int_equal(rig_stat(&rig, LCP_STAT_IDENTICAL_PAGES), 100);
	rig_close(&rig);
}

/* All are of one age, and a scan meets each object's first page long before its others. */
static void an_object_goes_with_all_of_its_pages(void **state __maybe_unused)
{
	for (u64 users = 2; users <= 16; users *= 2) {
		struct store_rig rig;

		open_backed(&rig, 250 * users, 0, 4000);
		for (u64 page = 0; page < 250 * users; page++) {
			rig_write(&rig, page, RAW, page % 250, 1);
			rig_pass_time(&rig, 0);
		}
		rig.store->pool.limit = pool(&rig);
		lcp_backing_reconsider(rig.store);
		rig_pass_time(&rig, 20);
		assert_in_range(rig_stat(&rig, LCP_STAT_DISK_PAGES), 50 * users, 52 * users);
		for (u64 page = 250; page < 250 * users; page++)
			assert_int_equal(rig_entry(&rig, page).tier, rig_entry(&rig, page % 250).tier);
		rig_close(&rig);
	}
}

static void a_pool_with_nothing_to_evict_slows_and_refuses_nobody(void **state __maybe_unused)
{
	struct store_rig rig;

	open_backed(&rig, 1000, 1, 1000);
	for (u64 page = 0; page < 100; page++)
		rig_write(&rig, page, RAW, 0, 1);
	rig_pass_time(&rig, 1000);
	assert_int_equal(rig_stat(&rig, LCP_STAT_DISK_WRITES), 0);
	assert_true(list_empty(&rig.hosted.machine.pending));
	assert_int_equal(rig_write(&rig, 100, RAW, 1, 1), LCP_DONE);
	rig_pass_time(&rig, 20);
	assert_int_equal(rig_stat(&rig, LCP_STAT_DISK_WRITES), 1);
	assert_int_equal(rig_stat(&rig, LCP_STAT_SLOWED_WRITES), 0);
	rig_close(&rig);
}

static void eviction_takes_huge_pages_and_then_the_oldest(void **state __maybe_unused)
{
	struct store_rig rig;
	u64 page;

	rig_open(&rig, &(struct rig_setup){
		LCP_FORMAT_LCPZ, .share = LCP_SHARE_OFF, .pages = 1000, .limit_kib = 2000,
		.disk_blocks = 1000,
	});
	/* From the end of the table, which a scan reaches last */
	for (page = 999; !rig_stat(&rig, LCP_STAT_DISK_PAGES); page--) {
		rig_write(&rig, page, page == 500 ? RAW : NOISE, page, 1);
		rig_pass_time(&rig, 40);
	}
	assert_in_range(lcp_pool_bytes(&rig.store->pool) >> 10, 1550, 1600);
	assert_int_equal(rig_entry(&rig, 500).tier, LCP_TIER_DISK);
	assert_int_equal(rig_entry(&rig, 999).tier, LCP_TIER_DISK);
	/* Ages are told apart to an eighth. */
	for (page++; page < 750; page++)
		assert_true(page == 500 || rig_entry(&rig, page).tier == LCP_TIER_RAM);
	rig_close(&rig);
}

static void without_a_limit_the_pool_leaves_the_machine_some_ram(void **state __maybe_unused)
{
	struct store_rig rig;

	open_backed(&rig, 4096, 0, 4096);
	for (u64 page = 0; page < 4096; page++) {
		rig.hosted.machine.movable_bytes = 12 * MIB - pool(&rig);
		swap_out(&rig, page, page + 1);
		rig_pass_time(&rig, 0);
	}
	assert_in_range(rig.store->pool.peak, 8 * MIB, 9 * MIB);
	assert_int_equal(rig_stat(&rig, LCP_STAT_LIMIT_OVERRUNS), 0);
	rig_close(&rig);
}

static void a_pool_that_runs_the_machine_out_of_ram_has_reached_its_limit(void **state __maybe_unused)
{
	struct store_rig rig;

	open_backed(&rig, 3000, 0, 3000);
	swap_out(&rig, 0, 999);
	rig.hosted.machine.has_only_reserves = true;
	swap_out(&rig, 999, 1000);
	rig.hosted.machine.has_only_reserves = false;
	rig_pass_time(&rig, 0);
	assert_in_range(rig_stat(&rig, LCP_STAT_DISK_PAGES), 195, 210);

	/* Only for a while */
	rig_pass_time(&rig, 10000);
	swap_out(&rig, 1000, 3000);
	rig_pass_time(&rig, 0);
	assert_in_range(rig_stat(&rig, LCP_STAT_DISK_PAGES), 195, 210);
	rig_close(&rig);
}

static void the_oom_killer_holds_off_while_the_disk_takes_pages(void **state __maybe_unused)
{
	struct store_rig rig;
	unsigned int turns = 0;

	open_backed(&rig, 1000, 0, 501);
	swap_out(&rig, 0, 1000);
	rig_pass_time(&rig, 40);
	while (rig_run_out_of_memory(&rig)) {
		rig_pass_time(&rig, 0);
		turns++;
	}
	assert_in_range(turns, 3, 5);
	assert_int_equal(rig_stat(&rig, LCP_STAT_DISK_PAGES), 500);
	assert_int_equal(now_ns(&rig), 40 * MS);
	rig_close(&rig);
}

/* Writers */

static void a_write_at_the_limit_waits_for_older_pages_to_leave(void **state __maybe_unused)
{
	struct store_rig rig;

	open_backed(&rig, 1000, 1200, 1000);
	for (u64 page = 0; page < 1000; page++)
		assert_int_equal(rig_write(&rig, page, NOISE, page, 1), LCP_DONE);
	assert_true(rig_stat(&rig, LCP_STAT_DISK_PAGES) > 300);
	assert_true(rig_stat(&rig, LCP_STAT_SLOWED_WRITES) > 0);
	assert_in_range(rig.store->pool.peak, 1100 << 10, 1200 << 10);
	assert_int_equal(rig_stat(&rig, LCP_STAT_LIMIT_OVERRUNS), 0);
	rig_close(&rig);
}

static void swap_passes_a_small_limit_by_what_can_be_in_flight(void **state __maybe_unused)
{
	struct store_rig rig;

	open_backed(&rig, 4000, 64, 4000);
	swap_out(&rig, 0, 4000);
	assert_in_range(rig.store->pool.peak, LCP_WINDOW_BYTES, LCP_WINDOW_BYTES + (72 << 10));
	assert_true(rig_stat(&rig, LCP_STAT_LIMIT_OVERRUNS) > 0);
	assert_null(rig.hosted.machine.warning);
	rig_pass_time(&rig, 20);
	assert_true(pool(&rig) <= 64 << 10);
	rig_close(&rig);
}

static struct store_rig *rig_of(struct lcp_machine *machine)
{
	return container_of(machine, struct store_rig, hosted.machine);
}

/* The pool has 1,500 pages, and the mover is waiting for a batch. */
static void swap_for_a_minute(struct lcp_machine *machine)
{
	struct store_rig *rig = rig_of(machine);
	u64 start_ns = now_ns(rig);

	rig->stalls++;
	swap_out(rig, 1500, 1650);
	assert_int_equal(now_ns(rig) - start_ns, 15000 * MS);
	assert_int_equal(rig_read(rig, 0), LCP_DONE);
	assert_string_equal(machine->warning, "the backing device is not keeping up");

	/* Swap gives the disk up after 30 s, but other writes never do. */
	swap_out(rig, 1650, 2500);
	assert_in_range(now_ns(rig) - start_ns, 30000 * MS, 30100 * MS);
	assert_string_equal(machine->warning, "the backing device stands still");
	start_ns = now_ns(rig);
	assert_int_equal(rig_write(rig, 2500, RAW, 2500, 1), LCP_DONE);
	assert_int_equal(now_ns(rig) - start_ns, 100 * MS);
}

static void a_paused_disk_slows_writers_and_a_dead_one_does_not(void **state __maybe_unused)
{
	struct store_rig rig;
	u64 slowed;

	open_backed(&rig, 4000, 0, 4000);
	swap_out(&rig, 0, 1500);
	rig.hosted.machine.disk.stalled = true;
	rig.hosted.machine.while_stalled = swap_for_a_minute;
	rig.store->pool.limit = MIB;
	lcp_backing_reconsider(rig.store);
	rig_pass_time(&rig, 20);
	assert_int_equal(rig.stalls, 1);
	rig_pass_time(&rig, 20);
	assert_true(pool(&rig) <= MIB);

	slowed = rig_stat(&rig, LCP_STAT_SLOWED_WRITES);
	swap_out(&rig, 2501, 4000);
	assert_true(rig_stat(&rig, LCP_STAT_SLOWED_WRITES) > slowed);
	rig_close(&rig);
}

/* One window of pages has been written, and the next is held. */
static void swap_on_credit(struct lcp_machine *machine)
{
	struct store_rig *rig = rig_of(machine);
	u64 start_ns;

	lcp_machine_end_stall();
	while (lcp_machine_yield())
		;
	start_ns = now_ns(rig);
	swap_out(rig, 3000, 3256);
	assert_int_equal(now_ns(rig), start_ns);
	swap_out(rig, 3256, 3257);
	assert_int_equal(now_ns(rig), start_ns + 100 * MS);
	rig->stalls++;
}

static void far_over_the_limit_writers_get_half_of_the_disks_pace(void **state __maybe_unused)
{
	struct store_rig rig;

	open_backed(&rig, 4000, 0, 4000);
	swap_out(&rig, 0, 3000);
	rig.hosted.machine.disk.stalled = true;
	rig.hosted.machine.while_stalled = swap_on_credit;
	rig.store->pool.limit = MIB;
	lcp_backing_reconsider(rig.store);
	rig_pass_time(&rig, 20);
	assert_int_equal(rig.stalls, 1);
	rig_close(&rig);
}

static void with_nowhere_to_go_swap_grows_and_other_writes_fail(void **state __maybe_unused)
{
	static const char *const causes[] = {
		"the backing device is full", "the backing device is failing",
		"writeback_limit is spent",
	};

	for (size_t i = 0; i < ARRAY_SIZE(causes); i++) {
		struct store_rig rig;

		open_backed(&rig, 3000, 1024, i == 0 ? 101 : 3000);
		rig.disk_odds = i == 1;
		rig.hosted.backing.budget = (struct lcp_budget){ 100, i == 2 };
		swap_out(&rig, 0, 2000);
		assert_int_equal(now_ns(&rig), 0);
		rig_pass_time(&rig, 0);
		assert_int_equal(rig_stat(&rig, LCP_STAT_DISK_PAGES), i == 1 ? 0 : 100);
		assert_true(rig_stat(&rig, LCP_STAT_LIMIT_OVERRUNS) > 1600);
		assert_string_equal(rig.hosted.machine.warning, causes[i]);
		assert_int_equal(rig_write(&rig, 2000, RAW, 2000, 1), LCP_AT_LIMIT);
		rig_check(&rig);

		/* No write is needed for the pool to come back under its limit. */
		rig.disk_odds = 0;
		rig.hosted.backing.budget.enabled = false;
		for (u64 page = 0; i == 0 && page < 1750; page++)
			rig_free(&rig, page);
		if (i == 2)
			lcp_backing_reconsider(rig.store);
		rig_pass_time(&rig, 1100);
		assert_true(pool(&rig) <= MIB);
		assert_int_equal(rig_write(&rig, 2000, RAW, 2000, 1), LCP_DONE);
		rig_close(&rig);
	}
}

static bool stall_again(struct lcp_machine *machine, bool disk)
{
	machine->disk.stalled |= disk;
	return false;
}

static void write_if_no_block_is_free(struct lcp_machine *machine)
{
	struct store_rig *rig = rig_of(machine);

	if (!rig->store->backing->space.nr_free && !rig->stalls++)
		assert_int_equal(rig_write(rig, 999, RAW, 999, 1), LCP_DONE);
}

static void a_disk_that_is_being_repacked_is_not_full(void **state __maybe_unused)
{
	struct store_rig rig;

	/* Three pages fill a block, and two of each three then go. */
	open_backed(&rig, 1000, 0, 65);
	for (u64 page = 0; page < 900; page++)
		rig_write(&rig, page, 16, page, 1);
	assert_int_equal(rig_write_back(&rig, 0, false), -ENOSPC);
	for (u64 page = 0; page < 189; page++) {
		if (page % 3)
			rig_free(&rig, page);
	}
	rig.hosted.machine.fails = stall_again;
	rig.hosted.machine.while_stalled = write_if_no_block_is_free;
	rig.hosted.machine.disk.stalled = true;
	rig.store->pool.limit = 700 << 10;
	lcp_backing_reconsider(rig.store);
	rig_pass_time(&rig, 20);
	assert_true(rig.stalls > 0 && rig_stat(&rig, LCP_STAT_REPACKS) > 0);
	rig_close(&rig);
}

static void without_a_disk_the_limit_is_hard_for_swap_too(void **state __maybe_unused)
{
	struct store_rig rig;

	open_backed(&rig, 100, 64, 0);
	swap_out(&rig, 0, 15);
	assert_int_equal(rig_swap_out(&rig, 15, RAW, 15), LCP_AT_LIMIT);
	rig_close(&rig);
}

static void only_hibernation_evicts_while_the_machine_goes_to_sleep(void **state __maybe_unused)
{
	for (u32 hibernates = 0; hibernates < 2; hibernates++) {
		struct store_rig rig;

		open_backed(&rig, 2000, 1024, 2000);
		rig_notify(&rig, hibernates ? PM_HIBERNATION_PREPARE : PM_SUSPEND_PREPARE);
		for (u64 page = 0; page < 2000; page++) {
			swap_out(&rig, page, page + 1);
			assert_true(lcp_packer_is_idle(rig.store->backing->packer));
		}
		rig_pass_time(&rig, 1000);
		assert_int_equal(pool(&rig) <= MIB, hibernates);
		rig_notify(&rig, PM_POST_SUSPEND);
		rig_pass_time(&rig, 20);
		assert_true(pool(&rig) <= MIB);
		rig_close(&rig);
	}
}

/* Blocks */

static void a_batch_packs_its_blocks_by_first_fit(void **state __maybe_unused)
{
	static const unsigned int families[] = { 28, 28, 16, RAW, 16 };
	struct store_rig rig;

	rig_open(&rig, &(struct rig_setup){
		LCP_FORMAT_LCPZ, .share = LCP_SHARE_OFF, .pages = 600, .disk_blocks = 100,
	});
	/* Of 2,608 bytes of noise, and of 1,024 */
	for (u64 page = 0; page < ARRAY_SIZE(families); page++)
		rig_write(&rig, page, families[page], 0, 1);
	assert_int_equal(rig_write_back(&rig, 0, false), 0);
	for (u64 page = 0; page < ARRAY_SIZE(families); page++)
		assert_int_equal(lcp_ref_block(rig_entry(&rig, page).ref), "\1\2\1\3\2"[page]);
	/* So small that a batch runs out of items before it does of blocks */
	for (u64 page = 0; page < 600; page++)
		rig_write(&rig, page, 7, page, 1);
	assert_int_equal(rig_write_back(&rig, 0, false), 0);
	assert_int_equal(rig_stat(&rig, LCP_STAT_DISK_PAGES), 600);
	rig_close(&rig);
}

static u64 waits;

static void count_wait(struct lcp_machine *machine __maybe_unused)
{
	waits++;
}

/* Returns how many of the reads had to wait for the disk. */
static u64 read_with_stride(struct store_rig *rig, u64 stride, u64 count)
{
	waits = 0;
	rig->hosted.machine.while_stalled = count_wait;
	for (u64 i = 0; i < count; i++) {
		rig->hosted.machine.disk.stalled = true;
		assert_int_equal(rig_read(rig, i * stride % rig->store->nr_pages), LCP_DONE);
	}
	return waits;
}

static void reading_ahead_follows_what_it_gains(void **state __maybe_unused)
{
	/* Forwards, backwards, and far apart */
	static const u64 strides[] = { 1, 2047, 777 };

	for (size_t i = 0; i < ARRAY_SIZE(strides); i++) {
		bool in_order = strides[i] != 777;
		struct store_rig rig;

		open_backed(&rig, 2048, 0, 2100);
		swap_out(&rig, 0, 2048);
		assert_int_equal(rig_write_back(&rig, 0, false), 0);
		assert_in_range(read_with_stride(&rig, strides[i], 1024), 16, in_order ? 24 : 1024);
		assert_in_range(rig_stat(&rig, LCP_STAT_DISK_BYTES_READ) / LCP_BLOCK_SIZE, 1024,
				in_order ? 1024 + 64 : 2 * 1024);
		rig_close(&rig);
	}
}

/* Page 0 is written and evicted again, to the one block, while that is being read. */
static void reuse_the_block(struct lcp_machine *machine)
{
	struct store_rig *rig = rig_of(machine);

	lcp_machine_end_stall();
	rig_write(rig, 0, RAW, 1, 1);
	assert_int_equal(rig_write_back(rig, 0, false), 0);
	rig->stalls++;
}

static void a_load_follows_a_page_that_moves_on_the_disk(void **state __maybe_unused)
{
	struct store_rig rig;

	open_backed(&rig, 1, 0, 2);
	rig_write(&rig, 0, RAW, 0, 1);
	assert_int_equal(rig_write_back(&rig, 0, false), 0);
	rig.hosted.machine.disk.stalled = true;
	rig.hosted.machine.while_stalled = reuse_the_block;
	assert_int_equal(rig_read(&rig, 0), LCP_DONE);
	assert_int_equal(rig.stalls, 1);
	assert_int_equal(rig_stat(&rig, LCP_STAT_DISK_BYTES_READ), 2 * LCP_BLOCK_SIZE);
	rig_close(&rig);
}

/* Each size would otherwise begin a size class of its own, of up to eight pages. */
static void a_small_pool_is_not_mostly_empty(void **state __maybe_unused)
{
	struct store_rig rig;

	open_backed(&rig, 2 * RIG_FAMILIES, 0, 0);
	for (u64 page = 0; page < 2 * RIG_FAMILIES; page++)
		rig_write(&rig, page, page / 2, page, 1);
	assert_in_range(pool(&rig), 1, 3 * rig_stat(&rig, LCP_STAT_COMPRESSED_BYTES));
	rig_close(&rig);
}

/* Accounts. In the rig, 4 and 5 are the children of 2, and 3 is its sibling. */

static s64 ram_under(struct store_rig *rig, u32 key)
{
	const struct lcp_account *account = xa_load(&rig->store->accounts.by_key, key);

	return account->ram_bytes + account->ram_bytes_below;
}

static void limit_account(struct store_rig *rig, u32 key, s64 bytes)
{
	rig->limits[key] = bytes;
	rig->hosted.settings.cgroup_limit = true;
}

static void children_share_their_parents_limit(void **state __maybe_unused)
{
	struct store_rig rig;
	u64 page = 0;

	open_backed(&rig, 1000, 0, 0);
	limit_account(&rig, 2, MIB);
	while (rig_swap_out_for(&rig, 4 + page % 2, page, RAW, page) == LCP_DONE)
		page++;
	assert_int_equal(page, DIV_ROUND_UP(MIB / 100 * 93, lcp_object_cost(LCP_PAGE_SIZE)));
	assert_in_range(pool(&rig), MIB / 10 * 9, MIB);
	assert_int_equal(rig_swap_out_for(&rig, 3, page, RAW, page), LCP_DONE);
	rig_free(&rig, 0);
	assert_int_equal(rig_swap_out_for(&rig, 5, 0, RAW, 0), LCP_DONE);
	rig_close(&rig);
}

static void a_full_account_loses_its_oldest_pages_and_its_neighbour_none(void **state __maybe_unused)
{
	struct store_rig rig;

	open_backed(&rig, 2000, 0, 2000);
	limit_account(&rig, 2, MIB);
	for (u64 page = 0; page < 2000; page++) {
		assert_int_equal(rig_swap_out_for(&rig, page < 500 ? 3 : 4, page, RAW, page), LCP_DONE);
		rig.hosted.machine.now_ns += 10 * MS;
		if (page >= 500)
			assert_true(ram_under(&rig, 2) < MIB);
	}
	for (u64 page = 0; page < 2000; page++) {
		if (page < 1700 || page > 1900)
			assert_int_equal(rig_entry(&rig, page).tier,
					 page < 500 || page > 1900 ? LCP_TIER_RAM : LCP_TIER_DISK);
	}
	rig_close(&rig);
}

static void widely_shared_pages_do_not_escape_the_limit(void **state __maybe_unused)
{
	struct store_rig rig;

	open_backed(&rig, 3000, 0, 3000);
	limit_account(&rig, 2, 16 * LCP_PAGE_SIZE);
	for (u64 page = 0; page < 3000; page++) {
		assert_int_equal(rig_swap_out_for(&rig, 2, page, RAW, page / 100), LCP_DONE);
		assert_true(ram_under(&rig, 2) <= 16 * LCP_PAGE_SIZE);
	}
	rig_close(&rig);
}

static void a_full_account_is_refused_once_the_disk_is_full(void **state __maybe_unused)
{
	struct store_rig rig;
	u64 page = 0;

	open_backed(&rig, 1000, 0, 200);
	limit_account(&rig, 2, MIB);
	while (rig_swap_out_for(&rig, 2, page, RAW, page) == LCP_DONE)
		page++;
	assert_in_range(page, 400, 256 + 200);
	assert_int_equal(rig_swap_out_for(&rig, 3, page, RAW, page), LCP_DONE);
	rig_close(&rig);
}

int main(void)
{
	const struct CMUnitTest cases[] = {
		cmocka_unit_test(eviction_leaves_an_object_that_many_pages_use),
		cmocka_unit_test(an_object_is_as_young_as_its_youngest_page),
		cmocka_unit_test(an_object_goes_with_all_of_its_pages),
		cmocka_unit_test(a_pool_with_nothing_to_evict_slows_and_refuses_nobody),
		cmocka_unit_test(eviction_takes_huge_pages_and_then_the_oldest),
		cmocka_unit_test(without_a_limit_the_pool_leaves_the_machine_some_ram),
		cmocka_unit_test(a_pool_that_runs_the_machine_out_of_ram_has_reached_its_limit),
		cmocka_unit_test(the_oom_killer_holds_off_while_the_disk_takes_pages),
		cmocka_unit_test(a_write_at_the_limit_waits_for_older_pages_to_leave),
		cmocka_unit_test(swap_passes_a_small_limit_by_what_can_be_in_flight),
		cmocka_unit_test(a_paused_disk_slows_writers_and_a_dead_one_does_not),
		cmocka_unit_test(far_over_the_limit_writers_get_half_of_the_disks_pace),
		cmocka_unit_test(with_nowhere_to_go_swap_grows_and_other_writes_fail),
		cmocka_unit_test(a_disk_that_is_being_repacked_is_not_full),
		cmocka_unit_test(without_a_disk_the_limit_is_hard_for_swap_too),
		cmocka_unit_test(only_hibernation_evicts_while_the_machine_goes_to_sleep),
		cmocka_unit_test(a_small_pool_is_not_mostly_empty),
		cmocka_unit_test(children_share_their_parents_limit),
		cmocka_unit_test(a_full_account_loses_its_oldest_pages_and_its_neighbour_none),
		cmocka_unit_test(widely_shared_pages_do_not_escape_the_limit),
		cmocka_unit_test(a_full_account_is_refused_once_the_disk_is_full),
		cmocka_unit_test(a_batch_packs_its_blocks_by_first_fit),
		cmocka_unit_test(reading_ahead_follows_what_it_gains),
		cmocka_unit_test(a_load_follows_a_page_that_moves_on_the_disk),
	};

	return cmocka_run_group_tests_name("backing", cases, NULL, NULL);
}
