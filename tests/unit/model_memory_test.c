// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * LCP memory.
 */
#include <stdio.h>

#include "model_rig.h"

#define NO_CACHES	"l1.size=0 llc.size=0 "
#define LCP_ALONE	"preset=lcp-bdi dram.banks=0 " NO_CACHES
#define DEVICE_PAGES	24
#define MD_ENTRIES	8

/* The driver's accounting, with an MD cache of one set */
struct device {
	struct lcp_coder coder;
	struct stored_page pages[DEVICE_PAGES];
	bool held[DEVICE_PAGES];
	u64 last_use[DEVICE_PAGES];	/* 0 if not in the MD cache */
	u64 uses, md_hits;
	u64 events[LCP_NR_WRITE_EVENTS];
};

static void look_up(struct device *device, unsigned int page)
{
	unsigned int i, cached = 0, oldest = page;

	device->md_hits += device->last_use[page] != 0;
	device->last_use[page] = ++device->uses;
	for (i = 0; i < DEVICE_PAGES; i++) {
		cached += device->last_use[i] != 0;
		if (device->last_use[i] && device->last_use[i] < device->last_use[oldest])
			oldest = i;
	}
	if (cached > MD_ENTRIES)
		device->last_use[oldest] = 0;
}

static void write_lines(struct device *device, struct stored_page *page, unsigned int first,
			unsigned int count, const u8 *lines)
{
	struct lcp_write_result result;
	u8 whole[LCP_PAGE_SIZE];

	if (count == 8 && device->coder.format >= LCP_FORMAT_LCPX_LZ4) {
		assert_int_equal(lcp_page_decode(&device->coder, &page->desc, page->object, whole), 0);
		memcpy(whole + first * LCP_LINE_SIZE, lines, count * LCP_LINE_SIZE);
		stored_encode(page, &device->coder, whole);
		return;
	}
	result = stored_write(page, &device->coder, first, count, lines);
	for (unsigned int i = 0; i < LCP_NR_WRITE_EVENTS; i++)
		device->events[i] += result.events[i];
}

static void request(struct device *device, struct lcp_model *model, u64 *seed)
{
	unsigned int page = sample_random(seed) % DEVICE_PAGES, kind = sample_random(seed) % 40;
	unsigned int first = sample_random(seed) % 56, count = 1 + sample_random(seed) % 8;
	u64 address = page * LCP_PAGE_SIZE;
	u8 data[LCP_PAGE_SIZE] = { 0 };

	if (kind == 0) {
		stored_encode(&device->pages[page], &device->coder, data);
		device->held[page] = false;
		device->last_use[page] = 0;
		rig_event(model, LCP_EVENT_FREE, address, NULL, LCP_PAGE_SIZE);
		return;
	}
	if (kind != 1)
		look_up(device, page);
	if (kind >= 30) {
		rig_event(model, LCP_EVENT_LOAD, address + (kind < 35) * first * LCP_LINE_SIZE,
			  NULL, kind < 35 ? count * LCP_LINE_SIZE : LCP_PAGE_SIZE);
		return;
	}
	device->held[page] = true;
	if (kind % 8)
		sample_page(seed, data);
	if (kind < 10) {
		stored_encode(&device->pages[page], &device->coder, data);
		rig_event(model, kind == 1 ? LCP_EVENT_CONTENTS : LCP_EVENT_STORE, address,
			  data, LCP_PAGE_SIZE);
		return;
	}
	write_lines(device, &device->pages[page], first, count, data);
	rig_event(model, LCP_EVENT_STORE, address + first * LCP_LINE_SIZE, data,
		  count * LCP_LINE_SIZE);
}

static void assert_counts_agree(const struct device *device, const struct lcp_model *model)
{
	u64 pages = 0, bytes = 0;
	unsigned int i;
	char key[64];

	for (i = 0; i < DEVICE_PAGES; i++) {
		pages += device->held[i];
		bytes += device->pages[i].desc.size;
	}
	assert_int_equal(rig_count(model, "memory.pages"), pages);
	assert_int_equal(rig_count(model, "memory.compressed_bytes"), bytes);
	assert_int_equal(rig_count(model, "memory.md_hits"), device->md_hits);
	assert_int_equal(rig_count(model, "memory.md_misses"), device->uses - device->md_hits);
	for (i = 0; i < LCP_NR_WRITE_EVENTS; i++) {
		snprintf(key, sizeof(key), "memory.%s", lcp_write_event_name(i));
		assert_int_equal(rig_count(model, key), device->events[i]);
	}
}

