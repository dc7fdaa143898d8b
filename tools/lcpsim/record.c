// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <fcntl.h>
#include <getopt.h>
#include <inttypes.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "common/child.h"
#include "common/cli.h"
#include "common/trace_output.h"
#include "common/units.h"
#include "recorder/protocol.h"
#include "trace/writer.h"

/* From the directory of this program, in the build tree as when installed */
#define RECORDER_PATH	"/../libexec/lcp/lcp-recorder"
/* Room for whole chunks, so that recording and compression overlap */
#define PIPE_BYTES	(1 << 20)

struct recording {
	const char *path;
	char **program;
	u64 skip, length;
	int exit_at_end;
	int as_json;

	int pipe;
	struct child child;
	struct trace_output output;
	struct lcp_writer *writer;
	u64 events;
	struct recorder_message last;
	struct chunk chunk;
};

static int find_recorder(char path[PATH_MAX])
{
	ssize_t size = readlink("/proc/self/exe", path,
				PATH_MAX - sizeof(RECORDER_PATH));
	char *slash = size > 0 ? memrchr(path, '/', size) : NULL;

	if (!slash)
		return cli_fail("cannot find the recorder without /proc");
	memcpy(slash, RECORDER_PATH, sizeof(RECORDER_PATH));
	if (access(path, X_OK))
		return cli_fail("cannot run %s: %m; the recorder is built on x86-64 if Valgrind is installed",
				path);
	return EXIT_SUCCESS;
}

static int spawn(struct recording *recording, int fd)
{
	char tool[PATH_MAX], trace_fd[32], skip[32], length[32], **argv;
	char *const options[] = {
		tool, "--tool=lcp", "--quiet", "--command-line-only=yes",
		"--vgdb=no", trace_fd, skip, length,
		recording->exit_at_end ? "--exit-at-end=yes" : "--exit-at-end=no",
		"--",
	};
	size_t words = 0;
	int status;

	if (find_recorder(tool))
		return EXIT_FAILURE;
	snprintf(trace_fd, sizeof(trace_fd), "--trace-fd=%d", fd);
	snprintf(skip, sizeof(skip), "--skip=%" PRIu64, recording->skip);
	snprintf(length, sizeof(length), "--length=%" PRIu64, recording->length);
	while (recording->program[words])
		words++;
	argv = calloc(ARRAY_SIZE(options) + words + 1, sizeof(*argv));
	/*
	 * Valgrind's launcher only picks a tool from its own directory. Ours is
	 * run directly, and need only be told that there was a launcher.
	 */
	if (!argv || setenv("VALGRIND_LAUNCHER", tool, 1)) {
		free(argv);
		return cli_fail("out of memory");
	}
	memcpy(argv, options, sizeof(options));
	memcpy(argv + ARRAY_SIZE(options), recording->program,
	       words * sizeof(*argv));
	/* In a huge page, one store would make 512 pages look written. */
	prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
	status = child_start(&recording->child, argv,
			     recording->output.is_stdout);
	free(argv);
	return status;
}

static int start(struct recording *recording)
{
	static const struct lcp_trace_info info = {
		.source = LCP_SOURCE_PROGRAM,
		.has_data = true,
		.has_instructions = true,
	};
	int ends[2], status;

	if (recording->as_json && recording->output.is_stdout)
		return cli_usage("the trace and --json cannot share standard output");
	recording->writer = lcp_writer_create(&info, trace_output_write,
					      &recording->output);
	if (!recording->writer)
		return cli_fail("out of memory");
	if (pipe2(ends, O_CLOEXEC))
		return cli_fail("cannot make a pipe: %m");
	recording->pipe = ends[0];
	fcntl(ends[0], F_SETPIPE_SZ, PIPE_BYTES);
	fcntl(ends[1], F_SETFD, 0);
	status = child_init(&recording->child) ?: spawn(recording, ends[1]);
	close(ends[1]);
	return status;
}

/* Returns false if the pipe ends first. */
static bool receive_bytes(struct recording *recording, void *bytes, size_t size)
{
	while (size) {
		ssize_t done = TEMP_FAILURE_RETRY(read(recording->pipe, bytes,
						       size));

		if (done <= 0)
			return false;
		bytes += done;
		size -= done;
	}
	return true;
}

static bool receive(struct recording *recording)
{
	struct pollfd fds[] = {
		{ .fd = recording->pipe, .events = POLLIN },
		{ .fd = recording->child.signals, .events = POLLIN },
	};
	struct chunk *chunk = &recording->chunk;
	struct recorder_message message;

	while (poll(fds, ARRAY_SIZE(fds), -1) > 0 && fds[1].revents)
		child_poll(&recording->child);
	if (!receive_bytes(recording, &message, sizeof(message)) ||
	    !chunk_sizes_valid(&message.sizes) ||
	    !receive_bytes(recording, chunk->controls,
			   message.sizes.events * sizeof(u32)) ||
	    !receive_bytes(recording, chunk->operands,
			   message.sizes.operand_bytes) ||
	    !receive_bytes(recording, chunk->data, message.sizes.data_bytes))
		return false;
	chunk->sizes = message.sizes;
	recording->events += message.sizes.events;
	recording->last = message;
	return true;
}

