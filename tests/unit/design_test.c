// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The memory designs that LCP is compared with, on cases worked out by hand.
 * Without banks, any read of DRAM takes 300 cycles.
 */
#include <stdio.h>

#include "codec_rig.h"

#define ALONE	"preset=baseline l1.size=0 llc.size=0 dram.banks=0 system.check=on "
#define ZPC	ALONE "memory.design=zpc "
#define RMC	ALONE "memory.design=rmc-fpc "
#define MXT	ALONE "memory.design=mxt "
#define BLOCK	1024

#define assert_count(model, key, value)	assert_int_equal(rig_count(model, key), value)

static void set_page(struct lcp_model *model, u64 page, const u8 *data)
{
	rig_event(model, LCP_EVENT_CONTENTS, page * LCP_PAGE_SIZE, data, LCP_PAGE_SIZE);
}

static void store_line(struct lcp_model *model, unsigned int index, const u8 *line)
{
	rig_event(model, LCP_EVENT_STORE, index * LCP_LINE_SIZE, line, LCP_LINE_SIZE);
}

static u64 bytes_for(const char *design, const u8 *page)
{
	struct lcp_model *model = rig_model(ALONE "memory.design=%s", design);
	u64 bytes;

	set_page(model, 0, page);
	bytes = rig_count(model, "memory.compressed_bytes");
	lcp_model_free(model);
	return bytes;
}

static void zeros_and_noise_take_what_they_should(void **state __maybe_unused)
{
	static const struct {
		const char *design;
		unsigned int zeros, last_byte, noise;
	} cases[] = {
		{ "none", 4096, 4096, 4096 },
		{ "zpc", 0, 4096, 4096 },
		{ "rmc-fpc", 0, 512, 4096 },
		{ "mxt", 64, 64, 4160 },
		/* Two literals, and a match of 1 + 23 bits between them */
		{ "lz", 0, 6, 4096 },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++) {
		u8 page[LCP_PAGE_SIZE] = { 0 };
		u64 seed = 1;

		assert_int_equal(bytes_for(cases[i].design, page), cases[i].zeros);
		page[LCP_PAGE_SIZE - 1] = 1;
		assert_int_equal(bytes_for(cases[i].design, page), cases[i].last_byte);
		sample_noise(&seed, page, sizeof(page));
		assert_int_equal(bytes_for(cases[i].design, page), cases[i].noise);
	}
}

static void zpc_holds_a_page_only_while_it_is_not_zero(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(ZPC);
	u8 line[LCP_LINE_SIZE];

	store_line(model, 5, rig_line(1, line));
	assert_int_equal(rig_timed_load(model, 0), 0);
	assert_count(model, "link.bytes", 0);

	store_line(model, 5, rig_line(64, line));
	assert_count(model, "memory.compressed_bytes", 4096);
	assert_int_equal(rig_timed_load(model, 0), 300);

	store_line(model, 5, rig_line(1, line));
	assert_count(model, "memory.compressed_bytes", 0);
	assert_count(model, "memory.reads_avoided", 1);
	assert_count(model, "link.bytes", 128);
	lcp_model_free(model);
}

/* A line whose FPC code has so many words of 35 bits, and then zeros */
static const u8 *raw_words(u8 *line, unsigned int count)
{
	codec_rig_ramp(line, 4, 0x12345678, 0x01020305);
	memset(line + 4 * count, 0, LCP_MAX_LINE_SIZE - 4 * count);
	return line;
}

static const u8 *page_of(u8 *page, unsigned int words, unsigned int lines)
{
	u8 line[LCP_MAX_LINE_SIZE];

	memset(page, 0, LCP_PAGE_SIZE);
	for (unsigned int i = 0; i < lines; i++)
		memcpy(page + i * LCP_LINE_SIZE, raw_words(line, words), LCP_LINE_SIZE);
	return page;
}

