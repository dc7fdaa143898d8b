// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Several cores: what they share, and traces of unequal length.
 */
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "model/model.h"
#include "model_rig.h"
#include "trace/writer.h"

#define SHARED_LLC	"preset=baseline l1.size=0 llc.size=16K dram.banks=0 "

static int write_all(void *context, const void *bytes, size_t size)
{
	return write(*(int *)context, bytes, size) == (ssize_t)size ? 0 : -EIO;
}

/* With @through_pipe, the trace must be small enough for a pipe to hold. */
static struct lcp_trace *trace_of(const struct lcp_event *events, size_t count, bool through_pipe)
{
	struct lcp_writer *writer;
	struct lcp_trace *trace;
	char path[32];
	int fds[2];

	if (through_pipe) {
		assert_int_equal(pipe(fds), 0);
	} else {
		fds[0] = memfd_create("trace", 0);
		fds[1] = dup(fds[0]);
	}
	writer = lcp_writer_create(&rig_program, write_all, &fds[1]);
	while (count--)
		assert_int_equal(lcp_writer_add(writer, events++), 0);
	assert_int_equal(lcp_writer_finish(writer), 0);
	lcp_writer_destroy(writer);
	close(fds[1]);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fds[0]);
	trace = lcp_trace_open(path, NULL);
	assert_non_null(trace);
	close(fds[0]);
	return trace;
}

/* Loads that loop over @lines lines, five instructions apart */
static struct lcp_trace *loop_trace(unsigned int lines, unsigned int loads, bool through_pipe)
{
	static struct lcp_event events[3000];
	unsigned int i;

	for (i = 1; i <= loads; i++)
		events[i - 1] = (struct lcp_event){ .address = i % lines * 64, .clock = i * 5,
						    .size = 8 };
	return trace_of(events, loads, through_pipe);
}

/* Closes the traces. */
static struct lcp_model *replay(struct lcp_model *model, struct lcp_trace *const traces[])
{
	unsigned int i;

	assert_int_equal(lcp_model_replay(model, traces, NULL, NULL, NULL), 0);
	for (i = 0; i < model->nr_cores; i++)
		lcp_trace_close(traces[i]);
	return model;
}

static struct lcp_model *replay_loops(unsigned int cores, unsigned int lines)
{
	struct lcp_trace *traces[LCP_MAX_CORES] = { NULL };
	unsigned int i;

	for (i = 0; i < cores; i++)
		traces[i] = loop_trace(lines, 3000, false);
	return replay(rig_model_of(&rig_program, cores, SHARED_LLC "system.restart=off"), traces);
}

static void assert_speedup(unsigned int cores, unsigned int lines, u64 misses,
			   double expected)
{
	struct lcp_model *shared = replay_loops(cores, lines), *one = replay_loops(1, lines);
	struct lcp_results *results = rig_results(shared), *alone = rig_results(one);
	const struct lcp_results *each[] = { alone, alone, alone, alone };

	assert_int_equal(rig_count(shared, "llc.misses"), misses);
	assert_int_equal(lcp_results_add_speedup(results, each, NULL), 0);
	assert_float_equal(lcp_results_find(results, "system.weighted_speedup")->real,
			   expected, 1e-6);
	lcp_results_free(results);
	lcp_results_free(alone);
	lcp_model_free(shared);
	lcp_model_free(one);
}

static void cores_share_the_llc_but_not_their_addresses(void **state __maybe_unused)
{
	/* The cache has 256 lines. A hit takes 5 + 15 cycles, and a miss 300 more. */
	assert_speedup(4, 64, 4 * 64, 4);
	assert_speedup(2, 192, 2 * 3000, 2 * (3000 * 20 + 192 * 300) / (3000 * 320.0));
}

/* Two loops that fit the cache alone, but not together. The first ends early. */
static struct lcp_model *replay_short_and_long(const char *settings, bool through_pipe)
{
	struct lcp_trace *traces[] = { loop_trace(192, 384, through_pipe),
				       loop_trace(192, 3000, false) };

	return replay(rig_model_of(&rig_program, 2, settings), traces);
}

static void a_trace_that_ends_goes_on_competing(void **state __maybe_unused)
{
	struct lcp_model *model = replay_short_and_long(SHARED_LLC, false);

	assert_int_equal(rig_count(model, "core0.restarts"), 3000 / 384);
	assert_int_equal(rig_count(model, "core1.restarts"), 0);
	assert_int_equal(rig_count(model, "core1.cycles"), 3000 * 320);
	/* A core's own figures are those of its first pass, and the system's of all. */
	assert_int_equal(rig_count(model, "core0.instructions"), 384 * 5);
	assert_int_equal(rig_count(model, "core0.cycles"), 384 * 320);
	assert_int_equal(rig_count(model, "system.instructions"), 2 * 3000 * 5);
	assert_false(rig_has_note(model, "idle"));
	lcp_model_free(model);
}

