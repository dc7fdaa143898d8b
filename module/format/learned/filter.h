/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The stride filter replaces each 32-bit word of a page by its difference from the
 * word one record before. Pointers and counters that go up by the same step in each
 * record then repeat, and become matches.
 */
#ifndef LCP_FORMAT_LEARNED_FILTER_H
#define LCP_FORMAT_LEARNED_FILTER_H

#include "symbols.h"

#define LCP_LONGEST_RECORD	(1 << LCP_FILTER_BITS)

struct lcp_record {
	unsigned int stride;	/* in words; 0 if no difference repeats */
	bool is_clear;		/* so many do that the filter is likely to gain */
};

struct lcp_record lcp_find_record(const u8 *page);
/* A @stride of 0 makes a copy. */
void lcp_subtract_records(const u8 *page, unsigned int stride, u8 *filtered);
void lcp_add_records(u8 *page, unsigned int stride);

#endif /* LCP_FORMAT_LEARNED_FILTER_H */
