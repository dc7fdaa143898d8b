/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Text that can be read in two ways. "1 4096" is a write to 0x4096 in din, and
 * a read of 0x1000 in Ramulator's CPU trace; and an address without a letter may
 * have been meant as decimal.
 */
#ifndef LCP_TRACE_DOUBT_H
#define LCP_TRACE_DOUBT_H

#include "dialect.h"

/* How the lines so far fit din and Ramulator's CPU trace. Starts as zeros. */
struct overlap {
	bool not_cpu;		/* a line did not fit; the rest stop there */
	u64 not_din;		/* lines */
	bool unaligned;		/* a miss would not be of a whole line */
	bool differs;		/* in more than the base of the addresses */
	u64 aligned_in_decimal;	/* addresses that are not so in hexadecimal */
	u64 last_address;
};

void lcp_overlap_add(struct overlap *overlap, const struct words *line);
/* For a sample whose first line is din */
bool lcp_sample_favours_ramulator(const struct lines *lines);

/* After the last line: a sentence that names the doubt and its cure, or NULL */
const char *lcp_doubt(const struct dialect *dialect, const struct parser *parser,
		      const struct overlap *overlap);

#endif /* LCP_TRACE_DOUBT_H */
