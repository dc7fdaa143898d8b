// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Small programs whose right results are known, on a machine scaled down by 32.
 */
#include "format/bytes.h"
#include "model_rig.h"

#define MACHINE		"l1.size=1K llc.size=64K llc.sip_period=15000 memory.staging_pages=8 "
#define LLC_LINES	1024

struct program {
	struct lcp_model *model;
	u64 clock, seed;
};

static void load(struct program *program, u64 address)
{
	program->clock += 4;
	rig_feed(program->model, 0,
		 &(struct lcp_event){ address, program->clock, NULL, 4, LCP_EVENT_LOAD }, 1);
}

static void store(struct program *program, u64 address, u64 value)
{
	u8 bytes[8];

	lcp_put_le(bytes, value, sizeof(bytes));
	program->clock += 4;
	rig_feed(program->model, 0,
		 &(struct lcp_event){ address, program->clock, bytes, 8, LCP_EVENT_STORE }, 1);
}

static u64 narrow(struct program *program)
{
	return 1 + sample_random(&program->seed) % 100;
}

static u64 noise(struct program *program)
{
	u64 value;

	sample_noise(&program->seed, (u8 *)&value, sizeof(value));
	return value;
}

static void fill(struct program *program, unsigned int lines, u64 (*value)(struct program *))
{
	unsigned int at;

	for (at = 0; at < lines * LCP_LINE_SIZE; at += 8)
		store(program, at, value(program));
}

static struct program start(const char *preset, const char *settings)
{
	return (struct program){ rig_model("preset=%s " MACHINE "%s", preset, settings), 0, 1 };
}

static double finish(struct program *program, const char *key)
{
	double value = rig_metric(program->model, key);

	lcp_model_free(program->model);
	return value;
}

static double grow(const char *preset, u64 (*value)(struct program *), const char *key)
{
	struct program program = start(preset, "");

	fill(&program, 8 * LLC_LINES, value);
	return finish(&program, key);
}

static void filling_new_pages_with_noise_costs_what_it_did(void **state __maybe_unused)
{
	assert_true(grow("lcp-bdi", noise, "system.cycles") ==
		    grow("baseline", noise, "system.cycles"));
	assert_true(grow("lcp-bdi", noise, "link.bytes") == grow("baseline", noise, "link.bytes"));
}

static void a_new_page_is_not_read_back(void **state __maybe_unused)
{
	assert_true(grow("lcp-bdi", narrow, "memory.effective_capacity") >= 2);
	assert_true(grow("lcp-bdi", narrow, "dram.reads") == 8 * LLC_LINES);
	assert_true(grow("lcp-bdi", narrow, "memory.unwritten_reads") == 8 * LLC_LINES);
}

/* The bus's traffic in one pass over narrow numbers */
static u64 scan(const char *preset, const char *settings, bool down)
{
	const unsigned int lines = 8 * LLC_LINES;
	struct program program = start(preset, settings);
	unsigned int i;

	rig_fill(program.model, 0, lines, 16);
	for (i = 0; i < lines; i++)
		load(&program, (down ? lines - 1 - i : i) * LCP_LINE_SIZE);
	return finish(&program, "link.bytes");
}

static void a_scan_downwards_saves_what_one_upwards_does(void **state __maybe_unused)
{
	static const char *const designs[] = {
		"memory.design=lcp-bdi", "memory.design=lcp", "memory.design=lcpx",
	};
	u64 plain = scan("baseline", "", false);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(designs); i++) {
		assert_int_equal(scan("baseline", designs[i], true),
				 scan("baseline", designs[i], false));
		assert_in_range(scan("baseline", designs[i], true), 1, plain / 2);
	}
}

/* A loop that fits, beside a stream whose lines come three to a burst and are used once */
static u64 misses_of_the_loop(const char *settings)
{
	const unsigned int loop = LLC_LINES / 2, passes = 8, stream = 4 * passes * loop;
	struct program program = start("lcp-bdi", settings);
	unsigned int i, j;
	u64 early;

	rig_fill(program.model, 0, loop, 64);
	rig_fill(program.model, 1 << 20, stream, 16);
	for (i = 0; i < 2 * loop; i++)
		load(&program, i % loop * LCP_LINE_SIZE);
	for (i = 0; i < passes * loop; i++) {
		load(&program, i % loop * LCP_LINE_SIZE);
		for (j = 0; j < 4; j++)
			load(&program, (1 << 20) + (4 * i + j) * LCP_LINE_SIZE);
	}
	early = rig_count(program.model, "llc.extra_lines_used");
	assert_true(early > stream / 2);
	return (u64)finish(&program, "llc.misses") - (stream - early);
}

static void tuned_an_early_line_is_not_promoted_by_its_first_use(void **state __maybe_unused)
{
	assert_int_equal(misses_of_the_loop("l1.size=0 llc.policy=srrip system.rules=tuned"),
			 LLC_LINES / 2);
	assert_true(misses_of_the_loop("l1.size=0 llc.policy=srrip") > LLC_LINES);
}

