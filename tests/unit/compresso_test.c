// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The Compresso-like memory, on cases worked out by hand. Without banks, any
 * read of DRAM takes 300 cycles. Every load is checked.
 */
#include "codec_rig.h"
#include "model/design/compresso_page.h"
#include "model/model.h"

#define COMPRESSO	"preset=baseline l1.size=0 llc.size=0 dram.banks=0 system.check=on " \
			"memory.design=compresso "
#define ENTRY		64
#define CHUNK		512
#define DECODE		11

#define assert_count(model, key, value)	assert_int_equal(rig_count(model, key), value)
#define assert_chunks(model, pages, chunks) \
	assert_int_equal((model)->memory.counted_bytes, (pages) * ENTRY + (chunks) * CHUNK)

/* A line that takes a slot of @size bytes: its code has 1, 6, 14 or over 64. */
static const u8 *line_for(unsigned int size, u8 line[LCP_MAX_LINE_SIZE])
{
	if (size == LCP_LINE_SIZE)
		return rig_line(size, line);
	if (size == 32)
		return codec_rig_ramp(line, 8, 0x1234, 0);
	return codec_rig_ramp(line, 4, size ? 0x12345678 : 0, 0);
}

/* @count lines of @size bytes, and then lines of @rest */
static const u8 *page_of(u8 *page, unsigned int count, unsigned int size, unsigned int rest)
{
	u8 line[LCP_MAX_LINE_SIZE];

	for (unsigned int i = 0; i < LCP_PAGE_LINES; i++)
		memcpy(page + i * LCP_LINE_SIZE, line_for(i < count ? size : rest, line),
		       LCP_LINE_SIZE);
	return page;
}

static void set_page(struct lcp_model *model, u64 number, unsigned int count, unsigned int size,
		     unsigned int rest)
{
	u8 page[LCP_PAGE_SIZE];

	rig_event(model, LCP_EVENT_CONTENTS, number * LCP_PAGE_SIZE,
		  page_of(page, count, size, rest), LCP_PAGE_SIZE);
}

static void store_lines(struct lcp_model *model, u64 first, unsigned int count, unsigned int size)
{
	u8 line[LCP_MAX_LINE_SIZE];

	for (u64 i = first; i < first + count; i++)
		rig_event(model, LCP_EVENT_STORE, i * LCP_LINE_SIZE, line_for(size, line),
			  LCP_LINE_SIZE);
}

static void check_and_free(struct lcp_model *model, unsigned int pages)
{
	for (unsigned int at = 0; at < pages * LCP_PAGE_SIZE; at += LCP_LINE_SIZE)
		rig_event(model, LCP_EVENT_LOAD, at, NULL, LCP_LINE_SIZE);
	lcp_model_free(model);
}

static void a_page_takes_its_entry_and_whole_chunks(void **state __maybe_unused)
{
	static const struct {
		unsigned int count, size, rest, chunks;
	} cases[] = {
		{ 0, 0, 0, 0 }, { 1, 8, 0, 1 }, { 64, 8, 0, 1 }, { 1, 32, 8, 2 },
		{ 16, 32, 0, 1 }, { 17, 32, 0, 2 }, { 64, 32, 0, 4 },
		{ 56, 64, 0, 7 }, { 56, 64, 8, 8 }, { 64, 64, 0, 8 },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++) {
		struct lcp_model *model = rig_model(COMPRESSO);

		set_page(model, 0, 64, 64, 0);
		set_page(model, 0, cases[i].count, cases[i].size, cases[i].rest);
		assert_chunks(model, 1, cases[i].chunks);
		assert_count(model, "memory.compressed_bytes", ENTRY + cases[i].chunks * CHUNK);
		check_and_free(model, 1);
	}
}

static void a_read_waits_for_the_entry(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(COMPRESSO "memory.md_cache_entries=1");

	set_page(model, 0, 32, 32, 0);
	set_page(model, 1, 32, 64, 0);
	assert_int_equal(rig_timed_load(model, 0), 300 + 300 + DECODE);
	assert_int_equal(rig_timed_load(model, 64), 300 + DECODE);
	assert_int_equal(rig_timed_load(model, 32 * 64), 0);
	assert_int_equal(rig_timed_load(model, LCP_PAGE_SIZE), 300 + 300);
	assert_int_equal(rig_timed_load(model, 32 * 64), 300);
	assert_count(model, "memory.md_hits", 2);
	assert_count(model, "memory.md_misses", 3);
	assert_count(model, "memory.reads_avoided", 2);
	assert_count(model, "dram.reads", 3 + 3);
	assert_count(model, "dram.writes", 0);
	lcp_model_free(model);
}

