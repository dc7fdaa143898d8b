// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Any line codec in the slots of an LCP, and a codec of the caller's own.
 */
#include "model_rig.h"

#define LCP	"preset=lcp-bdi " RIG_SMALL

static struct lcp_model *run(struct lcp_model *model, u64 seed)
{
	struct workload workload = rig_workload(seed, 3000, 16);

	rig_feed(model, 0, workload.events, workload.count);
	rig_workload_free(&workload);
	return model;
}

static void every_codec_returns_what_was_stored(void **state __maybe_unused)
{
	const char *codec;
	unsigned int i;

	for (i = 1; (codec = lcp_key_choice("memory.codec", i)); i++) {
		struct lcp_model *model = run(rig_model(LCP "system.check=on memory.codec=%s "
							"memory.size_classes=%s", codec,
							i % 2 ? "fine" : "pow2"), i);

		assert_true(rig_count(model, "check.loads") > 1000);
		assert_true(rig_count(model, "memory.overflow_type1") > 0);
		lcp_model_free(model);
	}
	assert_true(i > 10);
}

/* The driver's format "lcp" is the same recipe, for BDI and FPC. */
static void bdi_and_fpc_give_the_pages_of_the_driver(void **state __maybe_unused)
{
	static const char *const keys[] = {
		"system.cycles", "link.bytes", "llc.extra_lines", "memory.compressed_bytes",
		"memory.exceptions", "memory.overflow_type1", "memory.overflow_type2",
		"memory.slot_to_slot", "memory.slot_to_exception", "memory.exception_to_slot",
		"memory.exception_to_exception",
	};
	/* A change of kind alone dirties only the driver's metadata, so none is written. */
	const char *settings = LCP "memory.md_cache_entries=512";
	unsigned int seed, i;

	for (seed = 1; seed <= 4; seed++) {
		struct lcp_model *driver = run(rig_model("%s memory.design=lcp", settings), seed);
		struct lcp_model *any = run(rig_model("%s memory.codec=bdi-fpc", settings), seed);

		for (i = 0; i < ARRAY_SIZE(keys); i++) {
			if (rig_count(any, keys[i]) != rig_count(driver, keys[i]))
				fail_msg("seed %u: %s differs", seed, keys[i]);
		}
		lcp_model_free(driver);
		lcp_model_free(any);
	}
}

static void the_slots_are_as_long_as_makes_the_page_smallest(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model("preset=lcp-bdi memory.codec=cpack l1.size=0 llc.size=0 "
					    "memory.size_classes=fine dram.banks=0");
	u32 words[LCP_PAGE_SIZE / 4];
	u64 seed = 1, i;

	/* C-Pack takes 16 bytes for a line of one word, and the last three are noise. */
	for (i = 0; i < ARRAY_SIZE(words); i++)
		words[i] = 0x12345678;
	sample_noise(&seed, (u8 *)words + 61 * LCP_LINE_SIZE, 3 * LCP_LINE_SIZE);
	rig_event(model, LCP_EVENT_CONTENTS, 0, words, sizeof(words));
	assert_int_equal(rig_count(model, "memory.compressed_bytes"), 64 * (16 + 1 + 3));
	assert_int_equal(rig_count(model, "memory.exceptions"), 3);
	assert_int_equal(rig_timed_load(model, 0), 300 + 8);
	lcp_model_free(model);
}

static void a_report_teaches_a_codec_nothing(void **state __maybe_unused)
{
	struct lcp_model *quiet = rig_model(LCP "memory.codec=fvc codec.fvc_profile_lines=1000");
	struct lcp_model *asked = rig_model(LCP "memory.codec=fvc codec.fvc_profile_lines=1000");
	struct workload workload = rig_workload(1, 3000, 16);
	size_t i;

	for (i = 0; i < workload.count; i += 100) {
		rig_feed(quiet, 0, workload.events + i, 100);
		rig_feed(asked, 0, workload.events + i, 100);
		lcp_results_free(rig_results(asked));
	}
	rig_assert_same_results(quiet, asked);
	lcp_model_free(quiet);
	lcp_model_free(asked);
	rig_workload_free(&workload);
}

/* Keeps one byte in four, if the others are zeros. */
static size_t narrow_encode(void *context __maybe_unused, const u8 *line, size_t size, u8 *code)
{
	size_t i;

	for (i = 0; i < size; i++) {
		if (i % 4 == 0)
			code[i / 4] = line[i];
		else if (line[i])
			return SIZE_MAX;
	}
	return size / 4;
}

