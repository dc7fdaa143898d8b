// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Replacement policies, with the worked examples of the thesis.
 */
#include "model/policy/gcamp.h"
#include "model/policy/mve.h"
#include "model_rig.h"

#define ONE_SET		"preset=bdi-cache l1.size=0 llc.size=256 llc.ways=4 "

/*
 * Loads the line that each letter names, and marks each hit "+" and each miss
 * "-". Capitals do not compress; other letters take @small bytes.
 */
static void assert_outcomes(const char *settings, unsigned int small,
			    const char *letters, const char *expected)
{
	struct lcp_model *model = rig_model(ONE_SET "%s", settings);
	char outcomes[64] = "";
	size_t i;

	rig_fill(model, 'A' * LCP_LINE_SIZE, 26, 64);
	rig_fill(model, 'a' * LCP_LINE_SIZE, 26, small);
	for (i = 0; letters[i]; i++) {
		u64 misses = rig_count(model, "llc.misses");

		rig_load(model, letters[i] * LCP_LINE_SIZE);
		outcomes[i] = rig_count(model, "llc.misses") > misses ? '-' : '+';
	}
	assert_string_equal(outcomes, expected);
	lcp_model_free(model);
}

static void srrip_keeps_a_reused_block_through_a_scan(void **state __maybe_unused)
{
	assert_outcomes("llc.policy=lru", 1, "AABCDEFGA", "-+-------");
	assert_outcomes("llc.policy=srrip", 1, "AABCDEFGA", "-+------+");
	/* But not for ever: seven rounds of ageing make it distant. */
	assert_outcomes("llc.policy=srrip", 1, "AABCDEFGHIJKLMNOPQRSTUVWXYZA",
			"-+--------------------------");
}

static void mve_values_follow_the_size_buckets(void **state __maybe_unused)
{
	static const unsigned int buckets[][3] = {
		{ 1, 7, 2 }, { 8, 15, 4 }, { 16, 31, 8 }, { 32, 63, 16 }, { 64, 64, 32 },
	};
	unsigned int i, size, p;

	for (i = 0; i < ARRAY_SIZE(buckets); i++) {
		for (size = buckets[i][0]; size <= buckets[i][1]; size++) {
			for (p = 1; p <= 8; p++)
				assert_int_equal(lcp_mve_value(p, size) * buckets[i][2], p * 64);
		}
	}
}

static void mve_weighs_size_only_when_space_is_short(void **state __maybe_unused)
{
	assert_outcomes("llc.policy=srrip", 16, "abcdABCDa", "---------");
	assert_outcomes("llc.policy=mve", 16, "abcdABCDaA", "--------+-");
	/* Eight tags are taken, and most of the space is not. */
	assert_outcomes("llc.policy=mve", 1, "abcdefgAhAa", "---------+-");
}

static void mve_lets_go_of_blocks_that_were_used_long_ago(void **state __maybe_unused)
{
	assert_outcomes("llc.policy=mve", 1, "zAABBCDCDCDCDCDCD", "--+-+--------++++");
}

static void ecm_favours_small_blocks_and_evicts_big_ones(void **state __maybe_unused)
{
	/* Every fourth letter shares a set, and D's inserts as SRRIP does. */
	assert_outcomes("llc.size=1K llc.policy=drrip", 16, "dhDHLPd", "-------");
	assert_outcomes("llc.size=1K llc.policy=ecm", 16, "dhDHLPd", "------+");
	/* Below the mean size, and a step nearer than the big blocks after it */
	assert_outcomes("llc.size=1K llc.ways=4 llc.tags=1 llc.policy=drrip", 16,
			"DHLPdTXDHd", "----------");
	assert_outcomes("llc.size=1K llc.ways=4 llc.tags=1 llc.policy=ecm", 16,
			"DHLPdTXDHd", "---------+");
}

/* Hits in the last of 20 passes over @lines lines, which move on by @drift a pass */
static u64 hits_in_a_loop(const char *policy, unsigned int lines, unsigned int drift)
{
	struct lcp_model *model = rig_model("preset=baseline l1.size=0 llc.size=256K "
					    "llc.ways=4 llc.policy=%s", policy);
	unsigned int pass, i;
	u64 misses = 0;

	for (pass = 0; pass < 20; pass++) {
		misses = rig_count(model, "llc.misses");
		for (i = 0; i < lines; i++)
			rig_load(model, (pass * drift + i) * LCP_LINE_SIZE);
	}
	misses = rig_count(model, "llc.misses") - misses;
	lcp_model_free(model);
	return lines - misses;
}

