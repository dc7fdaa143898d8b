// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * A view as lines of text, for a pipe and for the screen alike.
 */
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "common/units.h"
#include "format/page.h"
#include "lcpctl/status/status.h"
#include "top.h"

#define BAR		"####################"
#define BAR_WIDTH	((int)sizeof(BAR) - 1)
#define ROW		"%10s %10s %6s %10s %10s  "
#define ELLIPSIS	"..."
#define LEAST_NAME	12

static struct number_text size_of(const json_t *from, const char *key)
{
	return json_is_integer(json_object_get(from, key)) ? human_bytes(status_number(from, key)) :
							     (struct number_text){ "-" };
}

static int print_summary(FILE *out, const json_t *view)
{
	json_t *name, *devices = json_object_get(view, "devices");
	size_t i;

	json_array_foreach(devices, i, name)
		fprintf(out, "%s%s", i ? ", " : "", json_string_value(name));
	fprintf(out, "%s: %s of %s in use, in %s of RAM and %s of disk\n",
		json_array_size(devices) ? "" : "No device", size_of(view, "data_bytes").text,
		size_of(view, "disksize").text, size_of(view, "ram_bytes").text,
		size_of(view, "disk_bytes").text);
	fprintf(out, "RAM saved: %s   Ratio: %s   Swap in: %s/s   Swap out: %s/s\n\n",
		status_saved(view).text, status_ratio(view).text, size_of(view, "swap_in_rate").text,
		size_of(view, "swap_out_rate").text);
	return 3;
}

/* @seconds is the least age of the bin. */
static struct number_text age_label(long seconds)
{
	static const struct {
		long seconds;
		const char *name;
	} units[] = { { 86400, "d" }, { 3600, "h" }, { 60, "min" }, { 1, "s" } };
	struct number_text label;
	size_t i = 0;

	while (i + 1 < ARRAY_SIZE(units) && seconds < units[i].seconds)
		i++;
	snprintf(label.text, sizeof(label.text), "%ld %s+", seconds / units[i].seconds, units[i].name);
	return label;
}

/* @bytes is the most of the bin. */
static struct number_text size_label(long bytes)
{
	struct number_text label;

	snprintf(label.text, sizeof(label.text), bytes ? "to %ld B" : "%ld B", bytes);
	return label;
}

/* Prints the bin at @place, padded to @width, and returns the next. */
static void *print_bin(FILE *out, json_t *bins, void *place, struct number_text (*label)(long),
		       int width)
{
	double share, total = 0;
	const char *key;
	json_t *pages;

	if (!place) {
		fprintf(out, "%*s", width ? width + 15 : 0, "");
		return NULL;
	}
	json_object_foreach(bins, key, pages)
		total += json_number_value(pages);
	share = total ? json_number_value(json_object_iter_value(place)) / total : 0;
	fprintf(out, "%9s %3.0f%%%s%-*.*s", label(strtol(json_object_iter_key(place), NULL, 10)).text,
		100 * share, width || share * BAR_WIDTH >= 0.5 ? " " : "", width, (int)lround(share * BAR_WIDTH), BAR);
	return json_object_iter_next(bins, place);
}

static int print_bars(FILE *out, const json_t *view)
{
	json_t *ages = json_object_get(view, "ages"), *sizes = json_object_get(view, "sizes");
	void *age = json_object_iter(ages), *size = json_object_iter(sizes);
	int lines = 2;

	fprintf(out, "%-*s%s\n", BAR_WIDTH + 19, "Pages in RAM, by time unused", "By compressed size");
	for (; age || size; lines++) {
		age = print_bin(out, ages, age, age_label, BAR_WIDTH + 4);
		size = print_bin(out, sizes, size, size_label, 0);
		fputc('\n', out);
	}
	fputc('\n', out);
	return lines;
}

/* The end of a path says the most. */
static void print_name(FILE *out, const char *name, int room)
{
	int excess = (int)strlen(name) - room;

	if (excess > 0) {
		fputs(ELLIPSIS, out);
		name += excess + strlen(ELLIPSIS);
		while ((*name & 0xc0) == 0x80)
			name++;
	}
	fprintf(out, "%s\n", name);
}

static void print_row(FILE *out, const json_t *row, int width)
{
	json_int_t pages = status_number(row, "pages"), on_disk = status_number(row, "disk_pages");
	int used = fprintf(out, ROW, human_bytes(pages * LCP_PAGE_SIZE).text,
			   size_of(row, "ram_bytes").text,
			   human_ratio(MAX(pages - on_disk, 0) * LCP_PAGE_SIZE,
				       status_number(row, "ram_bytes")).text,
			   on_disk ? size_of(row, "disk_bytes").text : "-",
			   status_number(row, "limit_bytes") ? size_of(row, "limit_bytes").text : "-");

	print_name(out, status_text(row, "cgroup"), width ? MAX(width - used, LEAST_NAME) : INT_MAX);
}

int top_print(FILE *out, const json_t *view, size_t first_row, size_t most_rows, int width)
{
	const json_t *rows = json_object_get(view, "cgroups");
	int lines = print_summary(out, view);

	lines += print_bars(out, view);
	fprintf(out, ROW "CGROUP\n", "DATA", "RAM", "RATIO", "DISK", "MEMORY.MAX");
	for (size_t i = first_row; i < json_array_size(rows) && i - first_row < most_rows; i++)
		print_row(out, json_array_get(rows, i), width);
	return lines + 1;
}
