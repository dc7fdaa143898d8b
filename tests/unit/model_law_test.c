// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Laws that hold for every design, on seeded workloads.
 */
#include <fnmatch.h>
#include <stdio.h>

#include "model/tap.h"
#include "model_rig.h"

#define PAGES		24
#define for_each_choice(choice, i, key) \
	for ((i) = 0; ((choice) = lcp_key_choice(key, i)); (i)++)

/* Noise that is read again is no longer noise to MXT's cache, or to FVC's table. */
#define NO_MEMORY	"memory.mxt_cache_size=0 codec.fvc_profile_lines=0 "

static struct lcp_model *run(struct lcp_model *model, const struct workload *workload)
{
	rig_feed(model, 0, workload->events, workload->count);
	return model;
}

/*
 * Pages whose lines all take @size bytes, and loads and stores that keep them so:
 * half of those go to a hot quarter. Lines of 64 bytes are noise, and all differ.
 */
static struct workload lines_of_one_size(u64 seed, unsigned int size)
{
	const unsigned int lines = PAGES * LCP_PAGE_LINES;
	struct workload workload = { calloc(8000, sizeof(struct lcp_event)),
				     calloc(lines, LCP_LINE_SIZE), 8000 };
	size_t i;

	assert_true(workload.events && workload.bytes);
	for (i = 0; i < lines; i++)
		rig_line(size, workload.bytes + i * LCP_LINE_SIZE);
	if (size == LCP_LINE_SIZE)
		sample_noise(&seed, workload.bytes, PAGES * LCP_PAGE_SIZE);
	for (i = 0; i < PAGES; i++)
		workload.events[i] = (struct lcp_event){ i * LCP_PAGE_SIZE, 0,
			workload.bytes + i * LCP_PAGE_SIZE, LCP_PAGE_SIZE, LCP_EVENT_CONTENTS };
	for (; i < workload.count; i++) {
		u64 at = sample_random(&seed) % (i % 2 ? lines : lines / 4) * LCP_LINE_SIZE;
		bool stores = sample_random(&seed) % 4 == 0;

		workload.events[i] = (struct lcp_event){ at, 3 * i,
			stores ? workload.bytes + at : NULL, 8,
			stores ? LCP_EVENT_STORE : LCP_EVENT_LOAD };
	}
	return workload;
}

static void assert_gains_nothing(const struct workload *workload, const char *key)
{
	static const char *const costs[] = {
		"system.cycles", "llc.misses", "link.bytes", "onchip.bytes", "energy.total",
		"memory.compressed_bytes",
	};
	struct lcp_model *plain = run(rig_model("preset=baseline " RIG_SMALL), workload);
	const char *choice;
	unsigned int i, j;

	for_each_choice(choice, i, key) {
		struct lcp_model *model = run(rig_model("preset=baseline " RIG_SMALL NO_MEMORY
							"llc.policy=lru %s=%s", key, choice),
					      workload);

		for (j = 0; j < ARRAY_SIZE(costs); j++) {
			if (rig_metric(model, costs[j]) < rig_metric(plain, costs[j]))
				fail_msg("%s=%s: %s is %f against %f", key, choice, costs[j],
					 rig_metric(model, costs[j]), rig_metric(plain, costs[j]));
		}
		lcp_model_free(model);
	}
	assert_true(i > 1);
	lcp_model_free(plain);
}

static void noise_gains_nothing(void **state __maybe_unused)
{
	struct workload workload = lines_of_one_size(1, LCP_LINE_SIZE);

	assert_gains_nothing(&workload, "memory.design");
	assert_gains_nothing(&workload, "llc.codec");
	assert_gains_nothing(&workload, "link.codec");
	assert_gains_nothing(&workload, "onchip.codec");
	rig_workload_free(&workload);
}

