// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <fcntl.h>
#include <inttypes.h>
#include <liburing.h>
#include <stdlib.h>
#include <unistd.h>

#include "capture/abi.h"
#include "common/cli.h"
#include "common/units.h"
#include "lcpctl/capture/pace.h"
#include "queue.h"

#define BATCH_REQUESTS	256
#define BATCH_BYTES	(32 << 10)
#define RECORD_BYTES	sizeof(struct lcp_capture_record)
/* The driver keeps room for two more records, which mark gaps. */
#define SPARE_BYTES	(2 * RECORD_BYTES)
#define FREE_MODE	(FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE)

_Static_assert(BATCH_BYTES + BATCH_REQUESTS * RECORD_BYTES + SPARE_BYTES <= MIN_CAPTURE_BUFFER,
	       "a batch fits in any capture's buffer");

struct request {
	enum lcp_event_type type;
	u32 size;
	u64 address, clock;
	u8 *data;		/* a load's is followed by what it should be */
	ssize_t result;		/* bytes, or a negative errno value */
};

struct play_queue {
	const struct play_device *device;
	struct play_counts counts;
	bool has_uring;
	struct io_uring ring;
	size_t capture_room;	/* that a capture's buffer is known to have */

	unsigned int count;
	size_t data_bytes, captured_bytes;
	struct request requests[BATCH_REQUESTS];
	u8 data[BATCH_BYTES];
};

struct play_queue *play_queue_create(const struct play_device *device, bool want_uring)
{
	struct play_queue *queue = calloc(1, sizeof(*queue));

	if (!queue)
		return NULL;
	queue->device = device;
	queue->has_uring = want_uring && !io_uring_queue_init(BATCH_REQUESTS, &queue->ring, 0);
	return queue;
}

void play_queue_destroy(struct play_queue *queue)
{
	if (queue && queue->has_uring)
		io_uring_queue_exit(&queue->ring);
	free(queue);
}

const char *play_queue_io_name(const struct play_queue *queue)
{
	return queue->has_uring ? "io_uring" : "plain";
}

const struct play_counts *play_queue_counts(const struct play_queue *queue)
{
	return &queue->counts;
}

static bool is_done(const struct request *request)
{
	return request->result == (request->type == LCP_EVENT_FREE ? 0 : request->size);
}

static ssize_t run_one(const struct play_device *device, const struct request *request)
{
	if (request->type == LCP_EVENT_LOAD)
		return pread(device->lines, request->data, request->size, request->address);
	if (request->type == LCP_EVENT_FREE)
		return fallocate(device->block, FREE_MODE, request->address, request->size);
	return pwrite(device->lines, request->data, request->size, request->address);
}

static void run_plain(struct play_queue *queue)
{
	struct request *request;

	for (request = queue->requests; request < queue->requests + queue->count; request++) {
		request->result = TEMP_FAILURE_RETRY(run_one(queue->device, request));
		if (request->result < 0)
			request->result = -errno;
		if (!is_done(request))
			break;
	}
}

static void prepare(struct io_uring_sqe *sqe, const struct play_device *device,
		    const struct request *request)
{
	if (request->type == LCP_EVENT_LOAD)
		io_uring_prep_read(sqe, device->lines, request->data, request->size,
				   request->address);
	else if (request->type == LCP_EVENT_FREE)
		io_uring_prep_fallocate(sqe, device->block, FREE_MODE, request->address,
					request->size);
	else
		io_uring_prep_write(sqe, device->lines, request->data, request->size,
				    request->address);
}

/*
 * Linked, so that none starts before the last has ended, even if that had to
 * wait for a backing device. A failure cancels the rest.
 */
static int run_uring(struct play_queue *queue)
{
	struct io_uring_cqe *cqe;
	unsigned int i;
	int ret;

	for (i = 0; i < queue->count; i++) {
		struct io_uring_sqe *sqe = io_uring_get_sqe(&queue->ring);

		prepare(sqe, queue->device, &queue->requests[i]);
		io_uring_sqe_set_data64(sqe, i);
		io_uring_sqe_set_flags(sqe, i + 1 < queue->count ? IOSQE_IO_LINK : 0);
	}
	ret = io_uring_submit_and_wait(&queue->ring, queue->count);
	if (ret != (int)queue->count)
		return ret < 0 ? ret : -EAGAIN;
	for (i = 0; i < queue->count; i++) {
		do {
			ret = io_uring_wait_cqe(&queue->ring, &cqe);
		} while (ret == -EINTR);
		if (ret)
			return ret;
		queue->requests[cqe->user_data].result = cqe->res;
		io_uring_cqe_seen(&queue->ring, cqe);
	}
	return 0;
}

