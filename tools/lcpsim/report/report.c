// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "common/cli.h"
#include "report.h"
#include "trace/reader.h"

/* Spares a check at each of the many calls that build a report. */
void *report_allocate(size_t size)
{
	void *memory = malloc(size);

	if (!memory)
		exit(cli_fail("out of memory"));
	return memory;
}

void report_init(struct report *report)
{
	json_set_alloc_funcs(report_allocate, free);
	*report = (struct report){ .traces = json_array(), .labels = json_object() };
}

void report_exit(struct report *report)
{
	json_decref(report->traces);
	json_decref(report->labels);
	json_decref(report->sweep);
	json_decref(report->suite);
	json_decref(report->shard);
	rows_exit(&report->designs);
	rows_exit(&report->devices);
}

json_t *report_string(const char *text)
{
	json_t *string = json_string(text);
	size_t i, length = strlen(text);
	char *ascii;

	if (string)
		return string;
	ascii = report_allocate(length + 1);
	for (i = 0; i <= length; i++)
		ascii[i] = text[i] & 0x80 ? '?' : text[i];
	string = json_string(ascii);
	free(ascii);
	return string;
}

/* A damaged trace can overflow JSON's signed integers. */
static json_t *make_count(u64 count)
{
	return count > INT64_MAX ? json_real(count) : json_integer(count);
}

json_t *report_real(double value)
{
	char text[32];

	snprintf(text, sizeof(text), "%.10g", value);
	return json_real(strtod(text, NULL));
}

static json_t *make_number(double value)
{
	return value >= 0 && value < 0x1p63 && value == floor(value) ?
	       json_integer(value) : report_real(value);
}

json_t *report_describe_trace(const struct lcp_trace *trace)
{
	const struct lcp_trace_info *info = &trace->info;
	bool is_capture = info->source == LCP_SOURCE_CAPTURE;
	const char *warning = lcp_trace_warning(trace);
	json_t *json = json_pack("{so ss ss sb sb sI}",
				 "name", report_string(trace->name),
				 "type", trace->type,
				 "source", is_capture ? "capture" : "program",
				 "has_data", info->has_data,
				 "truncated", trace->truncated,
				 "events", (json_int_t)trace->events_read);

	json_object_set_new(json, "checksum",
			    json_sprintf("%016" PRIx64,
					 lcp_input_digest(trace->input)));
	if (is_capture || info->has_instructions)
		json_object_set_new(json,
				    is_capture ? "duration_ns" : "instructions",
				    make_count(trace->clock));
	if (is_capture)
		json_object_set_new(json, "device", json_pack("{ss ss sI}",
			"format", info->format,
			"size_classes", info->size_classes,
			"md_cache_entries", (json_int_t)info->md_cache_entries));
	if (warning)
		json_object_set_new(json, "warning", report_string(warning));
	return json;
}

json_t *report_describe_settings(const struct lcp_config *config)
{
	json_t *settings = json_object();
	char value[LCP_VALUE_SIZE];
	const char *key;
	unsigned int i;

	for (i = 0; (key = lcp_key_name(i)); i++) {
		if (!lcp_config_get(config, key, value, NULL))
			json_object_set_new(settings, key, json_string(value));
	}
	return settings;
}

static void put_nested(json_t *object, const char *key, json_t *value)
{
	const char *dot;

	for (; (dot = strchr(key, '.')); key = dot + 1) {
		if (!json_object_getn(object, key, dot - key))
			json_object_setn_new(object, key, dot - key, json_object());
		object = json_object_getn(object, key, dot - key);
	}
	json_object_set_new(object, key, value);
}

static json_t *describe_points(const struct lcp_series *series)
{
	json_t *points = series->is_histogram ? json_object() : json_array();
	const struct lcp_point *point;
	char bin[32];

	for (point = series->points; point < series->points + series->count;
	     point++) {
		json_t *y = make_number(point->y);

		snprintf(bin, sizeof(bin), "%.10g", point->x);
		if (series->is_histogram)
			json_object_set_new(points, bin, y);
		else
			json_array_append_new(points,
				json_pack("[oo]", make_number(point->x), y));
	}
	return points;
}

static json_t *describe_results(json_t *labels, const char *name,
				const struct lcp_results *results)
{
	json_t *design = json_pack("{so}", "name", report_string(name));
	json_t *notes = json_array();
	const struct lcp_metric *metric;
	const struct lcp_series *series;
	const char *note;
	size_t i;

	for (i = 0; (metric = lcp_results_metric(results, i)); i++) {
		put_nested(design, metric->key, metric->is_integer ?
			   make_count(metric->integer) : report_real(metric->real));
		json_object_set_new(labels, metric->key,
				    json_pack("{ss ss}", "label", metric->label,
					      "unit", metric->unit));
	}
	for (i = 0; (series = lcp_results_series(results, i)); i++) {
		put_nested(design, series->key, describe_points(series));
		json_object_set_new(labels, series->key,
				    json_pack("{ss ss ss}", "label", series->label,
					      "x", series->x_label,
					      "y", series->y_label));
	}
	for (i = 0; (note = lcp_results_note(results, i)); i++)
		json_array_append_new(notes, report_string(note));
	json_object_set_new(design, "notes", notes);
	return design;
}

int report_add_design(struct report *report, const char *name, json_t *settings,
		      const struct lcp_results *results)
{
	json_t *design = describe_results(report->labels, name, results);

	json_object_set(design, "settings", settings);
	return rows_add(&report->designs, design);
}

int report_add_device(struct report *report, const char *name,
		      const struct lcp_results *results)
{
	return rows_add(&report->devices, describe_results(report->labels, name, results));
}

json_t *report_find(const json_t *object, const char *key)
{
	const char *dot;

	for (; (dot = strchr(key, '.')); key = dot + 1)
		object = json_object_getn(object, key, dot - key);
	return json_object_get(object, key);
}

const char *report_text(const json_t *object, const char *key)
{
	return json_string_value(json_object_get(object, key)) ?: "";
}

double report_number(const json_t *object, const char *key)
{
	const json_t *value = report_find(object, key);

	return json_is_number(value) ? json_number_value(value) : NAN;
}

void report_warn(const struct report *report)
{
	json_t *trace;
	size_t i;

	json_array_foreach(report->traces, i, trace) {
		if (*report_text(trace, "warning"))
			cli_warn("%s", report_text(trace, "warning"));
	}
}

struct number_text report_format(const json_t *value, const char *unit)
{
	double real = json_number_value(value);
	struct number_text out = { "-" };

	if (json_is_number(value) && !strcmp(unit, "bytes") && real >= 0 && real < 0x1p64)
		return human_bytes(round(real));
	if (json_is_number(value) && !strcmp(unit, "nJ"))
		return human_energy(real);
	if (json_is_integer(value))
		return human_count(json_integer_value(value));
	if (real >= 1e4 && real < 1e18)
		return human_count(llround(real));
	if (json_is_real(value))
		snprintf(out.text, sizeof(out.text), "%.*f",
			 fabs(real) < 100 ? 3 : 1, real);
	return out;
}