static void drrip_follows_the_better_way_to_insert(void **state __maybe_unused)
{
	/* Twice the cache: only bimodal insertion keeps any, three ways at best. */
	assert_int_equal(hits_in_a_loop("srrip", 8192, 0), 0);
	assert_in_range(hits_in_a_loop("drrip", 8192, 0), 2600, 3072);
	/* Each line is used twice, and bimodal insertion would lose it between. */
	assert_int_equal(hits_in_a_loop("srrip", 2048, 1024), 1024);
	assert_in_range(hits_in_a_loop("drrip", 2048, 1024), 1024 - 32, 1024);
}

static void v_way_lends_space_to_a_busy_set(void **state __maybe_unused)
{
	const char *two_sets = "llc.codec=none llc.ways=2 llc.policy=v-way";

	assert_outcomes("llc.codec=none llc.ways=2", 1, "ACEGACEG", "--------");
	assert_outcomes(two_sets, 1, "ACEGACEG", "----++++");
	/* Out of tags, the set evicts the least reused, and of those the oldest. */
	assert_outcomes(two_sets, 1, "ACEGAIAC", "----+-+-");
	assert_outcomes(two_sets, 1, "AAACEGIKA", "-++-----+");
	/* Its hand comes round once in four evictions, so a count does not last. */
	assert_outcomes(two_sets, 1, "AACEGIKMOA", "-+--------");
}

static void reuse_replacement_spares_a_block_once_for_each_hit(void **state __maybe_unused)
{
	const char *v_way = "llc.codec=none llc.policy=v-way";

	assert_outcomes(v_way, 1, "ABCDEA", "------");
	assert_outcomes(v_way, 1, "AABCDEFGA", "-+------+");
	assert_outcomes(v_way, 1, "AABCDEFGHA", "-+--------");
	assert_outcomes(v_way, 1, "AAABCDEFGHIJA", "-++---------+");
	/* The count stops at three. */
	assert_outcomes(v_way, 1, "AAAAAABCDEFGHIJKLMNA", "-+++++--------------");
}

static u32 insert(struct directory *dir, u64 line, u32 size)
{
	return lcp_directory_insert(dir, line % dir->sets, line, size);
}

static bool holds(const struct directory *dir, u64 line)
{
	return lcp_directory_find(dir, line % dir->sets, line) != LCP_NO_SLOT;
}

/* Each region is one set here. The first is cut down to be just full. */
static void fill_a_region(struct directory *dir, const struct lcp_config *config)
{
	u64 line;

	assert_int_equal(lcp_directory_init(dir, config, &lcp_policy_gmve, 8, 0, NULL), 0);
	for (line = 0; line < 154; line++)
		insert(dir, 8 * line, line == 63 ? 32 : line == 64 ? 64 : line == 9 ? 32 : 16);
	dir->policy->hit(dir, lcp_directory_find(dir, 0, 8 * 9), true);
	dir->policy->hit(dir, lcp_directory_find(dir, 0, 8 * 9), true);
	dir->pool_segments = dir->pool_used[0];
}

static unsigned int reuses_of(const struct directory *dir, u64 line)
{
	return ((const struct vway *)dir->state)->ring[lcp_directory_find(dir, 0, line)].reuse;
}

static void g_mve_weighs_64_blocks_and_ages_those_it_passes(void **state __maybe_unused)
{
	struct lcp_config *config = rig_config("llc.ways=40 llc.tags=8 llc.segment=8 "
					       "llc.gmve_ageing=passed");
	struct directory dir;
	unsigned int i;

	fill_a_region(&dir, config);
	/* 64 is beyond the first scan, and within the second. 9 has been reused. */
	insert(&dir, 8000, 32);
	assert_true(holds(&dir, 8 * 64) && holds(&dir, 8 * 0));
	assert_false(holds(&dir, 8 * 63));
	insert(&dir, 8008, 64);
	assert_false(holds(&dir, 8 * 64));
	/* The pointer moves one block for each victim, and has yet to reach 9. */
	for (i = 2; i < 9; i++)
		insert(&dir, 8000 + 8 * i, 16);
	assert_int_equal(reuses_of(&dir, 8 * 9), 2);
	insert(&dir, 9000, 16);
	assert_int_equal(reuses_of(&dir, 8 * 9), 1);
	lcp_directory_exit(&dir);
	lcp_config_free(config);
}

