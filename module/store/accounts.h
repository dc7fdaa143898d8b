/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Who holds the pool. See accounts.c.
 */
#ifndef LCP_STORE_ACCOUNTS_H
#define LCP_STORE_ACCOUNTS_H

#include "cell.h"

#define LCP_NO_LIMIT		S64_MAX

/* Of its limit. The rest is for what the allocator wastes, and for its dictionaries. */
#define LCP_ACCOUNT_FULL_PERCENT	93
/* With a disk, eviction begins at the first, and ends at the second. */
#define LCP_ACCOUNT_CROWDED_PERCENT	85
#define LCP_ACCOUNT_ROOMY_PERCENT	75

/* In an account's count. A writer, a child and a record each have one hold. */
#define LCP_ONE_HOLD		1LL
#define LCP_ACCOUNT_PAGE_SHIFT	30

struct lcp_account {
	atomic64_t count;		/* its pages, and below them its holds */
	atomic64_t ram_bytes;
	atomic64_t ram_bytes_below;	/* of all its descendants */
	struct lcp_account *parent;	/* or NULL */
	s64 limit;			/* of the last two together, as its last writer saw it */
	u64 key;
	u32 number;

	atomic64_t disk_pages, disk_bytes;
	atomic64_t refusals;
	s64 excess;			/* the evictor's */
	struct rcu_head rcu;
};

struct lcp_accounts {
	u16 *numbers;			/* of each page's account; or NULL, if all are nobody's */
	struct xarray by_key;		/* both are read under RCU */
	struct xarray by_number;
	spinlock_t lock;		/* guards changes of those two, and @nr_open */
	u32 nr_open;
	struct lcp_account nobody;	/* number 0, which has no key and is never closed */
};

void lcp_accounts_init(struct lcp_accounts *accounts);
/* Without this, every page is nobody's. */
int lcp_accounts_enable(struct lcp_accounts *accounts, u64 nr_pages);
void lcp_accounts_destroy(struct lcp_accounts *accounts);
u64 lcp_accounts_ram_bytes(const struct lcp_accounts *accounts, u64 nr_pages);

/* None of the rest sleeps. */

/* Each gives the caller a hold. The first gives NULL if it is not open. */
struct lcp_account *lcp_account_find(struct lcp_accounts *accounts, u64 key);
/* Opens it, unless it is open. NULL if there is no memory, or no number. */
struct lcp_account *lcp_account_open(struct lcp_accounts *accounts, u64 key,
				     struct lcp_account *parent);
/* Takes NULL too. */
void lcp_account_put(struct lcp_accounts *accounts, struct lcp_account *account);

static inline struct lcp_account *lcp_account_get(struct lcp_account *account)
{
	atomic64_add(LCP_ONE_HOLD, &account->count);
	return account;
}

/* With the page's cell locked. Under RCU alone it is a hint, and may be NULL. */
static inline struct lcp_account *lcp_account_of(struct lcp_accounts *accounts, u64 page)
{
	u16 number = accounts->numbers ? READ_ONCE(accounts->numbers[page]) : 0;

	return number ? xa_load(&accounts->by_number, number) : &accounts->nobody;
}

/* A locked page's entry has changed from @old to @new, which is @account's. */
void lcp_accounts_replace(struct lcp_accounts *accounts, u64 page, const struct lcp_entry *old,
			  const struct lcp_entry *new, struct lcp_account *account);
/* For an object with a record, as its size changes. A size is 0 if there is no object. */
void lcp_account_resize(struct lcp_account *account, unsigned int from, unsigned int to);

/* The RAM that an object is taken to cost */
s64 lcp_object_cost(unsigned int size);

static inline u64 lcp_account_pages(const struct lcp_account *account)
{
	return (u64)atomic64_read(&account->count) >> LCP_ACCOUNT_PAGE_SHIFT;
}

/* By how much it and its descendants are above @percent of its own limit */
static inline s64 lcp_account_bytes_above(const struct lcp_account *account, unsigned int percent)
{
	return atomic64_read(&account->ram_bytes) + atomic64_read(&account->ram_bytes_below) -
	       READ_ONCE(account->limit) / 100 * percent;
}

/* Whether it, or an ancestor, has reached @percent of its limit. False for NULL. */
static inline bool lcp_account_has_reached(const struct lcp_account *account, unsigned int percent)
{
	while (account && lcp_account_bytes_above(account, percent) < 0)
		account = account->parent;
	return account;
}

#endif /* LCP_STORE_ACCOUNTS_H */
