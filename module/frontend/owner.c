// SPDX-License-Identifier: GPL-2.0
#include <linux/memcontrol.h>

#include "owner.h"

#ifdef CONFIG_MEMCG

/* Under RCU. Ids are used again, but serial numbers only rise. */
static u32 owner_of(const struct mem_cgroup *memcg)
{
	if (mem_cgroup_disabled())
		return LCP_ONLY_OWNER;
	return memcg && memcg->css.serial_nr <= U32_MAX ? memcg->css.serial_nr : LCP_NO_OWNER;
}

u32 lcp_page_owner(struct page *page)
{
	u32 owner;

	rcu_read_lock();
	owner = owner_of(page_memcg_check(compound_head(page)));
	rcu_read_unlock();
	return owner;
}

u32 lcp_task_owner(void)
{
	u32 owner;

	rcu_read_lock();
	owner = owner_of(mem_cgroup_from_task(current));
	rcu_read_unlock();
	return owner;
}

#else

u32 lcp_page_owner(struct page *page)
{
	return LCP_ONLY_OWNER;
}

u32 lcp_task_owner(void)
{
	return LCP_ONLY_OWNER;
}

#endif /* CONFIG_MEMCG */