static void g_mve_can_age_all_64_as_the_thesis_does(void **state __maybe_unused)
{
	struct lcp_config *config = rig_config("llc.ways=40 llc.tags=8 llc.segment=8 "
					       "llc.gmve_ageing=weighed");
	struct directory dir;

	fill_a_region(&dir, config);
	/* 64 is beyond the scan, 9 has been reused, and 63 alone is too small. */
	insert(&dir, 8000, 48);
	assert_true(holds(&dir, 8 * 64) && holds(&dir, 8 * 9) && holds(&dir, 8 * 1));
	assert_false(holds(&dir, 8 * 63) || holds(&dir, 8 * 0));
	assert_int_equal(reuses_of(&dir, 8 * 9), 1);
	/* The next scan starts after the first victim. */
	insert(&dir, 8008, 64);
	assert_false(holds(&dir, 8 * 64));
	assert_int_equal(dir.nr_blocks, 154 + 2 - 3);
	lcp_directory_exit(&dir);
	lcp_config_free(config);
}

/*
 * The thesis's example has 160 bytes, which no whole number of ways gives, so it
 * runs on a bare directory. A, B and C take 32 bytes, and X and Y take 64.
 */
static const char belady_loop[] = "XAYBCBYA";

static void belady_insert(struct directory *dir __maybe_unused, u32 set __maybe_unused,
			  u32 slot __maybe_unused)
{
}

static u32 belady_victim(struct directory *dir, u32 set,
			 enum shortage shortage __maybe_unused)
{
	const size_t *now = dir->state;
	u32 slot;

	lcp_for_each_block(slot, dir, set) {
		size_t ahead = 1;

		while ((u64)belady_loop[(*now + ahead) % 8] != dir->blocks[slot].line)
			ahead++;
		dir->ranks[slot] = 8 - ahead;
	}
	return lcp_lowest_rank(dir, set);
}

static bool touch(struct directory *dir, char block)
{
	u32 slot = lcp_directory_find(dir, 0, block);

	if (slot == LCP_NO_SLOT)
		lcp_directory_insert(dir, 0, block, block < 'X' ? 32 : 64);
	else if (dir->policy->hit)
		dir->policy->hit(dir, slot, true);
	return slot != LCP_NO_SLOT;
}

static void assert_example(const struct policy_ops *policy, const char *expected)
{
	struct lcp_config *config = rig_config("llc.ways=3 llc.tags=2 llc.segment=8");
	char outcomes[sizeof(belady_loop)] = "";
	struct directory dir;
	size_t i;

	assert_int_equal(lcp_directory_init(&dir, config, policy, 1, 0, NULL), 0);
	dir.pool_segments = 160 / 8;
	for (i = 0; i < 8; i++)
		touch(&dir, "ABCY"[i % 4]);
	for (i = 0; i < strlen(expected); i++) {
		if (policy->victim == belady_victim)
			*(size_t *)dir.state = i;
		outcomes[i] = touch(&dir, belady_loop[i]) ? '+' : '-';
	}
	assert_string_equal(outcomes, expected);
	lcp_directory_exit(&dir);
	lcp_config_free(config);
}

static void size_aware_eviction_beats_beladys_choice(void **state __maybe_unused)
{
	static const struct policy_ops belady = {
		.state_size = sizeof(size_t),
		.insert = belady_insert,
		.victim = belady_victim,
	};

	assert_example(&belady, "-++--+++");
	assert_example(&lcp_policy_mve, "-+-+++++");
}

/*
 * sum += B[(i + j) % n] * C[A[i]][j], a line at a time. A holds narrow indices, B
 * incompressible coefficients, and C zeros. B is scaled up from the thesis's two
 * lines until the sparse rows push it out of the cache between its uses.
 */
