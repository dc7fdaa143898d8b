// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The trace file: what is written is read back, and damage never gets past. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cmocka.h>

#include "trace/file.h"
#include "trace/reader.h"
#include "trace/writer.h"

struct sample {
	u8 *bytes;
	size_t size;
	struct lcp_event *events;
	size_t count;
};

struct outcome {
	size_t count;
	bool warned;
	struct lcp_error error;
};

static const struct lcp_trace_info program = {
	.source = LCP_SOURCE_PROGRAM,
	.has_data = true,
	.has_instructions = true,
};

static u8 noise[2 * LCP_PAGE_SIZE];
static u64 seed = 1;

/* Every length of number is as likely as any other. */
static u64 draw(unsigned int most_bits)
{
	seed ^= seed << 13;
	seed ^= seed >> 7;
	seed ^= seed << 17;
	return seed >> (63 - seed % 251 % most_bits);
}

static struct lcp_event draw_event(u64 clock, unsigned int size_bits)
{
	struct lcp_event event = {
		.address = draw(64) & ~(u64)(1 << 13),
		.clock = clock + draw(40),
		.size = 1 + draw(size_bits),
	};

	event.type = seed % 101 < 3 ? LCP_EVENT_FREE + seed % 101 : seed % 2;
	if (event.type > LCP_EVENT_STORE) {
		event.address &= -(u64)LCP_PAGE_SIZE;
		event.size = event.type == LCP_EVENT_GAP ? 0 :
			     event.type == LCP_EVENT_FREE ? LCP_PAGE_SIZE :
							    LCP_LINE_SIZE;
	}
	if (event_data_bytes(true, event.type, event.size))
		event.data = noise + draw(12);
	return event;
}

static int append(void *context, const void *bytes, size_t size)
{
	struct sample *sample = context;

	sample->bytes = test_realloc(sample->bytes, sample->size + size);
	memcpy(sample->bytes + sample->size, bytes, size);
	sample->size += size;
	return 0;
}

static struct sample make_sample(size_t count, size_t per_chunk,
				 unsigned int size_bits)
{
	struct sample sample = { .count = count };
	struct lcp_writer *writer = lcp_writer_create(&program, append, &sample);
	u64 clock = 0;
	size_t i;

	for (i = 0; i < sizeof(noise); i++)
		noise[i] = draw(64);
	sample.events = test_calloc(count + 1, sizeof(*sample.events));
	for (i = 0; i < count; i++) {
		sample.events[i] = draw_event(clock, size_bits);
		clock = sample.events[i].clock;
		assert_int_equal(lcp_writer_add(writer, &sample.events[i]), 0);
		if ((i + 1) % per_chunk == 0)
			assert_int_equal(lcp_writer_flush(writer), 0);
	}
	assert_int_equal(lcp_writer_finish(writer), 0);
	assert_int_equal(lcp_writer_bytes(writer), sample.size);
	lcp_writer_destroy(writer);
	return sample;
}

static void free_sample(struct sample *sample)
{
	test_free(sample->bytes);
	test_free(sample->events);
}

static void check_event(const struct lcp_event *got,
			const struct lcp_event *want)
{
	assert_int_equal(got->type, want->type);
	assert_int_equal(got->address, want->address);
	assert_int_equal(got->size, want->size);
	assert_int_equal(got->clock, want->clock);
	assert_int_equal(!got->data, !want->data);
	if (want->data)
		assert_memory_equal(got->data, want->data, want->size);
}

/* Reads the first @size bytes. Whatever comes out must be what went in. */
static struct outcome read_back(const struct sample *sample, size_t size)
{
	int i, count, fd = memfd_create("trace", 0);
	struct outcome outcome = { 0 };
	const struct lcp_event *events;
	struct lcp_trace *trace;
	char path[32];

	assert_int_equal(write(fd, sample->bytes, size), size);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	trace = lcp_trace_open(path, &outcome.error);
	close(fd);
	if (!trace)
		return outcome;
	while ((count = lcp_trace_read(trace, &events, &outcome.error)) > 0) {
		assert_true(outcome.count + count <= sample->count);
		for (i = 0; i < count; i++)
			check_event(&events[i], &sample->events[outcome.count++]);
	}
	assert_int_equal(count, -outcome.error.code);
	assert_int_equal(lcp_trace_read(trace, &events, NULL), count);
	outcome.warned = lcp_trace_warning(trace);
	assert_int_equal(trace->truncated, outcome.warned);
	lcp_trace_close(trace);
	return outcome;
}

