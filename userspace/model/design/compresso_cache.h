/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Compresso's metadata cache. It has the sets and the LRU order of LCP's, but
 * twice the tags, since an entry may take only half a way.
 */
#ifndef LCP_MODEL_DESIGN_COMPRESSO_CACHE_H
#define LCP_MODEL_DESIGN_COMPRESSO_CACHE_H

#include "model/memory/page_table.h"

struct compresso_cache {
	struct compresso_set *sets;
	u32 entries;		/* whole ones; may be 0 */
};

int lcp_compresso_cache_init(struct compresso_cache *cache, u32 entries);
void lcp_compresso_cache_exit(struct compresso_cache *cache);

/*
 * Returns true for a hit. Either way the page becomes the most recent, and its
 * set may be too full until lcp_compresso_cache_evict() has returned NULL.
 */
bool lcp_compresso_cache_use(struct compresso_cache *cache, struct page *page, bool half);
/* Takes the oldest entry out of @page's set, if that is too full. */
struct page *lcp_compresso_cache_evict(struct compresso_cache *cache, const struct page *page);
/* Returns whether the page had an entry. */
bool lcp_compresso_cache_drop(struct compresso_cache *cache, const struct page *page);

#endif /* LCP_MODEL_DESIGN_COMPRESSO_CACHE_H */
