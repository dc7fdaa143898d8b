// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The trace is copied into two blocks by turns. While the models run one, it is
 * another task of the same round to fill the other.
 */
#include <stdlib.h>

#include "broadcast.h"
#include "error.h"
#include "format/port.h"
#include "parallel.h"

/* Enough to repay starting threads, and bringing a model back into the cache */
#define BLOCK_EVENTS	(128 << 10)
#define BLOCK_DATA	(4 << 20)

struct block {
	size_t count;
	struct lcp_event events[BLOCK_EVENTS];
	u8 data[BLOCK_DATA];
};

struct station {
	struct lcp_trace *trace;
	const struct listener *listeners;
	struct lcp_error *error;
	/* What is left of the trace's batch, or its error */
	const struct lcp_event *batch;
	int left;
	unsigned int running;
	struct block blocks[2];
};

/* Returns false if the block filled first. Data that is adjacent moves as one. */
static bool copy_batch(struct station *station, struct block *block, size_t *used)
{
	const struct lcp_event *from = station->batch, *end = from + station->left;
	struct lcp_event *to = block->events + block->count;
	const u8 *run = block->data;
	size_t start = *used, at = start;

	for (; from < end && to < block->events + BLOCK_EVENTS; from++, to++) {
		*to = *from;
		if (!from->data)
			continue;
		if (at + from->size > BLOCK_DATA)
			break;
		if (from->data != run + (at - start)) {
			memmove(block->data + start, run, at - start);
			run = from->data;
			start = at;
		}
		to->data = block->data + at;
		at += from->size;
	}
	memmove(block->data + start, run, at - start);
	*used = at;
	block->count = to - block->events;
	station->batch = from;
	station->left = end - from;
	return !station->left;
}

static void fill(struct station *station, struct block *block)
{
	size_t used = 0;

	block->count = 0;
	do {
		if (!station->left)
			station->left = lcp_trace_read(station->trace,
						       &station->batch,
						       station->error);
	} while (station->left > 0 && copy_batch(station, block, &used));
}

static void run_task(void *context, size_t index)
{
	struct station *station = context;
	const struct block *block = &station->blocks[station->running];

	if (index)
		station->listeners[index - 1].feed(station->listeners[index - 1].context,
						   block->events, block->count);
	else
		fill(station, &station->blocks[!station->running]);
}

/* One thread and one model gain nothing from the copy. */
static int feed_directly(struct lcp_trace *trace, const struct listener *listener,
			 struct progress *progress, struct lcp_error *error)
{
	struct progress_mark mark = { 0 };
	const struct lcp_event *events;
	int count;

	while ((count = lcp_trace_read(trace, &events, error)) > 0) {
		listener->feed(listener->context, events, count);
		progress_update(progress, trace, &mark);
	}
	return count;
}

int broadcast(struct lcp_trace *trace, const struct listener listeners[],
	      size_t count, unsigned int threads, struct progress *progress,
	      struct lcp_error *error)
{
	struct progress_mark mark = { 0 };
	struct station *station;
	int ret;

	if (count == 1 && threads == 1)
		return feed_directly(trace, listeners, progress, error);
	station = calloc(1, sizeof(*station));
	if (!station)
		return lcp_fail(error, ENOMEM, "out of memory");
	station->trace = trace;
	station->listeners = listeners;
	station->error = error;
	do {
		parallel_for(threads, count + 1, run_task, station);
		station->running ^= 1;
		progress_update(progress, trace, &mark);
	} while (station->left >= 0 && station->blocks[station->running].count);
	ret = station->left;
	free(station);
	return ret;
}
