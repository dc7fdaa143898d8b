/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Numbers with units, as an administrator types them. Letter case does not
 * matter, and a space may come before the unit.
 */
#ifndef LCP_TOOLS_QUANTITY_H
#define LCP_TOOLS_QUANTITY_H

#include <stdbool.h>
#include <stdint.h>

/* A double holds every whole number up to here. */
#define MAX_QUANTITY	0x1p53

/* This machine's */
uint64_t ram_bytes(void);

/* "4096", "1.5G", "512 MiB" (all powers of 1024), or "50%" of this RAM */
bool parse_bytes(const char *text, uint64_t *bytes);
/* "90", "90s", "10min", "1.5h", "2d" */
bool parse_seconds(const char *text, uint64_t *seconds);
bool parse_count(const char *text, uint64_t *count);
/* "0.5" */
bool parse_decimal(const char *text, double *number);

#endif /* LCP_TOOLS_QUANTITY_H */
