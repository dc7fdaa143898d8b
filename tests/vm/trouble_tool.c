// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Usage: trouble_tool FILE MIB SEED [direct]
 *
 * Reads and writes runs of FILE's pages until it gets SIGTERM, and checks each page that it
 * reads. Prints how many it has checked, and how many requests failed.
 *
 * A file in tmpfs is swapped, and no request may fail. With "direct", FILE is a device that
 * may refuse a write or fail a read, and the page must then be as it was.
 */
#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "device.h"

#define LONGEST_RUN	32

static volatile sig_atomic_t stopped;
static bool direct;
static u64 checked, failed;

static void stop(int signal __maybe_unused)
{
	stopped = true;
}

/* Small seeds recur, which gives identical pages. Zero is a page that was never written. */
static void make_page(u8 *page, u64 seed)
{
	static const enum data_kind kinds[] = {
		DATA_RANDOM, DATA_SCRAPS, DATA_SCRAPS, DATA_POINTERS, DATA_KIN, DATA_ANY,
	};

	make_data(page, PAGE, seed ? kinds[seed % ARRAY_SIZE(kinds)] : DATA_ZERO, seed);
}

static void write_run(int fd, u8 *buffer, u64 *seeds, u64 first, u64 count, u64 *random)
{
	for (u64 page = first; page < first + count; page++) {
		u64 seed = next_random(random);
		int error;

		seed = 1 + (seed % 8 ? seed >> 8 : (seed >> 8) % 512);
		make_page(buffer, seed);
		error = try_write_at(fd, buffer, PAGE, page * PAGE);
		if (error && !(direct && error == ENOSPC))
			errx(EXIT_FAILURE, "writing page %zu: %s", (size_t)page, strerror(error));
		failed += !!error;
		seeds[page] = error ? seeds[page] : seed;
	}
}

static void check_run(int fd, u8 *buffer, const u64 *seeds, u64 first, u64 count)
{
	u8 wanted[PAGE];

	if (pread(fd, buffer, count * PAGE, (off_t)(first * PAGE)) != (ssize_t)(count * PAGE)) {
		if (!direct || errno != EIO)
			err(EXIT_FAILURE, "reading page %zu", (size_t)first);
		failed++;
		return;
	}
	for (u64 i = 0; i < count; i++) {
		make_page(wanted, seeds[first + i]);
		if (memcmp(buffer + i * PAGE, wanted, PAGE) != 0)
			errx(EXIT_FAILURE, "page %zu is wrong", (size_t)(first + i));
	}
	checked += count;
}

int main(int argc, char **argv)
{
	u8 *buffer = alloc_pages(LONGEST_RUN * PAGE);
	u64 pages, random, *seeds;
	int fd;

	if (argc < 4)
		errx(2, "usage: trouble_tool FILE MIB SEED [direct]");
	direct = argc > 4;
	pages = strtoull(argv[2], NULL, 10) * MIB / PAGE;
	random = strtoull(argv[3], NULL, 10);
	seeds = (u64 *)alloc_pages(pages * sizeof(*seeds));
	fd = open(argv[1], O_RDWR | (direct ? O_DIRECT : O_CREAT), 0600);
	if (fd < 0 || (!direct && ftruncate(fd, (off_t)(pages * PAGE))))
		err(EXIT_FAILURE, "%s", argv[1]);
	/* So that all that is swapped is checked */
	if (mlockall(MCL_CURRENT | MCL_FUTURE))
		err(EXIT_FAILURE, "mlockall");
	signal(SIGTERM, stop);

	write_run(fd, buffer, seeds, 0, pages, &random);
	while (!stopped) {
		u64 count = 1 + next_random(&random) % LONGEST_RUN;
		u64 first = next_random(&random) % (pages - count + 1);

		/* A burst goes on while the disk is stalled, where a read would soon wait. */
		if (!(next_random(&random) % 1024))
			write_run(fd, buffer, seeds, first / 2, pages / 4, &random);
		else if (next_random(&random) % 16)
			check_run(fd, buffer, seeds, first, count);
		else
			write_run(fd, buffer, seeds, first, count, &random);
	}
	/* The disk is well again by now. */
	direct = false;
	for (u64 page = 0; page < pages; page++)
		check_run(fd, buffer, seeds, page, 1);
	printf("%zu %zu\n", (size_t)checked, (size_t)failed);
	return EXIT_SUCCESS;
}
