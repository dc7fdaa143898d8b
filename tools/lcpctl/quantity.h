/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_TOOLS_QUANTITY_H
#define LCP_TOOLS_QUANTITY_H

#include <stdbool.h>
#include <stdint.h>

/* Less is most likely a number of MiB whose unit was left out. */
#define LEAST_SIZE	(64 << 10)

/* This machine's */
uint64_t ram_bytes(void);

/*
 * "4096", "1.5G", "512 MiB" (all powers of 1024), "50%" of this RAM, or a formula of
 * those and "ram". A size without a unit is in MiB if "ram" occurs, and otherwise
 * in bytes.
 */
bool parse_size(const char *text, uint64_t *bytes);
/* "90", "90s", "10min", "1.5h", "2d" */
bool parse_seconds(const char *text, uint64_t *seconds);
bool parse_count(const char *text, uint64_t *count);
/* "0.5" */
bool parse_decimal(const char *text, double *number);

#endif /* LCP_TOOLS_QUANTITY_H */
