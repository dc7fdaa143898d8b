// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/cli.h"
#include "export_file.h"
#include "format/port.h"
#include "lcp.h"

/* For the signal handler. The names are its own copies. */
static char *unfinished[LCP_MAX_CORES];
static volatile sig_atomic_t nr_unfinished;

static void remove_unfinished(int number)
{
	int i;

	for (i = 0; i < nr_unfinished; i++)
		unlink(unfinished[i]);
	signal(number, SIG_DFL);
	raise(number);
}

static void remove_if_killed(const char *path)
{
	static const int signals[] = { SIGHUP, SIGINT, SIGPIPE, SIGTERM, SIGXFSZ };
	size_t i;

	unfinished[nr_unfinished] = strdup(path);
	if (!unfinished[nr_unfinished])
		return;
	nr_unfinished++;
	for (i = 0; i < ARRAY_SIZE(signals); i++) {
		if (signal(signals[i], remove_unfinished) == SIG_IGN)
			signal(signals[i], SIG_IGN);
	}
}

static bool look_up(const char *path, int standard_fd, struct stat *file)
{
	return strcmp(path, "-") ? !stat(path, file) : !fstat(standard_fd, file);
}

static bool same_regular_file(const char *output, const char *other, int other_fd)
{
	struct stat a, b;

	return look_up(output, STDOUT_FILENO, &a) && look_up(other, other_fd, &b) &&
	       S_ISREG(a.st_mode) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

bool export_would_overwrite(const char *output, const char *input)
{
	return same_regular_file(output, input, STDIN_FILENO);
}

bool export_files_coincide(const struct export_file *a, const struct export_file *b)
{
	if (!a->path || !b->path)
		return a->path == b->path;
	return (a->output.temporary || b->output.temporary) && !strcmp(a->path, b->path);
}

/* So that a link's target is spared like any other file. It need not exist. */
static char *resolve(const char *path)
{
	char *whole = realpath(path, NULL), *given, *directory;

	if (whole || asprintf(&given, "%.*s.", (int)(basename(path) - path), path) < 0)
		return whole;
	directory = realpath(given, NULL);
	if (directory && asprintf(&whole, "%s/%s", directory, basename(path)) < 0)
		whole = NULL;
	free(directory);
	free(given);
	return whole;
}

int export_file_open(struct export_file *file, const char *path)
{
	int status;

	if (!strcmp(path, "-") || !strcmp(path, "/dev/stdout") ||
	    same_regular_file(path, "-", STDOUT_FILENO)) {
		file->stream = stdout;
		return EXIT_SUCCESS;
	}
	file->path = resolve(path);
	if (!file->path)
		return cli_fail("cannot write %s: %s", path, strerror(errno));
	status = trace_output_open(&file->output, file->path);
	if (!status && !file->output.temporary)
		status = trace_output_commit(&file->output);
	if (status)
		return status;
	if (file->output.temporary)
		remove_if_killed(file->output.temporary);
	file->stream = fdopen(file->output.fd, "w");
	if (!file->stream)
		return trace_output_fail(&file->output, -errno);
	file->output.fd = -1;
	return EXIT_SUCCESS;
}

int export_file_flush(struct export_file *file)
{
	if (!fflush(file->stream) && !ferror(file->stream) &&
	    (!file->output.temporary || !fsync(fileno(file->stream))))
		return EXIT_SUCCESS;
	return cli_fail("cannot write %s: %s", file->path ?: "to standard output",
			strerror(errno));
}

int export_file_commit(struct export_file *file)
{
	return file->output.temporary ? trace_output_commit(&file->output) : EXIT_SUCCESS;
}

void export_file_close(struct export_file *file)
{
	if (!file->path)
		return;
	if (file->stream)
		fclose(file->stream);
	trace_output_close(&file->output);
	free(file->path);
}
