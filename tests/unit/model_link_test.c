// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Links, against a model that drives one wire at a time.
 */
#include <stdio.h>

#include "model/bus/link.h"
#include "model_rig.h"

/* Each byte lane has eight wires, and a ninth that says it is inverted. Only tuned, it counts. */
struct wires {
	u16 lanes[LCP_MAX_LINE_SIZE];
};

struct channel {
	struct wires real, plain;
	bool declined;
};

struct naive_counts {
	u64 toggles, plain_toggles;
};

static unsigned int drive(const struct link *link, struct wires *wires, const u8 *bytes,
			  unsigned int size)
{
	bool rests = link->medium == LINK_DRAM && link->config->toggle == LCP_TOGGLE_ZEROS;
	unsigned int counted = link->is_tuned ? 0x1ff : 0xff, at, toggles = 0;

	for (at = 0; at < size; at++) {
		u16 *lane = &wires->lanes[at % link->config->flit];
		/* Such wires rest high, and so does their flag. */
		u16 before = rests ? 0x1ff : *lane;

		*lane = bytes[at] | rests << 8;
		if (link->config->dbi && __builtin_popcount((*lane ^ before) & counted) > 4)
			*lane ^= 0x1ff;
		toggles += __builtin_popcount((*lane ^ before) & counted);
	}
	return toggles;
}

/* What more @line's first flit would cost after the code than after the line */
static unsigned int toll(const struct link *link, struct wires after_code,
			 struct wires after_line, const u8 *line)
{
	int more = drive(link, &after_code, line, link->config->flit) -
		   drive(link, &after_line, line, link->config->flit);

	return more > 0 ? more : 0;
}

static unsigned int naive_send(struct link *link, struct channel *channel, const u8 *line,
			       struct naive_counts *counts)
{
	u64 flit = link->config->flit, busy = link->config->utilization;
	struct wires if_packed = channel->real, if_plain = channel->real;
	u8 packet[LCP_MAX_LINE_SIZE];
	unsigned int size = lcp_codec_pack(&link->codec, line, packet);
	unsigned int bytes = DIV_ROUND_UP(size ?: 1, flit) * flit;
	unsigned int t0 = drive(link, &channel->plain, line, link->line_size);
	unsigned int t1 = drive(link, &if_packed, packet, size);
	double ratio = (double)link->line_size / bytes / (busy > 500 ? 1 - busy / 1000.0 : 1);
	bool packed = bytes < link->line_size;

	counts->plain_toggles += t0;
	if (packed && link->config->ec) {
		if (!link->is_tuned)
			t0 = drive(link, &if_plain, line, link->line_size);
		else if (channel->declined)
			t1 += toll(link, if_packed, channel->plain, line);
		packed = !t1 || (link->config->ec == 2 ? ratio * ratio : ratio) * t0 / t1 > 1 + 1e-9;
		channel->declined = !packed;
	}
	counts->toggles += packed ? drive(link, &channel->real, packet, size) :
				    drive(link, &channel->real, line, link->line_size);
	return packed ? bytes : link->line_size;
}

/* Returns how many lines EC sent raw. */
static u64 compare_with_naive(enum link_medium medium, const char *settings)
{
	struct lcp_config *config = rig_config(settings);
	struct naive_counts counts = { 0 };
	struct channel channels[2] = { 0 };
	struct link link;
	unsigned int i;
	u64 seed = 1;

	config->onchip = config->link;
	lcp_link_init(&link, medium, config, NULL);
	for (i = 0; i < 400; i++) {
		enum link_direction direction = sample_random(&seed) % 2;
		u8 line[LCP_MAX_LINE_SIZE];

		sample_line(&seed, line);
		sample_line(&seed, line + LCP_LINE_SIZE);
		/* Ones cost so little as they are that EC often prefers them. */
		if (i % 8 == 0)
			memset(line + 1, 0xff, sizeof(line) - 1);
		assert_int_equal(naive_send(&link, &channels[medium == LINK_ON_CHIP && direction],
					    line, &counts),
				 lcp_link_send(&link, direction, line));
		assert_int_equal(link.stats.toggles, counts.toggles);
		assert_int_equal(link.stats.plain_toggles, counts.plain_toggles);
	}
	lcp_config_free(config);
	return link.stats.declined;
}

