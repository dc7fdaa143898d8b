// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The model as a whole: checking mode, warm-up and repeatability.
 */
#include <stdio.h>

#include "model/model.h"
#include "model_rig.h"

#define PAGES	24

static void assert_resident_bytes_add_up(const struct memory *memory)
{
	const struct page *page;
	u64 bytes = 0;
	size_t i;

	if (!memory->paging.limit)
		return;
	lcp_for_each_page(page, i, &memory->pages)
		bytes += page->on_disk || !page->written ? 0 : page->desc.size;
	assert_int_equal(memory->paging.resident_bytes, bytes);
	assert_true(bytes <= memory->paging.limit);
	assert_true(memory->paging.stats.faults);
}

static void run_checked(const struct lcp_trace_info *info, const char *settings,
			const struct workload *workload)
{
	struct lcp_model *model;
	struct lcp_error error;
	char all[512];

	snprintf(all, sizeof(all), "%s system.check=on", settings);
	model = rig_model_of(info, 1, all);
	if (lcp_model_feed(model, 0, workload->events, workload->count, &error))
		fail_msg("%s: %s", settings, error.message);
	assert_true(rig_count(model, "check.loads") > workload->count / 2);
	assert_true(rig_count(model, "memory.writes") > 0);
	assert_resident_bytes_add_up(&model->memory);
	lcp_model_free(model);
}

static void check_each_choice(const char *key, const char *others)
{
	const char *choice;
	char settings[400];
	unsigned int i;

	for (i = 0; (choice = lcp_key_choice(key, i)); i++) {
		struct workload workload = rig_workload(1 + i, 3000, PAGES);

		snprintf(settings, sizeof(settings), RIG_SMALL "%s %s=%s", others, key, choice);
		run_checked(&rig_program, settings, &workload);
		rig_workload_free(&workload);
	}
	assert_true(i > 1);
}

static void every_design_returns_what_was_stored(void **state __maybe_unused)
{
	check_each_choice("llc.codec", "onchip.codec=fpc");
	check_each_choice("llc.policy", "");
	check_each_choice("llc.policy", "llc.codec=none");
	check_each_choice("llc.policy", "llc.tags=8 llc.segment=1 l1.size=0");
	check_each_choice("llc.policy", "system.line_size=128 llc.segment=1 llc.tags=16");
	check_each_choice("memory.design", "");
	check_each_choice("memory.design", "memory.size_classes=fine l2.size=2K");
	check_each_choice("memory.design", "l1.size=0 llc.size=0 memory.staging_pages=0");
	check_each_choice("llc.policy", "llc.compress=off prefetch.stride=on");
	check_each_choice("memory.design", "memory.size=20K prefetch.stride=on");
	check_each_choice("memory.fetch", "llc.ways=1 llc.size=64 prefetch.stride=on");
	check_each_choice("memory.fetch", "llc.ways=1 llc.size=512");
}

static void every_preset_returns_what_was_stored(void **state __maybe_unused)
{
	struct workload workload = rig_workload(7, 3000, PAGES);
	char settings[400];
	unsigned int i;

	for (i = 0; lcp_preset_name(i); i++) {
		snprintf(settings, sizeof(settings), "preset=%s " RIG_SMALL, lcp_preset_name(i));
		run_checked(i % 2 ? &rig_program : &rig_capture, settings, &workload);
	}
	rig_workload_free(&workload);
}

static void assert_check_fails(struct lcp_model *model, u64 address, const char *cause)
{
	const struct lcp_event load = { .address = address, .size = 8 };
	struct lcp_error error;

	assert_int_equal(lcp_model_feed(model, 0, &load, 1, &error), -EIO);
	rig_assert_says(&error, cause);
	assert_null(lcp_model_results(model, NULL));
	lcp_model_free(model);
}

