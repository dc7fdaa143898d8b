// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <string.h>

#include "common/units.h"
#include "lcp.h"
#include "play_report.h"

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

void play_report_print(const json_t *report)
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
