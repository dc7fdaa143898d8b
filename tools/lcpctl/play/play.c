// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A play puts a real device in the place of the model's memory. A program's trace
 * runs through the model's caches, and a tap hands over their misses and
 * write-backs. queue.c gives those to the device, and checks each load against
 * the model's bytes. device.c opens the device, and reads its counters.
 */
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "common/cli.h"
#include "common/layers.h"
#include "common/progress.h"
#include "common/units.h"
#include "queue.h"
#include "trace/reader.h"

#define MIB	(1 << 20)

enum page_state { PAGE_UNUSED, PAGE_ONLY_READ, PAGE_HELD };

struct play {
	struct layers layers;
	enum lcp_tap_level level;
	const char *path, *type;
	int as_json;
	int plain_io;

	struct lcp_trace *trace;
	struct lcp_model *model;
	struct play_device device;
	struct play_queue *queue;
	u8 *pages;		/* an enum page_state for each of the device's */
	u64 end;		/* of the last page that the trace has used */
	bool failed;		/* and the cause has been printed */
	double seconds;
	struct progress progress;
	struct progress_mark mark;
};

static volatile sig_atomic_t caught;

static void note_signal(int number)
{
	caught = number;
}

/* A second one ends the program at once, as when it waits for a pipe. */
static void catch_signals(void)
{
	const struct sigaction action = {
		.sa_handler = note_signal,
		.sa_flags = SA_RESETHAND | SA_RESTART,
	};

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
}

/*
 * The device ignores the free of a page that it does not hold. A capture would
 * then lack it, and its replay would keep the page's lines in the LLC.
 */
static int hold_page(struct play *play, const struct lcp_tapped *request)
{
	static const u8 zeros[LCP_PAGE_SIZE];
	struct lcp_tapped contents = *request;

	contents.type = LCP_EVENT_CONTENTS;
	contents.data = zeros;
	return play_queue_add(play->queue, &contents);
}

static int give(struct play *play, const struct lcp_tapped *request)
{
	u8 *state = &play->pages[request->address / LCP_PAGE_SIZE];

	if (request->type == LCP_EVENT_FREE) {
		if (*state == PAGE_UNUSED)
			return EXIT_SUCCESS;
		if (*state == PAGE_ONLY_READ && hold_page(play, request))
			return EXIT_FAILURE;
		*state = PAGE_UNUSED;
	} else if (request->type != LCP_EVENT_LOAD) {
		*state = PAGE_HELD;
	} else if (*state == PAGE_UNUSED) {
		*state = PAGE_ONLY_READ;
	}
	return play_queue_add(play->queue, request);
}

/* Past the end of the device, the model runs on to find what size would do. */
static int take_request(void *context, const struct lcp_tapped *request)
{
	struct play *play = context;

	if (request->address >= play->end)
		play->end = (request->address / LCP_PAGE_SIZE + 1) * LCP_PAGE_SIZE;
	if (!play->failed && play->end <= play->device.size)
		play->failed = give(play, request);
	return play->failed ? -EIO : 0;
}

static int between_batches(void *context)
{
	struct play *play = context;

	progress_update(&play->progress, play->trace, &play->mark);
	return caught ? -EINTR : 0;
}

static int fail_too_small(const struct play *play, bool is_whole)
{
	const char *name = play->device.id.name;
	uint64_t mib = (play->end + MIB - 1) / MIB;

	return cli_fail("%s is too small: it has %s, and %s needs %s%s; run 'lcpctl reset %s', and create it with --size %" PRIu64 "M or more",
			name, human_bytes(play->device.size).text, play->trace->name,
			is_whole ? "" : "at least ", human_bytes(play->end).text, name, mib);
}

static int run_model(struct play *play)
{
	struct lcp_error error;
	double began;
	int err;

	catch_signals();
	lcp_model_tap(play->model, play->level, take_request, play);
	progress_start(&play->progress, isatty(STDERR_FILENO), 1);
	began = seconds_now();
	err = lcp_model_replay(play->model, &play->trace, between_batches, play, &error);
	progress_end(&play->progress);
	if (play->failed || play_queue_flush(play->queue))
		return EXIT_FAILURE;
	play->seconds = seconds_now() - began;

	if (err && err != -EINTR)
		return cli_fail("%s", error.message);
	if (play->end > play->device.size)
		return fail_too_small(play, !err);
	if (!err && lcp_trace_warning(play->trace))
		cli_warn("%s", lcp_trace_warning(play->trace));
	return EXIT_SUCCESS;
}

