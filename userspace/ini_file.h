/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Configuration files of [SECTION] and KEY = VALUE lines, in any encoding that
 * text.h reads, and compressed or not. A comment starts at # or ;.
 */
#ifndef LCP_INI_FILE_H
#define LCP_INI_FILE_H

#include "lcp.h"

/*
 * Takes one setting, trimmed and unquoted. @section is empty before the first
 * one. Returns 0, or fails with a cause in @error, which is never NULL.
 */
typedef int lcp_ini_fn(void *context, const char *section, const char *name,
		       const char *value, struct lcp_error *error);

/* Stops at the first error, and puts the file and line before its cause. */
int lcp_ini_read(const char *path, lcp_ini_fn *take, void *context,
		 struct lcp_error *error);

#endif /* LCP_INI_FILE_H */