static struct lcp_model *run_sparse_matrix_loop(const char *settings)
{
	const u64 a = 1 << 20, b = 2 << 20, c = 1 << 30;
	const unsigned int b_lines = 640, row_lines = 512, rows = 300;
	struct lcp_model *model = rig_model("preset=bdi-cache l1.size=0 llc.size=64K "
					    "llc.sip_period=150000 %s", settings);
	unsigned int i, j, next_b = 0;
	u32 indices[320];

	for (i = 0; i < ARRAY_SIZE(indices); i++)
		indices[i] = i * 37 % 127;
	rig_event(model, LCP_EVENT_CONTENTS, a, indices, sizeof(indices));
	rig_fill(model, b, b_lines, 64);
	for (i = 0; i < rows; i++) {
		rig_load(model, a + 4 * (i & ~1));
		for (j = 0; j < row_lines; j++) {
			if (j % 8 == 0)
				rig_load(model, b + next_b++ % b_lines * LCP_LINE_SIZE);
			rig_load(model, c + (indices[i] * row_lines + j) * LCP_LINE_SIZE);
		}
	}
	return model;
}

static void assert_learns_the_loop(const char *plain, const char *learning)
{
	struct lcp_model *before = run_sparse_matrix_loop(plain);
	struct lcp_model *after = run_sparse_matrix_loop(learning);
	u64 uses_of_b = 300 * 512 / 8;

	assert_true(rig_point(after, "llc.favoured_sizes", 64) > 0);
	assert_int_equal(rig_point(after, "llc.favoured_sizes", 8), 0);
	assert_in_range(rig_point(before, "llc.hits_by_size", 64), 0, uses_of_b / 10);
	assert_in_range(rig_point(after, "llc.hits_by_size", 64), uses_of_b * 3 / 4,
			uses_of_b);
	assert_true(rig_count(after, "llc.misses") < rig_count(before, "llc.misses"));
	lcp_model_free(before);
	lcp_model_free(after);
}

static void sip_learns_the_sparse_matrix_loop(void **state __maybe_unused)
{
	assert_learns_the_loop("llc.policy=srrip", "llc.policy=sip");
	assert_learns_the_loop("llc.policy=mve", "llc.policy=camp");
	assert_learns_the_loop("preset=sip-uncompressed llc.size=128K llc.policy=srrip",
			       "preset=sip-uncompressed llc.size=128K");
}

/* Big blocks in a loop, and smaller ones that stream by three times as fast */
static u64 hits_on_big_blocks(const char *policy)
{
	const unsigned int loop = 512, count = 12000;
	struct lcp_model *model = rig_model("preset=bdi-cache l1.size=0 llc.size=64K "
					    "llc.sip_period=60000 llc.policy=%s", policy);
	unsigned int i, j;
	u64 hits;

	rig_fill(model, 0, loop, 64);
	rig_fill(model, 1 << 20, 3 * count, 24);
	for (i = 0; i < count; i++) {
		rig_load(model, i % loop * LCP_LINE_SIZE);
		for (j = 0; j < 3; j++)
			rig_load(model, (1 << 20) + (3 * i + j) * LCP_LINE_SIZE);
	}
	hits = rig_point(model, "llc.hits_by_size", 64);
	lcp_model_free(model);
	return 100 * hits / count;
}

static void regions_learn_to_keep_big_blocks_that_are_reused(void **state __maybe_unused)
{
	assert_in_range(hits_on_big_blocks("v-way"), 0, 5);
	assert_in_range(hits_on_big_blocks("g-sip"), 75, 100);
}

static void assert_favours(enum lcp_rules rules, const u64 insertions[3],
			   const s64 saved[LCP_SIZE_BINS], const char *expected)
{
	const struct lcp_config config = { .system.rules = rules };
	struct training training = { 0 };
	unsigned int bin;
	u64 i;

	for (bin = 0; bin < 3; bin++) {
		for (i = 0; i < insertions[bin]; i++)
			lcp_training_count(&training, bin);
	}
	lcp_training_decide(&training, &(struct directory){ .config = &config }, saved);
	for (bin = 0; bin < 3; bin++)
		assert_int_equal(training.favoured[bin], expected[bin] == '+');
}

