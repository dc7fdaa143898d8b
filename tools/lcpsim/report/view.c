// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "view.h"

#define MAX_KEY		96
#define MAX_SUMMARY	5

const char *view_label(const struct view *view, const char *key,
		       const char *part)
{
	return report_text(json_object_get(view->report->labels, key), part);
}

const char *view_setting(const json_t *design, const char *key)
{
	return report_text(json_object_get(design, "settings"), key);
}

bool view_same_section(const char *key, const char *other)
{
	return !strncmp(key, other, strcspn(key, ".") + 1);
}

/* The recursion ends because the keys grow. */
static void gather(const struct view *view, json_t *found, json_t *value,
		   const char *key)
{
	const char *name;
	json_t *member;

	if (json_object_get(view->report->labels, key)) {
		json_object_set_new(found, key, json_boolean(json_is_number(value)));
		return;
	}
	json_object_foreach(value, name, member) {
		char longer[MAX_KEY];

		if (snprintf(longer, MAX_KEY, "%s.%s", key, name) < MAX_KEY)
			gather(view, found, member, longer);
	}
}

static void gather_keys(const struct view *view, json_t *sections, json_t *row)
{
	const char *section;
	json_t *value;

	json_object_foreach(row, section, value) {
		if (!json_object_get(sections, section))
			json_object_set_new(sections, section, json_object());
		gather(view, json_object_get(sections, section), value, section);
	}
}

static void order_keys(struct view *view, json_t *sections)
{
	const char *section, *key;
	json_t *found, *is_number;

	json_object_foreach(sections, section, found) {
		/* A lone core's figures are the system's. */
		if (!strcmp(section, "core0") && !json_object_get(sections, "core1"))
			continue;
		json_object_foreach(found, key, is_number)
			json_array_append_new(json_is_true(is_number) ?
					      view->metrics : view->series,
					      json_string(key));
	}
}

static void gather_notes(struct view *view, const json_t *row)
{
	const char *text;
	size_t i;

	view_for_each_key(json_object_get(row, "notes"), i, text) {
		struct note *note = view->notes, *end = note + view->nr_notes;

		while (note < end && strcmp(json_string_value(note->text), text) != 0)
			note++;
		if (note == view->notes + MAX_NOTES) {
			view->has_more_notes = true;
			continue;
		}
		if (note == end)
			view->notes[view->nr_notes++].text = json_string(text);
		names_add(&note->owners, row);
	}
}

static bool is_swap(const struct view *view, const json_t *design)
{
	const json_t *trace = json_array_get(view->report->traces, 0);

	return !strcmp(report_text(trace, "source"), "capture") &&
	       strcmp(view_setting(design, "system.capture"), "l1-misses") != 0;
}

static bool has_caches(const json_t *design)
{
	return strtod(view_setting(design, "l1.size"), NULL) ||
	       strtod(view_setting(design, "llc.size"), NULL);
}

static void gather_settings(struct view *view, json_t *varied, const json_t *row)
{
	double warmup = strtod(view_setting(row, "system.warmup"), NULL);
	const char *key;
	json_t *value;

	json_object_foreach(json_object_get(view->first, "settings"), key, value) {
		if (strcmp(view_setting(row, key), json_string_value(value) ?: "") != 0)
			json_object_set_new(varied, key, json_true());
	}
	view->least_warmup = fmin(view->least_warmup, warmup);
	view->most_warmup = fmax(view->most_warmup, warmup);
	view->needs_caveat |= is_swap(view, row) && has_caches(row);
}

static void view_init(struct view *view, const struct report *report,
		      const struct rows *rows, const char *noun)
{
	json_t *sections = json_object(), *varied = json_object(), *row, *value;
	const char *key;
	size_t i;

	*view = (struct view){
		.report = report,
		.rows = rows,
		.noun = noun,
		.first = rows->count ? rows_get(rows, 0) : NULL,
		.metrics = json_array(),
		.series = json_array(),
		.headlines = json_array(),
		.summary = json_array(),
		.varied = json_array(),
		.least_warmup = INFINITY,
		.is_shown = rows->count,
	};
	rows_for_each(rows, i, row) {
		view->name_width = fmax(view->name_width, strlen(report_text(row, "name")));
		gather_keys(view, sections, row);
		gather_notes(view, row);
		gather_settings(view, varied, row);
	}
	order_keys(view, sections);
	json_object_foreach(json_object_get(view->first, "settings"), key, value) {
		if (json_object_get(varied, key))
			json_array_append_new(view->varied, json_string(key));
	}
	json_decref(sections);
	json_decref(varied);
}

static void clear_notes(struct view *view)
{
	while (view->nr_notes) {
		struct note *note = &view->notes[--view->nr_notes];

		json_decref(note->text);
		names_clear(&note->owners);
		*note = (struct note){};
	}
	view->has_more_notes = false;
}

void view_keep_notes(struct view *view, const bool *is_kept, size_t period)
{
	json_t *row;
	size_t i;

	clear_notes(view);
	rows_for_each(view->rows, i, row) {
		if (is_kept[i % period])
			gather_notes(view, row);
	}
}

static void view_exit(struct view *view)
{
	clear_notes(view);
	json_decref(view->first);
	json_decref(view->metrics);
	json_decref(view->series);
	json_decref(view->headlines);
	json_decref(view->summary);
	json_decref(view->varied);
}

/* Returns false if no row has the metric. */
static bool add_headline(struct view *view, const char *name, size_t size,
			 bool is_detail)
{
	const char *key;
	size_t i;

	view_for_each_key(view->metrics, i, key) {
		if (strlen(key) == size && !strncasecmp(key, name, size))
			break;
	}
	if (!key)
		return false;
	json_array_append_new(view->headlines, json_string(key));
	if (!is_detail && direction_of(key) && json_array_size(view->summary) < MAX_SUMMARY)
		json_array_append_new(view->summary, json_string(key));
	return true;
}

static void add_usual_headlines(struct view *view)
{
	const struct headline *at;

	for (at = headlines; at->key; at++) {
		if (!add_headline(view, at->key, strlen(at->key), at->is_detail) &&
		    at->otherwise)
			add_headline(view, at->otherwise, strlen(at->otherwise),
				     at->is_detail);
	}
}

/* A long run is not thrown away for a key that turns out to be missing. */
static bool add_chosen_headlines(struct views *views, const char *chosen)
{
	bool found = false;

	while (*(chosen += strspn(chosen, ", "))) {
		int size = strcspn(chosen, ", ");

		if (add_headline(&views->designs, chosen, size, false) ||
		    add_headline(&views->devices, chosen, size, false))
			found = true;
		else
			cli_warn("no design has a metric '%.*s'; --csv lists them",
				 size, chosen);
		chosen += size;
	}
	return found;
}

static void keep_only_headlines(struct view *view)
{
	json_array_clear(view->metrics);
	json_array_extend(view->metrics, view->headlines);
	view->is_shown = json_array_size(view->metrics);
	view->is_chosen = true;
}

void views_init(struct views *views, const struct report *report, const char *chosen)
{
	views->report = report;
	view_init(&views->devices, report, &report->devices, "format");
	view_init(&views->designs, report, &report->designs, "design");
	if (chosen && add_chosen_headlines(views, chosen)) {
		keep_only_headlines(&views->devices);
		keep_only_headlines(&views->designs);
	} else {
		add_usual_headlines(&views->devices);
		add_usual_headlines(&views->designs);
	}
}

void views_exit(struct views *views)
{
	view_exit(&views->devices);
	view_exit(&views->designs);
}