static int fail_at(const struct play_queue *queue, const struct request *request,
		   const char *what, const char *why)
{
	return cli_fail("%s %s at offset 0x%" PRIx64 " (page %" PRIu64 ", line %u), in request %s, at the trace's clock %s: %s",
			queue->device->id.name, what, (uint64_t)request->address,
			(uint64_t)request->address / LCP_PAGE_SIZE,
			(unsigned int)(request->address % LCP_PAGE_SIZE / LCP_LINE_SIZE),
			human_count(queue->counts.all + 1).text,
			human_count(request->clock).text, why);
}

static int fail_request(const struct play_queue *queue, const struct request *request)
{
	static const char *const what[] = {
		[LCP_EVENT_LOAD] = "failed a load",
		[LCP_EVENT_STORE] = "failed a write-back",
		[LCP_EVENT_FREE] = "failed to free a page",
		[LCP_EVENT_CONTENTS] = "failed to store a page",
	};
	const char *why = "it moved too few bytes";

	if (request->result == -ENOSPC)
		why = "it has reached its mem_limit";
	else if (request->result == -EPERM)
		why = "it is read-only";
	else if (request->result < 0)
		why = strerror(-request->result);
	return fail_at(queue, request, what[request->type], why);
}

static int check(const struct play_queue *queue, const struct request *request)
{
	const u8 *got = request->data, *held = got + request->size;
	unsigned int at = 0;
	char why[80];

	if (!is_done(request))
		return fail_request(queue, request);
	if (request->type != LCP_EVENT_LOAD || !memcmp(got, held, request->size))
		return EXIT_SUCCESS;
	while (got[at] == held[at])
		at++;
	snprintf(why, sizeof(why), "byte %u is 0x%02x, where the program's memory held 0x%02x",
		 at, got[at], held[at]);
	return fail_at(queue, request, "returned wrong data", why);
}

int play_queue_flush(struct play_queue *queue)
{
	unsigned int i;
	int err = 0;

	if (!queue->count)
		return EXIT_SUCCESS;
	if (queue->capture_room < queue->captured_bytes + SPARE_BYTES)
		queue->capture_room = capture_pace_wait(&queue->device->id);
	queue->capture_room -= queue->captured_bytes;

	if (queue->has_uring)
		err = run_uring(queue);
	else
		run_plain(queue);
	if (err)
		return cli_fail("cannot use io_uring: %s; try --no-io-uring", strerror(-err));
	for (i = 0; i < queue->count; i++) {
		if (check(queue, &queue->requests[i]))
			return EXIT_FAILURE;
		queue->counts.of[queue->requests[i].type]++;
		queue->counts.all++;
	}
	queue->count = 0;
	queue->data_bytes = 0;
	queue->captured_bytes = 0;
	return EXIT_SUCCESS;
}

int play_queue_add(struct play_queue *queue, const struct lcp_tapped *tapped)
{
	size_t given = tapped->data ? tapped->size : 0;
	size_t read = tapped->type == LCP_EVENT_LOAD ? tapped->size : 0;
	u8 *data;

	if ((queue->count == BATCH_REQUESTS || queue->data_bytes + read + given > BATCH_BYTES) &&
	    play_queue_flush(queue))
		return EXIT_FAILURE;
	data = queue->data + queue->data_bytes;
	if (given)
		memcpy(data + read, tapped->data, given);
	queue->requests[queue->count++] = (struct request){
		.type = tapped->type,
		.size = tapped->size,
		.address = tapped->address,
		.clock = tapped->clock,
		.data = data,
	};
	queue->data_bytes += read + given;
	queue->captured_bytes += RECORD_BYTES + (read ? 0 : given);
	return EXIT_SUCCESS;
}