static void rmc_rounds_lines_then_subpages_then_the_page(void **state __maybe_unused)
{
	u8 page[LCP_PAGE_SIZE];

	/* 19 bytes take 22, and 16 of those 512; 24 and 41 take 44; 45 takes 64. */
	assert_int_equal(bytes_for("rmc-fpc", page_of(page, 4, 64)), 4 * 512);
	assert_int_equal(bytes_for("rmc-fpc", page_of(page, 5, 64)), 4 * 768);
	assert_int_equal(bytes_for("rmc-fpc", page_of(page, 9, 64)), 4 * 768);
	assert_int_equal(bytes_for("rmc-fpc", page_of(page, 10, 64)), 4 * 1024);
	assert_int_equal(bytes_for("rmc-fpc", page_of(page, 9, 16)), 1024);
}

static void rmc_reads_the_sizes_before_the_line(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(RMC "memory.md_cache_entries=1");
	u8 page[LCP_PAGE_SIZE];

	set_page(model, 0, page_of(page, 4, 32));
	set_page(model, 1, page_of(page, 16, 32));
	assert_int_equal(rig_timed_load(model, 0), 300 + 300 + 5);
	assert_int_equal(rig_timed_load(model, 64), 300 + 5);
	assert_int_equal(rig_timed_load(model, 32 * 64), 0);
	assert_int_equal(rig_timed_load(model, LCP_PAGE_SIZE), 300 + 300);
	assert_int_equal(rig_timed_load(model, 32 * 64), 300);
	store_line(model, 2 * LCP_PAGE_LINES, rig_line(1, page));
	assert_int_equal(rig_timed_load(model, 2 * LCP_PAGE_SIZE), 0);
	assert_count(model, "memory.md_hits", 2);
	assert_count(model, "memory.md_misses", 3);
	lcp_model_free(model);
}

static void rmc_brings_two_lines_of_22_bytes_in_a_burst(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(RMC "llc.size=16K memory.fetch=multi");
	u8 page[LCP_PAGE_SIZE];

	set_page(model, 0, page_of(page, 4, 64));
	for (unsigned int i = 0; i < 10; i++)
		rig_load(model, i * LCP_LINE_SIZE);
	assert_count(model, "llc.misses", 5);
	lcp_model_free(model);
}

static void rmc_moves_lines_then_subpages_then_the_page(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(RMC);
	u8 page[LCP_PAGE_SIZE], line[LCP_MAX_LINE_SIZE];

	/* Subpages of 352 bytes in 512 and 22 in 256, in a page of 1,024 */
	set_page(model, 0, page_of(page, 4, 17));
	store_line(model, 0, raw_words(line, 1));
	assert_count(model, "memory.line_overflows", 0);

	/* Each raw line adds 42 bytes. The first moves 330, in six bursts each way. */
	store_line(model, 0, raw_words(line, 16));
	assert_count(model, "dram.move_bytes", 2 * 6 * 64);
	for (unsigned int i = 1; i < 3; i++)
		store_line(model, i, line);
	assert_count(model, "memory.subpage_overflows", 0);
	store_line(model, 3, line);
	assert_count(model, "memory.subpage_overflows", 1);
	assert_count(model, "memory.compressed_bytes", 1024);
	assert_count(model, "system.cycles", 0);

	store_line(model, 63, line);
	assert_count(model, "memory.line_overflows", 5);
	assert_count(model, "memory.overflow_type1", 1);
	assert_count(model, "memory.compressed_bytes", 1536);
	assert_count(model, "system.cycles", 20000);
	for (unsigned int i = 0; i < LCP_PAGE_LINES; i++)
		rig_event(model, LCP_EVENT_LOAD, i * LCP_LINE_SIZE, NULL, LCP_LINE_SIZE);
	lcp_model_free(model);
}

/* Each block has so many bytes of noise, at nearly 9 bits each, and then zeros. */
static const u8 *blocks_of(u8 *page, const unsigned int noise[4])
{
	u64 seed = 1;

	memset(page, 0, LCP_PAGE_SIZE);
	for (unsigned int i = 0; i < 4; i++)
		sample_noise(&seed, page + i * BLOCK, noise[i]);
	return page;
}

