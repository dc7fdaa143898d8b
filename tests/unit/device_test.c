// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What a capture would cost on a device: cases small enough to work out, and laws.
 */
#include "device/state.h"
#include "format_pages.h"
#include "store/sharing.h"

#define PAGE	((u64)LCP_PAGE_SIZE)
#define SECOND	((u64)NS_PER_SECOND)

static const struct lcp_trace_info capture = {
	.source = LCP_SOURCE_CAPTURE, .has_data = true, .format = "lcp", .size_classes = "fine",
};

static struct lcp_device *open_device(const char *store, u64 limit)
{
	struct lcp_device *device = lcp_device_new(store, &capture, limit, NULL);

	assert_non_null(device);
	return device;
}

static void feed(struct lcp_device *device, struct lcp_event event)
{
	assert_int_equal(lcp_device_feed(device, &event, 1, NULL), 0);
}

/* These happen at the time of the last event. */
static void send_page(struct lcp_device *device, enum lcp_event_type type, u64 number,
		      const u8 *data)
{
	feed(device, (struct lcp_event){ number * PAGE, 0, data, PAGE, type });
}

static void load(struct lcp_device *device, u64 number)
{
	send_page(device, LCP_EVENT_LOAD, number, NULL);
}

/* @bytes of noise that @seed decides, and then zeros */
static void store_noise(struct lcp_device *device, u64 number, u64 seed, size_t bytes)
{
	u8 page[LCP_PAGE_SIZE] = { 0 };

	seed++;
	sample_noise(&seed, page, bytes);
	send_page(device, LCP_EVENT_STORE, number, page);
}

static void wait_until(struct lcp_device *device, u64 ns)
{
	feed(device, (struct lcp_event){ .clock = ns, .type = LCP_EVENT_GAP });
}

/* -1 if it was left out */
static double figure(struct lcp_device *device, const char *key)
{
	struct lcp_results *results = lcp_device_results(device, NULL);
	const struct lcp_metric *metric = lcp_results_find(results, key);
	double value = metric ? metric->real : -1;

	lcp_results_free(results);
	return value;
}

#define FIGURE(device, name)	((s64)figure(device, "device." name))

static bool has_note(struct lcp_device *device, const char *text)
{
	struct lcp_results *results = lcp_device_results(device, NULL);
	bool found = false;

	for (size_t i = 0; lcp_results_note(results, i); i++)
		found |= !!strstr(lcp_results_note(results, i), text);
	lcp_results_free(results);
	return found;
}

static void the_pool_rounds_fragments_and_compacts(void **state __maybe_unused)
{
	struct lcp_device *device = open_device("lcp", 0);
	struct zs_pool *pool = device->hosted.store->pool.zs;
	unsigned long objects[8];

	/* With their handles, nine objects of 3,624 bytes fit eight pages. */
	assert_int_equal(zs_huge_class_size(pool), 3625);
	for (unsigned int size = 3624; size <= 3625; size++) {
		objects[0] = zs_malloc(pool, size, GFP_KERNEL);
		assert_int_equal(zs_get_total_pages(pool), size == 3624 ? 8 : 1);
		zs_free(pool, objects[0]);
	}
	/* The classes of 1,008 and 1,024 bytes both have four to a page, so they are one. */
	for (unsigned int i = 0; i < 8; i++)
		objects[i] = zs_malloc(pool, i < 3 ? 1000 : 1016, GFP_KERNEL);
	assert_int_equal(zs_get_total_pages(pool), 2);
	for (unsigned int i = 0; i < 8; i += 2)
		zs_free(pool, objects[i]);
	assert_int_equal(zs_get_total_pages(pool), 2);
	zs_compact(pool);
	assert_int_equal(zs_get_total_pages(pool), 1);
	for (unsigned int i = 1; i < 8; i += 2)
		zs_free(pool, objects[i]);
	assert_int_equal(zs_get_total_pages(pool), 0);
	lcp_device_free(device);
}

