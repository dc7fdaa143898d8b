/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A list of JSON objects, one for each design, that may be long. Only the first
 * ROWS_IN_MEMORY stay in memory, and the rest go to a temporary file.
 */
#ifndef LCP_TOOLS_ROWS_H
#define LCP_TOOLS_ROWS_H

#include <jansson.h>

#define ROWS_IN_MEMORY 32

/* As cli_print_json() prints */
#define ROWS_JSON_FLAGS (JSON_INDENT(2) | JSON_REAL_PRECISION(10) | JSON_ENCODE_ANY)

/* Starts as zeros. */
struct rows {
	size_t count, room;
	struct row *list;
	FILE *file;
	const char *folder;	/* of the file */
};

/* Takes @row. Prints its error, and returns an exit status. */
int rows_add(struct rows *rows, json_t *row);
/* Row i becomes the one that was at @from[i]. */
void rows_reorder(struct rows *rows, const size_t *from);
void rows_exit(struct rows *rows);

/* The caller frees what these return. They exit if the file cannot be read. */
json_t *rows_get(const struct rows *rows, size_t index);
char *rows_get_text(const struct rows *rows, size_t index);
/*
 * Frees @previous, and returns NULL past the last row. It is quicker than
 * rows_get() because each series may be null.
 */
json_t *rows_get_figures(const struct rows *rows, size_t index, json_t *previous);

/* The loop must run to its end. */
#define rows_for_each(rows, i, row) \
	for ((i) = 0, (row) = NULL; ((row) = rows_get_figures(rows, i, row)); (i)++)

#endif /* LCP_TOOLS_ROWS_H */
