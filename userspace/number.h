/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Numbers as people type them: decimal digits, perhaps with a point, and then a
 * unit. A space may come before the unit, whose letter case does not matter.
 * There are no signs, exponents or hexadecimal.
 */
#ifndef LCP_NUMBER_H
#define LCP_NUMBER_H

#include <stdbool.h>

/* A list of these ends with an empty one. The spelling "" is a bare number. */
struct lcp_unit {
	const char *spellings[4];
	double factor;
};

extern const struct lcp_unit lcp_no_units[];
/* K, M, G and T are powers of 1,000. */
extern const struct lcp_unit lcp_count_units[];
/* K, KB and KiB are all 1,024, and so on up to T. */
extern const struct lcp_unit lcp_byte_units[];

/* Exact, in any locale: fails unless the number times its unit is whole. */
bool lcp_read_whole(const char *text, const struct lcp_unit *units, unsigned __int128 *value);
/* For a program in the C locale */
bool lcp_read_real(const char *text, const struct lcp_unit *units, double *value);

#endif /* LCP_NUMBER_H */