static void noise_saves_nothing_and_same_filled_pages_cost_nothing(void **state __maybe_unused)
{
	u8 filled[LCP_PAGE_SIZE];

	memset(filled, 7, sizeof(filled));
	for (unsigned int i = 0; lcp_device_store_name(i); i++) {
		struct lcp_device *device = open_device(lcp_device_store_name(i), 0);
		/* Where pages share, a raw one has a record. */
		u64 cost = PAGE + (lcp_format_is_lcpz(i) ? LCP_RECORD_BYTES : 0);

		/* Three pages for a second, and then two for three seconds */
		for (u64 number = 0; number < 3; number++)
			store_noise(device, number, number, PAGE);
		send_page(device, LCP_EVENT_STORE, 256, filled);
		wait_until(device, SECOND);
		send_page(device, LCP_EVENT_FREE, 1, NULL);
		wait_until(device, 4 * SECOND);
		for (u64 number = 0; number < 2; number++)
			load(device, number);

		assert_int_equal(FIGURE(device, "table_bytes"), 2 * PAGE);
		assert_int_equal(FIGURE(device, "peak_ram_bytes"), 3 * cost + 2 * PAGE);
		assert_int_equal(FIGURE(device, "mean_ram_bytes"), 9 * cost / 4 + 2 * PAGE);
		assert_int_equal(FIGURE(device, "peak_data_bytes"), 4 * PAGE);
		assert_int_equal(FIGURE(device, "peak_same_filled_bytes"), PAGE);
		assert_float_equal(figure(device, "device.peak_capacity"),
				   3.0 * PAGE / (double)(3 * cost + 2 * PAGE), 1e-6);
		assert_int_equal(FIGURE(device, "requested_bytes"), 6 * PAGE);
		assert_int_equal(FIGURE(device, "moved_bytes"), 4 * PAGE);
		assert_int_equal(FIGURE(device, "disk_reads"), -1);
		lcp_device_free(device);
	}
}

static void a_rewritten_page_is_briefly_there_twice(void **state __maybe_unused)
{
	for (unsigned int i = 0; lcp_device_store_name(i); i++) {
		struct lcp_device *device = open_device(lcp_device_store_name(i), 0);

		store_noise(device, 0, 0, PAGE);
		store_noise(device, 0, 1, PAGE);
		assert_int_equal(FIGURE(device, "peak_pool_bytes") / LCP_PAGE_SIZE, 2);
		assert_int_equal(device->pool.level / PAGE, 1);
		lcp_device_free(device);
	}
}

static void the_series_keep_a_brief_peak_in_bounded_points(void **state __maybe_unused)
{
	struct lcp_device *device = open_device("zram-lz4", 0);
	const struct lcp_series *ram, *sizes;
	struct lcp_results *results;

	store_noise(device, 0, 0, PAGE);
	wait_until(device, 1000 * SECOND);
	store_noise(device, 1, 1, 600);
	store_noise(device, 2, 2, 0);
	send_page(device, LCP_EVENT_FREE, 1, NULL);
	wait_until(device, 100000 * SECOND);
	load(device, 0);

	results = lcp_device_results(device, NULL);
	ram = lcp_results_series(results, 0);
	assert_string_equal(ram->key, "device.ram_over_time");
	assert_int_equal(ram->count, 100000 / 512 + 1);
	assert_int_equal(ram->points[1].x, 1024);
	assert_int_equal(ram->points[ram->count - 1].x, 100000);
	for (size_t i = 0; i < ram->count; i++)
		assert_int_equal(ram->points[i].y,
				 i == 1 ? (u64)FIGURE(device, "peak_ram_bytes") : 2 * PAGE);
	assert_int_equal(lcp_results_series(results, 1)->points[1].y, 3 * PAGE);
	sizes = lcp_results_series(results, 2);
	assert_int_equal(sizes->count, 3);
	assert_memory_equal(sizes->points, ((struct lcp_point[]){ { 0, 1 }, { 768, 1 }, { 4096, 1 } }),
			    3 * sizeof(*sizes->points));
	lcp_results_free(results);
	lcp_device_free(device);
}

static void only_lcpz_keeps_identical_pages_once(void **state __maybe_unused)
{
	for (unsigned int i = 0; lcp_device_store_name(i); i++) {
		struct lcp_device *device = open_device(lcp_device_store_name(i), 0);

		for (u64 number = 0; number < 10; number++)
			store_noise(device, number, 0, PAGE);
		assert_int_equal(FIGURE(device, "peak_pool_bytes"),
				 lcp_format_is_lcpz(i) ? PAGE + LCP_RECORD_BYTES : 10 * PAGE);
		lcp_device_free(device);
	}
}

