/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Encodes a page among the others that its caller holds: as the same object as an
 * identical page, against a similar page, or alone. The driver and liblcp both
 * choose with this, and differ only in how they keep their pages.
 */
#ifndef LCP_FORMAT_LCPZ_PEERS_H
#define LCP_FORMAT_LCPZ_PEERS_H

#include "format/types.h"
#include "keys.h"

struct lcp_peers {
	const struct lcp_index *index;	/* NULL only makes the keys */
	u64 salt;			/* the same for pages that may share */
	u64 self;			/* the number that the page is to have */
	/*
	 * Decodes a page into @page, describes its object, and keeps that from being
	 * changed or freed. Returns false if the hint is stale, or the page may not
	 * be shared. A page that has a base cannot be one.
	 */
	bool (*hold)(struct lcp_peers *peers, const struct lcp_coder *coder, lcp_hint_t hint,
		     bool as_base, u8 *page, struct lcp_desc *desc);
	void (*let_go)(struct lcp_peers *peers);
};

enum lcp_kinship {
	LCP_ALONE,
	LCP_IDENTICAL,	/* @desc is the held page's, and there is no new object */
	LCP_BASED,	/* on the held page */
};

/*
 * As lcp_page_encode(), for the lcpz formats. Unless the page is alone, a peer is
 * still held. If desc->size is not zero, the caller adds @keys to its index.
 */
enum lcp_kinship lcp_page_encode_among(const struct lcp_coder *coder, struct lcp_peers *peers,
				       const void *page, struct lcp_desc *desc, void *object,
				       struct lcp_keys *keys);

#endif /* LCP_FORMAT_LCPZ_PEERS_H */