/* After one line of 8 bytes, lines of 32 lie at 8, 40, 72 and so on. */
static void a_line_astride_two_bursts_takes_both(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(COMPRESSO);

	set_page(model, 0, 1, 8, 32);
	for (unsigned int i = 0; i < LCP_PAGE_LINES; i++)
		rig_load(model, i * LCP_LINE_SIZE);
	assert_count(model, "memory.split_accesses", 31);
	assert_count(model, "dram.reads", 1 + 64 + 31);
	assert_true(rig_metric(model, "memory.extra_accesses") == (1 + 31) / 64.0);

	store_lines(model, 1, 2, 32);
	assert_count(model, "dram.writes", 1 + 2);
	check_and_free(model, 1);
}

static void a_burst_brings_its_other_lines_up_or_down(void **state __maybe_unused)
{
	for (unsigned int size = 8; size <= 64; size += size < 32 ? 24 : 32) {
		for (unsigned int flip = 0; flip < 64; flip += 63) {
			struct lcp_model *model = rig_model(COMPRESSO "llc.size=16K");

			set_page(model, 0, 64, size, 0);
			for (unsigned int i = 0; i < LCP_PAGE_LINES; i++)
				rig_load(model, (i ^ flip) * LCP_LINE_SIZE);
			assert_count(model, "llc.misses", size);
			assert_count(model, "dram.reads", 1 + size);
			lcp_model_free(model);
		}
	}
}

static void an_inflated_line_does_not_come_from_its_old_slot(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(COMPRESSO);
	line_mask others = ~1ULL;
	u8 line[LCP_LINE_SIZE];

	set_page(model, 0, 64, 8, 0);
	store_lines(model, 2, 1, 64);
	lcp_memory_read(&model->memory, 0, line, &others, 0);
	assert_int_equal(others, 0xfa);
	lcp_model_free(model);
}

/* The slots end at 320, which leaves room for three lines. */
static void a_line_that_grows_is_inflated_until_the_pointers_run_out(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(COMPRESSO);

	set_page(model, 0, 40, 8, 0);
	store_lines(model, 0, 3, 32);
	assert_count(model, "memory.room_expansions", 0);
	assert_int_equal(rig_timed_load(model, 0), 300);

	/* An inflated line has room for anything. */
	store_lines(model, 0, 17, 64);
	assert_count(model, "memory.line_overflows", 17);
	assert_count(model, "memory.room_expansions", 2);
	assert_chunks(model, 1, 3);
	assert_count(model, "dram.writes", 3 + 17);
	assert_count(model, "dram.move_bytes", 0);

	/* 5 + 17 bursts are read, and 18 * 64 + 22 * 8 bytes written. */
	store_lines(model, 17, 1, 64);
	assert_count(model, "memory.compactions", 1);
	assert_count(model, "dram.move_bytes", (22 + 21) * 64);
	assert_chunks(model, 1, 3);
	assert_count(model, "system.cycles", 300);
	check_and_free(model, 1);
}

/* The slots end at 3,584 bytes, and the eighth chunk holds eight lines. */
static void a_page_never_has_more_than_eight_chunks(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(COMPRESSO);

	set_page(model, 0, 48, 64, 32);
	store_lines(model, 48, 8, 64);
	assert_count(model, "memory.compactions", 0);
	store_lines(model, 56, 8, 64);
	assert_count(model, "memory.compactions", 1);
	assert_count(model, "memory.line_overflows", 9);
	assert_chunks(model, 1, 8);
	check_and_free(model, 1);
}

/* Filling a page overflows it over three times, which the predictor learns from. */
static void pages_that_are_being_filled_skip_the_sizes_between(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(COMPRESSO);
	u64 moved, overflows;

	/* Lines 1, 9 and 17 take a chunk, and line 18 finds no pointer. */
	store_lines(model, 0, 18, 64);
	assert_count(model, "memory.predicted_overflows", 0);
	store_lines(model, 18, 46, 64);
	assert_count(model, "memory.predicted_overflows", 1);
	moved = rig_count(model, "dram.move_bytes");
	overflows = rig_count(model, "memory.line_overflows");

	/* One overflow is not yet a habit. The second reads one line and writes the page. */
	store_lines(model, 64, 1, 64);
	assert_chunks(model, 2, 8 + 1);
	store_lines(model, 65, 63, 64);
	assert_count(model, "memory.predicted_overflows", 2);
	assert_count(model, "memory.line_overflows", overflows + 2);
	assert_count(model, "dram.move_bytes", moved + 64 + LCP_PAGE_SIZE);
	check_and_free(model, 2);
}