static void mirror_a_device(enum lcp_format format, enum lcp_size_classes classes)
{
	struct device device = { .coder = coder_open(format, classes) };
	struct lcp_trace_info info = rig_capture;
	struct lcp_model *model;
	u64 seed = 1 + format;
	unsigned int i;

	device.coder.same_filled = true;
	snprintf(info.format, sizeof(info.format), "%s", lcp_format_name(format));
	snprintf(info.size_classes, sizeof(info.size_classes), "%s",
		 lcp_size_classes_name(classes));
	model = rig_model_of(&info, 1, NO_CACHES "system.check=on");
	for (i = 0; i < 800; i++)
		request(&device, model, &seed);
	assert_counts_agree(&device, model);
	assert_true(device.events[LCP_WRITE_OVERFLOW_TYPE1]);

	for (i = 0; i < DEVICE_PAGES; i++)
		free(device.pages[i].object);
	free(device.coder.workspace);
	lcp_model_free(model);
}

static void memory_alone_counts_what_a_device_does(void **state __maybe_unused)
{
	unsigned int format;

	for (format = 0; format < LCP_NR_FORMATS; format++) {
		mirror_a_device(format, LCP_CLASSES_FINE);
		mirror_a_device(format, LCP_CLASSES_POW2);
	}
}

static void a_device_holds_what_is_written_even_zeros(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model_of(&rig_capture, 1, NO_CACHES);
	u8 line[LCP_LINE_SIZE];

	rig_event(model, LCP_EVENT_LOAD, 0, NULL, LCP_PAGE_SIZE);
	assert_int_equal(rig_count(model, "memory.pages"), 0);
	rig_event(model, LCP_EVENT_STORE, 0, rig_line(1, line), sizeof(line));
	assert_int_equal(rig_count(model, "memory.pages"), 1);
	assert_int_equal(rig_count(model, "memory.compressed_bytes"), 0);
	lcp_model_free(model);
}

static void zero_pages_and_lines_need_no_data(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(LCP_ALONE);
	u8 line[LCP_LINE_SIZE];

	rig_event(model, LCP_EVENT_STORE, 0, rig_line(1, line), sizeof(line));
	assert_int_equal(rig_timed_load(model, 0), 0);
	assert_int_equal(rig_count(model, "link.bytes"), 0);

	rig_fill(model, LCP_PAGE_SIZE, 32, 16);
	rig_load(model, LCP_PAGE_SIZE);
	assert_int_equal(rig_timed_load(model, LCP_PAGE_SIZE + 40 * LCP_LINE_SIZE), 0);
	assert_int_equal(rig_count(model, "memory.reads_avoided"), 2);
	/* The metadata, and the first line's slot */
	assert_int_equal(rig_count(model, "dram.reads"), 2);
	lcp_model_free(model);
}

static void speculation_hides_a_metadata_miss(void **state __maybe_unused)
{
	static const struct {
		const char *speculate;
		unsigned int line, cycles, wasted;
	} cases[] = {
		{ "on", 0, 301, 0 }, { "off", 0, 601, 0 },
		/* An exception is not where the guess looks. */
		{ "on", 1, 600, 1 }, { "off", 1, 600, 0 },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		struct lcp_model *model = rig_model(LCP_ALONE "memory.speculate=%s",
						    cases[i].speculate);

		rig_fill(model, 0, 64, 16);
		rig_fill(model, LCP_LINE_SIZE, 1, 64);
		assert_int_equal(rig_timed_load(model, cases[i].line * LCP_LINE_SIZE),
				 cases[i].cycles);
		assert_int_equal(rig_count(model, "memory.wasted_reads"), cases[i].wasted);
		assert_int_equal(rig_timed_load(model, 2 * LCP_LINE_SIZE), 301);
		lcp_model_free(model);
	}
}

