// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * bench-subject DEVICE FILE MEMORY STEP: holds a copy of FILE in a cgroup of its own, has
 * all of that swapped out to DEVICE, and prints the milliseconds that STEP took. MEMORY is
 *
 *	anonymous	filled in order
 *	shuffled	the same in no order, so that neighbours are swapped far apart
 *	tmpfs		a file, which takes none of User-Mode Linux's slow page faults
 *
 * STEP is page-out, or a way to bring the pages back after that: swapoff, or for tmpfs, read.
 */
#include <err.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/swap.h>
#include <time.h>
#include <unistd.h>

#define ROOT		"/sys/fs/cgroup/"
#define GROUP		ROOT "subject/"
#define PAGE		4096
/* Page tables and the like */
#define STAYS_BYTES	(1L << 20)

static double now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static int open_or_exit(const char *path, int flags)
{
	int fd = open(path, flags);

	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

static void join(const char *procs)
{
	int fd = open_or_exit(procs, O_WRONLY);

	if (write(fd, "0", 1) != 1)
		err(1, "%s", procs);
	close(fd);
}

static char *map(size_t size, int flags, int fd)
{
	char *memory = mmap(NULL, size, PROT_READ | (fd < 0 ? PROT_WRITE : 0),
			    MAP_PRIVATE | flags, fd, 0);

	if (memory == MAP_FAILED)
		err(1, "mmap");
	return memory;
}

/* zswap's pool is charged to the cgroup, and has been paged out all the same. */
static long resident_bytes(void)
{
	FILE *stat = fopen(GROUP "memory.stat", "r");
	char line[100];
	long bytes = 0;

	if (!stat)
		err(1, "memory.stat");
	while (fgets(line, sizeof(line), stat)) {
		if (strstr(line, "active_anon ") && !strstr(line, "workingset"))
			bytes += strtol(strchr(line, ' '), NULL, 10);
	}
	fclose(stat);
	return bytes;
}

static double page_out(void)
{
	int reclaim = open_or_exit(GROUP "memory.reclaim", O_WRONLY);
	double start = now_ms();
	long bytes;

	/* It may reclaim less than it is asked to, and then gives an error. */
	while ((bytes = resident_bytes()) > STAYS_BYTES)
		dprintf(reclaim, "%ld", bytes - STAYS_BYTES / 2);
	close(reclaim);
	return now_ms() - start;
}

static void fill(char *copy, const char *data, size_t pages, bool shuffled)
{
	size_t *order = calloc(pages, sizeof(*order));

	if (!order)
		err(1, "calloc");
	for (size_t i = 0; i < pages; i++) {
		size_t other = shuffled ? (size_t)random() % (i + 1) : i;

		order[i] = order[other];
		order[other] = i;
	}
	for (size_t i = 0; i < pages; i++)
		memcpy(copy + order[i] * PAGE, data + order[i] * PAGE, PAGE);
	free(order);
}

int main(int argc, char **argv)
{
	struct stat file;
	char *data, *copy;
	bool is_file;
	double ms;
	int held;

	if (argc != 5 || stat(argv[2], &file))
		errx(2, "usage: bench-subject DEVICE FILE MEMORY STEP");
	is_file = !strcmp(argv[3], "tmpfs");
	data = map(file.st_size, MAP_POPULATE, open_or_exit(argv[2], O_RDONLY));
	copy = map(file.st_size, MAP_ANONYMOUS | (is_file ? MAP_POPULATE : 0), -1);
	held = memfd_create("held", 0);

	join(GROUP "cgroup.procs");
	if (!is_file)
		fill(copy, data, file.st_size / PAGE, !strcmp(argv[3], "shuffled"));
	else if (write(held, data, file.st_size) != file.st_size)
		err(1, "write");
	join(ROOT "cgroup.procs");

	ms = page_out();
	if (strcmp(argv[4], "page-out") != 0) {
		ms = now_ms();
		if (!strcmp(argv[4], "swapoff") ? swapoff(argv[1]) : pread(held, copy, file.st_size, 0) < 0)
			err(1, "%s", argv[4]);
		ms = now_ms() - ms;
		if ((is_file && pread(held, copy, file.st_size, 0) < 0) ||
		    memcmp(copy, data, file.st_size) != 0)
			errx(1, "the pages have changed");
	}
	printf("%.1f\n", ms);
	return 0;
}
