// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A capture reads the driver's stream from debugfs, and writes it as a trace. The
 * stream is a header and then records, and arrives in pieces of any size.
 *
 * The driver drops records rather than wait, so this program must not stall: it
 * locks its memory, raises its priority, and writes in the background (io.c). To
 * end, it asks the driver to stop, and then reads all that is left.
 */
#include <fcntl.h>
#include <getopt.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "capture/abi.h"
#include "common/child.h"
#include "common/cli.h"
#include "common/units.h"
#include "io.h"
#include "lcpctl/device/device.h"
#include "pace.h"
#include "trace/writer.h"

/* After this long without a record, what has been read is written out. */
#define IDLE_MS		1000
/* Ahead of the programs whose swapping it has to keep up with */
#define NICENESS	(-15)

/* The kernel's stream, and the first @size bytes of it that are still to be used */
struct capture_stream {
	u64 records;
	u64 lost;
	size_t size;
	u8 bytes[256 << 10];
};

struct capture {
	struct device device;
	const char *path;
	char **command;
	int as_json;
	int plain_io;

	int fd;
	bool stopping;
	bool ended;
	struct child child;
	struct trace_output output;
	struct capture_io *io;
	struct capture_pace pace;
	struct lcp_writer *writer;
	struct capture_stream stream;
};

static void use_up(struct capture_stream *stream, size_t size)
{
	stream->size -= size;
	memmove(stream->bytes, stream->bytes + size, stream->size);
}

/* Returns -EAGAIN for more. Here and below, -EPROTO is a stream that makes no sense. */
static int take_header(struct capture_stream *stream, struct lcp_trace_info *info)
{
	struct lcp_capture_header header;

	if (stream->size < sizeof(header))
		return -EAGAIN;
	memcpy(&header, stream->bytes, sizeof(header));
	if (header.magic != LCP_CAPTURE_MAGIC ||
	    header.version != LCP_CAPTURE_VERSION)
		return -EPROTO;
	use_up(stream, sizeof(header));

	*info = (struct lcp_trace_info){
		.source = LCP_SOURCE_CAPTURE,
		.has_data = true,
		.md_cache_entries = header.md_cache_entries,
	};
	memcpy(info->format, header.format, sizeof(info->format) - 1);
	memcpy(info->size_classes, header.size_classes,
	       sizeof(info->size_classes) - 1);
	return 0;
}

static bool to_event(const u8 *bytes, struct lcp_event *event)
{
	static const u8 types[] = {
		[LCP_CAPTURE_LOAD] = LCP_EVENT_LOAD,
		[LCP_CAPTURE_STORE] = LCP_EVENT_STORE,
		[LCP_CAPTURE_FREE] = LCP_EVENT_FREE,
		[LCP_CAPTURE_CONTENTS] = LCP_EVENT_CONTENTS,
		[LCP_CAPTURE_GAP] = LCP_EVENT_GAP,
	};
	struct lcp_capture_record record;

	memcpy(&record, bytes, sizeof(record));
	if (!record.type || record.type >= ARRAY_SIZE(types) ||
	    record.length > LCP_PAGE_SIZE)
		return false;
	*event = (struct lcp_event){
		.address = record.offset,
		.clock = record.time_ns,
		.data = bytes + sizeof(record),
		.size = record.type == LCP_CAPTURE_GAP ? 0 : record.length,
		.type = types[record.type],
	};
	return true;
}

static int take_records(struct capture_stream *stream, struct lcp_writer *writer)
{
	size_t at = 0;

	while (stream->size - at >= sizeof(struct lcp_capture_record)) {
		struct lcp_event event;
		size_t size;
		int err;

		if (!to_event(stream->bytes + at, &event))
			return -EPROTO;
		size = sizeof(struct lcp_capture_record) +
		       event_data_bytes(true, event.type, event.size);
		if (stream->size - at < size)
			break;
		err = lcp_writer_add(writer, &event);
		if (err)
			return err;
		if (event.type == LCP_EVENT_GAP)
			stream->lost += event.address;
		else
			stream->records++;
		at += size;
	}
	use_up(stream, at);
	return 0;
}

static int fail_stream(const struct capture *capture, int err)
{
	if (err != -EPROTO)
		return trace_output_fail(&capture->output, err);
	return cli_fail("cannot understand the capture of %s; use the lcpctl that came with the module",
			capture->device.name);
}

