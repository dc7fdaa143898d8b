// SPDX-License-Identifier: GPL-2.0
/*
 * Ties the store's accounts to memory cgroups. An account's key is the serial number of
 * its cgroup's state in the memory controller.
 *
 * A page goes to the account of whichever cgroup the kernel charges it to, even if that
 * has only inherited it. That is not always its owner (owner.c), as a mistake here gives
 * no data away.
 *
 * No account leads back to its cgroup. So to name them, a reader copies the accounts and
 * then walks the cgroups. Those that the walk does not meet have ended.
 */
#include <linux/bsearch.h>
#include <linux/memcontrol.h>
#include <linux/string_helpers.h>

#include "cgroups.h"
#include "owner.h"

/* For accounts that are opened while the rest are copied */
#define SPARE_ROWS	64

struct row {
	u64 key;
	u64 pages, ram_bytes, disk_pages, disk_bytes, refusals;
};

static void print_row(struct seq_file *seq, const struct row *row, s64 limit, const char *name)
{
	if (!row->pages && !row->ram_bytes)
		return;
	seq_printf(seq, "%llu %llu %llu %llu %lld %llu ", row->pages, row->ram_bytes,
		   row->disk_pages, row->disk_bytes, limit == LCP_NO_LIMIT ? 0 : limit,
		   row->refusals);
	seq_escape_str(seq, name, ESCAPE_OCTAL | ESCAPE_NAP | ESCAPE_APPEND, " \\");
	seq_putc(seq, '\n');
}

#ifdef CONFIG_MEMCG

/* Writes. All of this is under RCU. */

static s64 limit_of(struct cgroup_subsys_state *css)
{
	unsigned long pages = READ_ONCE(mem_cgroup_from_css(css)->memory.max);

	return pages >= PAGE_COUNTER_MAX ? LCP_NO_LIMIT : (s64)pages << PAGE_SHIFT;
}

/*
 * From the top down. The root has no limit, so it is nobody's parent. If one cannot be
 * opened, its nearest ancestor stands in.
 */
static struct lcp_account *open_with_ancestors(struct lcp_accounts *accounts,
					       struct cgroup_subsys_state *css)
{
	struct lcp_account *account = NULL, *child;
	int level = css->cgroup->level, wanted;

	for (wanted = min(level, 1); wanted <= level; wanted++) {
		struct cgroup_subsys_state *ancestor = css;

		while (ancestor->cgroup->level > wanted)
			ancestor = ancestor->parent;
		child = lcp_account_open(accounts, ancestor->serial_nr, account);
		if (!child)
			break;
		lcp_account_put(accounts, account);
		account = child;
	}
	return account;
}

/* Nothing tells a module when memory.max changes. */
static void copy_limits(struct lcp_account *account, struct cgroup_subsys_state *css)
{
	for (; account && css; css = css->parent) {
		s64 limit = limit_of(css);

		if (account->key != css->serial_nr)
			continue;
		if (READ_ONCE(account->limit) != limit)
			WRITE_ONCE(account->limit, limit);
		account = account->parent;
	}
}

static struct lcp_account *account_for(struct lcp_store *store, struct mem_cgroup *memcg)
{
	struct lcp_account *account;

	if (!memcg)
		return NULL;
	account = lcp_account_find(&store->accounts, memcg->css.serial_nr) ?:
		  open_with_ancestors(&store->accounts, &memcg->css);
	if (lcp_store_limits_cgroups(store))
		copy_limits(account, &memcg->css);
	return account;
}

struct lcp_account *lcp_page_account(struct lcp_store *store, struct page *page)
{
	struct lcp_account *account;

	if (!lcp_owners_are_known())
		return NULL;
	rcu_read_lock();
	account = account_for(store, page_memcg_check(compound_head(page)));
	rcu_read_unlock();
	return account;
}

struct lcp_account *lcp_task_account(struct lcp_store *store)
{
	struct lcp_account *account;

	if (!lcp_owners_are_known())
		return NULL;
	rcu_read_lock();
	account = account_for(store, mem_cgroup_from_task(current));
	rcu_read_unlock();
	return account;
}

