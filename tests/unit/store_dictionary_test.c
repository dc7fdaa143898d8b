// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * When the store learns dictionaries, and when it lets them go. The rig checks the
 * laws in store_laws.c as each case ends.
 */
#include "format_pages.h"
#include "store/assemble.h"
#include "store/dictionaries.h"
#include "store/recompress.h"
#include "store_rig.h"

/* Enough for a first dictionary, and for it to pay */
#define MANY	1500UL

enum { OWNER = 2, OTHER_OWNER };

static void open_dense(struct store_rig *rig, u32 pages)
{
	rig_open(rig, &(struct rig_setup){ LCP_FORMAT_LCPZ_DENSE, .pages = pages });
}

/* The worker runs between writes, and no time passes. */
static void write_pages(struct store_rig *rig, u64 first, u64 count, unsigned int dialect,
			u32 owner)
{
	for (u64 page = first; page < first + count; page++) {
		rig_write(rig, page, RIG_DIALECT(dialect), page, owner);
		rig_pass_time(rig, 0);
	}
}

/* Or NULL */
static struct lcp_dict *dict_of(struct store_rig *rig, u64 page)
{
	struct lcp_entry entry;
	const u8 *object = lcp_hosted_peek(&rig->hosted, page, &entry);

	return entry.desc.encoding == LCP_ENC_LEARNED ?
	       lcp_dict_named(rig->store->dicts, object + entry.desc.size) : NULL;
}

static unsigned int size_of(struct store_rig *rig, u64 page)
{
	return lcp_cell_size(&rig->store->cells[page]);
}

static void recompress_all(struct store_rig *rig)
{
	struct lcp_scan scan = lcp_scan_all(rig->store);

	assert_int_equal(lcp_recompress(rig->store, &scan, U64_MAX), 0);
}

static void new_pages_soon_use_a_dictionary(void **state __maybe_unused)
{
	struct store_rig rig;

	open_dense(&rig, MANY);
	write_pages(&rig, 0, MANY, 0, OWNER);
	assert_null(dict_of(&rig, 0));
	assert_int_equal(rig_stat(&rig, LCP_STAT_DICTIONARIES), 1);
	assert_in_range(rig_stat(&rig, LCP_STAT_DICTIONARY_PAGES), MANY - 600, MANY);
	assert_true(size_of(&rig, MANY - 1) < size_of(&rig, 0));
	/* Reading samples is not a use of them. */
	assert_int_equal(rig_stat(&rig, LCP_STAT_PAGE_LOADS), 0);
	rig_close(&rig);
}

static void a_store_does_not_wait_for_the_worker(void **state __maybe_unused)
{
	struct store_rig rig;

	open_dense(&rig, MANY);
	for (u64 page = 0; page < MANY; page++)
		assert_int_equal(rig_write(&rig, page, RIG_DIALECT(0), page, OWNER), 0);
	assert_int_equal(rig_stat(&rig, LCP_STAT_LEARNINGS), 0);
	rig_pass_time(&rig, 0);
	assert_int_equal(rig_stat(&rig, LCP_STAT_LEARNINGS), 1);
	/* One that no page ever used goes too. */
	assert_int_equal(rig_stat(&rig, LCP_STAT_DICTIONARIES), 1);
	rig_pass_time(&rig, 3000);
	assert_int_equal(rig_stat(&rig, LCP_STAT_DICTIONARY_BYTES), 0);
	rig_close(&rig);
}

static void dictionaries_obey_share(void **state __maybe_unused)
{
	static const struct {
		enum lcp_share share;
		u32 first_owner, second_owner;
		u64 dictionaries;
	} cases[] = {
		{ LCP_SHARE_CGROUP, OWNER, OTHER_OWNER, 2 },
		{ LCP_SHARE_CGROUP, LCP_NO_OWNER, LCP_NO_OWNER, 0 },
		{ LCP_SHARE_ALL, OWNER, LCP_NO_OWNER, 1 },
		{ LCP_SHARE_OFF, OWNER, OWNER, 0 },
	};
	struct store_rig rig;

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		rig_open(&rig, &(struct rig_setup){
			LCP_FORMAT_LCPZ_DENSE, .share = cases[i].share, .pages = 1600,
		});
		write_pages(&rig, 0, 800, 0, cases[i].first_owner);
		write_pages(&rig, 800, 800, 0, cases[i].second_owner);
		assert_int_equal(rig_stat(&rig, LCP_STAT_DICTIONARIES), cases[i].dictionaries);
		assert_int_equal(dict_of(&rig, 800) != NULL, cases[i].share == LCP_SHARE_ALL);
		rig_close(&rig);
	}
}

