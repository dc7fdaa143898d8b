// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * DRAM's rows and its queue of writes, and cores that do not wait for it.
 */
#include "model_rig.h"

#define NO_CACHES	"preset=baseline l1.size=0 llc.size=0 "
/* From a row to the next one of its bank */
#define SAME_BANK	(4 * 8192)

static void an_open_row_is_quicker(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(NO_CACHES);

	assert_int_equal(rig_timed_load(model, 0), 300);
	assert_int_equal(rig_timed_load(model, 8128), 195);
	/* The next bank, and then another row of the first */
	assert_int_equal(rig_timed_load(model, 8192), 300);
	assert_int_equal(rig_timed_load(model, 0), 195);
	assert_int_equal(rig_timed_load(model, 4 * 8192), 300);
	assert_int_equal(rig_timed_load(model, 0), 300);
	assert_int_equal(rig_count(model, "dram.row_hits"), 2);
	lcp_model_free(model);
}

static void write_line(struct lcp_model *model, u64 address)
{
	const u8 line[LCP_LINE_SIZE] = { 1 };

	rig_event(model, LCP_EVENT_STORE, address, line, sizeof(line));
}

static void a_read_passes_writes_until_there_is_a_batch(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(NO_CACHES "dram.write_batch=4");
	unsigned int i;

	assert_int_equal(rig_timed_load(model, 0), 300);
	for (i = 0; i < 3; i++)
		write_line(model, SAME_BANK + i * LCP_LINE_SIZE);
	assert_int_equal(rig_timed_load(model, 0), 195);
	write_line(model, SAME_BANK + i * LCP_LINE_SIZE);
	/* Their row opens, and three are sent. The read's row opens while the last is. */
	assert_int_equal(rig_timed_load(model, 0), 105 + 3 * 30 + 300);
	assert_float_equal(rig_metric(model, "dram.read_latency"), (300 + 195 + 495) / 3.0, 1e-9);
	lcp_model_free(model);
}

static void a_batch_goes_row_by_row_and_the_open_row_first(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(NO_CACHES "dram.write_batch=6");
	static const unsigned int rows[] = { 1, 2, 0, 1, 2, 0 };
	unsigned int i;

	rig_load(model, 0);
	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		write_line(model, rows[i] * SAME_BANK + i * LCP_LINE_SIZE);
		/* A write that still waits is counted already. */
		assert_int_equal(rig_count(model, "dram.row_misses"), i ? 3 : 2);
		assert_int_equal(rig_count(model, "dram.row_hits"), i ? i - 1 : 0);
	}
	rig_load(model, 2 * SAME_BANK);
	assert_int_equal(rig_count(model, "dram.row_misses"), 3);
	lcp_model_free(model);
}

/* Of 4,096 lines in order, with @gap instructions for each */
static u64 cycles_of_a_stream(const char *settings, unsigned int gap, unsigned int size)
{
	struct lcp_model *model = rig_model(NO_CACHES "%s", settings);
	u64 i, cycles;

	rig_fill(model, 0, 4096, size);
	for (i = 0; i < 4096; i++)
		rig_feed(model, 0, &(struct lcp_event){ i * LCP_LINE_SIZE, (i + 1) * gap, NULL, 8,
							LCP_EVENT_LOAD }, 1);
	cycles = rig_count(model, "system.cycles");
	lcp_model_free(model);
	return cycles;
}

static void a_core_that_overlaps_its_reads_is_bound_by_the_bus(void **state __maybe_unused)
{
	const u64 bus = 4096 * 30, slack = 32 * 105 + 300;

	assert_true(cycles_of_a_stream("", 1, 64) > 4096 * 195);
	assert_in_range(cycles_of_a_stream("core.overlap=64", 1, 64), bus, bus + slack);
	assert_in_range(cycles_of_a_stream("core.overlap=64 dram.latency=900", 1, 64), bus,
			bus + slack + 600);
	/* BDI sends such a line in half the time. */
	assert_in_range(cycles_of_a_stream("core.overlap=64 link.codec=bdi", 1, 16), bus / 2,
			bus / 2 + slack);
	/* With one more under way, two reads share each wait. */
	assert_in_range(cycles_of_a_stream("core.overlap=1 dram.banks=0", 1, 64), 2048 * 300,
			2048 * 302);
}

static void a_wide_core_is_bound_by_its_width(void **state __maybe_unused)
{
	assert_int_equal(cycles_of_a_stream("core.width=32 dram.banks=0", 3200, 64),
			 4096 * (100 + 300));
	assert_int_equal(cycles_of_a_stream("core.width=32 core.overlap=64 dram.banks=0", 3200, 64),
			 4096 * 100 + 300);
}

static void the_gpu_is_bound_by_bandwidth_and_not_by_latency(void **state __maybe_unused)
{
	u64 plain = cycles_of_a_stream("preset=gpu link.codec=none", 16, 16);

	assert_in_range(plain, 2048 * 16, 2048 * 17);
	assert_in_range(cycles_of_a_stream("preset=gpu link.codec=none dram.latency=900", 16, 16),
			plain, plain + 600);
	assert_true(cycles_of_a_stream("preset=gpu", 16, 16) < plain / 3);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_open_row_is_quicker),
		cmocka_unit_test(a_read_passes_writes_until_there_is_a_batch),
		cmocka_unit_test(a_batch_goes_row_by_row_and_the_open_row_first),
		cmocka_unit_test(a_core_that_overlaps_its_reads_is_bound_by_the_bus),
		cmocka_unit_test(a_wide_core_is_bound_by_its_width),
		cmocka_unit_test(the_gpu_is_bound_by_bandwidth_and_not_by_latency),
	};

	return cmocka_run_group_tests_name("DRAM", tests, NULL, NULL);
}
