/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What differs between kernels, but for zsmalloc, which is in store/pool.c; and
 * the kinds of kernel that the driver refuses. probes.c sets each LCP_HAVE_ name.
 */
#ifndef LCP_COMPAT_H
#define LCP_COMPAT_H

#include <linux/blkdev.h>
#include <linux/device.h>
#include <linux/shrinker.h>
#include <linux/slab.h>
#include <linux/version.h>
#include <linux/workqueue.h>

#include "format/port.h"
#include "have.h"

/* DKMS shows these messages when it skips a kernel. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 1, 0)
#error "lcp needs Linux 6.1 or later"
#endif
#if BITS_PER_LONG != 64
#error "lcp needs a 64-bit kernel: a cell's lock and state share one 64-bit word"
#endif
#ifdef CONFIG_PREEMPT_RT
#error "lcp does not support PREEMPT_RT: it calls zsmalloc under a bit spinlock"
#endif
#if !IS_ENABLED(CONFIG_ZSMALLOC)
#error "lcp needs a kernel with CONFIG_ZSMALLOC, which CONFIG_ZRAM selects"
#endif
#if !IS_ENABLED(CONFIG_LZ4_COMPRESS) || !IS_ENABLED(CONFIG_ZSTD_COMPRESS)
#error "lcp needs a kernel with LZ4 and zstd, which CONFIG_CRYPTO_LZ4 and CONFIG_CRYPTO_ZSTD select"
#endif

/* Ours are 4 KiB on every machine. Swap and zswap deal in the kernel's. */
#define LCP_PAGES_PER_KERNEL_PAGE	((unsigned int)(PAGE_SIZE / LCP_PAGE_SIZE))

#ifdef LCP_HAVE_CONST_CLASS_ATTR
#define LCP_CLASS_ATTR_CONST const
#else
#define LCP_CLASS_ATTR_CONST
#endif

#ifdef BLK_OPEN_EXCL
#define LCP_OPEN_PARAMETERS	struct gendisk *disk, blk_mode_t mode
#define LCP_OPENED_DISK		disk
#define LCP_OPEN_EXCLUSIVE	BLK_OPEN_EXCL
#else
#define LCP_OPEN_PARAMETERS	struct block_device *bdev, fmode_t mode
#define LCP_OPENED_DISK		(bdev->bd_disk)
#define LCP_OPEN_EXCLUSIVE	FMODE_EXCL
#endif

#ifdef LCP_HAVE_DFL_WQ
#define lcp_unbound_wq system_dfl_wq
#else
#define lcp_unbound_wq system_unbound_wq
#endif

/* A shrinker is freed in the same way whether or not it has been registered. */
#ifdef LCP_HAVE_SHRINKER_ALLOC
#define lcp_shrinker_alloc(name)	shrinker_alloc(0, "lcp-%s", name)
#define lcp_shrinker_data(shrinker)	(&(shrinker)->private_data)
#define lcp_shrinker_free		shrinker_free

static inline int lcp_shrinker_register(struct shrinker *shrinker, const char *name)
{
	shrinker_register(shrinker);
	return 0;
}
#else
struct lcp_shrinker {
	struct shrinker shrinker;
	void *data;
};

#define lcp_shrinker_data(shrinker)	(&((struct lcp_shrinker *)(shrinker))->data)
#define lcp_shrinker_register(shrinker, name) register_shrinker(shrinker, "lcp-%s", name)

static inline struct shrinker *lcp_shrinker_alloc(const char *name)
{
	return kzalloc(sizeof(struct lcp_shrinker), GFP_KERNEL);
}

static inline void lcp_shrinker_free(struct shrinker *shrinker)
{
	unregister_shrinker(shrinker);
	kfree(shrinker);
}
#endif

#ifdef LCP_HAVE_SCOMP_CTX_TFM
#define LCP_ALLOC_CTX_PARAMETERS	struct crypto_scomp *tfm
#define LCP_FREE_CTX_PARAMETERS		struct crypto_scomp *tfm, void *private
#else
#define LCP_ALLOC_CTX_PARAMETERS	void
#define LCP_FREE_CTX_PARAMETERS		void *private
#endif

