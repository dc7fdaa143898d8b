// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The line codecs give the sizes that docs/designs.md specifies, and those of
 * the thesis's worked examples.
 */
#include <stdio.h>

#include "codec_rig.h"
#include "model/bus/link.h"

#define POINTER	0x7f3a12345680
/* So that a cache counts the prefixes of FPC and FVC, as a link does */
#define TUNED	"system.rules=tuned "

static unsigned int cache_size(const char *name, unsigned int line_size,
			       const char *settings, const void *line)
{
	struct codec_rig rig;

	codec_rig_init(&rig, name, line_size, settings);
	return codec_rig_measure(&rig, line);
}

static unsigned int link_size(const char *name, unsigned int line_size,
			      const char *settings, const void *line)
{
	u8 packet[LCP_MAX_LINE_SIZE];
	struct codec_rig rig;

	codec_rig_init(&rig, name, line_size, settings);
	return codec_rig_pack(&rig, line, packet);
}

static const struct {
	const char *codec;
	u64 width, first, step;
	unsigned int cache, link, long_cache, long_link;
} ramps[] = {
	{ "zca", 1, 0, 0,			1, 0, 1, 0 },
	{ "zca", 1, 1, 0,			64, 64, 128, 128 },
	{ "zero-repeat", 1, 0, 0,		1, 0, 1, 0 },
	{ "zero-repeat", 1, 0xab, 0,		1, 1, 1, 1 },
	{ "zero-repeat", 2, 0x100, 0,		2, 2, 2, 2 },
	{ "zero-repeat", 4, 1, 0,		4, 4, 4, 4 },
	{ "zero-repeat", 8, POINTER, 0,		8, 8, 8, 8 },
	{ "zero-repeat", 8, POINTER, 1,		64, 64, 128, 128 },
	/* 3 bits a word, or 35 */
	{ "fvc", 4, 0, 0,			6, 6, 12, 12 },
	{ "fvc", 8, 1, 1,			38, 38, 76, 76 },
	/* Runs of 6 bits; words of 3 + 16 */
	{ "fpc", 4, 0, 0,			2, 2, 3, 3 },
	{ "fpc", 4, 0x3a00, 1,			38, 38, 76, 76 },
	{ "base-delta", 4, 0, 0,		1, 0, 1, 0 },
	{ "base-delta", 2, 0x100, 0,		2, 2, 2, 2 },
	{ "base-delta", 8, POINTER, 8,		16, 16, 24, 24 },
	/* The deltas reach 126, and then 270. */
	{ "base-delta", 8, POINTER, 18,		16, 16, 40, 40 },
	{ "bdi", 2, 0x100, 0,			8, 8, 8, 8 },
	{ "bdi", 8, POINTER, 8,			16, 17, 24, 26 },
	{ "bdi-fpc", 8, POINTER, 8,		16, 17, 24, 26 },
	{ "bdi-fpc", 4, 0x1000000, 0x1000000,	38, 38, 76, 76 },
	/* zzzz and zzzx; then an xxxx and mmmm, mmmx, mmxx and xxxx */
	{ "cpack", 4, 0, 0,			4, 4, 8, 8 },
	{ "cpack", 4, 0xff, 0,			24, 24, 48, 48 },
	{ "cpack", 4, 0x100, 0,			16, 16, 28, 28 },
	{ "cpack", 4, 0x12345600, 1,		35, 35, 67, 67 },
	{ "cpack", 4, 0x12340000, 0x100,	50, 50, 98, 98 },
	{ "cpack", 4, 0x12340000, 0x10000,	64, 64, 128, 128 },
	/* Literals of 9 bits, and one match to the end */
	{ "lzss", 1, 0, 0,			3, 3, 3, 3 },
	{ "lzss", 4, 0x12345678, 0,		7, 7, 7, 7 },
	{ "lzss", 1, 0, 1,			64, 64, 128, 128 },
	/* 32 bits, and then 2, 3, 4 or 47 for each difference */
	{ "fibonacci", 4, 0x3f800000, 0,	8, 8, 12, 12 },
	{ "fibonacci", 4, 3, -1,		10, 10, 16, 16 },
	{ "fibonacci", 4, 0x7ffffffe, 1,	12, 12, 20, 20 },
	{ "fibonacci", 4, 0, 0x80000000,	64, 64, 128, 128 },
	/*
	 * Short lines have a bit for the form. Zeros are one run of 7 bits,
	 * after a first word of 3 in a long line.
	 */
	{ "bpc", 4, 0, 0,			1, 1, 2, 2 },
	/* A first word of 33, 19, 11 or 7 bits, and a run */
	{ "bpc", 4, 0x12345678, 0,		6, 6, 5, 5 },
	{ "bpc", 4, -32768, 0,			4, 4, 4, 4 },
	{ "bpc", 4, 127, 0,			3, 3, 3, 3 },
	{ "bpc", 4, -8, 0,			2, 2, 2, 2 },
	/* A plane of ones takes 5 bits, and a plane of zeros below it 5 more. */
	{ "bpc", 4, 0x12345678, 1,		6, 6, 6, 6 },
	{ "bpc", 4, 0x12345678, -1,		6, 6, 6, 6 },
	{ "bpc", 4, 0x12345678, 8,		8, 8, 8, 8 },
};

