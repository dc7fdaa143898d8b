/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_STORE_MD_CACHE_H
#define LCP_STORE_MD_CACHE_H

#include <linux/types.h>

/* The memory controller's metadata cache, emulated to count its hits */
struct lcp_md_cache {
	struct lcp_md_locked_set *sets;
	u32 nr_sets;
	u32 entries;
};

int lcp_md_cache_init(struct lcp_md_cache *cache, u32 entries);
void lcp_md_cache_destroy(struct lcp_md_cache *cache);
u64 lcp_md_cache_ram_bytes(const struct lcp_md_cache *cache);
bool lcp_md_cache_lookup(struct lcp_md_cache *cache, u64 page);
void lcp_md_cache_forget(struct lcp_md_cache *cache, u64 page);

#endif /* LCP_STORE_MD_CACHE_H */
