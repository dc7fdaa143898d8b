/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_TRACE_RAMULATOR_H
#define LCP_TRACE_RAMULATOR_H

#include "dialect.h"

/* A line of Ramulator's CPU trace */
struct cpu_record {
	u64 bubbles;		/* instructions before the one that makes it */
	bool is_unfiltered;	/* a program's access, and not a cache's miss */
	bool reads, writes;
	u64 read_address, write_address;
};

/* Returns NULL, or what is wrong with @line. */
const char *lcp_parse_cpu_record(const struct words *line,
				 struct cpu_record *record);

#endif /* LCP_TRACE_RAMULATOR_H */