static void ramps_give_their_sizes(void **state __maybe_unused)
{
	u8 line[LCP_MAX_LINE_SIZE];

	for (unsigned int i = 0; i < ARRAY_SIZE(ramps); i++) {
		const char *name = ramps[i].codec;
		unsigned int sizes[4];

		codec_rig_ramp(line, ramps[i].width, ramps[i].first, ramps[i].step);
		sizes[0] = cache_size(name, 64, TUNED, line);
		sizes[1] = link_size(name, 64, "", line);
		sizes[2] = cache_size(name, 128, TUNED, line);
		sizes[3] = link_size(name, 128, "", line);
		if (sizes[0] != ramps[i].cache || sizes[1] != ramps[i].link ||
		    sizes[2] != ramps[i].long_cache || sizes[3] != ramps[i].long_link)
			fail_msg("case %u, %s: %u, %u, %u, %u", i, name, sizes[0],
				 sizes[1], sizes[2], sizes[3]);
	}
}

static void check_row(char *row)
{
	unsigned int bdi_cache, bdi_link, fpc;
	u8 line[LCP_LINE_SIZE];

	row = strchr(strchr(row, '\t') + 1, '\t');
	bdi_cache = strtoul(row, &row, 10);
	bdi_link = strtoul(row, &row, 10);
	fpc = lcp_min(DIV_ROUND_UP(strtoul(row, &row, 10), 8), LCP_LINE_SIZE);
	for (unsigned int i = 0; i < LCP_LINE_SIZE; i++, row += 2)
		line[i] = strtoul((char[]){ row[1], row[2], 0 }, NULL, 16);

	assert_int_equal(cache_size("bdi", 64, "", line), bdi_cache);
	assert_int_equal(link_size("bdi", 64, "", line), bdi_link);
	assert_int_equal(cache_size("fpc", 64, TUNED, line), fpc);
	assert_int_equal(link_size("fpc", 64, "", line), fpc);
	assert_int_equal(cache_size("bdi-fpc", 64, TUNED, line), lcp_min(bdi_cache, fpc));
	assert_int_equal(link_size("bdi-fpc", 64, "", line), lcp_min(bdi_link, fpc));
}

static void the_page_formats_edge_cases_hold_here_too(void **state __maybe_unused)
{
	FILE *table = fopen("tests/unit/format_lines.tsv", "r");
	unsigned int rows;
	char row[256];

	assert_non_null(table);
	assert_non_null(fgets(row, sizeof(row), table));
	for (rows = 0; fgets(row, sizeof(row), table); rows++)
		check_row(row);
	fclose(table);
	assert_true(rows >= 18);
}

