// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdio.h>

#include "format/bytes.h"
#include "model_rig.h"

#define SETTINGS_SIZE	1024

const struct lcp_trace_info rig_program = {
	.source = LCP_SOURCE_PROGRAM,
	.has_data = true,
	.has_instructions = true,
};

const struct lcp_trace_info rig_addresses = { .source = LCP_SOURCE_PROGRAM };

const struct lcp_trace_info rig_capture = {
	.source = LCP_SOURCE_CAPTURE,
	.has_data = true,
	.format = "lcp",
	.size_classes = "fine",
	.md_cache_entries = 8,
};

struct lcp_config *rig_config(const char *settings)
{
	struct lcp_config *config = lcp_config_new(NULL);
	struct lcp_error error;
	char key[64], value[64];
	int length;

	assert_non_null(config);
	while (sscanf(settings, " %63[^=]=%63s%n", key, value, &length) == 2) {
		if (lcp_config_set(config, key, value, &error))
			fail_msg("%s", error.message);
		settings += length;
	}
	assert_string_equal(settings + strspn(settings, " "), "");
	return config;
}

struct lcp_model *rig_model_of(const struct lcp_trace_info *info,
			       unsigned int cores, const char *settings)
{
	const struct lcp_trace_info *infos[LCP_MAX_CORES] = { [0 ... LCP_MAX_CORES - 1] = info };
	struct lcp_config *config = rig_config(settings);
	struct lcp_error error;
	struct lcp_model *model = lcp_model_new(config, infos, cores, &error);

	lcp_config_free(config);
	if (!model)
		fail_msg("%s: %s", settings, error.message);
	return model;
}

struct lcp_model *rig_model(const char *format, ...)
{
	char settings[SETTINGS_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(settings, sizeof(settings), format, args);
	va_end(args);
	return rig_model_of(&rig_program, 1, settings);
}

void rig_feed(struct lcp_model *model, unsigned int core,
	      const struct lcp_event *events, size_t count)
{
	struct lcp_error error;

	if (lcp_model_feed(model, core, events, count, &error))
		fail_msg("%s", error.message);
}

void rig_event(struct lcp_model *model, enum lcp_event_type type, u64 address,
	       const void *data, u32 size)
{
	rig_feed(model, 0, &(struct lcp_event){ address, 0, data, size, type }, 1);
}

void rig_load(struct lcp_model *model, u64 address)
{
	rig_event(model, LCP_EVENT_LOAD, address, NULL, 8);
}

u64 rig_timed_load(struct lcp_model *model, u64 address)
{
	u64 before = rig_count(model, "system.cycles");

	rig_load(model, address);
	return rig_count(model, "system.cycles") - before;
}

const u8 *rig_line(unsigned int size, u8 line[LCP_LINE_SIZE])
{
	u64 step = size == 16 ? 1 : size == 24 ? 0x101 : size == 40 ? 0x1010101 : 0;
	u64 base = size > 1 ? 0x123456789abc0000 : 0, seed = 1;
	unsigned int i;

	for (i = 0; i < 8; i++)
		lcp_put_le(line + 8 * i, base + i * step, 8);
	if (size == LCP_LINE_SIZE)
		sample_noise(&seed, line, LCP_LINE_SIZE);
	return line;
}

void rig_fill(struct lcp_model *model, u64 address, unsigned int count,
	      unsigned int size)
{
	u8 *lines = calloc(count, LCP_LINE_SIZE);
	unsigned int i;

	assert_non_null(lines);
	for (i = 0; i < count; i++)
		rig_line(size, lines + i * LCP_LINE_SIZE);
	rig_event(model, LCP_EVENT_CONTENTS, address, lines, count * LCP_LINE_SIZE);
	free(lines);
}

#define SAMPLE_PAGES	16

static struct lcp_event random_event(u64 *seed, unsigned int pages, const u8 *samples,
				     u64 previous)
{
	u64 page = sample_random(seed) % pages, kind = sample_random(seed) % 1000;
	u64 base = (page % 2 ? 0x7f1200000000 : 0) + page / 2 * LCP_PAGE_SIZE;
	u32 offset = sample_random(seed) % LCP_PAGE_SIZE, line = offset & -LCP_LINE_SIZE;
	const u8 *data = samples + sample_random(seed) % SAMPLE_PAGES * LCP_PAGE_SIZE;
	u32 size = 1 + sample_random(seed) % 32;

	if (kind < 2)
		return (struct lcp_event){ base, 0, NULL, LCP_PAGE_SIZE, LCP_EVENT_FREE };
	if (kind < 12)
		return (struct lcp_event){ base, 0, data, LCP_PAGE_SIZE, LCP_EVENT_CONTENTS };
	if (kind < 16)
		return (struct lcp_event){ base + line, 0, data + line, LCP_LINE_SIZE,
					   LCP_EVENT_CONTENTS };
	if (kind < 120)
		return (struct lcp_event){ base + line, 0, data + line, LCP_LINE_SIZE,
					   LCP_EVENT_STORE };
	if (kind < 250)
		return (struct lcp_event){ base + offset, 0, data + line / 2, size,
					   LCP_EVENT_STORE };
	/* Streams, for whatever fetches ahead */
	if (kind < 700)
		return (struct lcp_event){ previous + LCP_LINE_SIZE, 0, NULL, 8, LCP_EVENT_LOAD };
	return (struct lcp_event){ base + offset, 0, NULL, 4 * size, LCP_EVENT_LOAD };
}

struct workload rig_workload(u64 seed, size_t count, unsigned int pages)
{
	struct workload workload = {
		calloc(count, sizeof(struct lcp_event)),
		calloc(SAMPLE_PAGES, LCP_PAGE_SIZE),
		count,
	};
	size_t i;