static void each_size_is_decided_by_its_own_counter(void **state __maybe_unused)
{
	const enum lcp_rules thesis = LCP_RULES_THESIS;

	assert_favours(thesis, (u64[]){ 60, 2, 38 }, (s64[LCP_SIZE_BINS]){ 5, 0, 9 }, "+-+");
	assert_favours(thesis, (u64[]){ 0, 70, 30 }, (s64[LCP_SIZE_BINS]){ 5, -3, 9 }, "+-+");
	assert_favours(thesis, (u64[]){ 88, 12, 0 }, (s64[LCP_SIZE_BINS]){ 1 }, "+--");
}

static void a_tuned_size_must_occur_win_and_leave_others(void **state __maybe_unused)
{
	const enum lcp_rules tuned = LCP_RULES_TUNED;

	assert_favours(tuned, (u64[]){ 40, 30, 30 }, (s64[LCP_SIZE_BINS]){ 5, 0, 9 }, "+-+");
	assert_favours(tuned, (u64[]){ 0, 70, 30 }, (s64[LCP_SIZE_BINS]){ 5, -3, 9 }, "--+");
	/* Each won alone, but together they would be all there is. */
	assert_favours(tuned, (u64[]){ 60, 2, 38 }, (s64[LCP_SIZE_BINS]){ 5, 0, 9 }, "--+");
	assert_favours(tuned, (u64[]){ 60, 2, 38 }, (s64[LCP_SIZE_BINS]){ 9, 1, 5 }, "++-");
	assert_favours(tuned, (u64[]){ 87, 13, 0 }, (s64[LCP_SIZE_BINS]){ 9 }, "+--");
	assert_favours(tuned, (u64[]){ 88, 12, 0 }, (s64[LCP_SIZE_BINS]){ 9 }, "---");
}

static void only_a_tuned_region_must_win_by_more_than_chance(void **state __maybe_unused)
{
	struct gsip gsip = { .misses = { 9720, 9718, 12000, 9999, [CONTROL_REGION] = 10000 } };
	struct lcp_config config = { .system.rules = LCP_RULES_THESIS };
	const struct directory dir = { .config = &config, .state = &gsip };

	assert_int_equal(lcp_gsip_saved(&dir, 3), 1);
	assert_int_equal(lcp_gsip_saved(&dir, 2), 0);
	config.system.rules = LCP_RULES_TUNED;
	/* Twice the root of the sum is 280.8. */
	assert_int_equal(lcp_gsip_saved(&dir, 0), 0);
	assert_int_equal(lcp_gsip_saved(&dir, 1), 282);
	assert_int_equal(lcp_gsip_saved(&dir, 2), 0);
}

/* Each big block is used again 448 blocks later. They are nine in ten of the insertions. */
static u64 misses_with_few_small_blocks(const char *settings)
{
	struct lcp_model *model = rig_model("preset=sip-uncompressed l1.size=0 llc.size=64K "
					    "llc.sip_period=20000 %s", settings);
	const u64 small = 1 << 30;
	unsigned int i;
	u64 misses;

	rig_fill(model, 0, 30000, 64);
	rig_fill(model, small, 30000 / 9 + 1, 8);
	for (i = 0; i < 30000; i++) {
		rig_load(model, i * LCP_LINE_SIZE);
		if (i >= 448)
			rig_load(model, (i - 448) * LCP_LINE_SIZE);
		if (i % 9)
			continue;
		rig_load(model, small + i / 9 * LCP_LINE_SIZE);
		rig_load(model, small + i / 9 * LCP_LINE_SIZE);
	}
	misses = rig_count(model, "llc.misses");
	lcp_model_free(model);
	return misses;
}

static void sip_may_favour_nearly_every_block(void **state __maybe_unused)
{
	u64 srrip = misses_with_few_small_blocks("llc.policy=srrip");

	assert_true(misses_with_few_small_blocks("") < srrip * 2 / 3);
	assert_int_equal(misses_with_few_small_blocks("system.rules=tuned"), srrip);
}