/* The thesis gives the first two columns. */
static void bdi_has_the_sizes_of_the_thesis(void **state __maybe_unused)
{
	static const struct {
		unsigned int width, delta, sizes[3];
	} shapes[] = {
		{ 8, 1, { 12, 16, 24 } }, { 8, 2, { 16, 24, 40 } },
		{ 8, 4, { 24, 40, 72 } }, { 4, 1, { 12, 20, 36 } },
		{ 4, 2, { 20, 36, 68 } }, { 2, 1, { 18, 34, 66 } },
	};
	const u64 base = 0x4142434445464748;
	u8 line[LCP_MAX_LINE_SIZE];

	for (unsigned int i = 0; i < ARRAY_SIZE(shapes); i++) {
		unsigned int width = shapes[i].width;

		codec_rig_ramp(line, width, base, 0);
		lcp_put_le(line + width, base + (100ULL << 8 * (shapes[i].delta - 1)), width);
		for (unsigned int j = 0; j < 3; j++)
			assert_int_equal(cache_size("bdi", 32 << j, "", line),
					 shapes[i].sizes[j]);
	}
}

static const u8 *line_of(u8 *line, const u32 *words, unsigned int count)
{
	memset(line, 0, LCP_MAX_LINE_SIZE);
	for (unsigned int i = 0; i < count; i++)
		lcp_put_le(line + 4 * i, words[i], 4);
	return line;
}

/* Lines of 32 bytes, like those that the thesis takes from three programs */
static void base_delta_gives_the_worked_examples(void **state __maybe_unused)
{
	static const u32 h264ref[] = { 0, 0xb, 3, 1, 4, 0, 3, 4 };
	static const u32 mcf[] = { 0, 0x09a40178, 0xb, 1, 0x09a42838, 0xa, 0xb, 0x09a442f0 };
	u8 line[LCP_MAX_LINE_SIZE];

	assert_int_equal(cache_size("base-delta", 32, "", line_of(line, h264ref, 8)), 12);
	/* perlbench */
	codec_rig_ramp(line, 4, 0xc04039c0, 8);
	assert_int_equal(cache_size("base-delta", 32, "", line), 12);

	line_of(line, mcf, 8);
	assert_int_equal(cache_size("base-delta", 32, "codec.bases=1", line), 32);
	assert_int_equal(cache_size("base-delta", 32, "codec.bases=2", line), 19);
	/* A base that is not needed still takes its room. */
	assert_int_equal(cache_size("base-delta", 32, "codec.bases=3", line), 23);

	/* Eight more zeros, and on a link a bit for each word */
	assert_int_equal(cache_size("base-delta", 64, "codec.bases=2", line), 27);
	assert_int_equal(link_size("base-delta", 64, "codec.bases=2", line), 29);
}

static void cpack_forgets_its_oldest_word(void **state __maybe_unused)
{
	u8 line[LCP_MAX_LINE_SIZE];
	u32 words[18];

	for (unsigned int i = 0; i < 17; i++)
		words[i] = (i + 1) << 16;
	words[17] = words[1];
	assert_int_equal(cache_size("cpack", 128, "", line_of(line, words, 18)),
			 DIV_ROUND_UP(17 * 34 + 6 + 14 * 2, 8));
	words[17] = words[0];
	assert_int_equal(cache_size("cpack", 128, "", line_of(line, words, 18)),
			 (18 * 34 + 14 * 2) / 8);
}

