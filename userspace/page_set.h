/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Pages that share as they would on a device with one owner, in an lcpz format.
 * It keeps a freed base for as long as any page needs it. To release one as the
 * driver does, its user stores again the pages that keep it.
 */
#ifndef LCP_PAGE_SET_H
#define LCP_PAGE_SET_H

#include "format/lcpz/peers.h"

struct lcp_page_set;

struct lcp_set_page {
	u32 number;
	enum lcp_kinship kinship;
	struct lcp_desc desc;
	const u8 *object;	/* for as long as the page is in the set */
};

struct lcp_set_usage {
	u64 object_bytes;	/* each object once */
	u64 index_bytes;	/* the index, and what the driver keeps for shared objects */
};

/* Where the driver would put the objects. alloc() gives NULL if out of memory. */
struct lcp_set_pool {
	void *(*alloc)(struct lcp_set_pool *pool, unsigned int size);
	void (*free)(struct lcp_set_pool *pool, void *place);
};

/* Uses @coder's workspace, which the caller still owns. NULL if out of memory. */
struct lcp_page_set *lcp_page_set_new(const struct lcp_coder *coder);
void lcp_page_set_free(struct lcp_page_set *set);
/*
 * For an empty set, which then asks @pool for each object with its trailer. Like
 * the driver, it also gives no twin to a page that keeps an orphan.
 */
void lcp_page_set_use_pool(struct lcp_page_set *set, struct lcp_set_pool *pool);

/* Gives -ENOMEM, and then changes nothing. */
int lcp_page_set_add(struct lcp_page_set *set, const void *page, struct lcp_set_page *added);
/* The same, for a page that will replace @number, and so must not share with it */
int lcp_page_set_add_successor(struct lcp_page_set *set, u32 number, const void *page,
			       struct lcp_set_page *added);
void lcp_page_set_remove(struct lcp_page_set *set, u32 number);
/* Remakes the index if enough has changed, as adding a page does. Gives -ENOMEM. */
int lcp_page_set_tidy(struct lcp_page_set *set);
int lcp_page_set_read(struct lcp_page_set *set, u32 number, unsigned int first,
		      unsigned int count, void *lines);
/* Whether it needs another page's object, or another page needs its own */
bool lcp_page_set_shares(const struct lcp_page_set *set, u32 number);
/* Whether it is one of a few that keep a base whose own page has gone */
bool lcp_page_set_keeps_orphan(const struct lcp_page_set *set, u32 number);
/* Its lines may be written in place, unless the page shares. */
u8 *lcp_page_set_object(struct lcp_page_set *set, u32 number);
/* The object that a page of LCP_ENC_BASED depends on */
const u8 *lcp_page_set_base(const struct lcp_page_set *set, u32 number, unsigned int *size);
struct lcp_set_usage lcp_page_set_usage(const struct lcp_page_set *set);
/* The part of index_bytes that the driver keeps outside zsmalloc, with the index in pages */
u64 lcp_page_set_charge(const struct lcp_page_set *set);

#endif /* LCP_PAGE_SET_H */
