// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <errno.h>
#include <liburing.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io.h"

/* Locked in RAM on a machine that is short of it, so no larger. */
#define QUEUE_BYTES	(2 << 20)
#define READ_TIMEOUT_NS	10000000
#define CURRENT_OFFSET	((__u64)-1)

enum request { REQUEST_READ, REQUEST_TIMEOUT, REQUEST_WRITE, NR_REQUESTS };

struct capture_io {
	struct trace_output *output;
	off_t origin;		/* of the trace in its file; negative for a pipe */
	bool has_uring;
	struct io_uring ring;
	bool in_flight[NR_REQUESTS];
	int read_result;
	int write_error;
	/* Bytes ever queued and ever written; the queue is circular. */
	size_t queued, written;
	char queue[QUEUE_BYTES];
};

static bool start_uring(struct io_uring *ring)
{
	struct io_uring_params params = { 0 };

	if (io_uring_queue_init_params(NR_REQUESTS, ring, &params))
		return false;
	if (params.features & IORING_FEAT_RW_CUR_POS)
		return true;
	io_uring_queue_exit(ring);
	return false;
}

struct capture_io *capture_io_create(struct trace_output *output,
				     bool want_uring)
{
	struct capture_io *io = calloc(1, sizeof(*io));

	if (!io)
		return NULL;
	io->output = output;
	io->origin = lseek(output->fd, 0, SEEK_CUR);
	io->has_uring = want_uring && start_uring(&io->ring);
	return io;
}

const char *capture_io_name(const struct capture_io *io)
{
	return io->has_uring ? "io_uring" : "plain";
}

static size_t smaller(size_t a, size_t b)
{
	return a < b ? a : b;
}

/* The ring has an entry for each kind of request, so this cannot fail. */
static struct io_uring_sqe *new_request(struct capture_io *io,
					enum request request)
{
	struct io_uring_sqe *sqe = io_uring_get_sqe(&io->ring);

	io_uring_sqe_set_data64(sqe, request);
	io->in_flight[request] = true;
	return sqe;
}

/* After a short write, io_uring leaves the file's own offset where it was. */
static __u64 write_offset(const struct capture_io *io)
{
	return io->origin < 0 ? CURRENT_OFFSET : io->origin + io->written;
}

static void start_write(struct capture_io *io)
{
	size_t at = io->written % QUEUE_BYTES;
	size_t size = smaller(io->queued - io->written, QUEUE_BYTES - at);

	if (size && !io->in_flight[REQUEST_WRITE] && !io->write_error)
		io_uring_prep_write(new_request(io, REQUEST_WRITE),
				    io->output->fd, io->queue + at, size,
				    write_offset(io));
}

static void complete(struct capture_io *io, const struct io_uring_cqe *cqe)
{
	io->in_flight[cqe->user_data] = false;
	if (cqe->user_data == REQUEST_TIMEOUT)
		return;
	if (cqe->user_data == REQUEST_READ)
		io->read_result = cqe->res == -ECANCELED ? -EAGAIN : cqe->res;
	else if (cqe->res > 0)
		io->written += cqe->res;
	else if (cqe->res != -EINTR)
		io->write_error = cqe->res ?: -EIO;
}

/* Submits what it can, and takes completions, waiting for @wait of them. */
static int advance(struct capture_io *io, unsigned int wait)
{
	struct io_uring_cqe *cqe;
	int ret;

	start_write(io);
	ret = io_uring_submit_and_wait(&io->ring, wait);
	if (ret < 0 && ret != -EINTR)
		return ret;
	while (!io_uring_peek_cqe(&io->ring, &cqe)) {
		complete(io, cqe);
		io_uring_cqe_seen(&io->ring, cqe);
	}
	return 0;
}

/*
 * A debugfs file is a regular file, so io_uring keeps a short read waiting
 * until its buffer is full, O_NONBLOCK or not. The timeout ends it, with the
 * bytes that it has so far.
 */
static ssize_t read_uring(struct capture_io *io, int fd, void *buffer,
			  size_t size)
{
	struct __kernel_timespec timeout = { .tv_nsec = READ_TIMEOUT_NS };
	struct io_uring_sqe *sqe = new_request(io, REQUEST_READ);
	int err = 0;

	io_uring_prep_read(sqe, fd, buffer, size, CURRENT_OFFSET);
	io_uring_sqe_set_flags(sqe, IOSQE_IO_LINK);
	io_uring_prep_link_timeout(new_request(io, REQUEST_TIMEOUT), &timeout,
				   0);
	while (!err && (io->in_flight[REQUEST_READ] ||
			io->in_flight[REQUEST_TIMEOUT]))
		err = advance(io, 1);
	return err ?: io->read_result;
}

ssize_t capture_io_read(struct capture_io *io, int fd, void *buffer,
			size_t size)
{
	ssize_t done;

	if (io->has_uring)
		return read_uring(io, fd, buffer, size);
	done = read(fd, buffer, size);
	return done < 0 ? -errno : done;
}

static int wait_for_room(struct capture_io *io, size_t room)
{
	int err = 0;

	while (!err && !io->write_error &&
	       QUEUE_BYTES - (io->queued - io->written) < room)
		err = advance(io, 1);
	return err ?: io->write_error;
}

int capture_io_write(void *context, const void *bytes, size_t size)
{
	struct capture_io *io = context;

	if (!io->has_uring)
		return trace_output_write(io->output, bytes, size);
	while (size) {
		size_t at = io->queued % QUEUE_BYTES;
		size_t part = smaller(size, QUEUE_BYTES - at);
		int err = wait_for_room(io, part);

		if (err)
			return err;
		memcpy(io->queue + at, bytes, part);
		io->queued += part;
		bytes += part;
		size -= part;
	}
	return advance(io, 0);
}

int capture_io_sync(struct capture_io *io)
{
	return wait_for_room(io, QUEUE_BYTES);
}

void capture_io_destroy(struct capture_io *io)
{
	if (io && io->has_uring) {
		capture_io_sync(io);
		io_uring_queue_exit(&io->ring);
	}
	free(io);
}
