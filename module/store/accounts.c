// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Counts the pages, the RAM and the disk that each cgroup holds.
 *
 * A write names an account, and the page is that account's until it is written again or
 * freed. A cell has no bits to spare, so a second table has the account's number. An
 * account knows its cgroup only by a key that no other will have. So it may outlive the
 * cgroup without keeping it in memory, and it is closed with its last page.
 *
 * An object that pages share is paid for once, by the account that first stored it, as the
 * page cache is. Its record holds that account until the object is freed.
 *
 * Accounts form a tree, as their cgroups do, and RAM is also added to each ancestor. So a
 * limit covers all that is below it, even what has ended. An account holds its parent.
 */
#include "accounts.h"

#define ONE_PAGE	(1LL << LCP_ACCOUNT_PAGE_SHIFT)
#define MAX_NUMBER	U16_MAX

/* zsmalloc's handle, kept twice; half a step between size classes; a trailer and a hint */
#define OBJECT_OVERHEAD	32
/* About where zsmalloc stops packing objects, and gives each a page */
#define WHOLE_PAGE_FROM	(LCP_PAGE_SIZE / 8 * 7)

/* The account, and its places in the nodes of both XArrays. Keys are far apart. */
#define ACCOUNT_BYTES	(sizeof(struct lcp_account) + 96)

/* Opening and closing */

struct lcp_account *lcp_account_find(struct lcp_accounts *accounts, u64 key)
{
	struct lcp_account *account;

	rcu_read_lock();
	account = xa_load(&accounts->by_key, key);
	if (account && !atomic64_add_unless(&account->count, LCP_ONE_HOLD, 0))
		account = NULL;
	rcu_read_unlock();
	return account;
}

/* It may take the key of one that is about to be closed. */
static struct lcp_account *create(struct lcp_accounts *accounts, u64 key,
				  struct lcp_account *parent)
{
	const gfp_t gfp = GFP_NOWAIT | __GFP_NOWARN;
	struct lcp_account *account = kzalloc(sizeof(*account), gfp);

	if (!account)
		return NULL;
	atomic64_set(&account->count, LCP_ONE_HOLD);
	account->parent = parent;
	account->limit = LCP_NO_LIMIT;
	account->key = key;
	if (xa_alloc(&accounts->by_number, &account->number, account, XA_LIMIT(0, MAX_NUMBER), gfp))
		goto free;
	if (xa_is_err(xa_store(&accounts->by_key, key, account, gfp)))
		goto erase;
	if (parent)
		lcp_account_get(parent);
	accounts->nr_open++;
	return account;
erase:
	xa_erase(&accounts->by_number, account->number);
free:
	kfree_rcu(account, rcu);
	return NULL;
}

struct lcp_account *lcp_account_open(struct lcp_accounts *accounts, u64 key,
				     struct lcp_account *parent)
{
	struct lcp_account *account;

	spin_lock(&accounts->lock);
	account = lcp_account_find(accounts, key) ?: create(accounts, key, parent);
	spin_unlock(&accounts->lock);
	return account;
}

static void subtract(struct lcp_accounts *accounts, struct lcp_account *account, s64 count)
{
	while (account && !atomic64_add_return(-count, &account->count)) {
		struct lcp_account *parent = account->parent;

		spin_lock(&accounts->lock);
		if (xa_load(&accounts->by_key, account->key) == account)
			xa_erase(&accounts->by_key, account->key);
		xa_erase(&accounts->by_number, account->number);
		accounts->nr_open--;
		spin_unlock(&accounts->lock);
		kfree_rcu(account, rcu);
		account = parent;
		count = LCP_ONE_HOLD;
	}
}

void lcp_account_put(struct lcp_accounts *accounts, struct lcp_account *account)
{
	subtract(accounts, account, LCP_ONE_HOLD);
}

/* Counting */

s64 lcp_object_cost(unsigned int size)
{
	if (!size)
		return 0;
	return (size >= WHOLE_PAGE_FROM ? LCP_PAGE_SIZE : size) + OBJECT_OVERHEAD;
}

void lcp_account_resize(struct lcp_account *account, unsigned int from, unsigned int to)
{
	s64 bytes = lcp_object_cost(to) - lcp_object_cost(from);

	if (!bytes)
		return;
	atomic64_add(bytes, &account->ram_bytes);
	while ((account = account->parent))
		atomic64_add(bytes, &account->ram_bytes_below);
}

/* Of the object that the page itself pays for */
static unsigned int size_in_ram(const struct lcp_entry *entry)
{
	return entry->tier == LCP_TIER_RAM && !entry->shared ? entry->desc.size : 0;
}

static void count_on_disk(struct lcp_account *account, const struct lcp_entry *entry, s64 pages)
{
	if (entry->tier != LCP_TIER_DISK)
		return;
	atomic64_add(pages, &account->disk_pages);
	atomic64_add(pages * entry->desc.size, &account->disk_bytes);
}

void lcp_accounts_replace(struct lcp_accounts *accounts, u64 page, const struct lcp_entry *old,
			  const struct lcp_entry *new, struct lcp_account *account)
{
	struct lcp_account *former = old->tier == LCP_TIER_NONE ? NULL :
				     lcp_account_of(accounts, page);

	if (new->tier != LCP_TIER_NONE) {
		account = account ?: &accounts->nobody;
		atomic64_add(ONE_PAGE, &account->count);
		lcp_account_resize(account, 0, size_in_ram(new));
		count_on_disk(account, new, 1);
		if (accounts->numbers)
			WRITE_ONCE(accounts->numbers[page], account->number);
	}
	if (former) {
		lcp_account_resize(former, size_in_ram(old), 0);
		count_on_disk(former, old, -1);
		subtract(accounts, former, ONE_PAGE);
	}
}

/* Setting up */

static u64 numbers_bytes(u64 nr_pages)
{
	return PAGE_ALIGN(nr_pages * sizeof(u16));
}

u64 lcp_accounts_ram_bytes(const struct lcp_accounts *accounts, u64 nr_pages)
{
	if (!accounts->numbers)
		return 0;
	return numbers_bytes(nr_pages) + (u64)READ_ONCE(accounts->nr_open) * ACCOUNT_BYTES;
}

void lcp_accounts_init(struct lcp_accounts *accounts)
{
	spin_lock_init(&accounts->lock);
	xa_init(&accounts->by_key);
	xa_init_flags(&accounts->by_number, XA_FLAGS_ALLOC);
	atomic64_set(&accounts->nobody.count, LCP_ONE_HOLD);
	accounts->nobody.limit = LCP_NO_LIMIT;
}

int lcp_accounts_enable(struct lcp_accounts *accounts, u64 nr_pages)
{
	struct lcp_account *nobody = &accounts->nobody;

	accounts->numbers = __vmalloc(numbers_bytes(nr_pages),
				      GFP_KERNEL | __GFP_ZERO | __GFP_NOWARN);
	if (!accounts->numbers)
		return -ENOMEM;
	return xa_alloc(&accounts->by_number, &nobody->number, nobody, XA_LIMIT(0, 0), GFP_KERNEL);
}

void lcp_accounts_destroy(struct lcp_accounts *accounts)
{
	struct lcp_account *account;
	unsigned long number;

	xa_for_each(&accounts->by_number, number, account) {
		if (account != &accounts->nobody)
			kfree(account);
	}
	xa_destroy(&accounts->by_number);
	xa_destroy(&accounts->by_key);
	vfree(accounts->numbers);
}