static void a_wrong_prediction_is_undone_and_unlearnt(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(COMPRESSO "memory.md_cache_entries=1");

	/* The counter reaches 4. Each later page adds one, and its repacking takes one. */
	store_lines(model, 0, 64, 64);
	store_lines(model, 64, 2, 8);
	assert_chunks(model, 2, 8 + 8);
	rig_load(model, 0);
	set_page(model, 2, 40, 8, 0);
	rig_load(model, 2 * LCP_PAGE_SIZE);
	assert_chunks(model, 3, 8 + 1 + 1);

	/* These overflows fit the room, so only the repacking counts. */
	store_lines(model, 128, 2, 32);
	assert_count(model, "memory.predicted_overflows", 3);
	set_page(model, 3, 40, 8, 0);
	store_lines(model, 192, 2, 32);
	assert_count(model, "memory.predicted_overflows", 3);
	assert_chunks(model, 4, 8 + 1 + 1 + 1);
	check_and_free(model, 4);
}

static void a_page_is_repacked_as_its_entry_leaves_if_that_frees_a_chunk(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(COMPRESSO "memory.md_cache_entries=1");

	set_page(model, 0, 64, 32, 0);
	set_page(model, 1, 64, 32, 0);
	store_lines(model, 0, 15, 0);
	rig_load(model, LCP_PAGE_SIZE);
	assert_count(model, "memory.repacks", 0);
	assert_count(model, "dram.writes", 15 + 1);

	store_lines(model, 15, 1, 0);
	assert_chunks(model, 2, 4 + 4);
	rig_load(model, LCP_PAGE_SIZE);
	assert_chunks(model, 2, 3 + 4);
	assert_count(model, "dram.move_bytes", (4 + 3) * CHUNK);

	store_lines(model, 16, 48, 0);
	rig_load(model, LCP_PAGE_SIZE);
	assert_chunks(model, 2, 0 + 4);
	assert_count(model, "memory.zero_pages", 1);
	check_and_free(model, 2);
}

static void without_a_cache_every_access_moves_the_entry(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(COMPRESSO "memory.md_cache_entries=0");

	set_page(model, 0, 17, 32, 0);
	store_lines(model, 0, 1, 32);
	assert_count(model, "memory.metadata_bursts", 1);
	store_lines(model, 0, 1, 0);
	assert_count(model, "memory.metadata_bursts", 1 + 2);
	assert_chunks(model, 1, 1);
	check_and_free(model, 1);
}

static void uncompressed_pages_take_half_an_entry(void **state __maybe_unused)
{
	static const struct {
		unsigned int raw, compressed, hits;
	} cases[] = { { 16, 0, 16 }, { 17, 0, 0 }, { 0, 8, 8 }, { 0, 9, 0 }, { 2, 7, 9 }, { 3, 7, 0 } };

	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++) {
		struct lcp_model *model = rig_model(COMPRESSO "memory.md_cache_entries=8");
		unsigned int pages = cases[i].raw + cases[i].compressed;

		for (unsigned int page = 0; page < pages; page++)
			set_page(model, page, 64, page < cases[i].raw ? 64 : 32, 0);
		for (unsigned int step = 0; step < 2 * pages; step++)
			rig_load(model, step % pages * LCP_PAGE_SIZE);
		assert_count(model, "memory.md_hits", cases[i].hits);
		lcp_model_free(model);
	}
}

