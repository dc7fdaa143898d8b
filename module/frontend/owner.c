// SPDX-License-Identifier: GPL-2.0
/*
 * A page's owner is the serial number of the memory cgroup that it is charged to. A
 * cgroup's other ids are used again, but serial numbers only rise.
 *
 * The kernel hands the pages of a cgroup that has ended to others, which would put
 * strangers' data under one owner. So a page has no owner if that may have happened:
 *
 * - In Linux 7.x a page names its cgroup through an objcg, and rmdir points that at
 *   the parent. The parent's own pages have the parent's own objcg.
 * - Kernel memory has gone that way for longer.
 * - zswap writes back from a new page, which it charges to the ended cgroup's parent or
 *   to whoever is running. Nothing says when it has done so.
 *
 * What cannot be seen here is in docs/sharing.md.
 */
#include <linux/memcontrol.h>
#include <linux/vmstat.h>

#include "owner.h"

#ifdef CONFIG_MEMCG

bool lcp_owners_are_known(void)
{
	return !mem_cgroup_disabled();
}

/* Under RCU */
static u32 owner_of(struct mem_cgroup *memcg)
{
	if (!memcg || css_is_dying(&memcg->css) || memcg->css.serial_nr > U32_MAX)
		return LCP_NO_OWNER;
	return memcg->css.serial_nr;
}

static bool was_inherited(struct folio *folio, struct mem_cgroup *memcg)
{
#ifdef LCP_HAVE_NODE_OBJCG
	unsigned long objcg = READ_ONCE(folio->memcg_data) & ~OBJEXTS_FLAGS_MASK;
	int node;

	/* There is one for each node, and the page may have moved. */
	for_each_node(node) {
		if ((unsigned long)rcu_access_pointer(memcg->nodeinfo[node]->objcg) == objcg)
			return false;
	}
	return true;
#else
	return READ_ONCE(folio->memcg_data) & MEMCG_DATA_KMEM;
#endif
}

static bool zswap_has_had_pages(void)
{
#if defined(CONFIG_ZSWAP) && defined(CONFIG_VM_EVENT_COUNTERS)
	int cpu;

	for_each_possible_cpu(cpu) {
		if (READ_ONCE(per_cpu(vm_event_states, cpu).event[ZSWPOUT]))
			return true;
	}
	return false;
#else
	return IS_ENABLED(CONFIG_ZSWAP);
#endif
}

/* Such a page belongs to no mapping, but nor does one of tmpfs on its way out. */
static bool may_be_from_zswap(struct folio *folio)
{
	return folio_test_swapcache(folio) && !folio_test_anon(folio) && zswap_has_had_pages();
}

u32 lcp_page_owner(struct page *page)
{
	struct folio *folio = page_folio(page);
	struct mem_cgroup *memcg;
	u32 owner;

	if (!lcp_owners_are_known())
		return LCP_ONLY_OWNER;
	rcu_read_lock();
	memcg = page_memcg_check(&folio->page);
	owner = owner_of(memcg);
	if (owner != LCP_NO_OWNER && (was_inherited(folio, memcg) || may_be_from_zswap(folio)))
		owner = LCP_NO_OWNER;
	rcu_read_unlock();
	return owner;
}

u32 lcp_task_owner(void)
{
	u32 owner;

	if (!lcp_owners_are_known())
		return LCP_ONLY_OWNER;
	rcu_read_lock();
	owner = owner_of(mem_cgroup_from_task(current));
	rcu_read_unlock();
	return owner;
}

#else

bool lcp_owners_are_known(void)
{
	return false;
}

u32 lcp_page_owner(struct page *page)
{
	return LCP_ONLY_OWNER;
}

u32 lcp_task_owner(void)
{
	return LCP_ONLY_OWNER;
}

#endif /* CONFIG_MEMCG */
