/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_WORKSPACE_H
#define LCP_WORKSPACE_H

#include "format/page.h"

/* Ready for a struct lcp_coder, and then for free(). NULL if out of memory. */
void *lcp_workspace_new(enum lcp_format format);

#endif /* LCP_WORKSPACE_H */
