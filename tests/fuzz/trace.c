// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Every reader of traces, and the decompressors before them. Checksums would
 * keep a fuzzer out of the chunk decoder, so an input whose first byte is below
 * four is taken as the columns of a chunk, and written properly.
 */
#include <sanitizer/asan_interface.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "trace/reader.h"
#include "trace/writer.h"

/* A small compressed file can hold a long trace. */
#define MOST_EVENTS 20000

int LLVMFuzzerTestOneInput(const u8 *bytes, size_t size);

static void require(bool condition)
{
	if (!condition)
		abort();
}

static int append(void *fd, const void *bytes, size_t size)
{
	require(write(*(int *)fd, bytes, size) == (ssize_t)size);
	return 0;
}

static void check_event(const struct lcp_trace_info *info,
			const struct lcp_event *event, u64 clock)
{
	require(lcp_event_valid(info, event) && event->clock >= clock);
	require(!event->data ==
		!event_data_bytes(info->has_data, event->type, event->size));
	require(!event->data ||
		!__asan_region_is_poisoned((void *)event->data, event->size));
}

static void read_and_close(int fd)
{
	struct lcp_error error = { 0 };
	const struct lcp_event *events;
	struct lcp_trace *trace;
	int i, count = -1;
	char path[32];
	u64 clock = 0;

	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);
	trace = lcp_trace_open(path, &error);
	while (trace && trace->events_read < MOST_EVENTS &&
	       (count = lcp_trace_read(trace, &events, &error)) > 0) {
		for (i = 0; i < count; clock = events[i++].clock)
			check_event(lcp_trace_info(trace), &events[i], clock);
	}
	require(count >= 0 || !strncmp(error.message, path, strlen(path)));
	/* What has opened once opens again. */
	require(!trace || !lcp_trace_rewind(trace, &error));
	lcp_trace_close(trace);
	close(fd);
}

/* Three bytes give the flags, the events and the bytes of operands. */
static void write_as_chunk(int fd, const u8 *bytes, size_t size)
{
	const struct lcp_trace_info info = { .source = bytes[0] & 1,
					     .has_data = bytes[0] & 2 };
	size_t controls = bytes[1] * sizeof(u32), operands = bytes[2];
	struct lcp_writer *writer;
	static struct chunk chunk;

	bytes += 3;
	size -= 3;
	if (controls + operands > size || size > CHUNK_MAX_DATA)
		return;
	chunk.sizes = (struct chunk_sizes){ controls / sizeof(u32), operands,
					    size - controls - operands };
	memcpy(chunk.controls, bytes, controls);
	memcpy(chunk.operands, bytes + controls, operands);
	memcpy(chunk.data, bytes + controls + operands, chunk.sizes.data_bytes);
	writer = lcp_writer_create(&info, append, &fd);
	require(writer && !lcp_writer_add_chunk(writer, &chunk, 1000) &&
		!lcp_writer_finish(writer));
	lcp_writer_destroy(writer);
}

int LLVMFuzzerTestOneInput(const u8 *bytes, size_t size)
{
	int fd = memfd_create("trace", 0);

	if (size > 3 && bytes[0] < 4)
		write_as_chunk(fd, bytes, size);
	else
		append(&fd, bytes, size);
	read_and_close(fd);
	return 0;
}