static void mxt_lets_two_blocks_share_a_sector(void **state __maybe_unused)
{
	static const struct {
		unsigned int noise[4], sectors;
	} cases[] = {
		{ { 8, 8, 8, 8 }, 0 },		/* in the entries */
		{ { 16, 0, 0, 0 }, 1 },
		{ { 16, 16, 16, 0 }, 2 },	/* never three to a sector */
		{ { 16, 16, 184, 184 }, 2 },	/* 32 and 224 bytes */
		{ { 128, 128, 0, 0 }, 2 },	/* 160 and 160 */
		{ { 240, 240, 1024, 0 }, 7 },
	};
	u8 page[LCP_PAGE_SIZE];

	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++)
		assert_int_equal(bytes_for("mxt", blocks_of(page, cases[i].noise)),
				 64 + 256 * cases[i].sectors);
}

static void mxt_reads_an_entry_and_then_a_block(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(MXT);
	u8 page[LCP_PAGE_SIZE];

	set_page(model, 0, blocks_of(page, (unsigned int[]){ 128, 0, 1024, 0 }));
	assert_int_equal(rig_timed_load(model, 0), 55 + 300 + 300 + 64);
	assert_count(model, "dram.reads", 1 + 3);
	assert_int_equal(rig_timed_load(model, BLOCK - 8), 55);
	assert_int_equal(rig_timed_load(model, BLOCK), 55 + 300 + 64);
	assert_int_equal(rig_timed_load(model, 2 * BLOCK), 55 + 300 + 300);
	assert_count(model, "dram.reads", 4 + 1 + 17);
	assert_count(model, "memory.mxt_cache_hits", 1);
	assert_true(rig_has_note(model, "memory.mxt_cache_size"));
	lcp_model_free(model);
}

static void mxt_writes_a_block_when_it_leaves_the_cache(void **state __maybe_unused)
{
	struct lcp_model *cached = rig_model(MXT "memory.mxt_cache_size=4K");
	struct lcp_model *bare = rig_model(MXT "memory.mxt_cache_size=0");
	u8 line[LCP_LINE_SIZE];

	store_line(cached, 0, rig_line(64, line));
	assert_count(cached, "memory.compressed_bytes", 64 + 256);
	rig_fill(cached, LCP_PAGE_SIZE, 1, 64);
	for (unsigned int block = 1; block <= 4; block++) {
		assert_count(cached, "dram.writes", 0);
		rig_load(cached, block * BLOCK);
	}
	assert_count(cached, "dram.writes", 1 + 2);

	store_line(bare, 0, line);
	assert_count(bare, "dram.reads", 1);
	assert_count(bare, "dram.writes", 1 + 2);
	lcp_model_free(cached);
	lcp_model_free(bare);
}

static void mxt_refuses_a_cache_of_part_of_a_set(void **state __maybe_unused)
{
	struct lcp_config *config = rig_config(MXT "memory.mxt_cache_size=1K");
	struct lcp_error error;

	assert_int_equal(lcp_config_check(config, &error), -EINVAL);
	rig_assert_says(&error, "memory.mxt_cache_size");
	lcp_config_free(config);
}

/* Each page of noise that is written pushes out the one before it. */
static void paging_sees_pages_as_they_grow(void **state __maybe_unused)
{
	for (unsigned int i = 0; i < 2; i++) {
		struct lcp_model *model = rig_model(ALONE "memory.size=4K memory.design=%s",
						    i ? "lz" : "mxt");
		u8 line[LCP_LINE_SIZE];
		u64 seed = 1;

		for (unsigned int index = 0; index < 3 * LCP_PAGE_LINES; index++) {
			sample_noise(&seed, line, sizeof(line));
			if (index % LCP_PAGE_LINES < 40)
				store_line(model, index, line);
		}
		assert_count(model, "memory.page_outs", 2);
		lcp_model_free(model);
	}
}