/* In records, as lcpz would give Huffman codes to plain text, and leave little to gain */
static void store_text(struct lcp_device *device, u64 number)
{
	u8 page[LCP_PAGE_SIZE];
	u64 seed = number + 1;

	for (size_t i = 0; i < PAGE; i++)
		page[i] = i % 16 < 10 ? "etaoinshrdlcum, "[sample_random(&seed) % 16] : (int)i % 16;
	send_page(device, LCP_EVENT_STORE, number, page);
}

static void a_prediction_learns_dictionaries_and_counts_them(void **state __maybe_unused)
{
	struct lcp_device *device = open_device("lcpz-dense", 0);
	u8 lines[32][LCP_LINE_SIZE], page[LCP_PAGE_SIZE] = { 0 };
	u64 seed = 1, bytes;

	sample_noise(&seed, (u8 *)lines, sizeof(lines));
	for (u64 number = 0; number < 1000; number++) {
		for (size_t at = 0; at < PAGE / 2; at += LCP_LINE_SIZE)
			memcpy(page + at, lines[sample_random(&seed) % 32], LCP_LINE_SIZE);
		send_page(device, LCP_EVENT_STORE, number, page);
		load(device, number);
	}
	assert_in_range(lcp_device_stat(device, LCP_STAT_DICTIONARY_PAGES), 400, 600);
	bytes = lcp_device_stat(device, LCP_STAT_DICTIONARY_BYTES);
	assert_in_range(bytes, 1, device->pool.level);
	for (u64 number = 0; number < 1000; number++)
		send_page(device, LCP_EVENT_FREE, number, NULL);
	wait_until(device, 3 * SECOND);
	assert_int_equal(device->pool.level, 0);
	lcp_device_free(device);
}

static void lcpz_recompresses_what_is_idle_for_two_minutes(void **state __maybe_unused)
{
	struct lcp_device *device = open_device("lcpz", 0), *dense = open_device("lcpz-dense", 0);
	u64 hot_bytes;

	for (u64 number = 0; number < 1000; number++) {
		store_text(device, number);
		store_text(dense, number);
	}
	hot_bytes = device->pool.level;
	assert_true(dense->pool.level < hot_bytes * 9 / 10);
	wait_until(device, 119 * SECOND);
	assert_int_equal(device->pool.level, hot_bytes);
	assert_false(has_note(device, "recompressed"));
	wait_until(device, 152 * SECOND);
	assert_int_equal(lcp_device_stat(device, LCP_STAT_RECOMPRESSIONS), 1000);
	/* That is denser than a new page of lcpz-dense, which then catches up. */
	assert_true(device->pool.level < dense->pool.level);
	wait_until(dense, 152 * SECOND);
	assert_in_range(device->pool.level, dense->pool.level * 99 / 100,
			dense->pool.level * 101 / 100);
	assert_true(has_note(device, "120 seconds are recompressed as lcpz-dense"));
	lcp_device_free(dense);
	lcp_device_free(device);
}

static void far_addresses_and_times_cost_nothing(void **state __maybe_unused)
{
	struct lcp_device *device = open_device("lcpz", 1 << 20);

	store_text(device, 1ULL << 40);
	store_text(device, 0);
	wait_until(device, UINT64_MAX);
	load(device, 1ULL << 40);
	assert_int_equal(lcp_device_stat(device, LCP_STAT_RECOMPRESSIONS), 2);
	assert_int_equal(device->hosted.store->nr_pages, 128);
	assert_int_equal(FIGURE(device, "table_bytes"), (1ULL << 44) + PAGE);
	lcp_device_free(device);
}