static void checking_notices_damage(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model("system.check=on l1.size=0");

	rig_load(model, 0);
	lcp_llc_peek(&model->llc, 0)[3] ^= 1;
	assert_check_fails(model, 0, "did not return the bytes last stored");

	model = rig_model("system.check=on llc.size=1K");
	rig_load(model, 0);
	model->llc.dir.sizes[0] = 64;
	assert_check_fails(model, 64, "exceeds its tags or segments");
}

/* Checking also takes L1 hits the long way round. */
static void batches_reports_and_checking_change_nothing(void **state __maybe_unused)
{
	struct workload workload = rig_workload(2, 8000, PAGES);
	struct lcp_model *whole = rig_model("preset=full " RIG_SMALL "system.warmup=5000");
	struct lcp_model *parts = rig_model("preset=full " RIG_SMALL "system.warmup=5000 "
					    "system.check=on");
	size_t at, count;
	u64 seed = 1;

	rig_feed(whole, 0, workload.events, workload.count);
	for (at = 0; at < workload.count; at += count) {
		count = 1 + sample_random(&seed) % 200 % (workload.count - at);
		rig_feed(parts, 0, workload.events + at, count);
		lcp_results_free(rig_results(parts));
	}
	parts->config.system.check = false;
	rig_assert_same_results(whole, parts);
	lcp_model_free(whole);
	lcp_model_free(parts);
	rig_workload_free(&workload);
}

static void assert_quick_way_is_exact(const struct lcp_trace_info *info, const char *settings)
{
	struct workload workload = rig_workload(3, 6000, PAGES);
	struct lcp_model *models[2];
	char all[400];
	size_t i;

	/* Mostly within a line, so that the runs are long */
	for (i = 0; i < workload.count; i++) {
		if (workload.events[i].type <= LCP_EVENT_STORE && i % 200)
			workload.events[i].size = 1 << __builtin_ctzll(workload.events[i].address | 8);
		if (workload.events[i].type == LCP_EVENT_STORE)
			workload.events[i].data = workload.bytes + LCP_PAGE_SIZE + i;
	}
	for (i = 0; i < 2; i++) {
		snprintf(all, sizeof(all), "preset=full " RIG_SMALL "system.warmup=1000 %s system.check=%zu",
			 settings, i);
		models[i] = rig_model_of(info, 1, all);
		rig_feed(models[i], 0, workload.events, workload.count);
	}
	models[1]->config.system.check = false;
	rig_assert_same_results(models[0], models[1]);
	lcp_model_free(models[0]);
	lcp_model_free(models[1]);
	rig_workload_free(&workload);
}

static void the_quick_way_is_exact_for_any_l1(void **state __maybe_unused)
{
	static const char *const settings[] = {
		"", "l1.ways=1", "l1.ways=8 l1.latency=4", "l1.size=768 l2.size=2K", "llc.size=0",
		"system.line_size=128 memory.design=none",
	};
	const struct lcp_trace_info untimed = { .source = LCP_SOURCE_PROGRAM, .has_data = true };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(settings); i++) {
		assert_quick_way_is_exact(&rig_program, settings[i]);
		assert_quick_way_is_exact(&untimed, settings[i]);
	}
}

static void every_host_finds_the_same_bytes(void **state __maybe_unused)
{
	static const u8 values[] = { 0, 1, 0x7f, 0x80, 0x81, 0xff };
	unsigned int round, i;
	u8 bytes[LCP_LANES];
	u64 seed = 1;

	for (round = 0; round < 2000; round++) {
		u8 value = values[round % sizeof(values)];
		u32 expected = 0;

		for (i = 0; i < LCP_LANES; i++) {
			bytes[i] = values[sample_random(&seed) % sizeof(values)];
			expected |= (bytes[i] == value) << i;
		}
		assert_int_equal(lcp_lanes_equal(bytes, value), expected);
		assert_int_equal(lcp_lanes_equal_by_words(bytes, value), expected);
	}
}

