/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_STORE_ENTRY_H
#define LCP_STORE_ENTRY_H

#include "sharing.h"

/* The entry must have an object in the pool. The rules are lcp_pool_read_begin()'s. */
static inline const void *lcp_entry_map(struct lcp_store *store, const struct lcp_entry *entry)
{
	return lcp_pool_read_begin(&store->pool, lcp_entry_handle(entry),
				   lcp_entry_pool_size(entry));
}

static inline void lcp_entry_unmap(struct lcp_store *store, const struct lcp_entry *entry,
				   const void *object)
{
	lcp_pool_read_end(&store->pool, lcp_entry_handle(entry), lcp_entry_pool_size(entry),
			  object);
}

/* The entry is in RAM, and its cell is locked. */
int lcp_entry_decode(struct lcp_store *store, const struct lcp_entry *entry,
		     struct lcp_buffer *buffer, const struct lcp_span *span);
/* For a caller that has lent @coder the vector registers, and keeps the entry alive */
int lcp_entry_decode_with(struct lcp_store *store, const struct lcp_entry *entry,
			  const struct lcp_coder *coder, const struct lcp_span *span);
/* For a locked cell's entry, and its @object from the disk; or NULL, if it is in RAM */
int lcp_object_decode(struct lcp_store *store, const struct lcp_entry *entry,
		      const void *object, struct lcp_buffer *buffer,
		      const struct lcp_span *span);
void lcp_entry_release(struct lcp_store *store, const struct lcp_entry *entry);

/* The page becomes @account's, or nobody's if that is NULL. */
void lcp_cell_replace(struct lcp_store *store, struct lcp_cell *cell,
		      const struct lcp_entry *entry, struct lcp_account *account);
/*
 * These two act on all the pages that use the cell's object, and return false if
 * another of them is in use just now. The first is for a cell that has a record, and
 * an indexed @entry of the same contents that has none.
 */
bool lcp_cell_change_object(struct lcp_store *store, struct lcp_cell *cell,
			    const struct lcp_entry *entry);
bool lcp_cell_make_cold(struct lcp_store *store, struct lcp_cell *cell);

#endif /* LCP_STORE_ENTRY_H */
