// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The file has two zstd frames for each row: its text as a report prints it,
 * and the same without its series, which are most of the time to parse it.
 */
#include <ctype.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zstd.h>

#include "common/cli.h"
#include "report.h"

struct frame {
	off_t offset;
	size_t size;
};

struct row {
	json_t *kept;		/* NULL if it is in the file */
	struct frame whole, figures;
};

/* Not in /tmp by default, which is often RAM */
static int open_file(struct rows *rows)
{
	char path[PATH_MAX];
	int fd;

	rows->folder = getenv("TMPDIR");
	if (!rows->folder || !*rows->folder)
		rows->folder = "/var/tmp";
	snprintf(path, sizeof(path), "%s/lcpsim.XXXXXX", rows->folder);
	fd = mkostemp(path, O_CLOEXEC);
	if (fd >= 0) {
		unlink(path);
	} else {
		cli_warn("%s: %m; the results stay in RAM, unless TMPDIR names a folder for them",
			 rows->folder);
		fd = memfd_create("lcpsim", MFD_CLOEXEC);
	}
	rows->file = fd < 0 ? NULL : fdopen(fd, "w");
	return rows->file ? EXIT_SUCCESS : cli_fail("no temporary file: %m");
}

static int write_frame(struct rows *rows, const json_t *json, size_t flags,
		       struct frame *frame)
{
	char *text = json_dumps(json, flags);
	size_t size = strlen(text) + 1, bound = ZSTD_compressBound(size);
	void *packed = report_allocate(bound);
	int status = EXIT_SUCCESS;

	frame->offset = ftello(rows->file);
	frame->size = ZSTD_compress(packed, bound, text, size, 1);
	if (ZSTD_isError(frame->size))
		status = cli_fail("out of memory");
	else if (!fwrite(packed, frame->size, 1, rows->file) || fflush(rows->file))
		status = cli_fail("cannot keep the results in %s: %m; TMPDIR can name another folder",
				  rows->folder);
	free(packed);
	free(text);
	return status;
}

/* Points over time, or a histogram, whose keys are numbers */
static bool is_series(json_t *value)
{
	const char *key = json_object_iter_key(json_object_iter(value));

	return json_is_array(value) || (key && isdigit((unsigned char)*key));
}

static json_t *without_series(json_t *row)
{
	json_t *figures = json_object(), *section, *value;
	const char *name, *key;

	json_object_foreach(row, name, section) {
		json_t *copy = json_copy(section);

		json_object_foreach(section, key, value) {
			if (is_series(value))
				json_object_set_new(copy, key, json_null());
		}
		json_object_set_new(figures, name, copy);
	}
	return figures;
}

static int write_row(struct rows *rows, json_t *json, struct row *row)
{
	json_t *figures = without_series(json);
	int status = rows->file ? EXIT_SUCCESS : open_file(rows);

	status = status ?: write_frame(rows, json, ROWS_JSON_FLAGS, &row->whole) ?:
		 write_frame(rows, figures, JSON_COMPACT, &row->figures);
	json_decref(figures);
	json_decref(json);
	return status;
}

int rows_add(struct rows *rows, json_t *json)
{
	struct row *row;

	if (rows->count == rows->room) {
		rows->room = 2 * rows->room + ROWS_IN_MEMORY;
		row = reallocarray(rows->list, rows->room, sizeof(*row));
		if (!row)
			exit(cli_fail("out of memory"));
		rows->list = row;
	}
	row = &rows->list[rows->count++];
	*row = (struct row){ 0 };
	if (rows->count > ROWS_IN_MEMORY)
		return write_row(rows, json, row);
	row->kept = json;
	return EXIT_SUCCESS;
}

void rows_reorder(struct rows *rows, const size_t *from)
{
	struct row *list = report_allocate((rows->count + 1) * sizeof(*list));
	size_t i;

	for (i = 0; i < rows->count; i++)
		list[i] = rows->list[from[i]];
	free(rows->list);
	rows->list = list;
	rows->room = rows->count;
}

void rows_exit(struct rows *rows)
{
	while (rows->count)
		json_decref(rows->list[--rows->count].kept);
	free(rows->list);
	if (rows->file)
		fclose(rows->file);
}

static void __attribute__((noreturn)) exit_unread(const struct rows *rows)
{
	exit(cli_fail("cannot read the results back from %s", rows->folder));
}

static char *read_text(const struct rows *rows, struct frame frame)
{
	void *packed = report_allocate(frame.size);
	size_t size;
	char *text;

	if (pread(fileno(rows->file), packed, frame.size, frame.offset) !=
	    (ssize_t)frame.size)
		exit_unread(rows);
	size = ZSTD_getFrameContentSize(packed, frame.size);
	text = report_allocate(size);
	if (ZSTD_decompress(text, size, packed, frame.size) != size)
		exit_unread(rows);
	free(packed);
	return text;
}

static json_t *read_json(const struct rows *rows, struct frame frame)
{
	char *text = read_text(rows, frame);
	json_t *json = json_loads(text, JSON_DECODE_ANY, NULL);

	if (!json)
		exit_unread(rows);
	free(text);
	return json;
}

json_t *rows_get(const struct rows *rows, size_t index)
{
	const struct row *row = &rows->list[index];

	return json_incref(row->kept) ?: read_json(rows, row->whole);
}

char *rows_get_text(const struct rows *rows, size_t index)
{
	const struct row *row = &rows->list[index];

	return row->kept ? json_dumps(row->kept, ROWS_JSON_FLAGS) :
			   read_text(rows, row->whole);
}

json_t *rows_get_figures(const struct rows *rows, size_t index, json_t *previous)
{
	json_decref(previous);
	if (index >= rows->count)
		return NULL;
	return json_incref(rows->list[index].kept) ?:
	       read_json(rows, rows->list[index].figures);
}
