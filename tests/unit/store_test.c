// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The driver's store and disk tier: a million random operations, which must keep the
 * laws in store_laws.c, and cases whose answers are known. $SEED gives other operations.
 */
#include "format_pages.h"
#include "store/recompress.h"
#include "store/sharing.h"
#include "store_rig.h"

#define SAW(stat)	((__uint128_t)1 << LCP_STAT_##stat)
#define SHARING		SAW(IDENTICAL_PAGES)
#define LEARNED		(SAW(DICTIONARY_PAGES) | SAW(REENCODINGS))
#define COLD		(SAW(RECOMPRESSIONS) | SAW(PROMOTIONS))
#define DISK		(SAW(DISK_READS) | SAW(DISK_WRITES) | SAW(DISK_ERRORS))
#define FULL_DISK	(DISK | SAW(REPACKS) | SAW(LIMIT_OVERRUNS))

/* Families of rig_make_page() */
enum { RAW = 2, NOISE = 24, TEXT = 29 };

static const struct run {
	const char *name;
	u64 steps;
	__uint128_t must_see;	/* counters that must rise, or the run has proved little */
	struct rig_setup setup;
} runs[] = {
	{ "lcpz_as_installed", 150000, SHARING | LEARNED | COLD,
	  { LCP_FORMAT_LCPZ, .pages = 192, .recompress_after = 1 } },
	{ "lcpz_with_a_disk", 100000, SHARING | COLD | DISK,
	  { LCP_FORMAT_LCPZ, .pages = 192, .limit_kib = 1200, .disk_blocks = 400,
	    .recompress_after = 1 } },
	{ "lcpz_with_a_disk_that_slows_it", 50000, DISK | SAW(SLOWED_WRITES),
	  { LCP_FORMAT_LCPZ, .pages = 2048, .limit_kib = 700, .disk_blocks = 1100 } },
	{ "lcpz_with_a_full_disk", 100000, COLD | FULL_DISK,
	  { LCP_FORMAT_LCPZ, .pages = 128, .limit_kib = 256, .disk_blocks = 24,
	    .recompress_after = 1 } },
	{ "lcpz_at_its_limit", 50000, COLD,
	  { LCP_FORMAT_LCPZ, .pages = 128, .limit_kib = 400, .recompress_after = 1 } },
	{ "dense", 100000, SHARING | LEARNED, { LCP_FORMAT_LCPZ_DENSE, .pages = 128 } },
	{ "dense_shared_by_all_with_a_raw_disk", 50000, SHARING | LEARNED | DISK,
	  { LCP_FORMAT_LCPZ_DENSE, .share = LCP_SHARE_ALL, .pages = 128, .limit_kib = 512,
	    .disk_blocks = 100, .raw_writeback = true } },
	{ "dense_with_a_disk", 50000, LEARNED | DISK,
	  { LCP_FORMAT_LCPZ_DENSE, .pages = 128, .disk_blocks = 40 } },
	{ "dense_with_a_full_disk", 50000, FULL_DISK,
	  { LCP_FORMAT_LCPZ_DENSE, .pages = 128, .limit_kib = 256, .disk_blocks = 24 } },
	{ "lcpz_unshared", 50000, COLD,
	  { LCP_FORMAT_LCPZ, .share = LCP_SHARE_OFF, .pages = 128, .recompress_after = 1 } },
	{ "lcp", 100000, 0, { LCP_FORMAT_LCP, .pages = 64 } },
	{ "lcp_with_a_full_disk", 50000, FULL_DISK,
	  { LCP_FORMAT_LCP, LCP_CLASSES_POW2, .pages = 128, .limit_kib = 64, .disk_blocks = 40 } },
	{ "lcp_bdi", 50000, COLD, { LCP_FORMAT_LCP_BDI, .pages = 64, .recompress_after = 1 } },
	{ "lcp_fpc", 50000, DISK, { LCP_FORMAT_LCP_FPC, .pages = 64, .disk_blocks = 100 } },
	{ "lcpx", 40000, COLD, { LCP_FORMAT_LCPX, .pages = 64, .recompress_after = 1 } },
	{ "lcpx_lz4", 40000, DISK,
	  { LCP_FORMAT_LCPX_LZ4, .pages = 64, .limit_kib = 256, .disk_blocks = 100 } },
	{ "lcpx_zstd", 20000, 0, { LCP_FORMAT_LCPX_ZSTD, .pages = 64 } },
};