static u64 misses_of_a_scan(const char *fetch, unsigned int size)
{
	struct lcp_model *model = rig_model("preset=lcp-bdi memory.fetch=%s", fetch);
	unsigned int i;
	u64 misses;

	rig_fill(model, 0, 64, size);
	for (i = 0; i < 64; i++)
		rig_load(model, i * LCP_LINE_SIZE);
	misses = rig_count(model, "llc.misses");
	assert_int_equal(rig_count(model, "llc.extra_lines_used"), 64 - misses);
	lcp_model_free(model);
	return misses;
}

static void a_burst_brings_the_lines_that_fit_it(void **state __maybe_unused)
{
	assert_int_equal(misses_of_a_scan("single", 8), 64);
	/* In memory these take slots of 8, 17 and 25 bytes. */
	assert_int_equal(misses_of_a_scan("multi", 8), 8);
	assert_int_equal(misses_of_a_scan("multi", 16), 22);
	assert_int_equal(misses_of_a_scan("multi", 24), 32);
	assert_int_equal(misses_of_a_scan("multi", 64), 64);
}

/* Loads every @stride-th line of a page, @gap instructions apart. */
static void walk(struct lcp_model *model, int stride, unsigned int gap)
{
	unsigned int index = stride < 0 ? 63 : 0, step = 0;

	for (; index < 64; index += stride)
		rig_feed(model, 0, &(struct lcp_event){ .address = index * LCP_LINE_SIZE,
							.clock = ++step * gap, .size = 8 }, 1);
}

static void hints_keep_useless_lines_out(void **state __maybe_unused)
{
	struct lcp_model *all = rig_model("preset=lcp-bdi memory.fetch=multi");
	struct lcp_model *hinted = rig_model("preset=lcp-bdi memory.fetch=hinted");

	rig_fill(all, 0, 64, 8);
	rig_fill(hinted, 0, 64, 8);
	walk(all, 2, 1);
	walk(hinted, 2, 1);
	assert_int_equal(rig_count(all, "llc.extra_lines"), 56);
	assert_int_equal(rig_count(all, "llc.extra_lines_used"), 24);
	/* Two misses show the stride. Then each burst has three useful lines. */
	assert_int_equal(rig_count(hinted, "llc.extra_lines"), 22);
	assert_int_equal(rig_count(hinted, "llc.extra_lines_used"), 22);
	lcp_model_free(all);
	lcp_model_free(hinted);
}

static void the_prefetcher_follows_a_stride_to_the_end_of_its_page(void **state __maybe_unused)
{
	static const int strides[] = { 1, 4, -2 };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(strides); i++) {
		struct lcp_model *model = rig_model("preset=baseline prefetch.stride=on");
		unsigned int lines = 64 / abs(strides[i]);

		walk(model, strides[i], 1000);
		assert_int_equal(rig_count(model, "llc.misses"), 3);
		assert_int_equal(rig_count(model, "llc.prefetches"), lines - 3);
		assert_int_equal(rig_count(model, "llc.late_prefetches"), 0);
		assert_int_equal(rig_count(model, "link.bytes"), lines * LCP_LINE_SIZE);
		lcp_model_free(model);
	}
}

static void a_prefetch_takes_time_to_arrive(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model("preset=baseline prefetch.stride=on "
					    "prefetch.degree=1 dram.banks=0");
	unsigned int i;

	for (i = 0; i < 4; i++)
		rig_load(model, i * LCP_LINE_SIZE);
	/* Asked for as the load before it ended */
	assert_int_equal(rig_timed_load(model, i * LCP_LINE_SIZE), 300);
	assert_int_equal(rig_count(model, "llc.late_prefetches"), 1);
	lcp_model_free(model);
}

/* Faults in three passes over @pages pages of lines of @size, in 16K of DRAM */
static u64 faults_in_a_loop(const char *design, unsigned int pages, unsigned int size)
{
	struct lcp_model *model = rig_model(LCP_ALONE "memory.size=16K memory.design=%s", design);
	unsigned int i;
	u64 faults;

	rig_fill(model, 0, pages * 64, size);
	for (i = 0; i < 3 * pages; i++)
		rig_load(model, i % pages * LCP_PAGE_SIZE);
	faults = rig_count(model, "memory.page_faults");
	assert_int_equal(rig_count(model, "system.cycles") / 400000, faults);
	lcp_model_free(model);
	return faults;
}