/* Another CPU gives every page to another owner once the lesson has its list. */
static void take_pages_over(struct lcp_machine *machine)
{
	struct store_rig *rig = container_of(machine, struct store_rig, hosted.machine);

	for (u64 page = 0; machine->running && rig->owners[page] == OWNER; page++)
		rig_write(rig, page, RIG_DIALECT(1), page, OTHER_OWNER);
}

static void nothing_is_learned_from_a_page_that_has_changed_hands(void **state __maybe_unused)
{
	struct store_rig rig;

	open_dense(&rig, 601);
	for (u64 page = 0; page < 600; page++)
		rig_write(&rig, page, RIG_DIALECT(0), page, OWNER);
	rig.hosted.machine.other_cpu = take_pages_over;
	while (!rig_stat(&rig, LCP_STAT_LEARNINGS))
		assert_true(lcp_machine_step(0));
	/* With the new pages as its samples, it would have paid, and been kept. */
	assert_int_equal(rig.owners[599], OTHER_OWNER);
	assert_int_equal(rig_stat(&rig, LCP_STAT_DICTIONARIES), 0);
	rig_close(&rig);
}

static u64 overhead_without_accounts(struct lcp_store *store)
{
	return lcp_store_overhead_bytes(store) - lcp_accounts_ram_bytes(&store->accounts, 0);
}

static void small_owners_cost_nothing(void **state __maybe_unused)
{
	struct store_rig rig;
	u64 overhead;

	open_dense(&rig, 4000);
	overhead = overhead_without_accounts(rig.store);
	for (u32 owner = 0; owner < 1000; owner++)
		write_pages(&rig, 4 * owner, 4, 0, OWNER + owner);
	recompress_all(&rig);
	assert_int_equal(rig_stat(&rig, LCP_STAT_LEARNINGS), 0);
	assert_int_equal(rig_stat(&rig, LCP_STAT_DICTIONARY_BYTES), 0);
	assert_int_equal(overhead_without_accounts(rig.store), overhead);
	rig_close(&rig);
}

static void pages_with_nothing_in_common_keep_no_dictionary(void **state __maybe_unused)
{
	struct store_rig rig;

	open_dense(&rig, MANY);
	for (u64 page = 0; page < MANY; page++) {
		write_pages(&rig, page, 1, page, OWNER);
		assert_int_equal(rig_stat(&rig, LCP_STAT_DICTIONARIES), 0);
	}
	assert_int_equal(rig_stat(&rig, LCP_STAT_LEARNINGS), 1);
	rig_close(&rig);
}

static void it_is_learned_again_when_the_memory_changes(void **state __maybe_unused)
{
	struct store_rig rig;

	open_dense(&rig, 2200);
	write_pages(&rig, 0, 1100, 0, OWNER);
	write_pages(&rig, 1100, 1100, 1, OWNER);
	assert_int_equal(rig_stat(&rig, LCP_STAT_LEARNINGS), 2);
	assert_non_null(dict_of(&rig, 2199));
	assert_ptr_not_equal(dict_of(&rig, 2199), dict_of(&rig, 1099));
	assert_true(size_of(&rig, 2199) < size_of(&rig, 1100) / 2);
	assert_null(dict_of(&rig, 1099)->index);
	rig_close(&rig);
}

static void memory_that_stays_the_same_keeps_its_dictionary(void **state __maybe_unused)
{
	struct store_rig rig;

	open_dense(&rig, 3200);
	write_pages(&rig, 0, 3200, 0, OWNER);
	assert_int_equal(rig_stat(&rig, LCP_STAT_LEARNINGS), 2);
	assert_int_equal(rig_stat(&rig, LCP_STAT_DICTIONARIES), 1);
	rig_close(&rig);
}