static void a_line_moves_only_itself_except_on_zram(void **state __maybe_unused)
{
	u8 line[LCP_LINE_SIZE] = { 1 };

	for (unsigned int zram = 0; zram < 2; zram++) {
		struct lcp_device *device = open_device(zram ? "zram-lz4" : "lcp", 0);

		store_noise(device, 0, 0, PAGE);
		feed(device, (struct lcp_event){ 128, 0, NULL, 128, LCP_EVENT_LOAD });
		feed(device, (struct lcp_event){ 64, 0, line, 64, LCP_EVENT_STORE });
		assert_int_equal(FIGURE(device, "requested_bytes"), PAGE + 192);
		assert_int_equal(FIGURE(device, "moved_bytes"), zram ? 4 * PAGE : PAGE + 192);
		assert_int_equal(has_note(device, "only whole pages"), zram);
		lcp_device_free(device);
	}
}

static void the_least_recently_used_go_from_90_to_80_percent(void **state __maybe_unused)
{
	struct lcp_device *device = open_device("lcp", 100 * PAGE);

	for (u64 number = 0; number < 90; number++)
		store_noise(device, number, number, PAGE);
	wait_until(device, SECOND);
	load(device, 0);
	assert_int_equal(FIGURE(device, "disk_writes"), 0);
	store_noise(device, 90, 90, PAGE);
	assert_int_equal(FIGURE(device, "disk_writes"), 11);
	assert_int_equal(FIGURE(device, "disk_written_bytes"), 11 * PAGE);
	assert_int_equal(FIGURE(device, "peak_pool_bytes"), 91 * PAGE);
	load(device, 0);
	load(device, 12);
	assert_int_equal(FIGURE(device, "disk_reads"), 0);
	/* No read brings a huge page back. */
	for (u64 i = 0; i < 33; i++)
		load(device, 1 + i % 11);
	assert_int_equal(FIGURE(device, "disk_reads"), 33);
	assert_int_equal(FIGURE(device, "disk_read_bytes"), 33 * PAGE);
	lcp_device_free(device);
}

static void only_lcp_packs_blocks_and_brings_pages_back(void **state __maybe_unused)
{
	for (unsigned int zram = 0; zram < 2; zram++) {
		struct lcp_device *device = open_device(zram ? "zram-lz4" : "lcpx-lz4", 400 * PAGE);
		s64 pages, blocks;
		u64 number = 0;

		/* Each is a little over a quarter of a page, so three fit a block. */
		while (number < 100)
			store_noise(device, number++, 0, 1024);
		store_noise(device, number++, 0, PAGE);
		while (!lcp_device_stat(device, LCP_STAT_DISK_WRITES))
			store_noise(device, number++, 0, 1024);
		pages = FIGURE(device, "disk_writes");
		blocks = FIGURE(device, "disk_written_bytes") / LCP_PAGE_SIZE;
		assert_in_range(pages, 140, 170);
		assert_int_equal(blocks, zram ? pages : 1 + DIV_ROUND_UP(pages - 1, 3));
		assert_int_equal(has_note(device, "zram itself fails"), zram);
		for (unsigned int i = 0; i < 5; i++)
			load(device, 0);
		assert_int_equal(FIGURE(device, "disk_reads"), zram ? 5 : 2);
		lcp_device_free(device);
	}
}

static void huge_pages_go_before_older_ones(void **state __maybe_unused)
{
	struct lcp_device *device = open_device("lcpz", 100 * PAGE);

	store_noise(device, 0, 0, 100);
	for (u64 number = 1; number < 200; number++)
		store_noise(device, number, number, PAGE);
	load(device, 0);
	assert_true(FIGURE(device, "disk_writes") > 100);
	assert_int_equal(FIGURE(device, "disk_reads"), 0);
	lcp_device_free(device);
}

static void under_a_tiny_limit_pages_gather_for_a_moment(void **state __maybe_unused)
{
	struct lcp_device *device = open_device("lcpx-lz4", PAGE);

	store_noise(device, 0, 0, PAGE);
	wait_until(device, SECOND);
	assert_false(has_note(device, "so small a limit"));
	for (u64 number = 1; number < 5; number++)
		store_noise(device, number, number, 1500);
	wait_until(device, 2 * SECOND);
	assert_int_equal(FIGURE(device, "disk_written_bytes"), 3 * PAGE);
	assert_true(has_note(device, "so small a limit"));
	lcp_device_free(device);
}

#define CHURN_PAGES	96

