// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <err.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "pages.h"

/* SplitMix64, so that neighbouring seeds give unrelated streams */
u64 next_random(u64 *seed)
{
	u64 mixed = *seed += 0x9e3779b97f4a7c15;

	mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
	mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
	return mixed ^ mixed >> 31;
}

static u64 make_word(enum data_kind kind, u64 base, u64 random)
{
	static const char text[] =
		"A page holds lines, and a line holds words. Most of those words "
		"lie close to one another, or to zero, and so need few bytes each; "
		"but prose like this has no such order, and only repeats itself.";
	u64 word;

	switch (kind) {
	case DATA_ZERO:
		return 0;
	case DATA_SAME:
		return base;
	case DATA_POINTERS:
		return (base & 0x7fffffff0000) | (random & 0x3ff8);
	case DATA_SMALL:
		return random & 0x0000003f00000007;
	case DATA_TEXT:
		memcpy(&word, text + random % (sizeof(text) - sizeof(word)), sizeof(word));
		return word;
	default:
		return random;
	}
}

static void make_kin(u64 *words, size_t size, u64 seed)
{
	u64 family = seed / FAMILY;
	size_t i;

	for (i = 0; i < size / sizeof(*words); i++)
		words[i] = i < PAGE / 2 / sizeof(*words) ? next_random(&family) : 0;
	words[1] += seed % FAMILY / 2;
}

static void make_scraps(u64 *words, size_t size, u64 seed)
{
	u64 scrap = 0;
	size_t i;

	for (i = 0; i < size / sizeof(*words); i++) {
		if (i % 8 == 0)
			scrap = next_random(&seed) % 64;
		words[i] = i < PAGE / 2 / sizeof(*words) ? next_random(&scrap) : 0;
	}
}

void make_data(void *data, size_t size, enum data_kind kind, u64 seed)
{
	u64 base, *words = data;
	enum data_kind line_kind;
	size_t i;

	if (kind == DATA_KIN) {
		make_kin(words, size, seed);
		return;
	}
	if (kind == DATA_SCRAPS) {
		make_scraps(words, size, seed);
		return;
	}
	base = next_random(&seed);
	if (kind == DATA_ANY)
		kind = next_random(&seed) % DATA_ANY;
	line_kind = kind;
	for (i = 0; i < size / sizeof(*words); i++) {
		if (kind == DATA_PATCHY && i % 8 == 0)
			line_kind = next_random(&seed) % DATA_PATCHY;
		words[i] = make_word(line_kind, base, next_random(&seed));
	}
}

u8 *alloc_pages(size_t size)
{
	void *pages = mmap(NULL, size, PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

	if (pages == MAP_FAILED)
		err(EXIT_FAILURE, "mmap of %zu bytes", size);
	return pages;
}

void make_pages(u8 *pages, size_t size, enum data_kind kind, u64 seed)
{
	size_t page;

	for (page = 0; page < size / PAGE; page++)
		make_data(pages + page * PAGE, PAGE, kind, seed + page);
}

void check_pages(const u8 *pages, size_t size, enum data_kind kind, u64 seed)
{
	u64 expected[PAGE / sizeof(u64)];
	size_t page;

	for (page = 0; page < size / PAGE; page++) {
		make_data(expected, PAGE, kind, seed + page);
		if (memcmp(pages + page * PAGE, expected, PAGE) != 0)
			errx(EXIT_FAILURE, "the page of seed %zu is wrong",
			     (size_t)seed + page);
	}
}
