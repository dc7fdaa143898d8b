/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Numbers for people to read. The text lasts until the end of the expression,
 * as in printf("%s", human_bytes(n).text).
 */
#ifndef LCP_TOOLS_UNITS_H
#define LCP_TOOLS_UNITS_H

#include <stdint.h>

struct number_text {
	char text[32];
};

/* "1.5 MiB" */
struct number_text human_bytes(uint64_t bytes);
/* "1.50 mJ" */
struct number_text human_energy(double nanojoules);
/* "250 ms" or "12.5 s" */
struct number_text human_seconds(double seconds);
/* "3.25", or "-" if @whole is zero */
struct number_text human_ratio(double part, double whole);
/* "1,234,567" */
struct number_text human_count(uint64_t count);

#endif /* LCP_TOOLS_UNITS_H */
