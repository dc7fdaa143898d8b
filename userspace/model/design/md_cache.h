/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The memory controller's cache of page metadata: LCP's MD cache, and RMC's
 * Block Size Table.
 */
#ifndef LCP_MODEL_DESIGN_MD_CACHE_H
#define LCP_MODEL_DESIGN_MD_CACHE_H

#include "format/md_set.h"
#include "model/memory/memory.h"

/* Accounts for moving a page's metadata. Returns the cycle at which that ends. */
typedef u64 metadata_sender(struct memory *memory, enum link_direction direction,
			    const struct page *page, u64 now);

struct md_cache {
	metadata_sender *send;
	struct lcp_md_set *sets;
	u32 entries;
	bool request_missed;	/* and the metadata has yet to be fetched */
};

int lcp_md_cache_init(struct md_cache *cache, u32 entries, metadata_sender *send);
void lcp_md_cache_exit(struct md_cache *cache);

/* The one look-up for a request that goes to memory whole */
void lcp_md_cache_begin_request(struct md_cache *cache, struct memory *memory,
				struct page *page);
/*
 * Returns the cycle at which the page's metadata is at hand. Sets @missed if it
 * had to be read.
 */
u64 lcp_md_cache_fetch(struct md_cache *cache, struct memory *memory,
		       struct page *page, u64 now, bool *missed);
/* The page's metadata has changed in the cache, and must be written back. */
void lcp_md_cache_dirty(struct md_cache *cache, struct memory *memory,
			struct page *page);
void lcp_md_cache_forget(struct md_cache *cache, u64 page);
void lcp_md_cache_report(const struct memory *memory, struct lcp_results *results);

#endif /* LCP_MODEL_DESIGN_MD_CACHE_H */