/* The first word takes 3 bits, and the planes above the lowest a run of 7. */
static void bpc_names_one_or_two_ones_by_their_place(void **state __maybe_unused)
{
	u8 line[LCP_MAX_LINE_SIZE];
	u32 words[32] = { 0 };

	for (unsigned int ones = 1; ones <= 3; ones++) {
		for (unsigned int i = 0; i < 32; i++)
			words[i] = i < 9 ? 0 : lcp_min(i - 8, ones);
		line_of(line, words, 32);
		assert_int_equal(link_size("bpc", 128, "", line),
				 DIV_ROUND_UP(3 + 7 + (ones < 3 ? 10 : 32), 8));
		assert_int_equal(link_size("bpc", 64, "", line),
				 DIV_ROUND_UP(1 + 3 + 7 + (ones < 3 ? 9 : 16), 8));
	}
}

static void bpc_skips_the_transform_where_that_is_shorter(void **state __maybe_unused)
{
	static const u32 words[] = { 0, 0x1234, 0, 0, 0xffff0000, 0x00300000 };
	u8 line[LCP_MAX_LINE_SIZE];

	/* The form; a run, a raw half and a run */
	assert_int_equal(link_size("bpc", 64, "", line_of(line, words, 2)), (1 + 7 + 17 + 7) / 8);
	/* Then all ones, a lone zero, two ones and a run */
	assert_int_equal(link_size("bpc", 64, "", line_of(line, words, 6)),
			 (32 + 5 + 3 + 9 + 7) / 8);
}

static void fvc_learns_six_values_among_noise_and_keeps_them(void **state __maybe_unused)
{
	u8 line[LCP_MAX_LINE_SIZE];
	struct codec_rig rig;
	u64 seed = 1;

	codec_rig_init(&rig, "fvc", 64, "codec.fvc_profile_lines=1000");
	/* Each value is in a hundred lines fewer than the one before it. */
	for (unsigned int i = 0; i < 999; i++) {
		sample_noise(&seed, line, LCP_LINE_SIZE);
		for (unsigned int value = 1; value <= 8; value++) {
			if (i >= 100 * value)
				lcp_put_le(line + 4 * value, value, 4);
		}
		assert_int_equal(codec_rig_measure(&rig, line), 64);
	}
	for (unsigned int i = 0; i < 1000; i++) {
		unsigned int value = i % 9;

		assert_int_equal(codec_rig_measure(&rig, codec_rig_ramp(line, 4, value, 0)),
				 value <= 6 ? 1 : 64);
	}
}

/* Between the first two flits of four bytes */
static unsigned int toggles(const char *name, bool consolidate, const u8 *line)
{
	u8 packet[LCP_MAX_LINE_SIZE];
	struct codec_rig rig;

	codec_rig_init(&rig, name, 64, "");
	rig.codec.consolidate = consolidate;
	codec_rig_pack(&rig, line, packet);
	return lcp_popcount(lcp_get_le(packet, 4) ^ lcp_get_le(packet + 4, 4));
}

static void consolidation_cuts_18_toggles_to_2(void **state __maybe_unused)
{
	u8 line[LCP_MAX_LINE_SIZE];

	codec_rig_ramp(line, 4, 0x3a00, 1);
	assert_int_equal(toggles("fpc", false, line), 18);
	assert_int_equal(toggles("fpc", true, line), 2);

	/* With a prefix before each byte, the flits are 0x57557557 and 0x75575575. */
	codec_rig_ramp(line, 4, 0x55, 0);
	assert_int_equal(toggles("cpack", false, line), 6);
	assert_int_equal(toggles("cpack", true, line), 0);
}

static struct link_stats send_twice(enum link_medium medium, const char *settings)
{
	u8 line[LCP_MAX_LINE_SIZE];
	struct codec_rig rig;
	struct link link;

	codec_rig_init(&rig, "fpc", 64, settings);
	lcp_link_init(&link, medium, &rig.config, &rig.failure);
	lcp_link_send(&link, LINK_READ, codec_rig_ramp(line, 4, 0x3a00, 1));
	lcp_link_send(&link, LINK_READ, line);
	assert_string_equal(rig.failure.message, "");
	return link.stats;
}