/* Requests of every kind, for pages that are often alike. @memory is what they leave. */
static void churn(struct lcp_device *device, u8 memory[CHURN_PAGES][LCP_PAGE_SIZE])
{
	u64 seed = 1;

	memset(memory, 0, CHURN_PAGES * PAGE);
	/* So that the store numbers the pages as the capture does */
	load(device, 0);
	for (u64 i = 0; i < 700; i++) {
		u64 number = sample_random(&seed) % CHURN_PAGES, kind = sample_random(&seed) % 8;
		u64 family = 1 + sample_random(&seed) % 40, offset = family * LCP_LINE_SIZE;
		u8 *page = memory[number];

		wait_until(device, i * SECOND / 50);
		if (kind < 3) {
			sample_page(&family, page);
			page[1000] += kind;
			send_page(device, LCP_EVENT_STORE, number, page);
		} else if (kind == 3) {
			sample_line(&seed, page + offset);
			feed(device, (struct lcp_event){ number * PAGE + offset, 0, page + offset,
							 128, LCP_EVENT_STORE });
		} else if (kind == 4) {
			memset(page, 0, PAGE);
			send_page(device, LCP_EVENT_FREE, number, NULL);
		} else {
			load(device, number);
		}
	}
}

static void check_and_empty(struct lcp_device *device, u8 memory[CHURN_PAGES][LCP_PAGE_SIZE])
{
	struct lcp_store *store = device->hosted.store;
	u8 page[LCP_PAGE_SIZE];

	for (u64 number = 0; number < CHURN_PAGES; number++) {
		struct lcp_span span = lcp_whole_page(number, page);
		struct lcp_entry entry;
		const u8 *object = lcp_hosted_peek(&device->hosted, number, &entry);

		if (!device->zram)
			assert_int_equal(lcp_serve_read(store, &span, 0), LCP_DONE);
		else if (entry.desc.encoding == LCP_ENC_LZ4)
			lcp_zram_decompress(device->zram, object, entry.desc.size, page);
		else
			lcp_page_decode(&store->coder, &entry.desc, object, page);
		assert_memory_equal(page, memory[number], PAGE);
		send_page(device, LCP_EVENT_FREE, number, NULL);
	}
	assert_int_equal(device->pool.level, 0);
	assert_int_equal(lcp_device_stat(device, LCP_STAT_DISK_PAGES), 0);
	for (size_t bin = 0; bin < LCP_SIZE_BINS; bin++)
		assert_int_equal(device->hosted.machine.pages_by_size[bin], 0);
}

static void any_limit_is_reached_and_loses_no_page(void **state __maybe_unused)
{
	static const u64 limits[] = { 0, 1, 200 << 10, 1 << 30 };
	static u8 memory[CHURN_PAGES][LCP_PAGE_SIZE];

	for (unsigned int i = 0; lcp_device_store_name(i); i++) {
		s64 unlimited = 0, data = 0;

		for (size_t j = 0; j < ARRAY_SIZE(limits); j++) {
			struct lcp_device *device = open_device(lcp_device_store_name(i), limits[j]);
			s64 peak;

			churn(device, memory);
			peak = FIGURE(device, "peak_pool_bytes");
			unlimited = unlimited ?: peak;
			data = data ?: FIGURE(device, "peak_data_bytes");
			assert_int_equal(FIGURE(device, "peak_data_bytes"), data);
			if (j == 1 || j == 2) {
				assert_int_equal(FIGURE(device, "mem_limit_bytes"),
						 j == 1 ? PAGE : limits[j]);
				wait_until(device, SECOND);
				assert_in_range(device->pool.level, 0, limits[j]);
				assert_true(FIGURE(device, "disk_reads") > 0);
			} else {
				assert_int_equal(peak, unlimited);
				assert_true(FIGURE(device, "disk_writes") <= 0);
			}
			check_and_empty(device, memory);
			lcp_device_free(device);
		}
	}
}

static void only_the_captured_format_keeps_its_size_classes(void **state __maybe_unused)
{
	struct lcp_trace_info info = capture;

	memcpy(info.size_classes, "pow2", 5);
	for (unsigned int same = 0; same < 2; same++) {
		struct lcp_device *device = lcp_device_new(same ? "lcp" : "lcp-bdi", &info, 0, NULL);

		store_noise(device, 0, 0, 1024);
		if (same)
			assert_int_equal(FIGURE(device, "moved_bytes"), 2048);
		else
			assert_in_range(FIGURE(device, "moved_bytes"), 1024, 1280);
		assert_int_equal(has_note(device, "pow2"), same);
		lcp_device_free(device);
	}
}