/* Naming */

static int compare_keys(const void *key, const void *row)
{
	u64 a = *(const u64 *)key, b = ((const struct row *)row)->key;

	return a < b ? -1 : a > b;
}

/* Clears the row. A path that is too long for @path is cut short. */
static void print_cgroup(struct seq_file *seq, struct cgroup_subsys_state *css, struct row *row,
			 char *path)
{
	s64 limit = LCP_NO_LIMIT;

	cgroup_path(css->cgroup, path, PATH_MAX);
	for (; css; css = css->parent)
		limit = min(limit, limit_of(css));
	print_row(seq, row, limit, path);
	*row = (struct row) { .key = row->key };
}

static int print_live_cgroups(struct seq_file *seq, struct row *rows, size_t count)
{
	struct cgroup_subsys_state *root, *css;
	char *path;

	if (!lcp_owners_are_known())
		return 0;
	path = kzalloc(PATH_MAX, GFP_KERNEL);
	if (!path)
		return -ENOMEM;
	rcu_read_lock();
	for (root = task_css(current, memory_cgrp_id); root->parent; root = root->parent)
		;
	css_for_each_descendant_pre(css, root) {
		struct row *row = bsearch(&css->serial_nr, rows, count, sizeof(*rows), compare_keys);

		if (!row || css_is_dying(css) || !css_tryget_online(css))
			continue;
		rcu_read_unlock();
		print_cgroup(seq, css, row, path);
		cond_resched();
		rcu_read_lock();
		css_put(css);
	}
	rcu_read_unlock();
	kfree(path);
	return 0;
}

#else

struct lcp_account *lcp_page_account(struct lcp_store *store, struct page *page)
{
	return NULL;
}

struct lcp_account *lcp_task_account(struct lcp_store *store)
{
	return NULL;
}

static int print_live_cgroups(struct seq_file *seq, struct row *rows, size_t count)
{
	return 0;
}

#endif /* CONFIG_MEMCG */

static struct row row_of(const struct lcp_account *account)
{
	return (struct row) {
		.key = account->key,
		.pages = lcp_account_pages(account),
		.ram_bytes = atomic64_read(&account->ram_bytes),
		.disk_pages = atomic64_read(&account->disk_pages),
		.disk_bytes = atomic64_read(&account->disk_bytes),
		.refusals = atomic64_read(&account->refusals),
	};
}

/* In order of key. Returns how many there are. */
static size_t copy_accounts(struct lcp_accounts *accounts, struct row *rows, size_t most)
{
	struct lcp_account *account;
	unsigned long key;
	size_t count = 0;

	rcu_read_lock();
	xa_for_each(&accounts->by_key, key, account) {
		if (count < most)
			rows[count++] = row_of(account);
	}
	rcu_read_unlock();
	return count;
}

static struct row sum_of(const struct row *rows, size_t count)
{
	struct row sum = {};

	for (; count--; rows++) {
		sum.pages += rows->pages;
		sum.ram_bytes += rows->ram_bytes;
		sum.disk_pages += rows->disk_pages;
		sum.disk_bytes += rows->disk_bytes;
		sum.refusals += rows->refusals;
	}
	return sum;
}

int lcp_cgroups_show(struct seq_file *seq, struct lcp_store *store)
{
	struct row *rows, row;
	size_t count;
	int err;

	seq_puts(seq, "pages ram_bytes disk_pages disk_bytes limit_bytes refused_writes cgroup\n");
	if (!store)
		return 0;
	count = READ_ONCE(store->accounts.nr_open) + SPARE_ROWS;
	rows = kvmalloc_array(count, sizeof(*rows), GFP_KERNEL);
	if (!rows)
		return -ENOMEM;
	count = copy_accounts(&store->accounts, rows, count);
	err = print_live_cgroups(seq, rows, count);
	row = sum_of(rows, count);
	print_row(seq, &row, LCP_NO_LIMIT, "(ended)");
	row = row_of(&store->accounts.nobody);
	print_row(seq, &row, LCP_NO_LIMIT, "(none)");
	kvfree(rows);
	return err;
}