static void random_operations_keep_the_laws(void **state)
{
	const struct run *run = *state;
	u64 seed = 1 + (run - runs) + 100 * strtoull(getenv("SEED") ?: "0", NULL, 0);
	struct store_rig rig;

	rig_open(&rig, &run->setup);
	while (rig.steps < run->steps)
		rig_step(&rig, sample_random(&seed) >> 16);
	for (unsigned int stat = 0; stat < LCP_NR_STATS; stat++) {
		if (run->must_see >> stat & 1 && !rig.most[stat])
			fail_msg("%s never rose", lcp_stat_name(stat));
	}
	if (run->must_see & (SHARING | DISK))
		assert_true(rig.races > 0);
	if (run->setup.disk_blocks)
		assert_true(rig.stalls > 10 && rig.steps_in_stalls > 100);
	rig_close(&rig);
}

/* The hints keep owners apart already, so this gives one owner's pages another's keys. */
static void a_hint_that_leads_to_another_owner_is_not_taken(void **state __maybe_unused)
{
	/* The hint names a page, and then a record. */
	for (u64 copies = 1; copies <= 2; copies++) {
		struct store_rig rig;

		rig_open(&rig, &(struct rig_setup){ LCP_FORMAT_LCPZ_DENSE, .pages = 3 });
		for (u64 page = 0; page < copies; page++)
			rig_write(&rig, page, NOISE, 0, 2);
		rig.store->hints->salt -= LCP_HASH_FACTOR;
		rig_write(&rig, 2, NOISE, 0, 3);
		rig.store->hints->salt += LCP_HASH_FACTOR;
		assert_int_equal(rig_stat(&rig, LCP_STAT_IDENTICAL_PAGES), copies - 1);
		rig_close(&rig);
	}
}

static void an_equal_key_does_not_make_an_equal_page(void **state __maybe_unused)
{
	struct store_rig rig;
	struct lcp_entry entry;
	u8 *object;

	rig_open(&rig, &(struct rig_setup){ LCP_FORMAT_LCPZ, .pages = 2 });
	rig_write(&rig, 0, RAW, 0, 1);
	object = (u8 *)lcp_hosted_peek(&rig.hosted, 0, &entry);
	object[LCP_PAGE_SIZE - 1] = ++rig.pages[0][LCP_PAGE_SIZE - 1];
	rig_write(&rig, 1, RAW, 0, 1);
	assert_int_equal(rig_stat(&rig, LCP_STAT_IDENTICAL_PAGES), 0);
	rig_close(&rig);
}

static void a_page_does_not_share_with_the_one_it_replaces(void **state __maybe_unused)
{
	struct store_rig rig;

	rig_open(&rig, &(struct rig_setup){ LCP_FORMAT_LCPZ_DENSE, .pages = 1 });
	for (unsigned int i = 0; i < 3; i++) {
		rig_write(&rig, 0, NOISE, i / 2, 1);
		assert_false(rig_entry(&rig, 0).shared);
	}
	rig_close(&rig);
}

static void a_hint_outlives_the_page_that_gave_it(void **state __maybe_unused)
{
	struct store_rig rig;

	rig_open(&rig, &(struct rig_setup){ LCP_FORMAT_LCPZ, .pages = 100, .recompress_after = 1 });
	rig_write(&rig, 0, TEXT, 0, 1);
	/* Each copy takes the place of the one before, and sees it turn cold first. */
	for (u64 page = 1; page < 100; page++) {
		rig_write(&rig, page, TEXT, 0, 1);
		assert_int_equal(rig_stat(&rig, LCP_STAT_IDENTICAL_PAGES), 1);
		rig_pass_time(&rig, 1500);
		rig_free(&rig, page - 1);
	}
	assert_int_equal(rig_stat(&rig, LCP_STAT_RECOMPRESSIONS), 1);
	rig_close(&rig);
}