/* Adds *@context to every word. */
static int narrow_decode(void *context, const u8 *code, size_t code_size, u8 *line, size_t size)
{
	size_t i;

	for (i = 0; i < size; i++)
		line[i] = i % 4 ? 0 : code[i / 4] + *(u8 *)context;
	return code_size != size / 4;
}

static const struct lcp_line_codec narrow = { narrow_encode, narrow_decode, 7 };

static struct lcp_model *narrow_model(const char *settings, const char *key, u8 *mistake)
{
	const struct lcp_trace_info *info = &rig_program;
	struct lcp_config *config = rig_config(settings);
	u32 words[LCP_PAGE_SIZE / 4];
	char name[LCP_VALUE_SIZE];
	struct lcp_model *model;
	unsigned int i;

	assert_int_equal(lcp_config_set_codec(config, key, &narrow, mistake, NULL), 0);
	assert_int_equal(lcp_config_get(config, key, name, NULL), 0);
	assert_string_equal(name, "custom");
	model = lcp_model_new(config, &info, 1, NULL);
	assert_non_null(model);
	lcp_config_free(config);
	for (i = 0; i < ARRAY_SIZE(words); i++)
		words[i] = i % 251;
	lcp_model_feed(model, 0, &(struct lcp_event){ 0, 0, (u8 *)words, sizeof(words),
						      LCP_EVENT_CONTENTS }, 1, NULL);
	return model;
}

static void a_codec_of_ones_own_goes_anywhere(void **state __maybe_unused)
{
	struct lcp_model *model;
	u8 mistake = 0;

	model = narrow_model("preset=lcp-bdi memory.size_classes=fine dram.banks=0 system.check=on",
			     "memory.codec", &mistake);
	assert_int_equal(rig_count(model, "memory.compressed_bytes"), 64 * (16 + 1));
	assert_int_equal(rig_timed_load(model, 0), 27 + 300 + 7);
	assert_int_equal(rig_count(model, "llc.extra_lines"), 3);
	lcp_model_free(run(model, 1));

	/* The DRAM bus takes the LLC's codec. */
	model = narrow_model("preset=baseline system.check=on", "LLC.codec", &mistake);
	rig_load(model, 0);
	assert_int_equal(rig_point(model, "llc.block_sizes", 16), 1);
	assert_int_equal(rig_count(model, "link.bytes"), 16);
	assert_int_equal(rig_count(model, "onchip.bytes"), 64);
	lcp_model_free(run(model, 1));

	model = narrow_model("preset=gpu system.check=on", "onchip.codec", &mistake);
	rig_load(model, 0);
	assert_int_equal(rig_count(model, "onchip.bytes"), 32);
	lcp_model_free(run(model, 1));
}

static void a_bad_codec_is_refused_or_caught(void **state __maybe_unused)
{
	struct lcp_config *config = rig_config("preset=fpc-memory memory.codec=cpack");
	struct lcp_model *model;
	struct lcp_error error;
	u8 mistake = 1;

	assert_int_equal(lcp_config_check(config, &error), -EINVAL);
	rig_assert_says(&error, "memory.design is rmc-fpc");
	assert_int_equal(lcp_config_set_codec(config, "llc.size", &narrow, NULL, &error), -EINVAL);
	rig_assert_says(&error, "memory.codec");
	assert_int_equal(lcp_config_set_codec(config, "llc.codec",
					      &(struct lcp_line_codec){ .encode = narrow_encode },
					      NULL, NULL), -EINVAL);
	lcp_config_free(config);

	model = narrow_model("system.check=on", "memory.codec", &mistake);
	assert_null(lcp_model_results(model, &error));
	rig_assert_says(&error, "the custom codec does not decode");
	lcp_model_free(model);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_codec_returns_what_was_stored),
		cmocka_unit_test(bdi_and_fpc_give_the_pages_of_the_driver),
		cmocka_unit_test(the_slots_are_as_long_as_makes_the_page_smallest),
		cmocka_unit_test(a_report_teaches_a_codec_nothing),
		cmocka_unit_test(a_codec_of_ones_own_goes_anywhere),
		cmocka_unit_test(a_bad_codec_is_refused_or_caught),
	};

	return cmocka_run_group_tests_name("any codec", tests, NULL, NULL);
}