static void round_trip(void **state __attribute__((unused)))
{
	/* Empty; chunks that fill with events; chunks that fill with data */
	static const size_t shapes[][2] = { { 0, 1 }, { 70000, 3 }, { 9000, 12 } };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(shapes); i++) {
		struct sample sample = make_sample(shapes[i][0], SIZE_MAX,
						   shapes[i][1]);
		struct outcome outcome = read_back(&sample, sample.size);

		assert_int_equal(outcome.error.code, 0);
		assert_int_equal(outcome.count, sample.count);
		assert_false(outcome.warned);
		free_sample(&sample);
	}
}

static void every_cut_keeps_the_whole_chunks(void **state __attribute__((unused)))
{
	struct sample sample = make_sample(9, 3, 3);
	size_t size, count = 0;

	for (size = 0; size < sample.size; size++) {
		struct outcome outcome = read_back(&sample, size);

		assert_int_equal(outcome.warned,
				 size >= sizeof(struct file_header));
		assert_int_equal(!outcome.error.code, outcome.warned);
		assert_true(outcome.count == count || outcome.count == count + 3);
		count = outcome.count;
	}
	assert_int_equal(count, sample.count);
	free_sample(&sample);
}

static void every_damaged_byte_is_an_error(void **state __attribute__((unused)))
{
	struct sample sample = make_sample(6, 3, 3);
	size_t i;

	for (i = 0; i < sample.size; i++) {
		struct outcome outcome;

		sample.bytes[i] ^= 1 << i % 8;
		outcome = read_back(&sample, sample.size);
		sample.bytes[i] ^= 1 << i % 8;
		assert_int_not_equal(outcome.error.code, 0);
		assert_non_null(strstr(outcome.error.message, "/proc/self/fd/"));
	}
	free_sample(&sample);
}

static void a_missing_chunk_is_an_error(void **state __attribute__((unused)))
{
	struct sample sample = make_sample(6, 3, 3);
	u8 *first = sample.bytes + sizeof(struct file_header);
	struct chunk_header header;
	size_t size;

	memcpy(&header, first, sizeof(header));
	size = sizeof(header) + le32toh(header.packed_bytes);
	memmove(first, first + size, sample.bytes + sample.size - first - size);
	assert_non_null(strstr(read_back(&sample, sample.size - size).error.message,
			       "byte 56: the trace is damaged"));
	free_sample(&sample);
}

/* By both the writer and, were a file to hold one, the reader */
static void impossible_events_are_refused(void **state __attribute__((unused)))
{
	static const struct lcp_event bad[] = {
		{ .type = LCP_EVENT_LOAD, .size = 0 },
		{ .type = LCP_EVENT_LOAD, .size = LCP_PAGE_SIZE + 1 },
		{ .type = LCP_EVENT_LOAD, .size = 2, .address = UINT64_MAX },
		{ .type = LCP_EVENT_FREE, .size = LCP_LINE_SIZE },
		{ .type = LCP_EVENT_CONTENTS, .size = 64, .address = 8 },
		{ .type = LCP_EVENT_GAP, .size = 1 },
		{ .type = LCP_EVENT_GAP + 1, .size = 1 },
	};
	static struct chunk_history history;
	static struct chunk chunk;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(bad); i++) {
		struct sample sample = { 0 };
		struct lcp_writer *writer = lcp_writer_create(&program, append,
							      &sample);

		assert_int_equal(lcp_writer_add(writer, &bad[i]), -EPROTO);
		chunk.sizes = (struct chunk_sizes){ 0 };
		chunk_put_event(&chunk, &history,
				chunk_control(bad[i].type, bad[i].size, i),
				bad[i].address, bad[i].size, 0);
		chunk_put_data(&chunk, noise,
			       event_data_bytes(true, bad[i].type, bad[i].size));
		assert_int_equal(lcp_writer_add_chunk(writer, &chunk, 0), 0);
		assert_non_null(strstr(read_back(&sample, sample.size).error.message,
				       "invalid event"));
		lcp_writer_destroy(writer);
		free_sample(&sample);
	}
}

static struct lcp_trace *open_descriptor(int fd)
{
	struct lcp_trace *trace;
	char path[32];

	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	trace = lcp_trace_open(path, NULL);
	assert_non_null(trace);
	close(fd);
	return trace;
}

static struct lcp_trace *open_bytes(const void *bytes, size_t size)
{
	int fd = memfd_create("trace", 0);