static void compression_spares_page_faults(void **state __maybe_unused)
{
	assert_int_equal(faults_in_a_loop("none", 4, 8), 0);
	assert_int_equal(faults_in_a_loop("none", 5, 8), 15);
	assert_int_equal(faults_in_a_loop("lcp-bdi", 16, 8), 0);
	assert_int_equal(faults_in_a_loop("lcp-bdi", 17, 8), 51);
	assert_int_equal(faults_in_a_loop("lcp-bdi", 100, 1), 0);
}

static void the_least_recently_used_page_goes_to_disk(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model_of(&rig_capture, 1, NO_CACHES "memory.design=none "
					       "memory.size=8K");
	static const u8 data[LCP_PAGE_SIZE];

	rig_fill(model, 0, 128, 64);
	rig_load(model, 0);
	rig_event(model, LCP_EVENT_STORE, 2 * LCP_PAGE_SIZE, data, sizeof(data));
	rig_load(model, 0);
	/* Page 1 is on disk, but a whole new page needs nothing of the old. */
	rig_event(model, LCP_EVENT_STORE, LCP_PAGE_SIZE, data, sizeof(data));
	assert_int_equal(rig_count(model, "memory.page_faults"), 0);
	rig_event(model, LCP_EVENT_FREE, 0, NULL, LCP_PAGE_SIZE);
	rig_event(model, LCP_EVENT_LOAD, 2 * LCP_PAGE_SIZE, NULL, LCP_PAGE_SIZE);
	assert_int_equal(rig_count(model, "memory.page_faults"), 1);
	assert_int_equal(rig_count(model, "memory.page_outs"), 2);
	lcp_model_free(model);
}

static void overflows_stall_the_core(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(LCP_ALONE);
	u8 line[LCP_LINE_SIZE];
	unsigned int i;

	/* 576 bytes in a class of 1,024: seven spare slots, then 16 more */
	rig_fill(model, 0, 64, 8);
	for (i = 1; i <= 24; i++) {
		rig_event(model, LCP_EVENT_STORE, i * LCP_LINE_SIZE, rig_line(64, line),
			  sizeof(line));
		assert_int_equal(rig_count(model, "system.cycles"),
				 (i > 7) * 20000 + (i > 23) * 40000);
	}
	assert_int_equal(rig_count(model, "memory.overflow_type1"), 1);
	assert_int_equal(rig_count(model, "memory.overflow_type2"), 1);
	lcp_model_free(model);
}

static void a_new_page_is_compressed_once_it_is_written(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(LCP_ALONE);
	u8 line[LCP_LINE_SIZE];
	unsigned int i;

	for (i = 0; i < 64; i++)
		rig_event(model, LCP_EVENT_STORE, i * LCP_LINE_SIZE, rig_line(16, line),
			  sizeof(line));
	assert_int_equal(rig_count(model, "memory.overflow_type1"), 0);
	assert_int_equal(rig_count(model, "memory.staged_writes"), 64);
	assert_int_equal(rig_count(model, "memory.compressed_bytes"), 2048);
	lcp_model_free(model);
}

static void only_pages_that_still_wait_count_towards_staging(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(LCP_ALONE "memory.staging_pages=2");
	u8 line[LCP_LINE_SIZE];
	unsigned int i;

	rig_line(16, line);
	for (i = 0; i < 10; i++) {
		rig_event(model, LCP_EVENT_STORE, i * LCP_LINE_SIZE, line, sizeof(line));
		rig_event(model, LCP_EVENT_STORE, LCP_PAGE_SIZE, line, sizeof(line));
		rig_event(model, LCP_EVENT_FREE, LCP_PAGE_SIZE, NULL, LCP_PAGE_SIZE);
	}
	assert_int_equal(rig_count(model, "memory.staged_writes"), 20);
	assert_int_equal(rig_count(model, "dram.move_bytes"), 0);

	/* Two more push the first page out, and its other lines overflow it. */
	rig_event(model, LCP_EVENT_STORE, LCP_PAGE_SIZE, line, sizeof(line));
	rig_event(model, LCP_EVENT_STORE, 2 * LCP_PAGE_SIZE, line, sizeof(line));
	assert_false(rig_has_note(model, "late lines overflow"));
	for (; i < 64; i++)
		rig_event(model, LCP_EVENT_STORE, i * LCP_LINE_SIZE, line, sizeof(line));
	assert_true(rig_has_note(model, "late lines overflow"));
	lcp_model_free(model);
}