static void an_idle_dictionary_gives_up_its_index_until_it_is_needed(void **state __maybe_unused)
{
	struct store_rig rig;
	struct lcp_dict *dict;

	open_dense(&rig, MANY + 2);
	write_pages(&rig, 0, MANY, 0, OWNER);
	dict = dict_of(&rig, MANY - 1);
	rig_pass_time(&rig, 12000);
	assert_int_equal(rig_stat(&rig, LCP_STAT_DICTIONARY_BYTES),
			 lcp_dict_bytes(dict->text_size));
	assert_true(list_empty(&rig.hosted.machine.pending));
	write_pages(&rig, MANY, 2, 0, OWNER);
	assert_null(dict_of(&rig, MANY));
	assert_ptr_equal(dict_of(&rig, MANY + 1), dict);
	rig_close(&rig);
}

static void few_pages_do_not_keep_a_dictionary_alive(void **state __maybe_unused)
{
	struct store_rig rig;

	open_dense(&rig, MANY + 10);
	write_pages(&rig, 0, MANY, 0, OWNER);
	for (u64 i = 0; i < 10; i++)
		rig_write(&rig, MANY + i, RIG_DIALECT(0), MANY - 1 - i, OWNER);
	for (u64 page = 0; page < MANY - 20; page++)
		rig_free(&rig, page);
	assert_int_equal(rig_stat(&rig, LCP_STAT_DICTIONARY_PAGES), 30);
	rig_pass_time(&rig, 20000);
	assert_int_equal(rig_stat(&rig, LCP_STAT_DICTIONARY_BYTES), 0);
	assert_int_equal(rig_stat(&rig, LCP_STAT_REENCODINGS), 20);
	assert_int_equal(rig_stat(&rig, LCP_STAT_IDENTICAL_PAGES), 10);
	assert_true(list_empty(&rig.hosted.machine.pending));
	rig_close(&rig);
}

static void recompression_learns_from_all_the_pages(void **state __maybe_unused)
{
	static const enum lcp_format formats[] = { LCP_FORMAT_LCPZ, LCP_FORMAT_LCPZ_DENSE };
	struct store_rig rig;

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		rig_open(&rig, &(struct rig_setup){ formats[i], .pages = MANY });
		write_pages(&rig, 0, 700, 0, OWNER);
		/* The worker is too late for these. */
		for (u64 page = 700; page < MANY; page++)
			rig_write(&rig, page, RIG_DIALECT(1), page, OWNER);
		recompress_all(&rig);
		assert_non_null(dict_of(&rig, 0));
		assert_true(dict_of(&rig, 0)->cold);
		assert_ptr_equal(dict_of(&rig, MANY - 1), dict_of(&rig, 0));
		/* No earlier dictionary is left, and no index. */
		assert_int_equal(rig_stat(&rig, LCP_STAT_DICTIONARY_BYTES),
				 lcp_dict_bytes(dict_of(&rig, 0)->text_size));
		rig_close(&rig);
	}
}

static void recompression_learns_again_only_once_it_has_done_enough(void **state __maybe_unused)
{
	struct store_rig rig;
	struct lcp_scan scan;

	rig_open(&rig, &(struct rig_setup){ LCP_FORMAT_LCPZ, .pages = 1400 });
	for (unsigned int dialect = 0; dialect < 2; dialect++) {
		write_pages(&rig, 700UL * dialect, 700, dialect, OWNER);
		scan = lcp_scan_all(rig.store);
		assert_int_equal(lcp_recompress(rig.store, &scan, 10), 0);
		assert_int_equal(rig_stat(&rig, LCP_STAT_LEARNINGS), 1);
	}
	recompress_all(&rig);
	assert_int_equal(rig_stat(&rig, LCP_STAT_LEARNINGS), 2);
	assert_true(size_of(&rig, 1399) < LCP_PAGE_SIZE / 4);
	rig_close(&rig);
}

