// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * When pressure hastens recompression, and when it must not. Most cases use the format
 * "lcp", in which text is large, so that there is much to gain.
 */
#include "format_pages.h"
#include "store_rig.h"

#define PAGES	1000
#define HOUR	3600

/* Families of rig_make_page() */
enum { RAW = 2, TEXT = 29 };

static void open_as(struct store_rig *rig, enum lcp_format format, u32 recompress_after)
{
	rig_open(rig, &(struct rig_setup){
		format, .pages = PAGES, .recompress_after = recompress_after,
	});
}

static void fill(struct store_rig *rig, unsigned int family, u64 first, u64 count)
{
	for (u64 page = first; page < first + count; page++)
		assert_int_equal(rig_write(rig, page, family, page, 1), 0);
}

static u64 warm(struct store_rig *rig)
{
	return rig_stat(rig, LCP_STAT_WARM_PAGES);
}

static void reclaim_for(struct store_rig *rig, u64 ms)
{
	for (; ms; ms -= 4) {
		rig_reclaim(rig);
		rig_pass_time(rig, 4);
	}
}

static void reclaim_hastens_only_while_little_is_available(void **state __maybe_unused)
{
	struct store_rig rig;
	u64 before;

	open_as(&rig, LCP_FORMAT_LCP, HOUR);
	fill(&rig, TEXT, 0, PAGES);
	before = lcp_pool_bytes(&rig.store->pool);
	reclaim_for(&rig, 10000);
	assert_int_equal(warm(&rig), PAGES);
	/* Nor is it enough that little is available, if nobody wants more. */
	rig.hosted.machine.is_short = true;
	rig_pass_time(&rig, 10000);
	assert_int_equal(warm(&rig), PAGES);

	/* At a tenth of a CPU, this would take 800 ms. */
	reclaim_for(&rig, 8);
	assert_int_equal(rig_stat(&rig, LCP_STAT_SHORTAGE_PAGES), PAGES);
	assert_true(lcp_pool_bytes(&rig.store->pool) < before * 3 / 4);
	rig_close(&rig);
}

static void the_coldest_go_first_and_the_newest_stay(void **state __maybe_unused)
{
	struct store_rig rig;

	open_as(&rig, LCP_FORMAT_LCP, HOUR);
	/* From the end of the table, which a scan reaches last */
	fill(&rig, TEXT, 800, 200);
	rig_pass_time(&rig, 60000);
	fill(&rig, TEXT, 200, 600);
	rig_pass_time(&rig, 10000);
	fill(&rig, TEXT, 0, 200);
	rig.hosted.machine.is_short = true;
	rig_reclaim(&rig);
	while (warm(&rig) > 800)
		assert_true(lcp_machine_step(U64_MAX));
	for (u64 page = 0; page < PAGES; page++)
		assert_int_equal(lcp_cell_has(&rig.store->cells[page], LCP_CELL_COLD), page >= 800);
	reclaim_for(&rig, 1000);
	assert_int_equal(warm(&rig), 200);
	rig_close(&rig);
}

static void the_worker_rests_for_pages_that_were_read_back(void **state __maybe_unused)
{
	struct store_rig rig;

	open_as(&rig, LCP_FORMAT_LCP, HOUR);
	fill(&rig, TEXT, 0, PAGES / 2);
	rig_pass_time(&rig, 3000);
	rig.hosted.machine.is_short = true;
	reclaim_for(&rig, 8);
	assert_int_equal(warm(&rig), 0);

	fill(&rig, TEXT, PAGES / 2, PAGES / 2);
	rig.hosted.machine.is_short = false;
	rig_pass_time(&rig, 3000);
	for (u64 page = 0; page < PAGES / 2; page++)
		rig_read(&rig, page);
	assert_int_equal(rig_stat(&rig, LCP_STAT_COLD_LOADS), PAGES / 2);
	/* Nine times 200 microseconds for each, after one slice */
	rig.hosted.machine.is_short = true;
	reclaim_for(&rig, 880);
	assert_in_range(warm(&rig), PAGES / 4, PAGES / 2);
	reclaim_for(&rig, 40);
	assert_int_equal(warm(&rig), 0);
	rig_close(&rig);
}

static void a_pool_near_its_limit_is_recompressed_until_it_is_not(void **state __maybe_unused)
{
	struct store_rig rig;
	u64 limit;

	open_as(&rig, LCP_FORMAT_LCP, HOUR);
	fill(&rig, TEXT, 0, PAGES - 1);
	limit = rig.store->pool.limit = lcp_pool_bytes(&rig.store->pool) * 100 / 85;
	rig_pass_time(&rig, 5000);
	fill(&rig, TEXT, PAGES - 1, 1);
	rig_pass_time(&rig, 8);
	assert_true(lcp_pool_bytes(&rig.store->pool) <= limit * 80 / 100);
	assert_in_range(rig_stat(&rig, LCP_STAT_LIMIT_PAGES), 1, PAGES / 2);
	rig_close(&rig);
}

/* No time passes, so the worker has no part in these. */
static void nothing_is_refused_or_evicted_while_there_is_room_to_gain(void **state __maybe_unused)
{
	for (u32 turn = 0; turn < 4; turn++) {
		bool applies = turn % 2, has_disk = turn / 2;
		struct store_rig rig;
		u64 lost = 0;

		rig_open(&rig, &(struct rig_setup){
			LCP_FORMAT_LCP, .pages = PAGES, .limit_kib = 2400,
			.disk_blocks = has_disk * PAGES, .recompress_after = applies * HOUR,
		});
		for (u64 page = 0; page < PAGES; page++) {
			lost += !!rig_write(&rig, page, TEXT, page, 1);
			rig_pass_time(&rig, 0);
		}
		lost += rig_stat(&rig, LCP_STAT_DISK_PAGES);
		assert_int_equal(lost == 0, applies);
		assert_int_equal(rig_stat(&rig, LCP_STAT_LIMIT_PAGES) > 0, applies);
		rig_close(&rig);
	}
}