static void training_takes_a_tenth_of_each_period_from_the_start(void **state __maybe_unused)
{
	static const char *const policies[] = { "sip", "camp", "g-sip", "g-camp" };
	unsigned int i, access;

	for (i = 0; i < 2 * ARRAY_SIZE(policies); i++) {
		struct lcp_model *model = rig_model("preset=bdi-cache l1.size=0 llc.sip_period=100 "
						    "llc.policy=%s system.rules=%s", policies[i / 2],
						    i % 2 ? "tuned" : "thesis");

		for (access = 1; access <= 210; access++) {
			rig_load(model, 0);
			/* Tuned, it waits for the cache to fill. */
			assert_int_equal(rig_count(model, "llc.training_rounds"),
					 i % 2 ? 0 : (access + 90) / 100);
		}
		lcp_model_free(model);
	}
}

static void the_rules_choose_how_g_mve_ages(void **state __maybe_unused)
{
	static const char *const cases[][2] = {
		{ "", "weighed" }, { "system.rules=tuned", "passed" },
		{ "system.rules=tuned llc.gmve_ageing=weighed", "weighed" },
	};
	char value[LCP_VALUE_SIZE];
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		struct lcp_model *model = rig_model("preset=g-camp %s", cases[i][0]);

		lcp_config_get(lcp_model_config(model), "llc.gmve_ageing", value, NULL);
		assert_string_equal(value, cases[i][1]);
		lcp_model_free(model);
	}
}

/* The big blocks fit, but G-MVE gives them up for small ones that nobody reuses. */
static u64 misses_beside_a_slow_stream(const char *policy)
{
	struct lcp_model *model = rig_model("preset=bdi-cache l1.size=0 llc.size=64K llc.tags=8 "
					    "llc.sip_period=200000 llc.gmve_ageing=weighed "
					    "llc.policy=%s", policy);
	unsigned int i;
	u64 misses;

	rig_fill(model, 0, 512, 64);
	rig_fill(model, 1 << 20, 40000, 16);
	for (i = 0; i < 40000; i++) {
		rig_load(model, i % 512 * LCP_LINE_SIZE);
		rig_load(model, (1 << 20) + i * LCP_LINE_SIZE);
	}
	misses = rig_count(model, "llc.misses") - 40000;
	lcp_model_free(model);
	return misses;
}

static void g_camp_turns_g_mve_off_where_it_hurts(void **state __maybe_unused)
{
	assert_in_range(misses_beside_a_slow_stream("v-way"), 512, 1000);
	assert_in_range(misses_beside_a_slow_stream("g-mve"), 35000, 40000);
	assert_in_range(misses_beside_a_slow_stream("g-camp"), 512, 10000);
}

struct own_lru {
	u64 uses;
	size_t mistake;
	struct lcp_block last_victim;
};

static void own_insert(void *context, struct lcp_block *block)
{
	block->rank = ++((struct own_lru *)context)->uses;
}

static void own_hit(void *context, struct lcp_block *block, bool demand __maybe_unused)
{
	own_insert(context, block);
}

static size_t own_victim(void *context, struct lcp_block *blocks, size_t count)
{
	struct own_lru *lru = context;
	size_t oldest = 0;

	while (--count)
		oldest = blocks[count].rank < blocks[oldest].rank ? count : oldest;
	lru->last_victim = blocks[oldest];
	return oldest + lru->mistake;
}

static struct lcp_model *own_model(struct own_lru *lru, const char *settings)
{
	const struct lcp_trace_info *infos[] = { &rig_program, &rig_program };
	const struct lcp_policy policy = { own_insert, own_hit, own_victim };
	struct lcp_config *config = rig_config(settings);
	char name[LCP_VALUE_SIZE];
	struct lcp_model *model;

	assert_int_equal(lcp_config_set_policy(config, &(struct lcp_policy){ 0 }, NULL, NULL),
			 -EINVAL);
	assert_int_equal(lcp_config_set_policy(config, &policy, lru, NULL), 0);
	assert_int_equal(lcp_config_get(config, "llc.policy", name, NULL), 0);
	assert_string_equal(name, "custom");
	model = lcp_model_new(config, infos, 2, NULL);
	assert_non_null(model);
	lcp_config_free(config);
	return model;
}

