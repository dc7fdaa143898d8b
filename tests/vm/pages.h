/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Seeded data, cheap enough to make under emulation.
 */
#ifndef LCP_TESTS_VM_PAGES_H
#define LCP_TESTS_VM_PAGES_H

#include <unistd.h>

#include "format/port.h"

#define PAGE	((size_t)LCP_PAGE_SIZE)
#define KERNEL_PAGE ((size_t)getpagesize())
#define LINE	((size_t)LCP_LINE_SIZE)
#define SECTOR	((size_t)512)
#define MIB	((size_t)1 << 20)

enum data_kind {
	DATA_ZERO,
	DATA_SAME,		/* one word, repeated */
	DATA_POINTERS,
	DATA_SMALL,		/* 32-bit integers near zero */
	DATA_TEXT,
	DATA_RANDOM,
	DATA_PATCHY,		/* each line is of one of the kinds above */
	DATA_ANY,		/* one of the kinds above, by the seed */
	DATA_KIN,		/* half noise and half zeros; see FAMILY */
	DATA_SCRAPS,		/* half zeros, and half lines of noise that all such pages draw on */
};

/* So many seeds in a row give similar pages of DATA_KIN, in identical pairs. */
#define FAMILY	((size_t)16)

u64 next_random(u64 *seed);

/* The same arguments give the same bytes. @size is in whole lines. */
void make_data(void *data, size_t size, enum data_kind kind, u64 seed);

/* Page-aligned and zero; never freed, as each case is its own process. */
u8 *alloc_pages(size_t size);

/* Page n gets the data of seed + n. */
void make_pages(u8 *pages, size_t size, enum data_kind kind, u64 seed);
void check_pages(const u8 *pages, size_t size, enum data_kind kind, u64 seed);

#endif /* LCP_TESTS_VM_PAGES_H */