	assert_int_equal(write(fd, bytes, size), size);
	return open_descriptor(fd);
}

/* Of all the events that are left */
static u64 hash_events(struct lcp_trace *trace)
{
	const struct lcp_event *event;
	u64 hash = 0;
	int count;

	while ((count = lcp_trace_read(trace, &event, NULL)) > 0) {
		for (; count--; event++) {
			u64 fields[] = { event->address, event->clock,
					 event->size, event->type };

			hash = XXH3_64bits_withSeed(fields, sizeof(fields), hash);
			if (event->data)
				hash = XXH3_64bits_withSeed(event->data,
							    event->size, hash);
		}
	}
	assert_int_equal(count, 0);
	assert_int_not_equal(hash, 0);
	return hash;
}

static void check_rewind(const void *bytes, size_t size)
{
	struct lcp_trace *trace = open_bytes(bytes, size);
	struct lcp_trace *once = open_bytes(bytes, size);
	const struct lcp_event *events;
	u64 hash = hash_events(once);
	int pass;

	assert_true(lcp_trace_can_rewind(trace));
	assert_true(lcp_trace_read(trace, &events, NULL) > 0);
	for (pass = 0; pass < 2; pass++) {
		assert_int_equal(lcp_trace_rewind(trace, NULL), 0);
		assert_int_equal(hash_events(trace), hash);
	}
	assert_int_equal(lcp_input_digest(trace->input),
			 lcp_input_digest(once->input));
	lcp_trace_close(trace);
	lcp_trace_close(once);
}

static const char din[] = "2 400\n0 1f00\n2 404\n1 1f40\n2 408\n";

static void a_rewound_trace_repeats(void **state __attribute__((unused)))
{
	struct sample sample = make_sample(20000, 3000, 3);
	size_t size = ZSTD_compressBound(sample.size);
	u8 *packed = test_malloc(size);

	check_rewind(sample.bytes, sample.size);
	check_rewind(packed,
		     ZSTD_compress(packed, size, sample.bytes, sample.size, 1));
	check_rewind(din, strlen(din));
	test_free(packed);
	free_sample(&sample);
}

static void a_pipe_is_not_rewound(void **state __attribute__((unused)))
{
	struct lcp_trace *trace, *file = open_bytes(din, strlen(din));
	int ends[2];

	assert_int_equal(pipe(ends), 0);
	assert_int_equal(write(ends[1], din, strlen(din)), strlen(din));
	close(ends[1]);
	trace = open_descriptor(ends[0]);
	assert_false(lcp_trace_can_rewind(trace));
	assert_int_equal(lcp_trace_rewind(trace, NULL), -ESPIPE);
	assert_int_equal(hash_events(trace), hash_events(file));
	lcp_trace_close(trace);
	lcp_trace_close(file);
}

static void a_doubt_is_not_a_cut(void **state __attribute__((unused)))
{
	static const char text[] = "r 4096\n";
	struct lcp_trace *trace = open_bytes(text, strlen(text));

	hash_events(trace);
	assert_non_null(strstr(lcp_trace_warning(trace), "--format decimal"));
	assert_false(trace->truncated);
	lcp_trace_close(trace);
}

static void the_help_names_every_type(void **state __attribute__((unused)))
{
	char help[] = LCP_TRACE_TYPES_HELP, *rest;
	const char *word;
	unsigned int i = 0;

	for (word = help; *word; word = strchr(word, '\n') + 1) {
		assert_int_equal(strspn(word, " "), 23);
		assert_in_range(strcspn(word, "\n"), 24, 80);
	}
	for (word = strtok_r(help, " ,\n", &rest); word;
	     word = strtok_r(NULL, " ,\n", &rest)) {
		assert_non_null(lcp_trace_type(i));
		assert_string_equal(word, lcp_trace_type(i++));
	}
	assert_null(lcp_trace_type(i));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(round_trip),
		cmocka_unit_test(every_cut_keeps_the_whole_chunks),
		cmocka_unit_test(every_damaged_byte_is_an_error),
		cmocka_unit_test(a_missing_chunk_is_an_error),
		cmocka_unit_test(impossible_events_are_refused),
		cmocka_unit_test(a_rewound_trace_repeats),
		cmocka_unit_test(a_pipe_is_not_rewound),
		cmocka_unit_test(a_doubt_is_not_a_cut),
		cmocka_unit_test(the_help_names_every_type),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