static int stop(struct capture *capture)
{
	if (capture->stopping)
		return EXIT_SUCCESS;
	capture->stopping = true;
	if (write(capture->fd, "stop", 4) != 4)
		return cli_fail("cannot stop the capture: %m");
	return EXIT_SUCCESS;
}

static int write_out(struct capture *capture)
{
	int err = 0;

	if (capture->writer)
		err = lcp_writer_flush(capture->writer) ?:
		      capture_io_sync(capture->io);
	return err ? fail_stream(capture, err) : EXIT_SUCCESS;
}

static int read_some(struct capture *capture)
{
	struct capture_stream *stream = &capture->stream;
	ssize_t size = capture_io_read(capture->io, capture->fd,
				       stream->bytes + stream->size,
				       sizeof(stream->bytes) - stream->size);

	if (size == -EAGAIN || size == -EINTR)
		return EXIT_SUCCESS;
	if (size < 0)
		return cli_fail("cannot read the capture of %s: %s",
				capture->device.name, strerror(-size));
	stream->size += size;
	capture->ended = !size;
	return EXIT_SUCCESS;
}

/* Waits for one thing to happen, and deals with it. */
static int step(struct capture *capture)
{
	/* In this order, so that a waiter's records are seen whenever it is. */
	enum { WAITER, RECORDS, SIGNALS };
	struct pollfd fds[] = {
		[WAITER] = { .fd = capture->pace.listener, .events = POLLIN },
		[RECORDS] = { .fd = capture->fd, .events = POLLIN },
		[SIGNALS] = { .fd = capture->child.signals, .events = POLLIN },
	};
	int ready = TEMP_FAILURE_RETRY(poll(fds, ARRAY_SIZE(fds), IDLE_MS));

	if (ready < 0)
		return cli_fail("cannot wait for the capture: %m");
	if (!ready)
		return write_out(capture);
	if (fds[SIGNALS].revents && child_poll(&capture->child))
		return stop(capture);
	if (fds[RECORDS].revents)
		return read_some(capture);
	if (fds[WAITER].revents)
		capture_pace_answer(&capture->pace);
	return EXIT_SUCCESS;
}

static int read_header(struct capture *capture)
{
	struct lcp_trace_info info;
	int err;

	do {
		if (step(capture))
			return EXIT_FAILURE;
		err = take_header(&capture->stream, &info);
	} while (err == -EAGAIN && !capture->ended);
	if (err)
		return fail_stream(capture, -EPROTO);
	capture->writer = lcp_writer_create(&info, capture_io_write,
					    capture->io);
	return capture->writer ? EXIT_SUCCESS : cli_fail("out of memory");
}

/* Each write to the trace would be captured, and so cause another. */
static int refuse_feedback(const struct capture *capture)
{
	char number[ATTRIBUTE_SIZE], holder[32];
	struct stat file;

	if (device_read(&capture->device, "dev", number))
		return EXIT_FAILURE;
	if (fstat(capture->output.fd, &file))
		return trace_output_fail(&capture->output, -errno);
	snprintf(holder, sizeof(holder), "%u:%u", major(file.st_dev),
		 minor(file.st_dev));
	if (!strcmp(holder, number))
		return cli_fail("%s is on %s itself; write the trace elsewhere",
				capture->path, capture->device.name);
	return EXIT_SUCCESS;
}

static int start(struct capture *capture)
{
	int status = refuse_feedback(capture) ?: child_init(&capture->child);

	if (status)
		return status;
	if (capture->as_json && capture->output.is_stdout)
		return cli_usage("the trace and --json cannot share standard output");
	capture->io = capture_io_create(&capture->output, !capture->plain_io);
	if (!capture->io)
		return cli_fail("out of memory");
	capture->fd = device_open_debug(&capture->device, "capture",
					O_RDWR | O_NONBLOCK);
	if (capture->fd < 0 || read_header(capture))
		return EXIT_FAILURE;
	capture_pace_listen(&capture->pace, &capture->device);

	/* A page of ours that went to swap would stall the capture of swap. */
	if (mlockall(MCL_CURRENT | MCL_FUTURE))
		cli_warn("cannot lock memory, so records may be lost: %m");
	if (capture->command)
		status = child_start(&capture->child, capture->command,
				     capture->output.is_stdout);
	/* Only now, so that the command does not inherit it. */
	setpriority(PRIO_PROCESS, 0, NICENESS);
	return status ?: trace_output_commit(&capture->output);
}