static void pages_go_to_the_disk_as_they_are_and_keep_their_dictionary(void **state __maybe_unused)
{
	struct store_rig rig;
	unsigned int size;

	rig_open(&rig, &(struct rig_setup){
		LCP_FORMAT_LCPZ_DENSE, .pages = 1400, .disk_blocks = 1500,
	});
	write_pages(&rig, 0, 1400, 0, OWNER);
	size = size_of(&rig, 1399);
	assert_int_equal(rig_write_back(&rig, 0, false), 0);
	rig_pass_time(&rig, 30000);
	assert_int_equal(rig_stat(&rig, LCP_STAT_DISK_WRITES), 1400);
	assert_int_equal(rig_entry(&rig, 1399).desc.size, size);
	assert_int_equal(rig_stat(&rig, LCP_STAT_DICTIONARIES), 1);
	assert_int_equal(rig_read(&rig, 1399), LCP_DONE);

	/* The last few are not worth its RAM. */
	for (u64 page = 0; page < 1390; page++)
		rig_free(&rig, page);
	rig_pass_time(&rig, 3000);
	assert_int_equal(rig_stat(&rig, LCP_STAT_DICTIONARIES), 0);
	assert_int_equal(rig_stat(&rig, LCP_STAT_REENCODINGS), 10);
	assert_int_equal(rig_stat(&rig, LCP_STAT_DISK_PAGES), 10);
	rig_close(&rig);
}

static void dictionaries_take_no_more_than_an_eighth_of_the_limit(void **state __maybe_unused)
{
	u64 needed = 8 * lcp_dict_ready_bytes(LCP_LEAST_TEXT, false);
	u8 data[LCP_PAGE_SIZE] = { 0 };
	struct store_rig rig;

	for (u64 limit = needed - 1; limit <= needed; limit++) {
		open_dense(&rig, 600);
		rig.store->pool.limit = limit;
		/* Small pages, so that the pool is far from full */
		for (u64 page = 0; page < 600; page++) {
			struct lcp_span span = {
				.page = page, .count = LCP_PAGE_LINES, .data = data, .owner = OWNER,
			};

			lcp_put_le(data, page + 1, 2);
			assert_int_equal(rig_write_span(&rig, &span), 0);
			rig_pass_time(&rig, 0);
		}
		assert_int_equal(rig_stat(&rig, LCP_STAT_LEARNINGS), limit == needed);
		rig_close(&rig);
	}
}

static int allocations_left;

static bool fails_once(struct lcp_machine *machine __maybe_unused, bool disk __maybe_unused)
{
	return !allocations_left--;
}

static void without_memory_it_is_learned_later(void **state __maybe_unused)
{
	struct store_rig rig;
	bool failed = true;
	int turn;

	for (turn = 0; failed; turn++) {
		open_dense(&rig, 800);
		for (u64 page = 0; page < 600; page++)
			rig_write(&rig, page, RIG_DIALECT(0), page, OWNER);
		allocations_left = turn;
		rig.hosted.machine.fails = fails_once;
		rig_pass_time(&rig, 0);
		rig.hosted.machine.fails = NULL;
		failed = allocations_left < 0;
		assert_int_equal(rig_stat(&rig, LCP_STAT_DICTIONARIES),
				 !rig_stat(&rig, LCP_STAT_LEARNING_FAILURES));
		write_pages(&rig, 600, 200, 0, OWNER);
		assert_non_null(dict_of(&rig, 799));
		rig_close(&rig);
	}
	assert_true(turn > 7);
}

int main(void)
{
	const struct CMUnitTest cases[] = {
		cmocka_unit_test(new_pages_soon_use_a_dictionary),
		cmocka_unit_test(a_store_does_not_wait_for_the_worker),
		cmocka_unit_test(dictionaries_obey_share),
		cmocka_unit_test(nothing_is_learned_from_a_page_that_has_changed_hands),
		cmocka_unit_test(small_owners_cost_nothing),
		cmocka_unit_test(pages_with_nothing_in_common_keep_no_dictionary),
		cmocka_unit_test(it_is_learned_again_when_the_memory_changes),
		cmocka_unit_test(memory_that_stays_the_same_keeps_its_dictionary),
		cmocka_unit_test(an_idle_dictionary_gives_up_its_index_until_it_is_needed),
		cmocka_unit_test(few_pages_do_not_keep_a_dictionary_alive),
		cmocka_unit_test(recompression_learns_from_all_the_pages),
		cmocka_unit_test(recompression_learns_again_only_once_it_has_done_enough),
		cmocka_unit_test(pages_go_to_the_disk_as_they_are_and_keep_their_dictionary),
		cmocka_unit_test(dictionaries_take_no_more_than_an_eighth_of_the_limit),
		cmocka_unit_test(without_memory_it_is_learned_later),
	};

	return cmocka_run_group_tests_name("store dictionaries", cases, NULL, NULL);
}
