/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_FRONTEND_CGROUPS_H
#define LCP_FRONTEND_CGROUPS_H

#include <linux/seq_file.h>

#include "store/store.h"

/* Each gives an account that the caller puts; or NULL, for memory that no cgroup has. */
struct lcp_account *lcp_page_account(struct lcp_store *store, struct page *page);
struct lcp_account *lcp_task_account(struct lcp_store *store);

/* Prints a line for each cgroup that holds anything. @store may be NULL. */
int lcp_cgroups_show(struct seq_file *seq, struct lcp_store *store);

#endif /* LCP_FRONTEND_CGROUPS_H */