/* As a program does that fills what malloc() has just given it */
static void noise_in_new_pages_gains_nothing(void **state __maybe_unused)
{
	struct workload workload = { .count = PAGES * LCP_PAGE_SIZE / 16 };
	u64 seed = 1, i;

	workload.events = calloc(workload.count, sizeof(*workload.events));
	workload.bytes = calloc(PAGES, LCP_PAGE_SIZE);
	assert_true(workload.events && workload.bytes);
	sample_noise(&seed, workload.bytes, PAGES * LCP_PAGE_SIZE);
	for (i = 0; i < workload.count; i++)
		workload.events[i] = (struct lcp_event){ 16 * i, 8 * i, workload.bytes + 16 * i, 16,
							 LCP_EVENT_STORE };
	assert_gains_nothing(&workload, "memory.design");
	assert_gains_nothing(&workload, "link.codec");
	rig_workload_free(&workload);
}

/* The thesis's own rules break this: they may favour every block, and age 64 at once. */
static void blocks_of_one_size_leave_nothing_to_be_aware_of(void **state __maybe_unused)
{
	static const char *const pairs[][2] = {
		{ "mve", "srrip" }, { "sip", "srrip" }, { "camp", "srrip" }, { "ecm", "drrip" },
		{ "g-mve", "v-way" }, { "g-sip", "v-way" }, { "g-camp", "v-way" },
	};
	static const unsigned int sizes[] = { 8, 24, 40, 64 };
	unsigned int size, pair, i;

	for (size = 0; size < ARRAY_SIZE(sizes); size++) {
		struct workload workload = lines_of_one_size(1 + size, sizes[size]);

		for (pair = 0; pair < ARRAY_SIZE(pairs); pair++) {
			u64 cycles[2];

			for (i = 0; i < 2; i++) {
				struct lcp_model *model = rig_model("preset=bdi-cache " RIG_SMALL
								    "system.rules=tuned llc.policy=%s",
								    pairs[pair][i]);

				cycles[i] = rig_count(run(model, &workload), "system.cycles");
				assert_true(rig_count(model, "llc.evictions") > 1000);
				lcp_model_free(model);
			}
			if (cycles[0] != cycles[1])
				fail_msg("%s differs from %s on blocks of %u bytes", pairs[pair][0],
					 pairs[pair][1], sizes[size]);
		}
		rig_workload_free(&workload);
	}
}

static void assert_plain_toggles(const struct workload *workload, const char *settings)
{
	struct lcp_model *without = run(rig_model("preset=bdi-cache " RIG_SMALL "%s", settings),
					workload);
	static const char *const codecs[][2] = {
		{ "bdi", "off" }, { "cpack", "ec1" }, { "fpc", "ec2" },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(codecs); i++) {
		struct lcp_model *with = rig_model("preset=bdi-cache " RIG_SMALL "%s link.codec=%s "
						   "link.ec=%s onchip.codec=%s onchip.ec=%s", settings,
						   codecs[i][0], codecs[i][1], codecs[i][0],
						   codecs[i][1]);

		run(with, workload);
		assert_true(rig_count(with, "link.sent_compressed") > 0);
		assert_int_equal(rig_count(with, "link.plain_toggles"),
				 rig_count(without, "link.toggles"));
		assert_int_equal(rig_count(with, "onchip.plain_toggles"),
				 rig_count(without, "onchip.toggles"));
		lcp_model_free(with);
	}
	lcp_model_free(without);
}

static void without_its_codec_is_a_run_without_it(void **state __maybe_unused)
{
	static const char *const settings[] = {
		"", "link.toggle=hamming", "link.dbi=on onchip.dbi=on link.toggle=hamming",
		"system.line_size=128 link.flit=32 onchip.flit=32 link.dbi=on",
		"memory.design=lcp", "memory.design=lcpx link.toggle=hamming",
		"memory.design=rmc-fpc link.toggle=hamming", "memory.design=compresso",
		"memory.design=zpc prefetch.stride=on system.warmup=2000",
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(settings); i++) {
		struct workload workload = rig_workload(1 + i, 2000, PAGES);

		assert_plain_toggles(&workload, settings[i]);
		rig_workload_free(&workload);
	}
}

