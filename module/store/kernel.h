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
#include <linux/list_sort.h>
#include <linux/mempool.h>
#include <linux/oom.h>
#include <linux/random.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>
#include <linux/semaphore.h>
#include <linux/slab.h>
#include <linux/sort.h>
#include <linux/suspend.h>
#include <linux/vmalloc.h>
#include <linux/xarray.h>
#include <linux/xxhash.h>
#include <linux/zsmalloc.h>

#include "compat.h"

/* So many @pages of @size stored bytes have come, or gone. Only liblcp keeps count. */
static inline void lcp_note_size(unsigned int size, s64 pages)
{
}

#else

#include "shim/kernel.h"

#endif /* __KERNEL__ */

#endif /* LCP_STORE_KERNEL_H */
