/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_CONTROL_ASSEMBLE_H
#define LCP_CONTROL_ASSEMBLE_H

#include "store/store.h"

/* @name and @settings must outlast the store. */
struct lcp_store *lcp_store_create(const char *name, u64 nr_pages,
				   struct lcp_settings *settings);
void lcp_store_destroy(struct lcp_store *store);

/* The RAM that it takes beside its pool and its table */
u64 lcp_store_overhead_bytes(struct lcp_store *store);

#endif /* LCP_CONTROL_ASSEMBLE_H */