static json_t *describe(const struct play *play, json_t *counters)
{
	const struct play_counts *counts = play_queue_counts(play->queue);

	return json_pack("{ss sO ss ss sb sI sI sI sI sI sI sf sf so*}",
			 "device", play->device.id.name,
			 "algorithm", json_object_get(play->device.status, "algorithm"),
			 "below", play->level == LCP_TAP_BELOW_L1 ? "l1" : "llc",
			 "io", play_queue_io_name(play->queue),
			 "interrupted", caught != 0,
			 "requests", (json_int_t)counts->all,
			 "loads", (json_int_t)counts->of[LCP_EVENT_LOAD],
			 "write_backs", (json_int_t)counts->of[LCP_EVENT_STORE],
			 "contents", (json_int_t)counts->of[LCP_EVENT_CONTENTS],
			 "frees", (json_int_t)counts->of[LCP_EVENT_FREE],
			 "pages", (json_int_t)(play->end / LCP_PAGE_SIZE),
			 "seconds", play->seconds,
			 "requests_per_second", play->seconds ? counts->all / play->seconds : 0,
			 "counters", counters);
}

static double number(const json_t *object, const char *key)
{
	return json_number_value(json_object_get(object, key));
}

static const char *text(const json_t *object, const char *key)
{
	return json_string_value(json_object_get(object, key));
}

static void print_row(const char *label, double count, const char *remark)
{
	printf("  %-26s %13s%s%s\n", label, human_count(count).text, *remark ? "  " : "",
	       remark);
}

static void print_counters(const json_t *counters)
{
	double hits = number(counters, "md_hits");
	double lookups = hits + number(counters, "md_misses");
	char rate[32] = "";

	if (lookups)
		snprintf(rate, sizeof(rate), "%.1f%% of look-ups", 100 * hits / lookups);
	print_row("MD cache hits", hits, rate);
	print_row("Line writes", number(counters, "line_stores"), "");
	print_row("  that made an exception", number(counters, "slot_to_exception"), "");
	print_row("Exceptions at the end", number(counters, "exceptions"), "");
	print_row("Type-1 overflows", number(counters, "overflow_type1"), "");
	print_row("Type-2 overflows", number(counters, "overflow_type2"), "");
}

static void print_report(const json_t *report)
{
	const json_t *counters = json_object_get(report, "counters");

	printf("%s %s requests from below %s on %s of %s\n",
	       json_is_true(json_object_get(report, "interrupted")) ?
	       "Interrupted after" : "Played",
	       human_count(number(report, "requests")).text,
	       strcmp(text(report, "below"), "l1") ? "the LLC" : "L1",
	       human_bytes(number(report, "pages") * LCP_PAGE_SIZE).text,
	       text(report, "device"));
	printf("in %.2f s: %s a second, with %s I/O.\n", number(report, "seconds"),
	       human_count(number(report, "requests_per_second")).text, text(report, "io"));
	print_row("Loads checked", number(report, "loads"), "all right");
	print_row("Write-backs", number(report, "write_backs"), "");
	print_row("Pages stored whole", number(report, "contents"), "");
	print_row("Pages freed", number(report, "frees"), "");
	if (!counters)
		return;
	printf("The device counted, in the format %s:\n", text(report, "algorithm"));
	print_counters(counters);
}

static int report(const struct play *play)
{
	json_t *counters, *json;

	if (play_device_count(&play->device, &counters)) {
		json_decref(counters);
		return EXIT_FAILURE;
	}
	if (json_integer_value(json_object_get(counters, "capture_lost")))
		cli_warn("a capture of %s lost records; 'lcpctl capture' loses none if it starts before the play",
			 play->device.id.name);
	json = describe(play, counters);
	if (play->as_json || !json)
		return cli_print_json(json);
	print_report(json);
	json_decref(json);
	return EXIT_SUCCESS;
}

static int play_on_device(struct play *play)
{
	int status;

	if (play_device_open(&play->device))
		return EXIT_FAILURE;
	play->queue = play_queue_create(&play->device, !play->plain_io);
	play->pages = calloc(play->device.size / LCP_PAGE_SIZE, sizeof(*play->pages));
	if (play->queue && play->pages)
		status = run_model(play) ?: report(play);
	else
		status = cli_fail("out of memory");
	free(play->pages);
	play_queue_destroy(play->queue);
	play_device_close(&play->device);
	return status;
}

