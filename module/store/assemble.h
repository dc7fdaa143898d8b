/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_STORE_ASSEMBLE_H
#define LCP_STORE_ASSEMBLE_H

#include "store.h"

extern const struct lcp_settings lcp_default_settings;

/* @name and @settings must outlast the store. */
struct lcp_store *lcp_store_create(const char *name, u64 nr_pages,
				   const struct lcp_settings *settings);
void lcp_store_destroy(struct lcp_store *store);

/* The RAM that it takes beside its pool, its table and its disk tier */
u64 lcp_store_overhead_bytes(struct lcp_store *store);

#endif /* LCP_STORE_ASSEMBLE_H */