/* The part of a struct scomp_alg that has ->alloc_ctx() and ->free_ctx() */
#ifdef LCP_HAVE_SCOMP_STREAMS
#define lcp_scomp_ctx_ops(algorithm)	(&(algorithm)->streams)
#else
#define lcp_scomp_ctx_ops(algorithm)	(algorithm)
#endif

static inline struct address_space *lcp_page_cache(struct gendisk *disk)
{
#ifdef LCP_HAVE_BD_MAPPING
	return disk->part0->bd_mapping;
#else
	return disk->part0->bd_inode->i_mapping;
#endif
}

/* A bio counts its bytes in 32 bits, and Linux 6.1 lets a larger one wrap. */
#define LCP_MAX_REQUEST_SECTORS	ALIGN_DOWN(UINT_MAX >> SECTOR_SHIFT, PAGE_SECTORS)

#ifdef LCP_HAVE_ALLOC_DISK_LIMITS
static inline struct gendisk *lcp_alloc_disk_with_limits(void)
{
	struct queue_limits limits = {
		.logical_block_size	  = SECTOR_SIZE,
		.physical_block_size	  = LCP_PAGE_SIZE,
		.io_min			  = LCP_PAGE_SIZE,
		.io_opt			  = LCP_PAGE_SIZE,
		.max_hw_discard_sectors	  = LCP_MAX_REQUEST_SECTORS,
		.max_write_zeroes_sectors = LCP_MAX_REQUEST_SECTORS,
		.discard_granularity	  = LCP_PAGE_SIZE,
#ifdef BLK_FEAT_SYNCHRONOUS
		.features = BLK_FEAT_STABLE_WRITES | BLK_FEAT_SYNCHRONOUS,
#endif
	};

	return blk_alloc_disk(&limits, NUMA_NO_NODE);
}
#else
static inline struct gendisk *lcp_alloc_disk_with_limits(void)
{
	struct gendisk *disk = blk_alloc_disk(NUMA_NO_NODE);
	struct request_queue *queue;

	if (!disk)
		return ERR_PTR(-ENOMEM);
	queue = disk->queue;
	blk_queue_logical_block_size(queue, SECTOR_SIZE);
	blk_queue_physical_block_size(queue, LCP_PAGE_SIZE);
	blk_queue_io_min(queue, LCP_PAGE_SIZE);
	blk_queue_io_opt(queue, LCP_PAGE_SIZE);
	blk_queue_max_discard_sectors(queue, LCP_MAX_REQUEST_SECTORS);
	blk_queue_max_write_zeroes_sectors(queue, LCP_MAX_REQUEST_SECTORS);
	queue->limits.discard_granularity = LCP_PAGE_SIZE;
	return disk;
}
#endif

/*
 * A non-rotational disk of 512-byte sectors in 4 KiB blocks. It is synchronous, so that
 * swap skips its readahead. Swap knows that by a feature in its limits, earlier by a flag
 * of its queue, and earlier still by its ->rw_page().
 */
static inline struct gendisk *lcp_alloc_disk(void)
{
	struct gendisk *disk = lcp_alloc_disk_with_limits();

#ifndef BLK_FEAT_SYNCHRONOUS
	if (IS_ERR(disk))
		return disk;
	blk_queue_flag_set(QUEUE_FLAG_NONROT, disk->queue);
	blk_queue_flag_set(QUEUE_FLAG_STABLE_WRITES, disk->queue);
	blk_queue_flag_clear(QUEUE_FLAG_ADD_RANDOM, disk->queue);
#ifdef QUEUE_FLAG_SYNCHRONOUS
	blk_queue_flag_set(QUEUE_FLAG_SYNCHRONOUS, disk->queue);
#endif
#endif
	return disk;
}

#endif /* LCP_COMPAT_H */
