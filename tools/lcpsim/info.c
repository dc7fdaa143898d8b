// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <getopt.h>
#include <inttypes.h>
#include <stdlib.h>

#include "common/cli.h"
#include "format/port.h"
#include "report/report.h"
#include "trace/reader.h"

static const char *const type_names[] = {
	[LCP_EVENT_LOAD] = "load",
	[LCP_EVENT_STORE] = "store",
	[LCP_EVENT_FREE] = "free",
	[LCP_EVENT_CONTENTS] = "contents",
	[LCP_EVENT_GAP] = "gap",
};

struct totals {
	u64 events[ARRAY_SIZE(type_names)];
	u64 bytes[ARRAY_SIZE(type_names)];
	u64 gaps;
	u64 lost;
};

static void count_event(struct totals *totals, const struct lcp_event *event)
{
	totals->events[event->type]++;
	totals->bytes[event->type] += event->size;
	if (event->type == LCP_EVENT_GAP && event->address) {
		totals->gaps++;
		totals->lost += event->address;
	}
}

static void print_event(const struct lcp_event *event)
{
	static const char digits[] = "0123456789abcdef";
	u32 i;

	printf("%" PRIu64 " %s 0x%" PRIx64 " %u%s", event->clock,
	       type_names[event->type], event->address, event->size,
	       event->data ? " " : "");
	for (i = 0; event->data && i < event->size; i++) {
		putchar_unlocked(digits[event->data[i] >> 4]);
		putchar_unlocked(digits[event->data[i] & 15]);
	}
	putchar_unlocked('\n');
}

static int scan(struct lcp_trace *trace, struct totals *totals, bool list)
{
	const struct lcp_event *events;
	struct lcp_error error;
	int i, count;

	while ((count = lcp_trace_read(trace, &events, &error)) > 0) {
		for (i = 0; i < count; i++) {
			if (list)
				print_event(&events[i]);
			else
				count_event(totals, &events[i]);
		}
	}
	if (count < 0)
		return cli_fail("%s", error.message);
	if (lcp_trace_warning(trace))
		cli_warn("%s", lcp_trace_warning(trace));
	return EXIT_SUCCESS;
}

static json_t *describe(const struct lcp_trace *trace,
			const struct totals *totals)
{
	const struct {
		const char *key;
		u64 value;
	} counts[] = {
		{ "loads", totals->events[LCP_EVENT_LOAD] },
		{ "load_bytes", totals->bytes[LCP_EVENT_LOAD] },
		{ "stores", totals->events[LCP_EVENT_STORE] },
		{ "store_bytes", totals->bytes[LCP_EVENT_STORE] },
		{ "frees", totals->events[LCP_EVENT_FREE] },
		{ "contents", totals->events[LCP_EVENT_CONTENTS] },
		{ "contents_bytes", totals->bytes[LCP_EVENT_CONTENTS] },
		{ "gaps", totals->gaps },
		{ "lost_records", totals->lost },
	};
	json_t *json = report_describe_trace(trace);
	size_t i;

	for (i = 0; i < ARRAY_SIZE(counts); i++)
		json_object_set_new(json, counts[i].key,
				    json_integer(counts[i].value));
	return json;
}

static void print_field(const char *key, const json_t *value)
{
	if (!strcmp(key, "warning") || json_is_object(value))
		return;
	if (!strcmp(key, "duration_ns"))
		printf("%-17s %.3f s\n", "duration",
		       json_number_value(value) / 1e9);
	else if (json_is_string(value))
		printf("%-17s %s\n", key, json_string_value(value));
	else if (json_is_boolean(value))
		printf("%-17s %s\n", key, json_is_true(value) ? "yes" : "no");
	else
		printf("%-17s %s\n", key,
		       report_format(value,
				     strstr(key, "bytes") ? "bytes" : "").text);
}

static int print_summary(json_t *json)
{
	const char *key;
	json_t *value;

	json_object_foreach(json, key, value)
		print_field(key, value);
	json_object_foreach(json_object_get(json, "device"), key, value)
		print_field(key, value);
	json_decref(json);
	return EXIT_SUCCESS;
}

static int take_format(const char *name, const char **type, int *as_json)
{
	if (!strcasecmp(name, "json"))
		*as_json = 1;
	else if (strcasecmp(name, "table") != 0 && !lcp_trace_type_named(name, type))
		return cli_usage("--format: '%s' is not a kind of trace, json or table",
				 name);
	return EXIT_SUCCESS;
}

static int run_info(int argc, char **argv)
{
	int as_json = 0, list = 0, option, status;
	const struct option options[] = {
		{ "format", required_argument, NULL, 'F' },
		{ "json", no_argument, &as_json, 1 },
		{ "events", no_argument, &list, 1 },
		{ 0 }
	};
	struct totals totals = { 0 };
	const char *type = NULL;
	struct lcp_trace *trace;
	struct lcp_error error;

	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1) {
		if (option == '?')
			return cli_bad_option();
		if (option && take_format(optarg, &type, &as_json))
			return EXIT_USAGE;
	}
	if (argc - optind != 1)
		return cli_usage("give one trace");
	if (as_json && list)
		return cli_usage("--events has no JSON form");

	trace = lcp_trace_open_as(argv[optind], type, &error);
	if (!trace)
		return cli_fail("%s", error.message);
	status = scan(trace, &totals, list);
	if (!status && as_json)
		status = cli_print_json(describe(trace, &totals));
	else if (!status && !list)
		status = print_summary(describe(trace, &totals));
	lcp_trace_close(trace);
	return status;
}

DEFINE_COMMAND(info,
	.summary = "Check a trace and say what it holds",
	.help =
"Usage: lcpsim info [OPTION]... TRACE\n"
"Read all of TRACE (- is standard input), check it, and count its events.\n"
"\n"
"  --format F           the trace's format, if not to be told by its contents:\n"
LCP_TRACE_TYPES_HELP
"  --json               print JSON\n"
"  --events             print each event: clock, type, address, size and data\n",
	.run = run_info);
