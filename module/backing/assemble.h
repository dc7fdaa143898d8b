/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_BACKING_ASSEMBLE_H
#define LCP_BACKING_ASSEMBLE_H

#include "backing.h"

/* For a new store, which @settings must outlast. Detach it even if this fails. */
int lcp_backing_attach(struct lcp_store *store, struct block_device *bdev,
		       struct lcp_backing_settings *settings);
/* Just before the store is destroyed. No request may be under way. */
void lcp_backing_detach(struct lcp_store *store);

u64 lcp_backing_overhead_bytes(struct lcp_store *store);

#endif /* LCP_BACKING_ASSEMBLE_H */