static void lcpx_reads_its_bases_before_a_line(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(ALONE "memory.design=lcpx");
	u8 page[LCP_PAGE_SIZE];
	u64 seed = 1;

	/* Pointers into four regions, which are too many for BDI */
	for (unsigned int at = 0; at < LCP_PAGE_SIZE; at += 8)
		lcp_put_le(page + at, 0x7f1234560000 - (sample_random(&seed) & 0x30000000ff), 8);
	assert_int_equal(bytes_for("lcp", page), 4096);
	set_page(model, 0, page);
	assert_in_range(rig_count(model, "memory.compressed_bytes"), 512, 2048);
	assert_int_equal(rig_timed_load(model, 0), 300 + 300 + 5);
	assert_int_equal(rig_timed_load(model, 2048), 300 + 5);
	lcp_model_free(model);
}

static void a_whole_page_encoding_is_read_and_written_whole(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(ALONE "memory.design=lcpx-lz4 llc.size=16K "
					    "llc.latency=20 memory.page_decode_cycles=1000");
	struct lcp_model *bare = rig_model(ALONE "memory.design=lcpx-lz4");
	u8 page[LCP_PAGE_SIZE], line[LCP_LINE_SIZE];
	u64 seed = 1;

	/* Text that repeats, at a period that no record has */
	for (unsigned int at = 0; at < LCP_PAGE_SIZE; at++)
		page[at] = at < 301 ? 'a' + sample_random(&seed) % 26 : page[at - 301];
	set_page(model, 0, page);
	assert_int_equal(rig_timed_load(model, 1024), 20 + 300 + 1000);
	for (unsigned int at = 0; at < LCP_PAGE_SIZE; at += LCP_LINE_SIZE)
		assert_int_equal(rig_timed_load(model, at), 20);

	set_page(bare, 0, page);
	store_line(bare, 1, rig_line(64, line));
	assert_count(bare, "memory.overflow_type2", 1);
	rig_load(bare, 64);
	rig_load(bare, 128);
	lcp_model_free(model);
	lcp_model_free(bare);
}

static void identical_pages_share_until_they_are_written(void **state __maybe_unused)
{
	for (unsigned int share = 0; share < 2; share++) {
		struct lcp_model *model = rig_model(ALONE "memory.design=lcpz-dense memory.share=%s "
						    "memory.size_classes=fine system.check=on "
						    "memory.page_decode_cycles=1000",
						    share ? "on" : "off");
		u8 page[LCP_PAGE_SIZE] = { 0 }, line[LCP_LINE_SIZE];
		u64 seed = 1;

		sample_noise(&seed, page, LCP_PAGE_SIZE / 2);
		for (unsigned int number = 0; number < 3; number++) {
			page[100] = number / 2;
			rig_event(model, LCP_EVENT_CONTENTS, number * LCP_PAGE_SIZE, page,
				  LCP_PAGE_SIZE);
		}
		assert_int_equal(rig_count(model, "memory.compressed_bytes") / 2048, share ? 2 : 3);
		assert_int_equal(rig_timed_load(model, 2 * LCP_PAGE_SIZE) / 1000, 1);

		store_line(model, 0, rig_line(64, line));
		store_line(model, LCP_PAGE_LINES, line);
		rig_load(model, 2 * LCP_PAGE_SIZE + 64);
		assert_int_equal(rig_count(model, "memory.compressed_bytes") / 2048, 3);
		rig_event(model, LCP_EVENT_FREE, 0, NULL, 3 * LCP_PAGE_SIZE);
		assert_count(model, "memory.compressed_bytes", 0);
		lcp_model_free(model);
	}
}

static struct lcp_model *run(const struct lcp_trace_info *info, const char *settings,
			     const char *key, const char *value)
{
	struct workload workload = rig_workload(1, 2000, 12);
	struct lcp_model *model;
	char all[512];

	snprintf(all, sizeof(all), RIG_SMALL "system.check=on %s %s=%s", settings, key,
		 value);
	model = rig_model_of(info, 1, all);
	rig_feed(model, 0, workload.events, workload.count);
	assert_true(rig_count(model, "check.loads") > 500);
	rig_workload_free(&workload);
	return model;
}