static void what_leaves_one_level_reaches_the_next(void **state __maybe_unused)
{
	const char *design;
	unsigned int i;

	for_each_choice(design, i, "memory.design") {
		struct workload workload = rig_workload(1 + i, 2000, PAGES);
		struct lcp_model *model = run(rig_model("preset=full " RIG_SMALL "l2.size=2K "
							"prefetch.stride=on memory.design=%s", design),
					      &workload);
		u64 accesses = rig_count(model, "llc.accesses");
		u64 bypasses = rig_count(model, "llc.bypasses");

		assert_int_equal(rig_count(model, "l2.misses"), accesses + bypasses);
		assert_int_equal(accesses + rig_count(model, "l2.dirty_evictions"),
				 rig_count(model, "onchip.transfers"));
		assert_int_equal(rig_count(model, "llc.misses") + rig_count(model, "llc.prefetches") +
				 bypasses,
				 rig_count(model, "memory.reads"));
		assert_int_equal(rig_count(model, "llc.dirty_evictions"),
				 rig_count(model, "memory.writes"));
		assert_int_equal(rig_count(model, "dram.reads") + rig_count(model, "dram.writes"),
				 rig_count(model, "link.transfers"));
		lcp_model_free(model);
		rig_workload_free(&workload);
	}
}

/* What describes a moment, and does not add up over time */
static bool is_level(const char *key)
{
	static const char *const levels[] = {
		"memory.*pages", "memory.*_bytes", "memory.exceptions", "llc.*_bytes", "llc.*_bits",
		"llc.*_entries", "llc.training_rounds",
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(levels) && fnmatch(levels[i], key, 0); i++)
		;
	return i < ARRAY_SIZE(levels);
}

static void the_warm_up_and_the_rest_add_up_to_the_whole(void **state __maybe_unused)
{
	const char *settings = "preset=full " RIG_SMALL "l2.size=2K prefetch.stride=on "
			       "onchip.ec=ec1 memory.size=40K memory.mxt_cache_size=8K";
	const struct lcp_metric *metric;
	const char *design;
	unsigned int i, j;

	for_each_choice(design, i, "memory.design") {
		struct workload workload = rig_workload(1 + i, 2000, PAGES);
		struct lcp_model *whole = rig_model("%s memory.design=%s", settings, design);
		struct lcp_model *rest = rig_model("%s memory.design=%s system.warmup=3000",
						   settings, design);
		struct lcp_results *first, *all, *last;

		rig_feed(whole, 0, workload.events, 1000);
		first = rig_results(whole);
		rig_feed(whole, 0, workload.events + 1000, 1000);
		all = rig_results(whole);
		last = rig_results(run(rest, &workload));
		for (j = 0; (metric = lcp_results_metric(all, j)); j++) {
			if (metric->is_integer && !is_level(metric->key) &&
			    metric->integer != lcp_results_find(first, metric->key)->integer +
					       lcp_results_find(last, metric->key)->integer)
				fail_msg("%s: %s does not add up", design, metric->key);
		}
		lcp_results_free(first);
		lcp_results_free(all);
		lcp_results_free(last);
		lcp_model_free(whole);
		lcp_model_free(rest);
		rig_workload_free(&workload);
	}
}

static void placement_is_nothing_to_a_cache_of_one_set(void **state __maybe_unused)
{
	const char *one_set = "preset=bdi-both l1.size=1K l1.ways=16 llc.size=8K llc.ways=128 "
			      "memory.md_cache_entries=8 dram.banks=0";
	struct workload workload = rig_workload(1, 4000, PAGES);
	struct lcp_model *own = run(rig_model("%s", one_set), &workload);
	struct lcp_model *placed = run(rig_model("%s system.placement=first-touch", one_set),
				       &workload);

	rig_assert_same_results(own, placed);
	lcp_model_free(own);
	lcp_model_free(placed);
	rig_workload_free(&workload);
}

/* As the device would capture it, where contents are one more write */
static int pass_on(void *below, const struct lcp_tapped *request)
{
	rig_event(below, request->type == LCP_EVENT_CONTENTS ? LCP_EVENT_STORE : request->type,
		  request->address, request->type == LCP_EVENT_LOAD ? NULL : request->data,
		  request->size);
	return 0;
}

