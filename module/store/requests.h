/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_STORE_REQUESTS_H
#define LCP_STORE_REQUESTS_H

#include "capture/abi.h"
#include "store.h"

enum lcp_result {
	LCP_DONE,
	LCP_ON_DISK,		/* it needs the page's object in span->fetched */
	LCP_AT_LIMIT,
	LCP_NO_MEMORY,
	LCP_CORRUPT,		/* the object does not decode */
	/* Only the disk tier gives these. */
	LCP_AT_CGROUP_LIMIT,
	LCP_DISK_ERROR,
	LCP_BAD_CHECKSUM,
};

/*
 * These are safe under reclaim. Only the two that write may sleep, to allocate, and
 * they hold nothing while they do.
 */
enum lcp_result lcp_read(struct lcp_store *store, const struct lcp_span *span);
enum lcp_result lcp_write(struct lcp_store *store, const struct lcp_span *span);
/* These two ignore span->data. The second is no use of the page. */
enum lcp_result lcp_zero(struct lcp_store *store, const struct lcp_span *span);
enum lcp_result lcp_show_to_capture(struct lcp_store *store, const struct lcp_span *span);
void lcp_free(struct lcp_store *store, u64 page);

/* Whether @fetched, which may be NULL, has the object that a locked cell's @entry names */
static inline bool lcp_is_fetched(const struct lcp_fetched *fetched, const struct lcp_entry *entry)
{
	return fetched && fetched->entry.tier == LCP_TIER_DISK && entry->tier == LCP_TIER_DISK &&
	       fetched->entry.ref == entry->ref && fetched->entry.checksum == entry->checksum &&
	       fetched->entry.desc.size == entry->desc.size;
}

#endif /* LCP_STORE_REQUESTS_H */