static void lz_changes_capacity_and_nothing_else(void **state __maybe_unused)
{
	struct lcp_model *none = run(&rig_program, "", "memory.design", "none");
	struct lcp_model *lz = run(&rig_program, "", "memory.design", "lz");

	assert_count(lz, "system.cycles", rig_count(none, "system.cycles"));
	assert_count(lz, "link.toggles", rig_count(none, "link.toggles"));
	assert_true(rig_metric(lz, "memory.effective_capacity") > 1.2);
	lcp_model_free(none);
	lcp_model_free(lz);
}

static void check_each(const struct lcp_trace_info *info, const char *settings,
		       const char *key)
{
	for (unsigned int i = 0; lcp_key_choice(key, i); i++)
		lcp_model_free(run(info, settings, key, lcp_key_choice(key, i)));
}

static void every_load_returns_what_was_stored(void **state __maybe_unused)
{
	check_each(&rig_program, "system.line_size=128 link.consolidate=on", "llc.codec");
	check_each(&rig_program, "codec.bases=4 codec.fvc_profile_lines=100", "onchip.codec");
	check_each(&rig_program, "memory.mxt_cache_size=8K memory.size=16K link.codec=cpack",
		   "memory.design");
	check_each(&rig_capture, "l1.size=0 llc.size=0 memory.md_cache_entries=0 "
		   "memory.mxt_cache_size=0", "memory.design");
}

/* Whole pages, runs of lines and frees, as they reach a device */
static void every_design_serves_a_capture(void **state __maybe_unused)
{
	for (unsigned int design = 0; lcp_key_choice("memory.design", design); design++) {
		struct lcp_model *model;
		char settings[200];
		u64 seed = 1;

		snprintf(settings, sizeof(settings), ALONE "memory.mxt_cache_size=4K "
			 "memory.design=%s", lcp_key_choice("memory.design", design));
		model = rig_model_of(&rig_capture, 1, settings);
		for (unsigned int i = 0; i < 400; i++) {
			u64 page = sample_random(&seed) % 4 * LCP_PAGE_SIZE;
			u32 offset = i % 5 ? sample_random(&seed) % 60 * LCP_LINE_SIZE : 0;
			u32 size = i % 5 ? i % 5 * LCP_LINE_SIZE : LCP_PAGE_SIZE;
			u8 data[LCP_PAGE_SIZE];

			sample_page(&seed, data);
			if (i % 23 == 0)
				rig_event(model, LCP_EVENT_FREE, page, NULL, LCP_PAGE_SIZE);
			rig_event(model, LCP_EVENT_LOAD, page + offset, NULL, size);
			rig_event(model, LCP_EVENT_STORE, page + offset, data, size);
			rig_event(model, LCP_EVENT_LOAD, page, NULL, LCP_PAGE_SIZE);
		}
		assert_count(model, "check.loads", 800);
		assert_count(model, "memory.pages", 4);
		lcp_model_free(model);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(zeros_and_noise_take_what_they_should),
		cmocka_unit_test(zpc_holds_a_page_only_while_it_is_not_zero),
		cmocka_unit_test(rmc_rounds_lines_then_subpages_then_the_page),
		cmocka_unit_test(rmc_reads_the_sizes_before_the_line),
		cmocka_unit_test(rmc_brings_two_lines_of_22_bytes_in_a_burst),
		cmocka_unit_test(rmc_moves_lines_then_subpages_then_the_page),
		cmocka_unit_test(mxt_lets_two_blocks_share_a_sector),
		cmocka_unit_test(mxt_reads_an_entry_and_then_a_block),
		cmocka_unit_test(mxt_writes_a_block_when_it_leaves_the_cache),
		cmocka_unit_test(mxt_refuses_a_cache_of_part_of_a_set),
		cmocka_unit_test(paging_sees_pages_as_they_grow),
		cmocka_unit_test(lcpx_reads_its_bases_before_a_line),
		cmocka_unit_test(a_whole_page_encoding_is_read_and_written_whole),
		cmocka_unit_test(identical_pages_share_until_they_are_written),
		cmocka_unit_test(lz_changes_capacity_and_nothing_else),
		cmocka_unit_test(every_load_returns_what_was_stored),
		cmocka_unit_test(every_design_serves_a_capture),
	};

	return cmocka_run_group_tests_name("memory designs", tests, NULL, NULL);
}