static int open_trace(struct play *play)
{
	struct lcp_error error;

	play->trace = lcp_trace_open_as(play->path, play->type, &error);
	if (!play->trace)
		return cli_fail("%s", error.message);
	if (play->trace->info.source == LCP_SOURCE_CAPTURE)
		return cli_fail("%s is a capture of a device, not a program's trace; 'lcpsim record' makes one",
				play->trace->name);
	if (!play->trace->info.has_data)
		return cli_fail("%s has no data to store or to check; 'lcpsim record' makes a trace that has",
				play->trace->name);
	return EXIT_SUCCESS;
}

static int check_line_size(const struct lcp_config *config)
{
	char size[LCP_VALUE_SIZE] = "";

	lcp_config_get(config, "system.line_size", size, NULL);
	if (strtoul(size, NULL, 10) == LCP_LINE_SIZE)
		return EXIT_SUCCESS;
	return cli_usage("system.line_size is %s, but the device's lines have %d bytes", size,
			 LCP_LINE_SIZE);
}

static int make_model(struct play *play, const struct lcp_config *config)
{
	const struct lcp_trace_info *info = lcp_trace_info(play->trace);
	struct lcp_error error;

	play->model = lcp_model_new(config, &info, 1, &error);
	return play->model ? EXIT_SUCCESS : cli_fail("%s", error.message);
}

static int take_level(struct play *play, const char *name)
{
	if (!strcasecmp(name, "l1"))
		play->level = LCP_TAP_BELOW_L1;
	else if (!strcasecmp(name, "llc"))
		play->level = LCP_TAP_BELOW_LLC;
	else
		return cli_usage("--below takes l1 or llc, not '%s'", name);
	return EXIT_SUCCESS;
}

static int parse(struct play *play, int argc, char **argv)
{
	const struct option options[] = {
		LAYERS_OPTIONS,
		{ "below", required_argument, NULL, 'b' },
		{ "format", required_argument, NULL, 'f' },
		{ "no-io-uring", no_argument, &play->plain_io, 1 },
		{ "json", no_argument, &play->as_json, 1 },
		{ 0 }
	};
	int option, status = EXIT_SUCCESS;

	while (!status && (option = getopt_long(argc, argv, "c:p:s:", options, NULL)) != -1) {
		if (option == '?')
			status = cli_bad_option();
		else if (option == 'b')
			status = take_level(play, optarg);
		else if (option == 'f')
			play->type = optarg;
		else if (option)
			status = layers_option(&play->layers, option, optarg);
	}
	if (status)
		return status;
	if (argc - optind != 2)
		return cli_usage("give a device and a trace");
	play->path = argv[optind + 1];
	return device_find(&play->device.id, argv[optind]);
}

static int run_play(int argc, char **argv)
{
	struct play play = { .level = LCP_TAP_BELOW_LLC };
	struct lcp_config *config = NULL;
	int status = parse(&play, argc, argv) ?:
		     layers_add(&play.layers, LAYER_KEY, "system.placement", "first-touch") ?:
		     layers_load(&play.layers) ?: layers_build(&play.layers, NULL, &config) ?:
		     check_line_size(config) ?: open_trace(&play) ?:
		     make_model(&play, config) ?: play_on_device(&play);

	lcp_model_free(play.model);
	lcp_trace_close(play.trace);
	lcp_config_free(config);
	layers_exit(&play.layers);
	/* By the signal itself, so that a shell's loop stops too */
	if (caught && !fflush(stdout))
		raise(caught);
	return status;
}

DEFINE_COMMAND(play,
	.summary = "Run a recorded program's cache misses on a device",
	.help =
"Usage: lcpctl play [OPTION]... DEVICE TRACE\n"
"Run TRACE (- is standard input) through the model's caches, and give their\n"
"misses and write-backs to DEVICE, line by line. Check every load against what\n"
"the program's memory held, and report what the device counted. DEVICE must be\n"
"empty, and is left holding the program's memory. Needs root.\n"
"\n"
"      --below LEVEL    where the device stands: below l1, or llc (default)\n"
LAYERS_HELP
"      --format TYPE    the kind of trace, if it is not to be detected:\n"
LCP_TRACE_TYPES_HELP
"      --no-io-uring    use plain reads and writes\n"
"      --json           report as JSON\n",
	.run = run_play);