static void assert_left_idle(struct lcp_model *model, bool says_so)
{
	assert_int_equal(rig_count(model, "core0.restarts"), 0);
	assert_in_range(rig_count(model, "llc.misses"), 2 * 384, 2 * 384 + 192);
	assert_int_equal(rig_has_note(model, "idle"), says_so);
	lcp_model_free(model);
}

static void a_core_is_idle_only_by_request_or_with_a_note(void **state __maybe_unused)
{
	struct lcp_trace *traces[] = { trace_of(NULL, 0, false), loop_trace(192, 3000, false) };
	struct lcp_model *model = replay(rig_model_of(&rig_program, 2, SHARED_LLC), traces);

	assert_true(rig_has_note(model, "idle"));
	lcp_model_free(model);

	traces[0] = loop_trace(1, 1, false);
	traces[1] = loop_trace(192, 3000, false);
	model = replay(rig_model_of(&rig_program, 2, SHARED_LLC), traces);
	assert_int_equal(rig_count(model, "core0.restarts"), LCP_MAX_RESTARTS);
	assert_true(rig_has_note(model, "idle"));
	lcp_model_free(model);

	assert_left_idle(replay_short_and_long(SHARED_LLC "system.restart=off", false), false);
	assert_left_idle(replay_short_and_long(SHARED_LLC, true), true);
	assert_left_idle(replay_short_and_long(SHARED_LLC "system.warmup=5000", false), true);
}

static int check_first_byte(void *context, const struct lcp_tapped *request)
{
	unsigned int *loads = context;

	if (request->core || request->type != LCP_EVENT_LOAD)
		return 0;
	/* The trace loads the page that it has shown, and then one that it has not. */
	assert_int_equal(request->data[0], (*loads)++ % 2 ? 0 : 7);
	return 0;
}

static void each_pass_finds_the_memory_that_the_first_did(void **state __maybe_unused)
{
	static const u8 page[LCP_PAGE_SIZE] = { 7 }, line[LCP_LINE_SIZE] = { 9 };
	static const struct lcp_event events[] = {
		{ 0x5000, 1, page, sizeof(page), LCP_EVENT_CONTENTS },
		{ 0x5000, 1, NULL, 8, LCP_EVENT_LOAD },
		{ 0x9000, 2, NULL, 8, LCP_EVENT_LOAD },
		{ 0x5000, 3, line, sizeof(line), LCP_EVENT_STORE },
		{ 0x9000, 4, line, sizeof(line), LCP_EVENT_STORE },
	};
	static const char *const settings[] = {
		"l1.size=0 system.check=on", "l1.size=0 system.check=on system.placement=first-touch",
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(settings); i++) {
		struct lcp_trace *traces[] = { trace_of(events, ARRAY_SIZE(events), false),
					       loop_trace(64, 64, false) };
		struct lcp_model *model = rig_model_of(&rig_program, 2, settings[i]);
		unsigned int loads = 0;

		lcp_model_tap(model, LCP_TAP_BELOW_L1, check_first_byte, &loads);
		lcp_model_free(replay(model, traces));
		assert_true(loads > 10);
	}
}

static void sixteen_cores_keep_their_addresses_apart(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model_of(&rig_program, 16, RIG_SMALL "system.check=on");
	unsigned int core, round;

	for (round = 0; round < 2; round++) {
		for (core = 0; core < 16; core++) {
			struct workload workload = rig_workload(1 + core + 16 * round, 300, 4);

			rig_feed(model, core, workload.events, workload.count);
			rig_workload_free(&workload);
		}
	}
	assert_true(rig_count(model, "core15.cycles") > 0);
	assert_true(rig_count(model, "check.loads") > 16 * 300);
	lcp_model_free(model);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(cores_share_the_llc_but_not_their_addresses),
		cmocka_unit_test(a_trace_that_ends_goes_on_competing),
		cmocka_unit_test(a_core_is_idle_only_by_request_or_with_a_note),
		cmocka_unit_test(each_pass_finds_the_memory_that_the_first_did),
		cmocka_unit_test(sixteen_cores_keep_their_addresses_apart),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
