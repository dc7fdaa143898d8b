/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Keeps the index of pages that may be shared. Requests use it under RCU alone. A
 * worker clears its stale entries, and replaces it when it is the wrong size.
 */
#ifndef LCP_STORE_DIRECTORY_H
#define LCP_STORE_DIRECTORY_H

#include "format/lcpz/keys.h"
#include "store.h"

struct lcp_directory {
	struct lcp_store *store;
	struct lcp_index __rcu *index;
	struct lcp_index __rcu *next;	/* being filled, to take its place */
	u64 salt;			/* secret, so that nobody can aim at a key */
	u64 headroom;			/* changes that may pass before a sweep */
	unsigned int __percpu *unreported;
	atomic64_t changes ____cacheline_aligned_in_smp;
	struct delayed_work work;
};

struct lcp_directory *lcp_directory_create(struct lcp_store *store);
void lcp_directory_destroy(struct lcp_directory *directory);
/* What it takes when empty. The rest is charged to the pool. */
u64 lcp_directory_least_bytes(void);

/* Neither sleeps. */
void lcp_directory_add(struct lcp_directory *directory, const struct lcp_keys *keys, u64 page);
void lcp_directory_note_removal(struct lcp_directory *directory);

#endif /* LCP_STORE_DIRECTORY_H */
