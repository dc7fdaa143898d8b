// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The simulators' parsers are strict: one space between words, no comments, and
 * for Ramulator 2 numbers that fit a signed type, in decimal in the CPU trace.
 */
#include <inttypes.h>

#include "miss_stream.h"

#define MODEL_CYCLE_PS	250
#define MAX_BUBBLES	INT32_MAX
/* Above any user address. The fourth bit of a core's number goes below, not in bit 63. */
#define OWNER_SHIFT	60

const char *miss_form_name(unsigned int form)
{
	static const char *const names[] = {
		[FORM_RAMULATOR_CPU] = "ramulator-cpu",
		[FORM_RAMULATOR_DRAM] = "ramulator-dram",
		[FORM_RAMULATOR2] = "ramulator2",
		[FORM_DRAMSIM3] = "dramsim3",
	};

	return form < ARRAY_SIZE(names) ? names[form] : NULL;
}

/* A line without a read has -1 for its address. */
static void end_line(struct miss_stream *stream, unsigned int core)
{
	struct cpu_lines *lines = &stream->cores[core];
	FILE *file = stream->files[core];

	if (lines->bubbles > MAX_BUBBLES) {
		stream->lost_bubbles += lines->bubbles - MAX_BUBBLES;
		lines->bubbles = MAX_BUBBLES;
	}
	fprintf(file, "%" PRIu64 " %" PRId64, lines->bubbles,
		lines->has_read ? (int64_t)lines->read : -1);
	if (lines->count) {
		fprintf(file, " %" PRIu64, lines->waiting[lines->first++ % MAX_WAITING_WRITES]);
		lines->count--;
		stream->lines_without_read += !lines->has_read;
	}
	fputc('\n', file);
	lines->has_read = false;
	lines->bubbles = 0;
}

static void add_cpu_write(struct miss_stream *stream, unsigned int core, u64 address)
{
	struct cpu_lines *lines = &stream->cores[core];

	if (lines->count == MAX_WAITING_WRITES)
		end_line(stream, core);
	lines->waiting[(lines->first + lines->count++) % MAX_WAITING_WRITES] = address;
}

/* Counts the instructions up to @clock as bubbles of the line that is open. */
static void add_bubbles(struct miss_stream *stream, unsigned int core, u64 clock)
{
	struct cpu_lines *lines = &stream->cores[core];

	if (lines->clock < stream->warmup)
		lines->clock = stream->warmup;
	if (clock > lines->clock) {
		lines->bubbles += clock - lines->clock;
		lines->clock = clock;
	}
}

/* Each read is an instruction, so two from one instruction borrow from later ones. */
static void add_cpu_read(struct miss_stream *stream, unsigned int core, u64 address, u64 clock)
{
	struct cpu_lines *lines = &stream->cores[core];

	if (lines->has_read)
		end_line(stream, core);
	add_bubbles(stream, core, clock - !!clock);
	lines->clock++;
	lines->read = address;
	lines->has_read = true;
}

/* The cores' clocks are not quite in step, but DRAMsim3 takes requests in order. */
static u64 dram_cycle(struct miss_stream *stream, u64 cycle)
{
	if (!stream->reads && !stream->writes)
		stream->first_cycle = cycle;
	if (cycle > stream->cycle)
		stream->cycle = cycle;
	return (unsigned __int128)(stream->cycle - stream->first_cycle) * MODEL_CYCLE_PS /
	       stream->dram_cycle_ps;
}

static void add_to_shared_file(struct miss_stream *stream, const struct lcp_tapped *request,
			       u64 address)
{
	bool writes = request->type == LCP_EVENT_STORE;
	FILE *file = stream->files[0];

	if (stream->shares_addresses)
		address ^= (u64)(request->owner % 8) << OWNER_SHIFT |
			   (u64)(request->owner / 8) << (OWNER_SHIFT - 1);
	if (stream->form == FORM_RAMULATOR_DRAM)
		fprintf(file, "0x%" PRIx64 " %s\n", address, writes ? "W" : "R");
	else if (stream->form == FORM_RAMULATOR2)
		fprintf(file, "%s 0x%" PRIx64 "\n", writes ? "ST" : "LD", address);
	else
		fprintf(file, "0x%" PRIx64 " %s %" PRIu64 "\n", address,
			writes ? "WRITE" : "READ", dram_cycle(stream, request->cycle));
}

int miss_stream_add(void *context, const struct lcp_tapped *request)
{
	struct miss_stream *stream = context;
	bool writes = request->type == LCP_EVENT_STORE;
	bool per_core = stream->form == FORM_RAMULATOR_CPU;
	u64 address = request->address & INT64_MAX;

	if (!writes && request->type != LCP_EVENT_LOAD)
		return 0;
	if (!request->counted) {
		/* In a mix, a core runs on until the last has warmed up. */
		stream->cores[request->core].clock = request->clock;
		return 0;
	}
	if (!per_core)
		add_to_shared_file(stream, request, address);
	else if (writes)
		add_cpu_write(stream, request->owner, address);
	else
		add_cpu_read(stream, request->core, address, request->clock);
	stream->reads += !writes;
	stream->writes += writes;
	return 0;
}

/* Ramulator has no line without a request, so the last instructions go before the last read. */
void miss_stream_finish(struct miss_stream *stream, unsigned int core, u64 clock)
{
	const struct cpu_lines *lines = &stream->cores[core];

	if (stream->form != FORM_RAMULATOR_CPU)
		return;
	add_bubbles(stream, core, clock);
	while (lines->has_read || lines->count || lines->bubbles)
		end_line(stream, core);
}