static void the_misses_of_l1_are_all_that_the_llc_needs(void **state __maybe_unused)
{
	static const char *const keys[] = {
		"llc.accesses", "llc.misses", "llc.dirty_evictions", "memory.reads", "link.transfers",
	};
	char settings[400];
	const char *policy;
	unsigned int i, j;

	for_each_choice(policy, i, "llc.policy") {
		struct workload workload = rig_workload(1 + i, 4000, PAGES);
		struct lcp_model *whole, *below;

		snprintf(settings, sizeof(settings),
			 "preset=full " RIG_SMALL "llc.policy=%s system.capture=l1-misses", policy);
		below = rig_model_of(&rig_capture, 1, settings);
		whole = rig_model("preset=full " RIG_SMALL "llc.policy=%s system.placement=first-touch",
				  policy);
		lcp_model_tap(whole, LCP_TAP_BELOW_L1, pass_on, below);
		run(whole, &workload);
		for (j = 0; j < ARRAY_SIZE(keys); j++)
			assert_int_equal(rig_count(whole, keys[j]), rig_count(below, keys[j]));
		lcp_model_free(whole);
		lcp_model_free(below);
		rig_workload_free(&workload);
	}
}

/* a[i]++, or b[i] = a[i] with the arrays @distance apart. Returns the IPC. */
static double ipc_of_a_stream(const char *llc, u64 distance, u64 *misses)
{
	struct lcp_model *model = rig_model("preset=baseline l1.size=1K llc.latency=27 %s", llc);
	const u8 word[4] = { 1 };
	double ipc;
	u64 i;

	for (i = 0; i < 16384; i++) {
		const struct lcp_event events[] = {
			{ i * LCP_LINE_SIZE, 3 * i + 1, NULL, 4, LCP_EVENT_LOAD },
			{ i * LCP_LINE_SIZE + distance, 3 * i + 2, word, 4, LCP_EVENT_STORE },
		};

		rig_feed(model, 0, events, ARRAY_SIZE(events));
	}
	*misses = rig_count(model, "llc.misses");
	ipc = rig_metric(model, "system.ipc");
	lcp_model_free(model);
	return ipc;
}

/* A cache's size decides which bank the victims of a stream fall in. */
static void the_same_misses_give_about_the_same_ipc(void **state __maybe_unused)
{
	static const char *const sizes[] = { "llc.size=136K", "llc.size=144K", "llc.size=152K" };
	static const u64 distances[] = { 0, (4 << 20) + 8192 };
	u64 misses, other_misses;
	unsigned int i, j;

	for (i = 0; i < ARRAY_SIZE(distances); i++) {
		double ipc = ipc_of_a_stream("llc.size=128K", distances[i], &misses);

		for (j = 0; j < ARRAY_SIZE(sizes); j++) {
			assert_float_equal(ipc_of_a_stream(sizes[j], distances[i], &other_misses), ipc,
					   ipc / 20);
			assert_int_equal(other_misses, misses);
		}
	}
	/* It is the batches that make it so. */
	assert_true(ipc_of_a_stream("llc.size=136K dram.write_batch=1", 0, &misses) >
		    1.2 * ipc_of_a_stream("llc.size=128K dram.write_batch=1", 0, &misses));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(noise_gains_nothing),
		cmocka_unit_test(noise_in_new_pages_gains_nothing),
		cmocka_unit_test(blocks_of_one_size_leave_nothing_to_be_aware_of),
		cmocka_unit_test(without_its_codec_is_a_run_without_it),
		cmocka_unit_test(what_leaves_one_level_reaches_the_next),
		cmocka_unit_test(the_warm_up_and_the_rest_add_up_to_the_whole),
		cmocka_unit_test(placement_is_nothing_to_a_cache_of_one_set),
		cmocka_unit_test(the_misses_of_l1_are_all_that_the_llc_needs),
		cmocka_unit_test(the_same_misses_give_about_the_same_ipc),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