static int write_trace(struct recording *recording)
{
	int err;

	if (!receive(recording)) {
		cli_fail("could not start %s; it must be an x86-64 program or a script",
			 recording->program[0]);
		return child_wait(&recording->child) ?: EXIT_FAILURE;
	}
	if (trace_output_commit(&recording->output))
		return EXIT_FAILURE;
	do {
		err = lcp_writer_add_chunk(recording->writer, &recording->chunk,
					   recording->last.clock);
	} while (!err && receive(recording));
	if (!err && recording->last.state != RECORDER_RUNNING)
		err = lcp_writer_finish(recording->writer);
	return err ? trace_output_fail(&recording->output, err) : EXIT_SUCCESS;
}

static int report(const struct recording *recording)
{
	const struct recorder_message *last = &recording->last;
	u64 bytes = lcp_writer_bytes(recording->writer);

	if (last->state == RECORDER_RUNNING)
		cli_warn("the recorder was killed, so the trace is truncated");
	if (last->state == RECORDER_EXEC)
		cli_warn("%s ran another program in its place, and the trace ends there; record that program directly",
			 recording->program[0]);
	if (!last->clock)
		cli_warn("the trace is empty: the program ran only %s instructions",
			 human_count(last->executed).text);
	if (recording->as_json)
		return cli_print_json(json_pack("{sI sI sI si}",
			"instructions", (json_int_t)last->clock,
			"events", (json_int_t)recording->events,
			"bytes", (json_int_t)bytes,
			"status", recording->child.status));
	fprintf(stderr, "recorded %s instructions, %s events, in %s\n",
		human_count(last->clock).text,
		human_count(recording->events).text, human_bytes(bytes).text);
	return EXIT_SUCCESS;
}

static int record(struct recording *recording)
{
	int status = trace_output_open(&recording->output, recording->path) ?:
		     start(recording) ?: write_trace(recording);

	/* After a failure too, the program is left to finish its work. */
	while (recording->child.pid && receive(recording))
		;
	child_wait(&recording->child);
	if (!status)
		status = report(recording);
	lcp_writer_destroy(recording->writer);
	return trace_output_close(&recording->output) ?: status ?:
	       recording->child.status;
}

static int parse(struct recording *recording, int argc, char **argv)
{
	const struct option options[] = {
		{ "output", required_argument, NULL, 'o' },
		{ "skip", required_argument, NULL, 's' },
		{ "length", required_argument, NULL, 'l' },
		{ "stop", no_argument, &recording->exit_at_end, 1 },
		{ "json", no_argument, &recording->as_json, 1 },
		{ 0 }
	};
	int option, status = EXIT_SUCCESS;

	recording->length = INT64_MAX;
	while (!status &&
	       (option = getopt_long(argc, argv, "+o:", options, NULL)) != -1) {
		if (option == 'o')
			recording->path = optarg;
		else if (option == 's')
			status = cli_number("--skip", optarg, lcp_count_units, 0, INT64_MAX,
					    &recording->skip);
		else if (option == 'l')
			status = cli_number("--length", optarg, lcp_count_units, 1, INT64_MAX,
					    &recording->length);
		else if (option)
			status = cli_bad_option();
	}
	recording->program = argv + optind;
	if (!status && (!recording->path || !*recording->path))
		status = cli_usage("give the trace a name with -o TRACE");
	if (!status && optind == argc)
		status = cli_usage("give a program to record, after '--'");
	return status;
}

static int run_record(int argc, char **argv)
{
	static struct recording recording;

	return parse(&recording, argc, argv) ?: record(&recording);
}

DEFINE_COMMAND(record,
	.summary = "Record a program's loads and stores, with their data",
	.help =
"Usage: lcpsim record [OPTION]... -o TRACE -- PROGRAM [ARG]...\n"
"Run PROGRAM under Valgrind, write its loads, stores and memory contents to\n"
"TRACE, and exit with its status. Threads are recorded; child processes are not.\n"
"\n"
"  -o, --output TRACE  the trace, made with mode 0600; - is standard output\n"
"      --skip N        leave out the first N instructions\n"
"      --length N      record N instructions at most\n"
"      --stop          then end the program at once, with status 0\n"
"      --json          report what was recorded as JSON\n"
"\n"
"N may end in K, M or G, for powers of 1,000.\n",
	.run = run_record);
