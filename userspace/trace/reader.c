// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "decompress.h"
#include "error.h"
#include "reader.h"

static const struct trace_reader *const readers[] = {
	&lcp_native_reader, &lcp_champsim_reader, &lcp_text_reader,
};

/* All but the last */
#define NR_NAMED	(ARRAY_SIZE(readers) - 1)

const char *lcp_trace_type(unsigned int index)
{
	return index < NR_NAMED ? readers[index]->name :
				  lcp_dialect_name(index - NR_NAMED);
}

bool lcp_trace_type_named(const char *name, const char **type)
{
	unsigned int i = 0;

	do {
		*type = lcp_trace_type(i++);
	} while (*type && strcasecmp(*type, name) != 0);
	return *type || !strcasecmp(name, "auto");
}

static bool suits(const struct trace_reader *reader, const struct lcp_trace *trace)
{
	return trace->type ? !strcmp(trace->type, reader->name) :
			     reader->recognise(trace->input);
}

static int choose_reader(struct lcp_trace *trace, struct lcp_error *error)
{
	const struct trace_reader *const *reader = readers;
	int err = lcp_input_decompress(&trace->input, error) ?:
		  lcp_input_need(trace->input, PROBE_BYTES, error);

	if (err)
		return err;
	if (!trace->input->available)
		return lcp_fail(error, EBADMSG, "%s: byte 0: the file is %s",
				trace->name,
				trace->input->cut_short ? "truncated" : "empty");
	while (reader < readers + NR_NAMED && !suits(*reader, trace))
		reader++;
	trace->reader = *reader;
	trace->type = trace->type ?: (*reader)->name;
	/* A native trace's data could spell any magic number. */
	if (*reader == &lcp_native_reader)
		return 0;
	return lcp_input_refuse_containers(trace->input, error);
}

static int start_reader(struct lcp_trace *trace, struct lcp_error *error)
{
	int err;

	trace->type = trace->asked_type;
	err = choose_reader(trace, error);
	if (err)
		return err;
	trace->state = calloc(1, trace->reader->state_size);
	if (!trace->state)
		return lcp_fail(error, ENOMEM, "out of memory");
	return trace->reader->open(trace, error);
}

static void stop_reader(struct lcp_trace *trace)
{
	if (trace->state && trace->reader->close)
		trace->reader->close(trace);
	free(trace->state);
	trace->state = NULL;
}

static int start(struct lcp_trace *trace, const char *path,
		 struct lcp_error *error)
{
	bool is_stdin = !strcmp(path, "-");

	trace->name = strdup(is_stdin ? "standard input" : path);
	if (!trace->name)
		return lcp_fail(error, ENOMEM, "out of memory");
	trace->input = lcp_input_open(is_stdin ? NULL : path, trace->name,
				      error);
	return trace->input ? start_reader(trace, error) : -1;
}

struct lcp_trace *lcp_trace_open_as(const char *path, const char *type,
				    struct lcp_error *error)
{
	struct lcp_trace *trace = calloc(1, sizeof(*trace));

	if (!trace) {
		lcp_set_error(error, ENOMEM, "out of memory");
		return NULL;
	}
	trace->asked_type = type;
	if (start(trace, path, error)) {
		lcp_trace_close(trace);
		return NULL;
	}
	return trace;
}

struct lcp_trace *lcp_trace_open(const char *path, struct lcp_error *error)
{
	return lcp_trace_open_as(path, NULL, error);
}

bool lcp_trace_can_rewind(const struct lcp_trace *trace)
{
	return lcp_input_can_rewind(trace->input);
}

int lcp_trace_rewind(struct lcp_trace *trace, struct lcp_error *error)
{
	const char *type = trace->type;
	int err = lcp_input_rewind(&trace->input, error);

	if (err)
		return err;
	stop_reader(trace);
	trace->clock = 0;
	trace->last_clock = 0;
	trace->count = 0;
	trace->failure.code = 0;
	err = start_reader(trace, &trace->failure);
	trace->ended = err;
	if (!err)
		return 0;
	trace->type = type;
	return lcp_fail(error, -err, "%s", trace->failure.message);
}

const struct lcp_trace_info *lcp_trace_info(const struct lcp_trace *trace)
{
	return &trace->info;
}

static void fill(struct lcp_trace *trace)
{
	while (!trace->count && !trace->ended)
		trace->ended = trace->reader->read(trace, &trace->failure) <= 0;
	/* An empty gap carries the instructions after the last access. */
	if (!trace->count && trace->clock > trace->last_clock)
		trace_add(trace, LCP_EVENT_GAP, 0, 0, NULL);
}

int lcp_trace_read(struct lcp_trace *trace, const struct lcp_event **events,
		   struct lcp_error *error)
{
	int count;

	fill(trace);
	if (trace->failure.code) {
		if (error)
			*error = trace->failure;
		return -trace->failure.code;
	}
	*events = trace->events;
	count = trace->count;
	trace->count = 0;
	trace->events_read += count;
	if (count)
		trace->last_clock = trace->events[count - 1].clock;
	return count;
}

static void word_warning(struct lcp_trace *trace)
{
	snprintf(trace->warning, sizeof(trace->warning), "%.600s: %s%s%s", trace->name,
		 trace->cut, *trace->cut && *trace->doubt ? "; " : "", trace->doubt);
}

int lcp_trace_cut_short(struct lcp_trace *trace, const char *unit, u64 place)
{
	trace->truncated = true;
	snprintf(trace->cut, sizeof(trace->cut),
		 "%s %" PRIu64 ": the trace is truncated; what comes before the cut was used",
		 unit, place);
	word_warning(trace);
	return 0;
}

void lcp_trace_doubt(struct lcp_trace *trace, const char *doubt)
{
	if (!doubt)
		return;
	snprintf(trace->doubt, sizeof(trace->doubt),
		 "%s, or --format %s to confirm this reading", doubt, trace->type);
	word_warning(trace);
}

const char *lcp_trace_warning(const struct lcp_trace *trace)
{
	return *trace->warning ? trace->warning : NULL;
}

void lcp_trace_close(struct lcp_trace *trace)
{
	if (!trace)
		return;
	stop_reader(trace);
	lcp_input_close(trace->input);
	free(trace->name);
	free(trace);
}
