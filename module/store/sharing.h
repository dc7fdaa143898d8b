/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Objects that several pages need, and the hints that find them. See sharing.c.
 */
#ifndef LCP_STORE_SHARING_H
#define LCP_STORE_SHARING_H

#include "dictionaries.h"
#include "format/lcpz/index.h"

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
	if (desc->encoding == LCP_ENC_LEARNED)
		return desc->size + sizeof(lcp_dict_id_t);
	return desc->size + (desc->encoding == LCP_ENC_RAW ? 0 : sizeof(u32));
}

/* What the object was allocated with */
static inline unsigned int lcp_entry_pool_size(const struct lcp_entry *entry)
{
	return entry->indexed ? lcp_size_with_trailer(&entry->desc) : entry->desc.size;
}

int lcp_sharing_init(void);
void lcp_sharing_exit(void);

/*
 * None of these sleeps. An entry that is in no cell is one user of its record, and
 * has one pin. lcp_cell_replace() hands that pin on to the cell's lock.
 */

/* Gives an indexed entry a record. False if there is no memory. */
bool lcp_entry_share(struct lcp_store *store, struct lcp_entry *entry, u32 owner,
		     struct lcp_account *account);
/*
 * Makes @entry one more user of the object that @key leads to, if that is @owner's.
 * It may yet be of other contents. A hint that names @page is not followed.
 */
bool lcp_entry_find(struct lcp_store *store, u64 key, u32 owner, u64 page,
		    struct lcp_entry *entry);
void lcp_indexed_release(struct lcp_store *store, const struct lcp_entry *entry);

/* The rest are for an entry whose cell is locked. */
/* NULL if it needs none */
struct lcp_dict *lcp_entry_dict(struct lcp_store *store, const struct lcp_entry *entry);
u32 lcp_entry_owner(struct lcp_store *store, const struct lcp_entry *entry);

/*
 * Keeps everyone else from the object, and returns how many pages use it. Returns
 * zero, and has seized nothing, if somebody else is at it.
 */
u64 lcp_entry_seize(const struct lcp_entry *entry);
void lcp_entry_let_go(const struct lcp_entry *entry);
/*
 * The @users of the seized @old get @new's object instead, which may be the same one.
 * @new has no record, and is used up.
 */
void lcp_shared_change(struct lcp_store *store, const struct lcp_entry *old,
		       const struct lcp_entry *new, u64 users);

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

/* A hint names a page or a record, and there are never more records than pages. */
#define LCP_HINT_NAMES(nr_pages)	(2 * (u64)(nr_pages))

/* The record, and its place in a node of the XArray */
#define LCP_RECORD_BYTES		((s64)sizeof(struct lcp_shared) + 9)

struct lcp_hints *lcp_hints_create(struct lcp_store *store);
void lcp_hints_destroy(struct lcp_hints *hints);
/* What it takes when empty. The rest is charged to the pool. */
u64 lcp_hints_least_bytes(void);

/* The same contents of two owners have unrelated keys. */
static inline u64 lcp_hints_key(const struct lcp_hints *hints, const void *page, u32 owner)
{
	return lcp_page_key(page, hints->salt + owner * LCP_HASH_FACTOR);
}

/* Neither sleeps. */
void lcp_hints_add(struct lcp_hints *hints, u64 key, u64 page, const struct lcp_entry *entry);
void lcp_hints_note_removal(struct lcp_hints *hints);

#endif /* LCP_STORE_SHARING_H */
