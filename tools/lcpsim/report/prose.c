// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <string.h>

#include "prose.h"
#include "tally.h"

#define OWNERS_WIDTH	80
#define LEADERS_WIDTH	20

json_t *prose_trace(const struct views *views, size_t core)
{
	const json_t *trace = json_array_get(views->report->traces, core);
	const json_t *instructions = json_object_get(trace, "instructions");
	const json_t *duration = json_object_get(trace, "duration_ns");
	bool is_capture = !strcmp(report_text(trace, "source"), "capture");
	char lead[32] = "Trace", length[64] = "";

	if (json_array_size(views->report->traces) > 1 && !views->report->suite)
		snprintf(lead, sizeof(lead), "Core %zu", core);
	if (instructions)
		snprintf(length, sizeof(length), ", %s instructions",
			 report_format(instructions, "").text);
	else if (duration)
		snprintf(length, sizeof(length), ", %s",
			 human_seconds(json_number_value(duration) / 1e9).text);
	return json_sprintf("%s: %s (%s %s, %s events%s%s)", lead,
			    report_text(trace, "name"), report_text(trace, "type"),
			    is_capture ? "capture" : "trace",
			    report_format(json_object_get(trace, "events"), "").text,
			    length, json_is_true(json_object_get(trace, "truncated")) ?
			    ", truncated" : "");
}

json_t *prose_suite(const struct tally *tally)
{
	const json_t *suite = tally->view->report->suite;
	const json_t *first = json_array_get(json_object_get(suite, "workloads"), 0);
	size_t traces = json_array_size(tally->view->report->traces);
	const char *plural = tally->points == 1 ? "" : "s";

	if (!json_object_get(suite, "by"))
		return json_sprintf("Suite: %zu trace%s, each alone, on %zu design%s. Means are geometric.",
				    traces, traces == 1 ? "" : "s", tally->points, plural);
	return json_sprintf("Suite: %zu mix%s for %zu cores, drawn with seed %" JSON_INTEGER_FORMAT
			    ", on %zu design%s. Means are geometric.",
			    tally->workloads, tally->workloads == 1 ? "" : "es",
			    json_array_size(json_object_get(first, "traces")),
			    json_integer_value(json_object_get(suite, "seed")), tally->points, plural);
}

json_t *prose_class(const struct report *report, size_t trace)
{
	const json_t *found = json_array_get(json_object_get(report->suite, "classes"), trace);
	const char *name = report_text(json_array_get(report->traces, trace), "name");
	const json_t *peaks = json_object_get(found, "peaks");

	if (!found)
		return NULL;
	if (peaks)
		return json_sprintf("%s: %s, with %s common block size%s", name,
				    report_text(found, "class"), report_format(peaks, "").text,
				    json_integer_value(peaks) == 1 ? "" : "s");
	return json_sprintf("%s: %s, with compressibility %.2f and sensitivity %.2f", name,
			    report_text(found, "class"),
			    json_number_value(json_object_get(found, "compressibility")),
			    json_number_value(json_object_get(found, "sensitivity")));
}

json_t *prose_note(const struct view *view, size_t index)
{
	const struct note *note;
	json_t *names, *text;

	if (index == view->nr_notes && view->has_more_notes)
		return json_string("The JSON and CSV reports have more notes.");
	if (index >= view->nr_notes)
		return NULL;
	note = &view->notes[index];
	if (note->owners.count == view->rows->count)
		return json_incref(note->text);
	names = names_text(&note->owners, OWNERS_WIDTH);
	text = json_sprintf("%s: %s", json_string_value(names),
			    json_string_value(note->text));
	json_decref(names);
	return text;
}

json_t *prose_summary_title(const struct view *view)
{
	const char *first = report_text(view->first, "name");
	json_t *second, *title;

	if (view->rows->count < 2)
		return json_string("Summary");
	if (view->rows->count > 2)
		return json_sprintf("The best of %s %ss, against %s",
				    human_count(view->rows->count).text, view->noun, first);
	second = rows_get(view->rows, 1);
	title = json_sprintf("Summary: %s against %s", report_text(second, "name"), first);
	json_decref(second);
	return title;
}

static void judge_last(const struct view *view, struct verdict *verdict)
{
	static const char *const merits[] = { "worse", "", "better" };
	json_t *last = rows_get(view->rows, view->rows->count - 1);

	verdict->figure = figure_of(view, last, verdict->key);
	verdict->remark = json_string(view->rows->count > 1 && verdict->figure.is_unchanged ?
				      "no change" : merits[verdict->figure.merit + 1]);
	json_decref(last);
}

bool prose_verdict(const struct view *view, const struct column *columns, size_t index,
		   struct verdict *verdict)
{
	verdict->key = json_string_value(json_array_get(view->summary, index));
	if (!verdict->key)
		return false;
	if (view->rows->count <= 2) {
		judge_last(view, verdict);
		return true;
	}
	while (strcmp(columns->key, verdict->key) != 0)
		columns++;
	verdict->figure = columns->best;
	verdict->remark = columns->leaders.count == view->rows->count ?
			  json_string("the same in all") :
			  names_text(&columns->leaders, LEADERS_WIDTH);
	return true;
}

json_t *prose_devices_title(const struct view *view)
{
	const json_t *limit = report_find(view->first, LIMIT_KEY);
	char under[64] = "";

	if (json_number_value(limit))
		snprintf(under, sizeof(under), ", under a mem_limit of %s",
			 report_format(limit, "bytes").text);
	if (view->rows->count > 1)
		return json_sprintf("What each format would have cost%s", under);
	return json_sprintf("The device in format %s%s", report_text(view->first, "name"),
			    under);
}

static struct figure first_figure(const struct view *view, const char *key)
{
	return figure_of(view, view->first, key);
}

static json_t *describe_comparison(const struct view *view)
{
	const json_t *trace = json_array_get(view->report->traces, 0);
	const char *captured = report_text(json_object_get(trace, "device"), "format");

	return json_sprintf("The capture was made in format %s. Speed is not compared here; 'lcpsim bench' measures it.%s",
			    captured,
			    report_find(view->first, LIMIT_KEY) ? "" :
			    " Give --mem-limit to see the disk I/O under a limit.");
}

json_t *prose_devices_summary(const struct view *view)
{
	struct figure asked = first_figure(view, "device.requested_bytes");
	struct figure moved = first_figure(view, "device.moved_bytes");
	struct figure capacity = first_figure(view, "device.peak_capacity");
	struct figure written = first_figure(view, "device.disk_written_bytes");
	char ratio[64] = "", change[32] = "", disk[128] = "";

	if (view->rows->count > 1)
		return describe_comparison(view);
	if (capacity.is_present)
		snprintf(ratio, sizeof(ratio), " Its capacity at the peak was %.2f.",
			 capacity.number);
	if (asked.number > 0)
		snprintf(change, sizeof(change), " (%+.1f%%)",
			 100 * (moved.number / asked.number - 1));
	if (written.is_present)
		snprintf(disk, sizeof(disk), " It wrote %s to disk, and read back %s.",
			 written.value.text,
			 first_figure(view, "device.disk_read_bytes").value.text);
	return json_sprintf("It held up to %s of data, and took up to %s of RAM.%s It moved %s for %s of requests%s.%s",
			    first_figure(view, "device.peak_data_bytes").value.text,
			    first_figure(view, "device.peak_ram_bytes").value.text,
			    ratio, moved.value.text, asked.value.text, change, disk);
}