static void the_oom_killer_is_told_just_what_came_free(void **state __maybe_unused)
{
	struct store_rig rig;
	unsigned long freed;
	u64 before;

	open_as(&rig, LCP_FORMAT_LCP, HOUR);
	fill(&rig, TEXT, 0, PAGES);
	before = lcp_pool_bytes(&rig.store->pool);
	freed = rig_run_out_of_memory(&rig);
	assert_true(freed > 100);
	assert_int_equal(freed, (before - lcp_pool_bytes(&rig.store->pool)) / PAGE_SIZE);
	assert_int_equal(rig_stat(&rig, LCP_STAT_OOM_PAGES), PAGES);
	assert_int_equal(rig_run_out_of_memory(&rig), 0);

	/* A little, nothing at all, and no memory to work with */
	fill(&rig, TEXT, 0, 20);
	assert_int_equal(rig_run_out_of_memory(&rig), 0);
	fill(&rig, RAW, 0, PAGES);
	assert_int_equal(rig_run_out_of_memory(&rig), 0);
	assert_int_equal(warm(&rig), 0);
	fill(&rig, TEXT, 0, PAGES);
	rig.memory_odds = 1;
	assert_int_equal(rig_run_out_of_memory(&rig), 0);
	rig.memory_odds = 0;
	assert_int_equal(rig_stat(&rig, LCP_STAT_OOM_REPRIEVES), 1);
	rig_close(&rig);
}

static void a_machine_that_thrashes_is_not_reprieved_for_ever(void **state __maybe_unused)
{
	struct store_rig rig;
	unsigned int turns = 0;

	open_as(&rig, LCP_FORMAT_LCP, HOUR);
	do {
		assert_true(turns++ <= 300);
		fill(&rig, TEXT, 0, 200);
	} while (rig_run_out_of_memory(&rig));
	assert_true(turns > 100);
	rig_pass_time(&rig, 20000);
	assert_int_equal(rig_run_out_of_memory(&rig), 0);
	rig_pass_time(&rig, 30000);
	assert_true(rig_run_out_of_memory(&rig) > 0);
	rig_close(&rig);
}

static void without_recompress_after_only_lcpz_dense_is_hastened(void **state __maybe_unused)
{
	for (enum lcp_format format = 0; format < LCP_NR_FORMATS; format++) {
		struct store_rig rig;

		open_as(&rig, format, 0);
		fill(&rig, TEXT, 0, 10);
		rig_run_out_of_memory(&rig);
		assert_int_equal(warm(&rig), format == LCP_FORMAT_LCPZ_DENSE ? 0 : 10);
		rig_close(&rig);
	}
}

/* Its index has gone by then, and without that the pages would turn cold for nothing. */
static void the_oom_killer_gains_from_pages_whose_dictionary_is_idle(void **state __maybe_unused)
{
	struct store_rig rig;

	open_as(&rig, LCP_FORMAT_LCPZ_DENSE, 0);
	/* The dictionary comes when half of them have been stored without. */
	for (u64 page = 0; page < PAGES; page++) {
		fill(&rig, TEXT, page, 1);
		rig_pass_time(&rig, 1);
	}
	rig_pass_time(&rig, 60000);
	assert_int_equal(rig_stat(&rig, LCP_STAT_DICTIONARIES), 1);
	assert_true(rig_stat(&rig, LCP_STAT_DICTIONARY_PAGES) < PAGES * 3 / 4);
	assert_true(rig_run_out_of_memory(&rig) > 0);
	assert_int_equal(rig_stat(&rig, LCP_STAT_DICTIONARY_PAGES), PAGES);
	rig_close(&rig);
}

static void an_idle_store_has_no_work_waiting(void **state __maybe_unused)
{
	struct store_rig rig;

	open_as(&rig, LCP_FORMAT_LCPZ_DENSE, 1);
	rig.store->pool.limit = 1 << 20;
	rig.hosted.machine.is_short = true;
	for (u64 first = 0; first < 20; first += 10) {
		reclaim_for(&rig, 10000);
		assert_true(list_empty(&rig.hosted.machine.pending));
		/* A write starts the walk again. */
		fill(&rig, TEXT, first, 10);
		rig_pass_time(&rig, 1500);
		assert_int_equal(warm(&rig), 0);
	}
	rig_close(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(reclaim_hastens_only_while_little_is_available),
		cmocka_unit_test(the_coldest_go_first_and_the_newest_stay),
		cmocka_unit_test(the_worker_rests_for_pages_that_were_read_back),
		cmocka_unit_test(a_pool_near_its_limit_is_recompressed_until_it_is_not),
		cmocka_unit_test(nothing_is_refused_or_evicted_while_there_is_room_to_gain),
		cmocka_unit_test(the_oom_killer_is_told_just_what_came_free),
		cmocka_unit_test(a_machine_that_thrashes_is_not_reprieved_for_ever),
		cmocka_unit_test(without_recompress_after_only_lcpz_dense_is_hastened),
		cmocka_unit_test(the_oom_killer_gains_from_pages_whose_dictionary_is_idle),
		cmocka_unit_test(an_idle_store_has_no_work_waiting),
	};

	return cmocka_run_group_tests_name("pressure", tests, NULL, NULL);
}
