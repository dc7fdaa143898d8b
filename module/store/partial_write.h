/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_STORE_PARTIAL_WRITE_H
#define LCP_STORE_PARTIAL_WRITE_H

#include "store.h"

int lcp_write_lines(struct lcp_store *store, const struct lcp_span *span);

#endif /* LCP_STORE_PARTIAL_WRITE_H */