static void twins_are_recompressed_in_one_step(void **state __maybe_unused)
{
	struct store_rig rig;
	unsigned int size;

	rig_open(&rig, &(struct rig_setup){ LCP_FORMAT_LCPZ, .pages = 5 });
	for (u64 page = 0; page < 5; page++)
		rig_write(&rig, page, TEXT, 0, 1);
	size = rig_entry(&rig, 0).desc.size;

	/* Not while one of them is being read */
	rig.store->cells[4].state ^= BIT(LCP_CELL_LOCK_BIT);
	lcp_cell_record(&rig.store->cells[4])->count += LCP_ONE_PIN;
	rig_recompress_one(&rig, 0);
	lcp_cell_record(&rig.store->cells[4])->count -= LCP_ONE_PIN;
	rig.store->cells[4].state ^= BIT(LCP_CELL_LOCK_BIT);
	assert_int_equal(rig_stat(&rig, LCP_STAT_WARM_PAGES), 5);

	rig_recompress_one(&rig, 2);
	assert_int_equal(rig_stat(&rig, LCP_STAT_WARM_PAGES), 0);
	for (u64 page = 0; page < 5; page++)
		assert_in_range(rig_entry(&rig, page).desc.size, 1, size * 9 / 10);
	rig_close(&rig);
}

static void recompression_takes_a_tenth_of_the_time(void **state __maybe_unused)
{
	struct store_rig rig;

	rig_open(&rig, &(struct rig_setup){
		LCP_FORMAT_LCPZ, .share = LCP_SHARE_OFF, .pages = 1000,
	});
	for (u64 page = 0; page < 1000; page++)
		rig_write(&rig, page, TEXT, page, 1);
	rig_pass_time(&rig, 1000);
	assert_int_equal(lcp_recompress_after(rig.store, 1), 0);
	rig_pass_time(&rig, 450);
	assert_int_equal(rig_stat(&rig, LCP_STAT_RECOMPRESS_NS), 50 * NSEC_PER_MSEC);
	rig_pass_time(&rig, 10ULL * 1000 * LCP_ENCODE_NS / NSEC_PER_MSEC);
	assert_int_equal(rig_stat(&rig, LCP_STAT_RECOMPRESSIONS), 1000);
	rig_close(&rig);
}

static void a_page_whose_twin_is_locked_is_stored_alone(void **state __maybe_unused)
{
	struct store_rig rig;

	rig_open(&rig, &(struct rig_setup){ LCP_FORMAT_LCPZ, .pages = 3 });
	rig_write(&rig, 0, NOISE, 0, 1);
	rig.store->cells[0].state ^= BIT(LCP_CELL_LOCK_BIT);
	rig_write(&rig, 1, NOISE, 0, 1);
	rig.store->cells[0].state ^= BIT(LCP_CELL_LOCK_BIT);
	assert_int_equal(rig_stat(&rig, LCP_STAT_IDENTICAL_PAGES), 0);
	rig_write(&rig, 2, NOISE, 0, 1);
	assert_int_equal(rig_stat(&rig, LCP_STAT_IDENTICAL_PAGES), 1);
	rig_close(&rig);
}

static void without_memory_the_index_stays_as_it_is(void **state __maybe_unused)
{
	struct store_rig rig;

	rig_open(&rig, &(struct rig_setup){ LCP_FORMAT_LCPZ, .pages = 1000 });
	for (u32 odds = 2; odds--;) {
		for (u64 i = 0; i < 2000; i++)
			rig_write(&rig, i % 1000, 7, i, 1);
		rig.memory_odds = odds;
		rig_pass_time(&rig, 1000);
		rig.memory_odds = 0;
		assert_int_equal(rig.store->hints->index->capacity == LCP_INDEX_LEAST, odds);
	}
	rig_close(&rig);
}