static void notes_say_what_the_capture_missed(void **state __maybe_unused)
{
	struct lcp_device *device = open_device("lcpz", 0);
	u8 page[LCP_PAGE_SIZE] = { 1 };

	assert_false(has_note(device, ""));
	send_page(device, LCP_EVENT_STORE, 0, page);
	assert_true(has_note(device, "one cgroup's"));
	lcp_device_free(device);

	device = open_device("lcp", 0);
	assert_int_equal(FIGURE(device, "peak_ram_bytes"), 0);
	assert_int_equal(FIGURE(device, "peak_capacity"), -1);
	send_page(device, LCP_EVENT_CONTENTS, 0, page);
	load(device, 9);
	assert_false(has_note(device, ""));
	send_page(device, LCP_EVENT_CONTENTS, 1, page);
	send_page(device, LCP_EVENT_FREE, 2, NULL);
	assert_true(has_note(device, "when 2 of its pages"));
	assert_int_equal(FIGURE(device, "peak_data_bytes"), 2 * PAGE);
	assert_int_equal(FIGURE(device, "stores"), 0);
	assert_int_equal(FIGURE(device, "moved_bytes"), 0);
	feed(device, (struct lcp_event){ .address = 5, .type = LCP_EVENT_GAP });
	assert_true(has_note(device, "lost 5 records"));
	lcp_device_free(device);
}

static void what_no_device_could_give_is_refused(void **state __maybe_unused)
{
	static const struct lcp_event bad[] = {
		{ 4032, 0, NULL, 128, LCP_EVENT_LOAD }, { 8, 0, NULL, 64, LCP_EVENT_LOAD },
		{ 0, 0, NULL, 0, LCP_EVENT_LOAD }, { 0, 0, NULL, 64, LCP_EVENT_STORE },
		{ 0, 0, NULL, 64, LCP_EVENT_FREE }, { 0, 0, NULL, 64, 9 },
	};
	struct lcp_trace_info program = { .source = LCP_SOURCE_PROGRAM, .has_data = true };
	struct lcp_error error;

	assert_null(lcp_device_new("zram-lzo", &capture, 0, &error));
	assert_non_null(strstr(error.message, "zram-zstd"));
	assert_null(lcp_device_new("lcp", &program, 0, &error));
	assert_non_null(strstr(error.message, "not a capture"));
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		struct lcp_device *device = open_device("lcp", 0);

		assert_int_equal(lcp_device_feed(device, &bad[i], 1, &error), -EINVAL);
		lcp_device_free(device);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_pool_rounds_fragments_and_compacts),
		cmocka_unit_test(noise_saves_nothing_and_same_filled_pages_cost_nothing),
		cmocka_unit_test(a_rewritten_page_is_briefly_there_twice),
		cmocka_unit_test(the_series_keep_a_brief_peak_in_bounded_points),
		cmocka_unit_test(only_lcpz_keeps_identical_pages_once),
		cmocka_unit_test(a_prediction_learns_dictionaries_and_counts_them),
		cmocka_unit_test(lcpz_recompresses_what_is_idle_for_two_minutes),
		cmocka_unit_test(far_addresses_and_times_cost_nothing),
		cmocka_unit_test(a_line_moves_only_itself_except_on_zram),
		cmocka_unit_test(the_least_recently_used_go_from_90_to_80_percent),
		cmocka_unit_test(only_lcp_packs_blocks_and_brings_pages_back),
		cmocka_unit_test(huge_pages_go_before_older_ones),
		cmocka_unit_test(under_a_tiny_limit_pages_gather_for_a_moment),
		cmocka_unit_test(any_limit_is_reached_and_loses_no_page),
		cmocka_unit_test(only_the_captured_format_keeps_its_size_classes),
		cmocka_unit_test(notes_say_what_the_capture_missed),
		cmocka_unit_test(what_no_device_could_give_is_refused),
	};

	return cmocka_run_group_tests_name("device", tests, NULL, NULL);
}