static void run_until(struct lcp_model *model, u64 from, u64 to)
{
	for (; from < to; from += 128)
		rig_feed(model, 0, &(struct lcp_event){ .clock = from + 128, .size = 8 }, 1);
}

static void capacity_is_followed_over_time(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model(LCP_ALONE);

	rig_fill(model, 0, 4 * 64, 8);
	run_until(model, 0, 3 << 17);
	rig_event(model, LCP_EVENT_FREE, 0, NULL, 4 * LCP_PAGE_SIZE);
	rig_fill(model, 0, 64, 64);
	run_until(model, 3 << 17, 4 << 17);
	assert_float_equal(rig_point(model, "memory.capacity_over_time", 1 << 17), 4, 0);
	assert_float_equal(rig_point(model, "memory.capacity_over_time", 4 << 17), 1, 0);
	assert_float_equal(rig_metric(model, "memory.effective_capacity"), 4, 0);
	assert_float_equal(rig_metric(model, "memory.mean_effective_capacity"), 13 / 4.0, 1e-6);
	assert_int_equal(rig_count(model, "memory.peak_pages"), 4);
	assert_true(rig_has_note(model, "Most pages had been freed"));
	lcp_model_free(model);
}

static void capacity_counts_lines_that_caches_hold_back(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model("preset=full");
	u8 page[LCP_PAGE_SIZE];
	u64 seed = 1;

	sample_noise(&seed, page, sizeof(page));
	rig_event(model, LCP_EVENT_STORE, 0, page, sizeof(page));
	assert_int_equal(rig_count(model, "memory.writes"), 0);
	assert_int_equal(rig_count(model, "memory.compressed_bytes"), LCP_PAGE_SIZE);
	lcp_model_free(model);
}

static void a_new_page_is_written_once(void **state __maybe_unused)
{
	static const char *const designs[] = { "lcp-bdi", "lcp", "rmc-fpc" };
	u32 words[LCP_LINE_SIZE / 4] = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10 };
	unsigned int i, line;

	for (i = 0; i < ARRAY_SIZE(designs); i++) {
		struct lcp_model *model = rig_model(LCP_ALONE "memory.design=%s", designs[i]);

		for (line = 0; line < LCP_PAGE_LINES; line++)
			rig_event(model, LCP_EVENT_STORE, line * LCP_LINE_SIZE, words, sizeof(words));
		assert_true(rig_count(model, "memory.compressed_bytes") <= LCP_PAGE_SIZE / 2);
		/* The lines, and the metadata */
		assert_int_equal(rig_count(model, "dram.writes"), LCP_PAGE_LINES + 1);
		assert_int_equal(rig_count(model, "dram.reads"), 0);
		lcp_model_free(model);
	}
}

static u64 overflows_of_pages_filled_together(const char *rules)
{
	struct lcp_model *model = rig_model(LCP_ALONE "system.rules=%s", rules);
	const unsigned int pages = 300;
	u8 line[LCP_LINE_SIZE];
	u64 i, overflows;

	rig_line(16, line);
	for (i = 0; i < pages * LCP_PAGE_LINES; i++)
		rig_event(model, LCP_EVENT_STORE, i % pages * LCP_PAGE_SIZE + i / pages * LCP_LINE_SIZE,
			  line, sizeof(line));
	overflows = rig_count(model, "memory.overflow_type1");
	lcp_model_free(model);
	return overflows;
}

static void a_new_page_waits_for_enough_write_backs(void **state __maybe_unused)
{
	assert_int_equal(overflows_of_pages_filled_together("thesis"), 0);
	assert_true(overflows_of_pages_filled_together("tuned") > 0);
}

