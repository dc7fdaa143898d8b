/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A text file that replaces any other of its name only once it is whole.
 */
#ifndef LCPSIM_EXPORT_FILE_H
#define LCPSIM_EXPORT_FILE_H

#include <stdio.h>

#include "common/trace_output.h"

/* Starts as zeros. A process has at most LCP_MAX_CORES. */
struct export_file {
	FILE *stream;
	char *path;		/* without links; NULL for standard output */
	struct trace_output output;
};

/* "-" is standard input in @input, and standard output in @output. */
bool export_would_overwrite(const char *output, const char *input);
bool export_files_coincide(const struct export_file *a, const struct export_file *b);

/* These print their errors, and return an exit status. */
int export_file_open(struct export_file *file, const char *path);
/* Fails if any write has. */
int export_file_flush(struct export_file *file);
int export_file_commit(struct export_file *file);

/* Also needed after a failed open. An uncommitted file is removed. */
void export_file_close(struct export_file *file);

#endif /* LCPSIM_EXPORT_FILE_H */