static void a_capture_looks_a_page_up_once_for_each_request(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model_of(&rig_capture, 1, COMPRESSO);
	u8 page[LCP_PAGE_SIZE];

	rig_event(model, LCP_EVENT_STORE, 0, page_of(page, 40, 8, 0), LCP_PAGE_SIZE);
	assert_count(model, "dram.writes", 5);
	rig_event(model, LCP_EVENT_LOAD, 0, NULL, LCP_PAGE_SIZE);
	rig_event(model, LCP_EVENT_LOAD, 0, NULL, 16 * LCP_LINE_SIZE);
	assert_count(model, "dram.reads", 1 + 5 + 2);
	assert_count(model, "memory.md_hits", 2);

	rig_event(model, LCP_EVENT_FREE, 0, NULL, LCP_PAGE_SIZE);
	rig_event(model, LCP_EVENT_STORE, 0, page, LCP_PAGE_SIZE);
	assert_count(model, "memory.md_misses", 2);
	lcp_model_free(model);
}

static void the_warm_up_is_not_counted(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(COMPRESSO "system.warmup=10");

	store_lines(model, 0, 20, 64);
	rig_feed(model, 0, &(struct lcp_event){ 0, 20, NULL, 8, LCP_EVENT_LOAD }, 1);
	rig_feed(model, 0, &(struct lcp_event){ 0, 30, NULL, 8, LCP_EVENT_LOAD }, 1);
	assert_count(model, "memory.line_overflows", 0);
	assert_count(model, "memory.metadata_bursts", 0);
	lcp_model_free(model);
}

/* Repacking changes the size of one page in the midst of an access to another. */
static void assert_sizes_add_up(const struct memory *memory)
{
	u64 counted = 0, resident = 0;
	const struct page *page;
	size_t i;

	lcp_for_each_page(page, i, &memory->pages) {
		const struct compresso_entry *entry = lcp_compresso_entry(page);
		unsigned int size = page->written ? page->desc.size : 0;

		assert_int_equal(page->desc.size, page->held ? ENTRY + entry->chunks * CHUNK : 0);
		assert_true(lcp_compresso_used(page) <= entry->chunks * CHUNK);
		counted += size;
		resident += page->on_disk ? 0 : size;
	}
	assert_int_equal(memory->counted_bytes, counted);
	assert_int_equal(memory->paging.resident_bytes, resident);
}

static void sizes_add_up_under_any_traffic(void **state __maybe_unused)
{
	for (unsigned int entries = 0; entries <= 2; entries++) {
		struct lcp_model *model = rig_model(COMPRESSO "memory.size=16K "
						    "memory.md_cache_entries=%u", entries);
		u64 seed = 1 + entries;

		for (unsigned int i = 0; i < 300; i++) {
			static const unsigned int sizes[] = { 0, 8, 32, 64 };
			u64 first = sample_random(&seed) % (7 * LCP_PAGE_LINES);

			store_lines(model, first, 1 + sample_random(&seed) % 40, sizes[i % 4]);
			rig_load(model, sample_random(&seed) % 512 * LCP_LINE_SIZE);
			if (i % 50 == 0)
				rig_event(model, LCP_EVENT_FREE, first / 64 * LCP_PAGE_SIZE, NULL,
					  LCP_PAGE_SIZE);
			assert_sizes_add_up(&model->memory);
		}
		assert_true(rig_count(model, "memory.repacks") > 10);
		assert_true(rig_count(model, "memory.page_outs") > 0);
		check_and_free(model, 8);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_page_takes_its_entry_and_whole_chunks),
		cmocka_unit_test(a_read_waits_for_the_entry),
		cmocka_unit_test(a_line_astride_two_bursts_takes_both),
		cmocka_unit_test(a_burst_brings_its_other_lines_up_or_down),
		cmocka_unit_test(an_inflated_line_does_not_come_from_its_old_slot),
		cmocka_unit_test(a_line_that_grows_is_inflated_until_the_pointers_run_out),
		cmocka_unit_test(a_page_never_has_more_than_eight_chunks),
		cmocka_unit_test(pages_that_are_being_filled_skip_the_sizes_between),
		cmocka_unit_test(a_wrong_prediction_is_undone_and_unlearnt),
		cmocka_unit_test(a_page_is_repacked_as_its_entry_leaves_if_that_frees_a_chunk),
		cmocka_unit_test(without_a_cache_every_access_moves_the_entry),
		cmocka_unit_test(uncompressed_pages_take_half_an_entry),
		cmocka_unit_test(a_capture_looks_a_page_up_once_for_each_request),
		cmocka_unit_test(the_warm_up_is_not_counted),
		cmocka_unit_test(sizes_add_up_under_any_traffic),
	};

	return cmocka_run_group_tests_name("compresso", tests, NULL, NULL);
}