static int drain(struct capture *capture)
{
	int err;

	fprintf(stderr, "capturing %s to %s%s\n", capture->device.name,
		capture->path, capture->command ? "" : "; Ctrl-C stops");
	if (write_out(capture))
		return EXIT_FAILURE;
	for (;;) {
		err = take_records(&capture->stream, capture->writer);
		if (err || capture->ended)
			break;
		if (step(capture)) {
			lcp_writer_flush(capture->writer);
			return EXIT_FAILURE;
		}
	}
	if (!err && capture->stream.size)
		err = -EPROTO;
	if (err) {
		lcp_writer_flush(capture->writer);
		return fail_stream(capture, err);
	}
	err = lcp_writer_finish(capture->writer) ?: capture_io_sync(capture->io);
	return err ? fail_stream(capture, err) : EXIT_SUCCESS;
}

static int report(const struct capture *capture)
{
	const struct capture_stream *stream = &capture->stream;
	u64 bytes = lcp_writer_bytes(capture->writer);

	if (stream->lost)
		cli_warn("the capture fell behind and lost records; the trace marks each gap");
	if (capture->as_json)
		return cli_print_json(json_pack("{ss sI sI sI ss}",
			"device", capture->device.name,
			"records", (json_int_t)stream->records,
			"lost_records", (json_int_t)stream->lost,
			"bytes", (json_int_t)bytes,
			"io", capture_io_name(capture->io)));
	fprintf(stderr, "captured %s records in %s; %s lost\n",
		human_count(stream->records).text, human_bytes(bytes).text,
		human_count(stream->lost).text);
	return EXIT_SUCCESS;
}

static int capture_to_file(struct capture *capture)
{
	int status = trace_output_open(&capture->output, capture->path) ?:
		     start(capture) ?: drain(capture);

	if (capture->fd >= 0)
		close(capture->fd);
	if (capture->pace.listener >= 0)
		close(capture->pace.listener);
	child_wait(&capture->child);
	if (!status)
		status = report(capture);
	lcp_writer_destroy(capture->writer);
	capture_io_destroy(capture->io);
	return trace_output_close(&capture->output) ?: status ?:
	       capture->child.status;
}

static int parse(struct capture *capture, int argc, char **argv)
{
	const struct option options[] = {
		{ "output", required_argument, NULL, 'o' },
		{ "no-io-uring", no_argument, &capture->plain_io, 1 },
		{ "json", no_argument, &capture->as_json, 1 },
		{ 0 }
	};
	int option, own = 1;

	while (own < argc && strcmp(argv[own], "--") != 0)
		own++;
	if (own == argc - 1)
		return cli_usage("no command after '--'");
	if (own < argc)
		capture->command = argv + own + 1;

	while ((option = getopt_long(own, argv, "o:", options, NULL)) != -1) {
		if (option == 'o')
			capture->path = optarg;
		else if (option)
			return cli_bad_option();
	}
	if (own - optind > 1)
		return cli_usage("give one device at most, and '--' before a command");
	if (!capture->path || !*capture->path)
		return cli_usage("give the trace a name with -o FILE");
	return device_find(&capture->device,
			   optind < own ? argv[optind] : NULL);
}

static int run_capture(int argc, char **argv)
{
	static struct capture capture;

	capture.fd = -1;
	capture.pace.listener = -1;
	return parse(&capture, argc, argv) ?: capture_to_file(&capture);
}

DEFINE_COMMAND(capture,
	.summary = "Write a device's traffic to a trace file",
	.help =
"Usage: lcpctl capture [OPTION]... [DEVICE] -o FILE [-- COMMAND [ARG]...]\n"
"Write the loads, stores and frees of DEVICE, or of the first that is set up, to\n"
"a trace, until Ctrl-C or SIGTERM. With a COMMAND, capture while it runs and exit\n"
"with its status. Needs root. The trace holds the memory that was swapped: guard\n"
"it.\n"
"\n"
"  -o, --output FILE  the trace, made with mode 0600; - is standard output\n"
"      --no-io-uring  use plain reads and writes\n"
"      --json         report the records captured and lost as JSON\n",
	.run = run_capture);
