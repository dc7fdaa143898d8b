/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Turns a page into an entry, in two steps: it is encoded, and then it is given
 * its place in the pool. In between it is a draft, which may be holding on to
 * another page's object, or to a dictionary. Every draft is ended, whether it was
 * put or not.
 */
#ifndef LCP_STORE_DRAFT_H
#define LCP_STORE_DRAFT_H

#include "entry.h"

struct lcp_draft {
	/* Set by the caller, who clears the rest */
	struct lcp_store *store;
	u64 page;
	u32 owner;
	struct lcp_account *account;	/* held, or NULL; unless it is @again */
	struct lcp_place place;
	bool again;		/* it is what the cell holds: see lcp_draft_move_in() */
	bool thorough;

	struct lcp_entry entry;

	/* Private */
	u64 key;
	struct lcp_dict *dict;	/* that counts the object, until that is put */
	bool holds_twin;	/* the entry is an identical page's, and has not been put */
};

/* For what a cell holds. Nothing says where that will be used, so any node will do. */
static inline struct lcp_draft lcp_draft_again(struct lcp_store *store, const struct lcp_cell *cell)
{
	return (struct lcp_draft) {
		.store = store, .page = cell - store->cells, .place.node = NUMA_NO_NODE, .again = true,
	};
}

/*
 * An object cannot wait for memory in a per-CPU buffer. So a write that has to
 * lets go of everything, allocates a spare, and encodes its page again.
 */
struct lcp_spare {
	u64 handle;
	u16 size;	/* zero if there is none */
	u16 wanted;
	struct lcp_place place;
};

/* @object has room for a page, and may be @page itself. */
void lcp_draft_encode(struct lcp_draft *draft, struct lcp_buffer *buffer,
		      enum lcp_format format, const void *page, void *object);

/* The pool's bytes that putting it would take */
static inline unsigned int lcp_draft_cost(const struct lcp_draft *draft)
{
	return draft->holds_twin ? 0 : draft->entry.desc.size;
}

/* Fails as lcp_pool_alloc() does. */
int lcp_draft_put(struct lcp_draft *draft, void *object, gfp_t gfp);
/* Does not sleep. Gives -EAGAIN if that would take a larger @spare. */
int lcp_draft_put_nowait(struct lcp_draft *draft, void *object, struct lcp_spare *spare);
/*
 * A draft that is @again, and has been put, takes the place of the locked cell's
 * object, for all the pages that use it. Returns false if another of those is in use
 * just now, and the entry is then released.
 */
bool lcp_draft_move_in(struct lcp_draft *draft, struct lcp_cell *cell);
void lcp_draft_end(struct lcp_draft *draft);
bool lcp_spare_retry(struct lcp_store *store, struct lcp_spare *spare, int *err);

#endif /* LCP_STORE_DRAFT_H */
