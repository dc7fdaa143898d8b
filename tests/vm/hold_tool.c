// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Usage: hold_tool MIB NOISE_PERCENT FILE [restless]
 *
 * Fills its memory, makes FILE, and waits until that is removed. It then exits with 0
 * if every page is as it was. If it is restless, it writes to every page while it waits.
 */
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "pages.h"

#define WORDS	(PAGE / sizeof(u64))

static void make_page(u64 *words, u64 number, size_t noise_percent)
{
	u64 seed = (u64)getpid() << 32 | number;

	for (size_t i = 0; i < WORDS; i++)
		words[i] = i <= WORDS * noise_percent / 100 ? next_random(&seed) : 0;
}

int main(int argc, char **argv)
{
	size_t count, noise;
	u64 *memory, page[WORDS];

	if (argc < 4)
		errx(2, "usage: hold_tool MIB NOISE_PERCENT FILE [restless]");
	count = strtoul(argv[1], NULL, 10) * MIB / PAGE;
	noise = strtoul(argv[2], NULL, 10);
	memory = mmap(NULL, count * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	if (memory == MAP_FAILED)
		err(EXIT_FAILURE, "mmap");
	madvise(memory, count * PAGE, MADV_NOHUGEPAGE);
	for (size_t i = 0; i < count; i++)
		make_page(memory + i * WORDS, i, noise);
	close(creat(argv[3], 0600));
	while (!access(argv[3], F_OK)) {
		for (size_t i = 0; argc > 4 && i < count; i++)
			make_page(memory + i * WORDS, i, noise);
		usleep(argc > 4 ? 0 : 100000);
	}
	for (size_t i = 0; i < count; i++) {
		make_page(page, i, noise);
		if (memcmp(page, memory + i * WORDS, PAGE) != 0)
			errx(EXIT_FAILURE, "page %zu is wrong", i);
	}
	return EXIT_SUCCESS;
}