static void toggles_and_decisions_equal_a_naive_model(void **state __maybe_unused)
{
	static const char *const ec[] = { "off", "ec1", "ec2" };
	u64 declined[ARRAY_SIZE(ec)][2] = { 0 };
	unsigned int bits, i;
	char settings[200];

	for (i = 0; i < ARRAY_SIZE(ec); i++) {
		for (bits = 0; bits < 384; bits++) {
			bool busy = bits & 1;

			snprintf(settings, sizeof(settings),
				 "link.ec=%s link.utilization=%s link.dbi=%d link.codec=%s system.line_size=%d link.flit=%d link.toggle=%s system.rules=%s",
				 ec[i], busy ? "0.75" : "0.5", !!(bits & 2),
				 bits & 4 ? "fpc" : "bdi", bits & 8 ? 128 : 64,
				 4 << (bits >> 4 & 3), bits & 256 ? "hamming" : "zeros",
				 bits & 64 ? "tuned" : "thesis");
			declined[i][busy] += compare_with_naive(bits >= 128 ? LINK_DRAM : LINK_ON_CHIP,
								settings);
		}
	}
	assert_int_equal(declined[0][0], 0);
	assert_in_range(declined[2][0], 1, declined[1][0] - 1);
	assert_in_range(declined[1][1], 1, declined[1][0] - 1);
}

static void a_miss_crosses_both_links(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model("preset=baseline");
	u8 line[LCP_LINE_SIZE] = { [0 ... 15] = 0xff };

	rig_event(model, LCP_EVENT_CONTENTS, 0, line, sizeof(line));
	rig_load(model, 0);
	assert_int_equal(rig_count(model, "link.bytes"), 64);
	/* Zero bits on the bus; on chip, a flit of wires that rise and fall */
	assert_int_equal(rig_count(model, "link.toggles"), 48 * 8);
	assert_int_equal(rig_count(model, "onchip.toggles"), 2 * 16 * 8);
	lcp_model_free(model);
}

static void a_compressed_line_holds_the_bus_for_less_time(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model("preset=baseline l1.size=0 llc.size=0 link.codec=bdi");

	/* 17 bytes in two flits, and a cycle to decompress them */
	rig_fill(model, 0, 1, 16);
	assert_int_equal(rig_timed_load(model, 0), 300 - 15 + 1);
	assert_int_equal(rig_count(model, "link.bytes"), 32);
	lcp_model_free(model);
}

/* Writes lines that FPC shortens at a cost in toggles, one every @gap cycles. */
static u64 lines_declined(unsigned int gap)
{
	struct lcp_model *model = rig_model("preset=baseline l1.size=0 llc.size=0 "
					    "link.codec=fpc link.ec=ec1");
	const s32 words[16] = { [0 ... 14] = -1, -128 };
	unsigned int i;
	u64 declined;

	for (i = 0; i < 4000; i++)
		rig_feed(model, 0, &(struct lcp_event){ 0, i * gap, (const u8 *)words,
							sizeof(words), LCP_EVENT_STORE }, 1);
	declined = rig_count(model, "link.ec_declined");
	lcp_model_free(model);
	return declined;
}

static void ec_compresses_more_on_a_busy_bus(void **state __maybe_unused)
{
	u64 idle = lines_declined(1000), busy = lines_declined(1);

	assert_int_equal(idle, 4000);
	assert_in_range(busy, 1, 400);
}

/* Whatever came before, a line that follows the same raw line meets the same wires. */
static void ec_sends_the_same_line_on_the_same_wires_alike(void **state __maybe_unused)
{
	struct lcp_config *config = rig_config("onchip.codec=fpc onchip.ec=ec1");
	u8 before[LCP_LINE_SIZE], other[LCP_LINE_SIZE], line[LCP_LINE_SIZE];
	struct link fresh, used;
	unsigned int i;
	u64 seed = 1;

	lcp_link_init(&used, LINK_ON_CHIP, config, NULL);
	for (i = 0; i < 1000; i++) {
		sample_line(&seed, other);
		sample_line(&seed, line);
		sample_noise(&seed, before, sizeof(before));
		memcpy(before + LCP_LINE_SIZE - 8, line + 8, 8);
		lcp_link_init(&fresh, LINK_ON_CHIP, config, NULL);
		lcp_link_send(&used, LINK_READ, other);
		assert_int_equal(lcp_link_send(&used, LINK_READ, before), LCP_LINE_SIZE);
		lcp_link_send(&fresh, LINK_READ, before);
		assert_int_equal(lcp_link_send(&used, LINK_READ, line),
				 lcp_link_send(&fresh, LINK_READ, line));
	}
	assert_true(used.stats.declined && used.stats.compressed);
	lcp_config_free(config);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(toggles_and_decisions_equal_a_naive_model),
		cmocka_unit_test(a_miss_crosses_both_links),
		cmocka_unit_test(a_compressed_line_holds_the_bus_for_less_time),
		cmocka_unit_test(ec_compresses_more_on_a_busy_bus),
		cmocka_unit_test(ec_sends_the_same_line_on_the_same_wires_alike),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
