/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A report to and from JSON, one design at a time.
 */
#ifndef LCP_TOOLS_JSON_H
#define LCP_TOOLS_JSON_H

#include "report.h"

struct report_file {
	struct input *input;
	const char *name;
	size_t line;
	bool failed;		/* and the error has been printed */
};

/* @means is a whole suite's, or NULL. */
void report_print_json(const struct report *report, const json_t *means);

/* These print their errors, and return an exit status. */

/* A @path of "-" is standard input. The file may be compressed. */
int report_file_open(struct report_file *file, const char *path);
/*
 * Reads the file's next report, of up to @most designs, and adds those to
 * @designs. *@rest is its other keys, as in a comparison, or NULL at the end.
 * A replay's "designs" is false, and any other report's is true.
 */
int report_file_read(struct report_file *file, struct rows *designs, size_t most,
		     json_t **rest);
void report_file_close(struct report_file *file);

#endif /* LCP_TOOLS_JSON_H */