static void a_cleared_page_is_read_without_the_llc_or_dram(void **state __maybe_unused)
{
	static const char *const designs[] = { "zpc", "rmc-fpc", "lcp-bdi" };
	u8 line[LCP_LINE_SIZE];
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(designs); i++) {
		struct lcp_model *model = rig_model("preset=baseline l1.size=0 system.check=on "
						    "memory.design=%s", designs[i]);

		rig_fill(model, 0, LCP_PAGE_LINES, 1);
		assert_int_equal(rig_timed_load(model, 0), 0);
		assert_int_equal(rig_count(model, "llc.accesses"), 0);
		/* A line that waits in the LLC is newer than the page. */
		rig_event(model, LCP_EVENT_STORE, 0, rig_line(16, line), sizeof(line));
		assert_int_equal(rig_timed_load(model, 0), 27);
		assert_int_equal(rig_count(model, "llc.bypasses"), 1);
		assert_int_equal(rig_count(model, "link.bytes"), 0);
		/* Showing one line of zeros does not say that a page was ever written. */
		rig_fill(model, LCP_PAGE_SIZE, 1, 1);
		assert_int_equal(rig_timed_load(model, LCP_PAGE_SIZE), 27 + 300);
		lcp_model_free(model);
	}
}

static void a_capture_is_judged_at_its_peak(void **state __maybe_unused)
{
	struct lcp_model *model = rig_model_of(&rig_capture, 1, NO_CACHES);
	u8 page[LCP_PAGE_SIZE] = { 0 };
	u64 seed = 1, i;

	/* A page of zeros, one of 192 bytes, and two of noise, of which one is then freed */
	for (i = 0; i < 4; i++) {
		if (i)
			sample_noise(&seed, page, i == 1 ? 2 * LCP_LINE_SIZE : sizeof(page));
		rig_event(model, LCP_EVENT_STORE, i * LCP_PAGE_SIZE, page, sizeof(page));
	}
	for (i = 0; i < 2; i++) {
		assert_int_equal(rig_count(model, "memory.peak_bytes"), 8192 + 192);
		assert_float_equal(rig_metric(model, "memory.effective_capacity"),
				   4 * 4096 / 8384.0, 1e-6);
		assert_float_equal(rig_metric(model, "memory.effective_capacity_nonzero"),
				   3 * 4096 / 8384.0, 1e-6);
		rig_event(model, LCP_EVENT_FREE, (3 - i) * LCP_PAGE_SIZE, NULL, LCP_PAGE_SIZE);
	}
	assert_float_equal(rig_metric(model, "memory.effective_capacity"), 4 * 4096 / 8384.0, 1e-6);
	assert_int_equal(rig_count(model, "memory.compressed_bytes"), 192);
	assert_true(rig_has_note(model, "not freed"));
	lcp_model_free(model);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(memory_alone_counts_what_a_device_does),
		cmocka_unit_test(a_device_holds_what_is_written_even_zeros),
		cmocka_unit_test(zero_pages_and_lines_need_no_data),
		cmocka_unit_test(speculation_hides_a_metadata_miss),
		cmocka_unit_test(a_burst_brings_the_lines_that_fit_it),
		cmocka_unit_test(hints_keep_useless_lines_out),
		cmocka_unit_test(the_prefetcher_follows_a_stride_to_the_end_of_its_page),
		cmocka_unit_test(a_prefetch_takes_time_to_arrive),
		cmocka_unit_test(compression_spares_page_faults),
		cmocka_unit_test(the_least_recently_used_page_goes_to_disk),
		cmocka_unit_test(overflows_stall_the_core),
		cmocka_unit_test(a_new_page_is_compressed_once_it_is_written),
		cmocka_unit_test(only_pages_that_still_wait_count_towards_staging),
		cmocka_unit_test(capacity_is_followed_over_time),
		cmocka_unit_test(capacity_counts_lines_that_caches_hold_back),
		cmocka_unit_test(a_new_page_is_written_once),
		cmocka_unit_test(a_new_page_waits_for_enough_write_backs),
		cmocka_unit_test(a_cleared_page_is_read_without_the_llc_or_dram),
		cmocka_unit_test(a_capture_is_judged_at_its_peak),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
