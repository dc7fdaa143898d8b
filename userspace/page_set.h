/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Pages that share as they would on a device with one owner, in an lcpz format. It
 * is the driver's store with its clock stopped. So a dictionary is learned between one
 * page and the next, and stays for as long as any page needs it.
 */
#ifndef LCP_PAGE_SET_H
#define LCP_PAGE_SET_H

#include "format/types.h"

struct lcp_page_set;

struct lcp_set_page {
	u32 number;
	bool identical;		/* to a page in the set, whose object it uses */
	struct lcp_desc desc;
	const u8 *object;	/* until the page is removed or recompressed */
};

struct lcp_set_usage {
	u64 object_bytes;	/* each object once */
	u64 index_bytes;	/* the index, the dictionaries, and the links to both */
	u64 dictionary_bytes;	/* the dictionaries' part of that */
	u64 dictionaries;
};

/* Uses @coder's workspace, which the caller still owns. NULL if out of memory. */
struct lcp_page_set *lcp_page_set_new(const struct lcp_coder *coder);
void lcp_page_set_free(struct lcp_page_set *set);

/* Gives -ENOMEM, and then changes nothing. */
int lcp_page_set_add(struct lcp_page_set *set, const void *page, struct lcp_set_page *added);
void lcp_page_set_remove(struct lcp_page_set *set, u32 number);
int lcp_page_set_read(struct lcp_page_set *set, u32 number, unsigned int first,
		      unsigned int count, void *lines);
/* As the device's recompress does, of every page. Objects move. Gives -ENOMEM. */
int lcp_page_set_recompress(struct lcp_page_set *set);
/* Whether another page uses the same object */
bool lcp_page_set_shares(struct lcp_page_set *set, u32 number);
struct lcp_set_usage lcp_page_set_usage(const struct lcp_page_set *set);

#endif /* LCP_PAGE_SET_H */