/* The thesis's example: indexes beside pointers, which toggle little until they are packed */
static u64 read_pairs(const char *settings, const char *key)
{
	struct program program = start("gpu", settings);
	static u8 pairs[4 * LLC_LINES * LCP_LINE_SIZE];
	unsigned int at;

	for (at = 0; at < sizeof(pairs); at += 8) {
		lcp_put_le(pairs + at, 0x3a00 + at / 8 % 0x4000, 4);
		lcp_put_le(pairs + at + 4, 0x8001d000 + at, 4);
	}
	rig_event(program.model, LCP_EVENT_CONTENTS, 0, pairs, sizeof(pairs));
	for (at = 0; at < sizeof(pairs); at += 16)
		load(&program, at);
	return finish(&program, key);
}

static void tuned_energy_control_declines_what_would_toggle_more(void **state __maybe_unused)
{
	const char *ec2 = "onchip.codec=cpack onchip.ec=ec2 system.rules=tuned";
	u64 plain = read_pairs("onchip.codec=none", "onchip.toggles");

	assert_true(read_pairs("onchip.codec=cpack", "onchip.toggles") > plain * 3 / 2);
	assert_in_range(read_pairs(ec2, "onchip.toggles"), 1, plain + plain / 20);
	assert_int_equal(read_pairs(ec2, "onchip.plain_toggles"), plain);
}

/* Random reads of @hot lines, and a stream through most of memory. Returns the misses. */
static u64 hot_and_stream(const char *policy, unsigned int hot, u64 (*value)(struct program *))
{
	const unsigned int lines = 8 * LLC_LINES, first = 3 * LLC_LINES / 4;
	struct program program = start("bdi-cache", policy);
	unsigned int i;
	u64 before = 0;

	fill(&program, lines, value);
	for (i = 0; i < 30000; i++) {
		if (i == 10000)
			before = rig_count(program.model, "llc.misses");
		load(&program, sample_random(&program.seed) % hot * LCP_LINE_SIZE);
		load(&program, (first + i % (lines - first)) * LCP_LINE_SIZE);
	}
	return (u64)finish(&program, "llc.misses") - before;
}

static void only_tuned_g_mve_remembers_reuse_as_v_way_does(void **state __maybe_unused)
{
	const unsigned int hot = 3 * LLC_LINES / 4;
	u64 v_way = hot_and_stream("llc.policy=v-way", hot, noise);

	/* New lines are zeros until they are written back, so the sizes are not quite one. */
	assert_in_range(hot_and_stream("llc.policy=g-mve system.rules=tuned", hot, noise),
			v_way - v_way / 100, v_way + v_way / 100);
	assert_true(hot_and_stream("llc.policy=g-mve", hot, noise) > v_way + v_way / 10);
}

/* Such data runs a set out of tags long before its region is out of space. */
static void global_policies_beat_lru_on_data_that_compresses_well(void **state __maybe_unused)
{
	static const char *const policies[] = {
		"llc.policy=v-way", "llc.policy=g-mve", "llc.policy=g-sip", "llc.policy=g-camp",
	};
	const unsigned int hot = 3 * LLC_LINES / 2;
	u64 lru = hot_and_stream("llc.policy=lru", hot, narrow);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(policies); i++)
		assert_in_range(hot_and_stream(policies[i], hot, narrow), 1, lru * 85 / 100);
}

/* Small blocks in a loop, beside a stream of smaller ones: every set is out of tags. */
static u64 loop_and_stream(const char *policy)
{
	const unsigned int loop = LLC_LINES, rounds = 40;
	struct program program = start("bdi-cache", policy);
	unsigned int i;

	rig_fill(program.model, 0, loop, 24);
	rig_fill(program.model, 1 << 20, 8 * LLC_LINES, 16);
	for (i = 0; i < rounds * loop; i++) {
		load(&program, i % loop * LCP_LINE_SIZE);
		load(&program, (1 << 20) + 2 * i % (8 * LLC_LINES) * LCP_LINE_SIZE);
		load(&program, (1 << 20) + (2 * i + 1) % (8 * LLC_LINES) * LCP_LINE_SIZE);
	}
	return (u64)finish(&program, "llc.misses") - 2 * rounds * loop;
}

static void g_camp_beats_v_way_where_size_tells_of_reuse(void **state __maybe_unused)
{
	assert_true(loop_and_stream("llc.policy=g-camp") < loop_and_stream("llc.policy=v-way") / 2);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(filling_new_pages_with_noise_costs_what_it_did),
		cmocka_unit_test(a_new_page_is_not_read_back),
		cmocka_unit_test(a_scan_downwards_saves_what_one_upwards_does),
		cmocka_unit_test(tuned_an_early_line_is_not_promoted_by_its_first_use),
		cmocka_unit_test(tuned_energy_control_declines_what_would_toggle_more),
		cmocka_unit_test(only_tuned_g_mve_remembers_reuse_as_v_way_does),
		cmocka_unit_test(global_policies_beat_lru_on_data_that_compresses_well),
		cmocka_unit_test(g_camp_beats_v_way_where_size_tells_of_reuse),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
