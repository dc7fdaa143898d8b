/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Whose a page is: a number for its memory cgroup, which no later cgroup gets.
 */
#ifndef LCP_FRONTEND_OWNER_H
#define LCP_FRONTEND_OWNER_H

#include "store/store.h"

/* False without the memory controller. Every page then has LCP_ONLY_OWNER. */
bool lcp_owners_are_known(void);

/* Memory that is charged to no cgroup, such as dm-crypt's, has LCP_NO_OWNER. */
u32 lcp_page_owner(struct page *page);
u32 lcp_task_owner(void);

#endif /* LCP_FRONTEND_OWNER_H */