static void warm_up_fills_the_caches_but_is_not_counted(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model("preset=baseline l1.size=0 system.warmup=1000");
	unsigned int i;

	for (i = 1; i <= 300; i++) {
		rig_feed(model, 0, &(struct lcp_event){ .address = i % 100 * 64,
							.clock = 10 * i, .size = 8 }, 1);
		if (i == 50)
			assert_true(rig_has_note(model, "within system.warmup"));
	}
	assert_int_equal(rig_count(model, "llc.accesses"), 200);
	assert_int_equal(rig_count(model, "llc.misses"), 0);
	assert_int_equal(rig_count(model, "link.bytes"), 0);
	assert_int_equal(rig_count(model, "system.instructions"), 2000);
	assert_int_equal(rig_count(model, "system.cycles"), 2000 + 200 * 27);
	lcp_model_free(model);
}

static void rates_are_per_thousand_instructions(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model("preset=baseline");

	rig_feed(model, 0, &(struct lcp_event){ .clock = 500, .size = 8 }, 1);
	assert_float_equal(rig_metric(model, "system.ipc"), 500.0 / 827, 1e-6);
	assert_float_equal(rig_metric(model, "llc.mpki"), 2, 0);
	assert_float_equal(rig_metric(model, "link.bpki"), 128, 0);
	lcp_model_free(model);
}

static void the_gpu_preset_sends_long_lines_in_wide_flits(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model("preset=gpu");

	rig_fill(model, 0, 2, 64);
	rig_load(model, 0);
	rig_load(model, 64);
	assert_int_equal(rig_count(model, "link.bytes"), 128);
	rig_load(model, 128);
	assert_int_equal(rig_count(model, "link.bytes"), 128 + 32);
	assert_int_equal(rig_count(model, "onchip.bytes"), 128 + 32);
	lcp_model_free(model);
}

static void what_a_trace_cannot_support_is_left_out(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model_of(&rig_addresses, 1, "preset=full");

	rig_load(model, 0);
	rig_event(model, LCP_EVENT_GAP, 7, NULL, 0);
	assert_int_equal(rig_count(model, "link.bytes"), 64);
	assert_false(rig_has_metric(model, "system.ipc"));
	assert_false(rig_has_metric(model, "link.toggles"));
	assert_false(rig_has_metric(model, "energy.static"));
	assert_false(rig_has_metric(model, "memory.effective_capacity"));
	assert_true(rig_has_note(model, "Compression was not modelled"));
	assert_true(rig_has_note(model, "no instruction counts"));
	assert_true(rig_has_note(model, "7 events were lost"));
	lcp_model_free(model);
}

static void impossible_events_are_refused(void **state __maybe_unused)
{
	static const u8 data[LCP_LINE_SIZE];
	static const struct lcp_event events[] = {
		{ 64, 0, NULL, LCP_PAGE_SIZE, LCP_EVENT_FREE },
		{ 8, 0, data, LCP_LINE_SIZE, LCP_EVENT_CONTENTS },
		{ 0, 0, NULL, 8, 99 },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(events); i++) {
		struct lcp_model *model = rig_model(RIG_SMALL);

		assert_int_equal(lcp_model_feed(model, 1, events, 0, NULL), -EINVAL);
		assert_int_equal(lcp_model_feed(model, 0, &events[i], 1, NULL), -EINVAL);
		lcp_model_free(model);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_design_returns_what_was_stored),
		cmocka_unit_test(every_preset_returns_what_was_stored),
		cmocka_unit_test(checking_notices_damage),
		cmocka_unit_test(batches_reports_and_checking_change_nothing),
		cmocka_unit_test(the_quick_way_is_exact_for_any_l1),
		cmocka_unit_test(every_host_finds_the_same_bytes),
		cmocka_unit_test(warm_up_fills_the_caches_but_is_not_counted),
		cmocka_unit_test(rates_are_per_thousand_instructions),
		cmocka_unit_test(the_gpu_preset_sends_long_lines_in_wide_flits),
		cmocka_unit_test(what_a_trace_cannot_support_is_left_out),
		cmocka_unit_test(impossible_events_are_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