#define ON_CHIP	"onchip.codec=fpc onchip.flit=4 "

static void consolidation_saves_toggles_on_chip_and_no_bytes(void **state __maybe_unused)
{
	struct link_stats plain = send_twice(LINK_ON_CHIP, ON_CHIP "link.consolidate=on");
	struct link_stats apart = send_twice(LINK_ON_CHIP, ON_CHIP "onchip.consolidate=on");

	assert_int_equal(plain.bytes, 80);
	assert_int_equal(apart.bytes, 80);
	assert_true(apart.toggles < plain.toggles / 2);

	/* Moving bits about changes no count of zeros. */
	assert_int_equal(send_twice(LINK_DRAM, "link.codec=fpc").toggles,
			 send_twice(LINK_DRAM, "link.codec=fpc link.consolidate=on").toggles);
}

static void a_hit_waits_for_its_codec(void **state __maybe_unused)
{
	static const struct {
		const char *codec;
		unsigned int cycles;
	} cases[] = {
		{ "zca", 1 }, { "zero-repeat", 1 }, { "fvc", 5 }, { "fpc", 5 },
		{ "base-delta", 1 }, { "bdi", 1 }, { "bdi-fpc", 5 }, { "cpack", 8 },
		{ "lzss", 64 }, { "fibonacci", 16 }, { "bpc", 11 },
		{ "cpack codec.latency=3", 3 },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(cases); i++) {
		struct lcp_model *model = rig_model("preset=baseline l1.size=0 llc.size=16K "
						    "llc.latency=20 llc.tags=1 llc.codec=%s",
						    cases[i].codec);

		rig_load(model, 0);
		assert_int_equal(rig_timed_load(model, 0), 20 + cases[i].cycles);
		lcp_model_free(model);
	}
}

static void the_thesis_keeps_prefixes_in_the_tag(void **state __maybe_unused)
{
	struct lcp_model *thesis = rig_model("preset=fpc-cache");
	struct lcp_model *tuned = rig_model("preset=fpc-cache " TUNED);
	u8 line[LCP_MAX_LINE_SIZE];

	codec_rig_ramp(line, 4, 0x3a00, 1);
	assert_int_equal(cache_size("fpc", 64, "", line), 16 * 2);
	assert_int_equal(cache_size("fpc", 128, "", line), 32 * 2);
	assert_int_equal(link_size("fpc", 64, "", line), 16 * 2 + 6);
	codec_rig_ramp(line, 8, 1, 1);
	assert_int_equal(cache_size("fvc", 64, "", line), 8 * 4);
	assert_int_equal(link_size("fvc", 64, "", line), 8 * 4 + 6);
	assert_int_equal(rig_count(thesis, "llc.tag_entry_bits"),
			 rig_count(tuned, "llc.tag_entry_bits") + 16 * 3);
	lcp_model_free(thesis);
	lcp_model_free(tuned);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(ramps_give_their_sizes),
		cmocka_unit_test(the_page_formats_edge_cases_hold_here_too),
		cmocka_unit_test(bdi_has_the_sizes_of_the_thesis),
		cmocka_unit_test(base_delta_gives_the_worked_examples),
		cmocka_unit_test(cpack_forgets_its_oldest_word),
		cmocka_unit_test(bpc_names_one_or_two_ones_by_their_place),
		cmocka_unit_test(bpc_skips_the_transform_where_that_is_shorter),
		cmocka_unit_test(fvc_learns_six_values_among_noise_and_keeps_them),
		cmocka_unit_test(consolidation_cuts_18_toggles_to_2),
		cmocka_unit_test(consolidation_saves_toggles_on_chip_and_no_bytes),
		cmocka_unit_test(a_hit_waits_for_its_codec),
		cmocka_unit_test(the_thesis_keeps_prefixes_in_the_tag),
	};

	return cmocka_run_group_tests_name("codec sizes", tests, NULL, NULL);
}
