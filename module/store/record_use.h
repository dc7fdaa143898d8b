/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_STORE_RECORD_USE_H
#define LCP_STORE_RECORD_USE_H

#include "capture/ring.h"

static inline void lcp_count_use(struct lcp_store *store, const struct lcp_span *span,
				 bool load)
{
	bool hit = lcp_md_cache_lookup(&store->md_cache, span->page);

	lcp_cell_touch(&store->cells[span->page], !load);
	lcp_stat_inc(store->stats, hit ? LCP_STAT_MD_HITS : LCP_STAT_MD_MISSES);
	if (lcp_span_is_page(span))
		lcp_stat_inc(store->stats,
			     load ? LCP_STAT_PAGE_LOADS : LCP_STAT_PAGE_STORES);
	else
		lcp_stat_add(store->stats,
			     load ? LCP_STAT_LINE_LOADS : LCP_STAT_LINE_STORES,
			     span->count);
}

/*
 * Tells everything that follows a page's use: its age, the MD cache, the
 * statistics and the capture. Under the cell's lock, so that a page's records
 * are in the order that it saw.
 */
static inline void lcp_record_use(struct lcp_store *store,
				  const struct lcp_span *span,
				   enum lcp_capture_type type)
{
	lcp_count_use(store, span, type == LCP_CAPTURE_LOAD);
	lcp_capture(store, span, type);
}

/* The same for a page that is no longer at hand, but for its object */
static inline void lcp_record_store_of_object(struct lcp_store *store, u64 page,
					      const struct lcp_desc *desc,
					      const void *object)
{
	struct lcp_span span = lcp_whole_page(page, NULL);
	struct lcp_buffer *buffer;

	lcp_count_use(store, &span, false);
	if (!rcu_access_pointer(store->capture))
		return;
	buffer = lcp_buffer_get(&store->buffers);
	span.data = buffer->object;
	if (!lcp_store_decode_object(store, desc, object, buffer, &span))
		lcp_capture(store, &span, LCP_CAPTURE_STORE);
	lcp_buffer_put(buffer);
}

#endif /* LCP_STORE_RECORD_USE_H */
