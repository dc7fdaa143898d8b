/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What every printed form needs to know of a report's designs, or of its devices,
 * before it prints the first: the keys in order, the main figures and the notes.
 */
#ifndef LCP_TOOLS_VIEW_H
#define LCP_TOOLS_VIEW_H

#include "meaning.h"
#include "names.h"

#define LABEL_SIZE	128
#define MAX_NOTES	64

struct tally;

struct note {
	json_t *text;
	struct names owners;
};

struct view {
	const struct report *report;
	const struct rows *rows;
	const char *noun;	/* for a row: "design" or "format" */
	json_t *first;		/* the row that changes are against */
	size_t name_width;
	/* Arrays of keys that some row has, section by section */
	json_t *metrics, *series;
	json_t *headlines, *summary;
	/* The settings that are not the same in all rows */
	json_t *varied;
	struct note notes[MAX_NOTES];
	size_t nr_notes;
	bool has_more_notes;
	double least_warmup, most_warmup;
	/* Some design passed a device's requests through caches. */
	bool needs_caveat;
	/* False without rows, or if only the other view's metrics were chosen */
	bool is_shown;
	bool is_chosen;		/* the metrics, by the user */
};

struct views {
	const struct report *report;
	struct view devices, designs;
};

#define view_for_each_key(keys, i, key) \
	for ((i) = 0; ((key) = json_string_value(json_array_get(keys, i))); (i)++)

/* @chosen, if not NULL, is the keys to show, with commas between. */
void views_init(struct views *views, const struct report *report, const char *chosen);
void views_exit(struct views *views);
/* Leaves only the notes of the rows i for which @is_kept[i % @period] is set. */
void view_keep_notes(struct view *view, const bool *is_kept, size_t period);

/* @part is "label", "unit", "x" or "y". */
const char *view_label(const struct view *view, const char *key,
		       const char *part);
const char *view_setting(const json_t *design, const char *key);
bool view_same_section(const char *key, const char *other);

/* The forms */
void table_print(const struct views *views);
void table_print_suite(const struct tally *tally);
void csv_print(const struct views *views);
void csv_print_suite(const struct tally *tally);
/* @tally is a suite's, a whole sweep's, or NULL. */
void html_print(const struct views *views, const struct tally *tally);

#endif /* LCP_TOOLS_VIEW_H */