static void a_damaged_page_fails_and_can_be_written_over(void **state __maybe_unused)
{
	u8 data[LCP_PAGE_SIZE] = { 0 };
	struct lcp_span whole = lcp_whole_page(0, data), line = { .first = 1, .count = 1, .data = data };

	for (u32 on_disk = 0; on_disk < 2; on_disk++) {
		enum lcp_result damage = on_disk ? LCP_BAD_CHECKSUM : LCP_CORRUPT;
		struct store_rig rig;
		struct lcp_entry entry;
		u8 *object;

		rig_open(&rig, &(struct rig_setup){
			LCP_FORMAT_LCPZ, .pages = 1, .limit_kib = on_disk, .disk_blocks = 8,
		});
		rig_write(&rig, 0, NOISE, 0, 1);
		rig_pass_time(&rig, 20);
		object = (u8 *)lcp_hosted_peek(&rig.hosted, 0, &entry);
		memset(object, 0xff, entry.desc.size);
		assert_int_equal(lcp_serve_read(rig.store, &whole, 0), damage);
		assert_int_equal(lcp_serve_write(rig.store, &line, false), damage);
		assert_int_equal(rig_stat(&rig, LCP_STAT_CHECKSUM_FAILURES), 2 * on_disk);
		assert_int_equal(xchg(&rig.store->stats->value[LCP_STAT_DECODE_FAILURES], 0),
				 on_disk ? 0 : 2);
		assert_int_equal(rig_write(&rig, 0, TEXT, 0, 1), 0);
		rig_close(&rig);
	}
}

struct countdown {
	struct lcp_hosted hosted;
	int left;
};

static bool fails_once(struct lcp_machine *machine, bool disk __maybe_unused)
{
	return !container_of(machine, struct countdown, hosted.machine)->left--;
}

/* LeakSanitizer sees what a store that was only partly made leaves behind. */
static void each_allocation_of_a_new_store_can_fail(void **state __maybe_unused)
{
	struct countdown countdown;
	int turn = 0, err;

	do {
		lcp_hosted_init(&countdown.hosted, LCP_FORMAT_LCP);
		countdown.hosted.settings.recomp_formats[1] = LCP_FORMAT_LCPZ_DENSE;
		countdown.hosted.settings.recompress_after = 1;
		countdown.hosted.machine.fails = fails_once;
		countdown.left = turn++;
		err = lcp_hosted_start(&countdown.hosted, 100, 100);
		assert_int_equal(err, countdown.left < 0 ? -ENOMEM : 0);
		lcp_hosted_stop(&countdown.hosted);
		assert_true(list_empty(&countdown.hosted.machine.pending));
	} while (err);
	assert_true(turn > 30);
}

int main(void)
{
	const struct CMUnitTest cases[] = {
		cmocka_unit_test(a_hint_that_leads_to_another_owner_is_not_taken),
		cmocka_unit_test(an_equal_key_does_not_make_an_equal_page),
		cmocka_unit_test(a_page_does_not_share_with_the_one_it_replaces),
		cmocka_unit_test(a_hint_outlives_the_page_that_gave_it),
		cmocka_unit_test(twins_are_recompressed_in_one_step),
		cmocka_unit_test(recompression_takes_a_tenth_of_the_time),
		cmocka_unit_test(a_page_whose_twin_is_locked_is_stored_alone),
		cmocka_unit_test(without_memory_the_index_stays_as_it_is),
		cmocka_unit_test(a_damaged_page_fails_and_can_be_written_over),
		cmocka_unit_test(each_allocation_of_a_new_store_can_fail),
	};
	struct CMUnitTest laws[ARRAY_SIZE(runs)];

	for (size_t i = 0; i < ARRAY_SIZE(runs); i++)
		laws[i] = (struct CMUnitTest){
			.name = runs[i].name,
			.test_func = random_operations_keep_the_laws,
			.initial_state = (void *)&runs[i],
		};
	return cmocka_run_group_tests_name("store", cases, NULL, NULL) +
	       cmocka_run_group_tests_name("store laws", laws, NULL, NULL);
}