	assert_non_null(workload.events);
	assert_non_null(workload.bytes);
	/* The first stays zeros. */
	for (i = 1; i < SAMPLE_PAGES; i++)
		sample_page(&seed, workload.bytes + i * LCP_PAGE_SIZE);
	for (i = 0; i < count; i++) {
		workload.events[i] = random_event(&seed, pages, workload.bytes,
						  i ? workload.events[i - 1].address : 0);
		workload.events[i].clock = 3 * (i + 1);
	}
	return workload;
}

void rig_workload_free(struct workload *workload)
{
	free(workload->events);
	free(workload->bytes);
}

struct lcp_results *rig_results(const struct lcp_model *model)
{
	struct lcp_error error;
	struct lcp_results *results = lcp_model_results(model, &error);

	if (!results)
		fail_msg("%s", error.message);
	return results;
}

static bool find_metric(const struct lcp_model *model, const char *key, double *value)
{
	struct lcp_results *results = rig_results(model);
	const struct lcp_metric *metric = lcp_results_find(results, key);
	bool found = metric;

	*value = found ? metric->real : 0;
	lcp_results_free(results);
	return found;
}

double rig_metric(const struct lcp_model *model, const char *key)
{
	double value;

	if (!find_metric(model, key, &value))
		fail_msg("there is no %s", key);
	return value;
}

u64 rig_count(const struct lcp_model *model, const char *key)
{
	return rig_metric(model, key);
}

bool rig_has_metric(const struct lcp_model *model, const char *key)
{
	double value;

	return find_metric(model, key, &value);
}

bool rig_has_note(const struct lcp_model *model, const char *text)
{
	struct lcp_results *results = rig_results(model);
	bool found = false;
	const char *note;
	size_t i;

	for (i = 0; (note = lcp_results_note(results, i)); i++)
		found |= strstr(note, text) != NULL;
	lcp_results_free(results);
	return found;
}

double rig_point(const struct lcp_model *model, const char *key, double x)
{
	struct lcp_results *results = rig_results(model);
	const struct lcp_series *series;
	size_t i, point;
	double y = 0;

	for (i = 0; (series = lcp_results_series(results, i)); i++) {
		for (point = 0; point < series->count; point++) {
			if (!strcmp(series->key, key) && series->points[point].x == x)
				y = series->points[point].y;
		}
	}
	lcp_results_free(results);
	return y;
}

void rig_assert_same_results(const struct lcp_model *a, const struct lcp_model *b)
{
	struct lcp_results *ours = rig_results(a), *theirs = rig_results(b);
	const struct lcp_metric *metric;
	const struct lcp_series *series;
	size_t i;

	for (i = 0; (metric = lcp_results_metric(ours, i)); i++) {
		const struct lcp_metric *other = lcp_results_find(theirs, metric->key);

		if (!other || other->real != metric->real)
			fail_msg("%s differs", metric->key);
	}
	assert_null(lcp_results_metric(theirs, i));
	for (i = 0; (series = lcp_results_series(ours, i)); i++) {
		const struct lcp_series *other = lcp_results_series(theirs, i);

		assert_int_equal(series->count, other->count);
		assert_memory_equal(series->points, other->points,
				    series->count * sizeof(*series->points));
	}
	lcp_results_free(ours);
	lcp_results_free(theirs);
}

void rig_assert_says(const struct lcp_error *error, const char *text)
{
	if (!strstr(error->message, text))
		fail_msg("'%s' does not say '%s'", error->message, text);
}
