/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * All that the store and the disk tier ask of the kernel. liblcp compiles the same
 * files, and its shim answers instead.
 */
#ifndef LCP_STORE_KERNEL_H
#define LCP_STORE_KERNEL_H

#ifdef __KERNEL__

/* First, as on Linux 6.12 bit_spinlock.h needs its cpu_relax() */
#include <linux/processor.h>

#include <linux/bit_spinlock.h>
#include <linux/bitfield.h>
#include <linux/freezer.h>
#include <linux/highmem.h>
#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/oom.h>
#include <linux/random.h>
#include <linux/ratelimit.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/sort.h>
#include <linux/suspend.h>
#include <linux/swap.h>
#include <linux/vmalloc.h>
#include <linux/vmstat.h>
#include <linux/xarray.h>
#include <linux/xxhash.h>
#include <linux/zsmalloc.h>

#include "compat.h"

/* So many @pages of @size stored bytes have come, or gone. Only liblcp keeps count. */
static inline void lcp_note_size(unsigned int size, s64 pages)
{
}

/* The RAM that is free, or that reclaim could move or drop */
static inline u64 lcp_movable_bytes(void)
{
	u64 pages = global_zone_page_state(NR_FREE_PAGES) +
		    global_node_page_state_pages(NR_SLAB_RECLAIMABLE_B);
	unsigned int list;

	for (list = 0; list <= LRU_ACTIVE_FILE; list++)
		pages += global_node_page_state(NR_LRU_BASE + list);
	return pages << PAGE_SHIFT;
}

#define lcp_task_is_in_reclaim()	(current->flags & PF_MEMALLOC)
#define lcp_task_is_in_fs()		(current->flags & PF_MEMALLOC_NOFS)
#define lcp_task_is_suspending()	(current->flags & PF_SUSPEND_TASK)

#else

#include "shim/kernel.h"

#endif /* __KERNEL__ */

#endif /* LCP_STORE_KERNEL_H */
