// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>
#include <sys/mman.h>

#include "host.h"

#define HUGE_PAGE	(2UL << 20)
/* A short trace touches little of a larger table, and huge pages would fill it all in. */
#define MAX_HUGE_TABLE	(32 * HUGE_PAGE)

static size_t mapped_size(size_t size)
{
	return DIV_ROUND_UP(size, HUGE_PAGE) * HUGE_PAGE;
}

/* A table is read at random, so that small pages would miss in the TLB most times. */
void *lcp_host_alloc(size_t size)
{
	size_t length = mapped_size(size);
	u8 *start, *table;

	if (size < HUGE_PAGE) {
		if (posix_memalign((void **)&table, LCP_LINE_SIZE, size))
			return NULL;
		return memset(table, 0, size);
	}
	start = mmap(NULL, length + HUGE_PAGE, PROT_READ | PROT_WRITE,
		     MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	if (start == MAP_FAILED)
		return NULL;
	table = start + -(uintptr_t)start % HUGE_PAGE;
	if (table > start)
		munmap(start, table - start);
	munmap(table + length, start + HUGE_PAGE - table);
	/* Only advice: the table works without. */
	if (size <= MAX_HUGE_TABLE)
		madvise(table, length, MADV_HUGEPAGE);
	return table;
}

void lcp_host_free(void *table, size_t size)
{
	if (size < HUGE_PAGE)
		free(table);
	else if (table)
		munmap(table, mapped_size(size));
}
