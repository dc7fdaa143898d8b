// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Energy. Each cost is set to 1 nJ in turn, and the others to 0, so that the bill
 * is a count of that one kind of event.
 */
#include <stdio.h>

#include "model_rig.h"

#define EVERYTHING	"preset=full " RIG_SMALL "l2.size=2K prefetch.stride=on onchip.ec=ec1 "

/* A cost, the part of the bill that it is in, and the counts that it is charged for */
struct charge {
	const char *cost, *part, *counts;
};

/* @counts has keys, each perhaps after a sign or a factor: "a -b 2*c". */
static double sum_of(const struct lcp_model *model, const char *counts)
{
	char term[64];
	double sum = 0;
	int length;

	for (; sscanf(counts, "%63s%n", term, &length) == 1; counts += length) {
		if (term[0] == '-')
			sum -= rig_metric(model, term + 1);
		else if (term[1] == '*')
			sum += (term[0] - '0') * rig_metric(model, term + 2);
		else
			sum += rig_metric(model, term);
	}
	return sum;
}

static void assert_charge(const char *settings, unsigned int cores, const struct charge *charge)
{
	char all[1024], part[32];
	int length = snprintf(all, sizeof(all), "%s", settings);
	struct lcp_model *model;
	const char *key;
	unsigned int i;

	for (i = 0; (key = lcp_key_name(i)); i++) {
		if (!strncmp(key, "energy.", 7))
			length += snprintf(all + length, sizeof(all) - length, " %s=%d", key,
					   strcmp(key + 7, charge->cost) ? 0 : 1000);
	}
	model = rig_model_of(&rig_program, cores, all);
	for (i = 0; i < cores; i++) {
		struct workload workload = rig_workload(1 + i, 1500, 24);

		rig_feed(model, i, workload.events, workload.count);
		rig_workload_free(&workload);
	}
	snprintf(part, sizeof(part), "energy.%s", charge->part);
	if (rig_metric(model, part) != sum_of(model, charge->counts))
		fail_msg("%s: %s is %f, not %s", settings, part, rig_metric(model, part),
			 charge->counts);
	assert_true(rig_metric(model, "energy.total") == rig_metric(model, part));
	assert_true(rig_metric(model, part) > 0 || !*charge->counts);
	lcp_model_free(model);
}

static void every_cost_is_charged_for_its_own_events(void **state __maybe_unused)
{
	static const struct charge charges[] = {
		{ "l1_access", "l1", "l1.accesses l1.misses l1.dirty_evictions" },
		{ "l2_access", "l2", "l2.accesses l2.misses l2.dirty_evictions l1.dirty_evictions" },
		{ "llc_access", "llc",
		  "llc.accesses llc.misses llc.extra_lines llc.dirty_evictions llc.writebacks" },
		{ "md_access", "compression", "memory.md_hits memory.md_misses" },
		{ "dram_byte", "dram", "link.bytes" },
		{ "dram_activate", "dram", "dram.row_misses" },
		{ "link_toggle", "link", "link.toggles" },
		{ "onchip_toggle", "onchip", "onchip.toggles" },
		{ "compress", "compression",
		  "llc.compressions memory.compressions link.compressions onchip.compressions" },
		{ "decompress", "compression",
		  "llc.decompressions memory.decompressions link.sent_compressed onchip.sent_compressed" },
		{ "ec", "compression", "link.compressions onchip.compressions" },
		{ "static_cycle", "static", "system.cycles" },
	};
	unsigned int i, costs = 0;

	for (i = 0; lcp_key_name(i); i++)
		costs += !strncmp(lcp_key_name(i), "energy.", 7);
	assert_int_equal(costs, ARRAY_SIZE(charges));
	for (i = 0; i < ARRAY_SIZE(charges); i++) {
		assert_charge(EVERYTHING, 1, &charges[i]);
		assert_charge(EVERYTHING, 2, &charges[i]);
	}
}

static void a_design_pays_for_what_it_has(void **state __maybe_unused)
{
	static const struct {
		const char *settings;
		struct charge charge;
	} cases[] = {
		{ "preset=baseline " RIG_SMALL, { "compress", "compression", "" } },
		{ "preset=baseline " RIG_SMALL, { "md_access", "compression", "" } },
		{ EVERYTHING "link.ec=off", { "ec", "compression", "onchip.compressions" } },
		{ EVERYTHING "onchip.ec=off onchip.codec=bdi",
		  { "ec", "compression", "link.compressions" } },
		{ EVERYTHING "dram.banks=0", { "dram_activate", "dram", "dram.reads dram.writes" } },
		/* RMC works out an address during every look-up, in case it misses. */
		{ "preset=fpc-memory " RIG_SMALL,
		  { "md_access", "compression",
		    "memory.md_hits memory.md_misses llc.accesses -llc.misses" } },
		/* These costs are for 64 bytes. */
		{ "preset=gpu " RIG_SMALL "llc.codec=bdi",
		  { "compress", "compression",
		    "2*llc.compressions 2*link.compressions 2*onchip.compressions" } },
		{ "preset=gpu " RIG_SMALL "link.ec=ec2", { "ec", "compression", "2*link.compressions" } },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(cases); i++)
		assert_charge(cases[i].settings, 1, &cases[i].charge);
}

static void one_miss_costs_what_the_defaults_say(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model("preset=bdi-cache link.codec=bdi link.ec=ec1");
	/* One line of noise, which neither the LLC nor the bus can compress */
	double l1 = 2 * 20, llc = 2 * 400, dram = 64 * 80 + 15000, logic = 2 * 5.15 + 2;
	double rest;

	rig_fill(model, 0, 1, 64);
	rig_load(model, 0);
	rest = 10 * rig_metric(model, "link.toggles") + 0.5 * rig_metric(model, "onchip.toggles") +
	       125 * rig_metric(model, "system.cycles");
	assert_float_equal(1000 * rig_metric(model, "energy.dram"), dram, 0.001);
	assert_float_equal(1000 * rig_metric(model, "energy.compression"), logic, 0.001);
	assert_float_equal(1000 * rig_metric(model, "energy.total"),
			   l1 + llc + dram + logic + rest, 0.01);
	lcp_model_free(model);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_cost_is_charged_for_its_own_events),
		cmocka_unit_test(a_design_pays_for_what_it_has),
		cmocka_unit_test(one_miss_costs_what_the_defaults_say),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
