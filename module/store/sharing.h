/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Objects that several pages need, and the hints that find them. See sharing.c.
 */
#ifndef LCP_STORE_SHARING_H
#define LCP_STORE_SHARING_H

#include "format/lcpz/index.h"
#include "store.h"

struct lcp_shared {
	u64 handle;
	u32 owner;
	atomic_t users;
};

static inline struct lcp_shared *lcp_entry_shared(const struct lcp_entry *entry)
{
	return (struct lcp_shared *)entry->ref;
}

static inline u64 lcp_entry_handle(const struct lcp_entry *entry)
{
	return entry->shared ? lcp_entry_shared(entry)->handle : entry->ref;
}

static inline unsigned int lcp_size_with_trailer(const struct lcp_desc *desc)
{
	return desc->size + (desc->encoding == LCP_ENC_RAW ? 0 : sizeof(u32));
}

/* What the object was allocated with */
static inline unsigned int lcp_entry_pool_size(const struct lcp_entry *entry)
{
	return entry->indexed ? lcp_size_with_trailer(&entry->desc) : entry->desc.size;
}

int lcp_sharing_init(void);
void lcp_sharing_exit(void);

/* None of these sleeps. The record starts with one cell; NULL if there is no memory. */
struct lcp_shared *lcp_shared_create(struct lcp_store *store, u64 handle, u32 owner);
bool lcp_shared_takes_more(const struct lcp_shared *shared);
/* Frees the object if @change leaves it no user. */
void lcp_shared_use(struct lcp_store *store, struct lcp_shared *shared,
		    const struct lcp_desc *desc, int change);
void lcp_indexed_release(struct lcp_store *store, const struct lcp_entry *entry);

/* These ask about an entry whose cell is locked. */
u32 lcp_entry_owner(struct lcp_store *store, const struct lcp_entry *entry);
/* Whether anything else needs the object to stay as it is */
bool lcp_entry_has_other_users(const struct lcp_entry *entry);

struct lcp_hints {
	struct lcp_store *store;
	struct lcp_index __rcu *index;
	struct lcp_index __rcu *next;	/* being filled, to take its place */
	u64 salt;			/* secret, so that nobody can aim at a key */
	u64 headroom;			/* changes that may pass before a sweep */
	unsigned int __percpu *unreported;
	atomic64_t changes ____cacheline_aligned_in_smp;
	struct delayed_work work;
};

struct lcp_hints *lcp_hints_create(struct lcp_store *store);
void lcp_hints_destroy(struct lcp_hints *hints);
/* What it takes when empty. The rest is charged to the pool. */
u64 lcp_hints_least_bytes(void);

/* Neither sleeps. */
void lcp_hints_add(struct lcp_hints *hints, u64 key, u64 page);
void lcp_hints_note_removal(struct lcp_hints *hints);

#endif /* LCP_STORE_SHARING_H */
