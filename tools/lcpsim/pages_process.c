// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The private anonymous pages that a running process has in RAM: those that it
 * could swap out. Reading them neither stops it nor faults anything in.
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/cli.h"
#include "pages.h"

/* Documentation/admin-guide/mm/pagemap.rst */
#define PAGEMAP_PRESENT		(1ULL << 63)
#define PAGEMAP_FILE_OR_SHARED	(1ULL << 61)
#define PAGEMAP_EXCLUSIVE	(1ULL << 56)
#define PAGEMAP_BATCH		4096

struct page_process {
	struct page_source source;
	char name[32];
	FILE *smaps;
	int pagemap, memory;
	u64 host_page_size;
	u64 wanted;		/* pagemap bits that a page must have */
	u64 address, end;	/* what is left of the current mapping */
	u64 batch_start, batch_length;
	u64 batch[PAGEMAP_BATCH];
};

/*
 * Moves on to a readable mapping with anonymous pages, and returns their number
 * or 0. Skipping the rest matters: runtimes reserve terabytes.
 */
static u64 next_mapping(struct page_process *process)
{
	static const char key[] = "Anonymous:";
	bool readable = false;
	char *line = NULL;
	size_t size = 0;
	u64 kib = 0;

	while (!kib && getline(&line, &size, process->smaps) > 0) {
		char *rest;
		u64 start = strtoull(line, &rest, 16);

		if (*rest == '-') {
			process->address = start;
			process->end = strtoull(rest + 1, &rest, 16);
			readable = !strncmp(rest, " r", 2);
		} else if (readable && !strncmp(line, key, strlen(key))) {
			kib = strtoull(line + strlen(key), NULL, 10);
		}
	}
	free(line);
	if (!kib)
		process->end = process->address;
	return kib * 1024 / LCP_PAGE_SIZE;
}

/* Returns 1 for a resident anonymous page, 0 for any other, or -1. */
static int is_resident(struct page_process *process, u64 address)
{
	u64 page = address / process->host_page_size, entry;

	if (page - process->batch_start >= process->batch_length) {
		ssize_t size = pread(process->pagemap, process->batch,
				     sizeof(process->batch), page * sizeof(u64));

		if (size < (ssize_t)sizeof(u64))
			return -1;
		process->batch_start = page;
		process->batch_length = size / sizeof(u64);
	}
	entry = process->batch[page - process->batch_start];
	return (entry & (process->wanted | PAGEMAP_FILE_OR_SHARED)) == process->wanted;
}

static int read_process(struct page_source *source, u8 *page)
{
	struct page_process *process = (struct page_process *)source;

	while (process->address < process->end || next_mapping(process)) {
		u64 address = process->address;
		int resident = is_resident(process, address);

		if (resident < 0)
			break;
		process->address += LCP_PAGE_SIZE;
		/* A page that was unmapped a moment ago is no error. */
		if (resident && (!page || pread(process->memory, page,
						LCP_PAGE_SIZE,
						address) == LCP_PAGE_SIZE))
			return 1;
	}
	if (is_resident(process, 0) >= 0 && !ferror(process->smaps))
		return 0;
	cli_fail("%s ended while its memory was being read", source->name);
	return -1;
}

static void close_process(struct page_source *source)
{
	struct page_process *process = (struct page_process *)source;

	if (process->smaps)
		fclose(process->smaps);
	if (process->pagemap >= 0)
		close(process->pagemap);
	if (process->memory >= 0)
		close(process->memory);
	free(process);
}

static bool open_files(struct page_process *process, int pid)
{
	char path[64];

	process->pagemap = -1;
	snprintf(path, sizeof(path), "/proc/%d/mem", pid);
	process->memory = open(path, O_RDONLY | O_CLOEXEC);
	if (process->memory < 0)
		return false;
	snprintf(path, sizeof(path), "/proc/%d/pagemap", pid);
	process->pagemap = open(path, O_RDONLY | O_CLOEXEC);
	if (process->pagemap < 0)
		return false;
	snprintf(path, sizeof(path), "/proc/%d/smaps", pid);
	process->smaps = fopen(path, "re");
	return process->smaps;
}

static const char *open_error(int error)
{
	if (error == EACCES || error == EPERM)
		return "that takes the right to trace it; try as root";
	if (error == ESRCH)
		return "it has ended, or is a kernel thread";
	return error == ENOENT ? "there is no such process" : strerror(error);
}

struct page_source *pages_open_process(int pid, bool exclusive)
{
	struct page_process *process = calloc(1, sizeof(*process));
	u64 pages;

	if (!process || !open_files(process, pid)) {
		cli_fail("cannot read the memory of process %d: %s", pid,
			 open_error(errno));
		if (process)
			close_process(&process->source);
		return NULL;
	}
	snprintf(process->name, sizeof(process->name), "process %d", pid);
	process->source.name = process->name;
	process->source.read = read_process;
	process->source.close = close_process;
	process->wanted = PAGEMAP_PRESENT | (exclusive ? PAGEMAP_EXCLUSIVE : 0);
	process->host_page_size = sysconf(_SC_PAGESIZE);
	while ((pages = next_mapping(process)))
		process->source.total += pages;
	rewind(process->smaps);
	return &process->source;
}