static void a_policy_of_ones_own_can_be_lru(void **state __maybe_unused)
{
	struct lcp_model *lru = rig_model_of(&rig_program, 2, RIG_SMALL "llc.policy=lru");
	struct workload workload = rig_workload(1, 10000, 32);
	struct own_lru own = { 0 };
	struct lcp_model *custom = own_model(&own, RIG_SMALL);

	rig_feed(lru, 0, workload.events, workload.count);
	rig_feed(custom, 0, workload.events, workload.count);
	rig_assert_same_results(lru, custom);
	lcp_model_free(lru);
	lcp_model_free(custom);
	rig_workload_free(&workload);
}

static void a_policy_of_ones_own_sees_blocks_and_may_not_overstep(void **state __maybe_unused)
{
	struct own_lru own = { .mistake = 1 };
	struct lcp_model *model = own_model(&own, "l1.size=0 llc.size=128 llc.ways=1 llc.tags=1");
	u8 line[LCP_LINE_SIZE];
	const struct lcp_event events[] = {
		{ 0xffff800000000040, 0, rig_line(24, line), sizeof(line), LCP_EVENT_STORE },
		{ 0x40, 0, NULL, 8, LCP_EVENT_LOAD },
	};
	struct lcp_error error;

	assert_int_equal(lcp_model_feed(model, 1, events, 2, &error), -ERANGE);
	rig_assert_says(&error, "chose block 1 of 1");
	assert_int_equal(own.last_victim.address, events[0].address);
	assert_int_equal(own.last_victim.size, 24);
	assert_int_equal(own.last_victim.set, 1);
	assert_int_equal(own.last_victim.core, 1);
	assert_true(own.last_victim.dirty);
	lcp_model_free(model);
}

static void training_does_not_disturb_the_cache(void **state __maybe_unused)
{
	struct workload workload = rig_workload(1, 10000, 32);
	struct lcp_model *mve = rig_model(RIG_SMALL "llc.policy=mve");
	struct lcp_model *camp = rig_model(RIG_SMALL "llc.policy=camp llc.sip_period=10M");

	rig_feed(mve, 0, workload.events, workload.count);
	rig_feed(camp, 0, workload.events, workload.count);
	assert_int_equal(rig_count(camp, "system.cycles"), rig_count(mve, "system.cycles"));
	assert_true(rig_has_note(camp, "llc.sip_period"));
	lcp_model_free(mve);
	lcp_model_free(camp);
	rig_workload_free(&workload);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(srrip_keeps_a_reused_block_through_a_scan),
		cmocka_unit_test(mve_values_follow_the_size_buckets),
		cmocka_unit_test(mve_weighs_size_only_when_space_is_short),
		cmocka_unit_test(mve_lets_go_of_blocks_that_were_used_long_ago),
		cmocka_unit_test(ecm_favours_small_blocks_and_evicts_big_ones),
		cmocka_unit_test(drrip_follows_the_better_way_to_insert),
		cmocka_unit_test(v_way_lends_space_to_a_busy_set),
		cmocka_unit_test(reuse_replacement_spares_a_block_once_for_each_hit),
		cmocka_unit_test(g_mve_weighs_64_blocks_and_ages_those_it_passes),
		cmocka_unit_test(g_mve_can_age_all_64_as_the_thesis_does),
		cmocka_unit_test(size_aware_eviction_beats_beladys_choice),
		cmocka_unit_test(sip_learns_the_sparse_matrix_loop),
		cmocka_unit_test(regions_learn_to_keep_big_blocks_that_are_reused),
		cmocka_unit_test(each_size_is_decided_by_its_own_counter),
		cmocka_unit_test(a_tuned_size_must_occur_win_and_leave_others),
		cmocka_unit_test(only_a_tuned_region_must_win_by_more_than_chance),
		cmocka_unit_test(sip_may_favour_nearly_every_block),
		cmocka_unit_test(training_takes_a_tenth_of_each_period_from_the_start),
		cmocka_unit_test(the_rules_choose_how_g_mve_ages),
		cmocka_unit_test(g_camp_turns_g_mve_off_where_it_hurts),
		cmocka_unit_test(a_policy_of_ones_own_can_be_lru),
		cmocka_unit_test(a_policy_of_ones_own_sees_blocks_and_may_not_overstep),
		cmocka_unit_test(training_does_not_disturb_the_cache),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
