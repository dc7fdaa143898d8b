// SPDX-License-Identifier: GPL-2.0
#include <linux/file.h>
#include <linux/slab.h>

#include "disk.h"
#include "disk_block.h"

/* Beyond one a page: a page on its way to the disk may briefly have two. */
#define EXTRA_BLOCKS	4096

/* Enough to decode beside a submission that waits for the disk's queue */
#define MAX_WORKERS	4

static struct block_device *bdev_of(struct file *file)
{
	return I_BDEV(file->f_mapping->host);
}

static u64 blocks_of(struct block_device *bdev)
{
	return bdev_nr_bytes(bdev) / LCP_BLOCK_SIZE;
}

static int check(struct file *file)
{
	struct block_device *bdev;

	if (!S_ISBLK(file_inode(file)->i_mode))
		return -ENOTBLK;
	bdev = bdev_of(file);
	if (bdev_read_only(bdev))
		return -EROFS;
	if (blocks_of(bdev) <= LCP_FIRST_BLOCK || bdev_is_zoned(bdev) ||
	    bdev_logical_block_size(bdev) > LCP_BLOCK_SIZE)
		return -EINVAL;
	return 0;
}

struct file *lcp_backing_open(const char *path)
{
	struct file *file = filp_open(path, O_RDWR | O_EXCL | O_LARGEFILE, 0);
	int err;

	if (IS_ERR(file))
		return file;
	err = check(file);
	if (!err)
		return file;
	fput(file);
	return ERR_PTR(err);
}

struct lcp_backing *lcp_backing_create(struct lcp_backing_settings *settings,
				       const char *name, u64 nr_pages,
				       struct lcp_stats __percpu *stats)
{
	struct lcp_backing *backing;
	u64 blocks;

	backing = kzalloc(sizeof(*backing), GFP_KERNEL);
	if (!backing)
		return NULL;
	backing->bdev = bdev_of(settings->file);
	backing->settings = settings;
	backing->stats = stats;

	blocks = min(blocks_of(backing->bdev), nr_pages + EXTRA_BLOCKS);
	backing->workqueue = alloc_workqueue("%s_io", WQ_UNBOUND | WQ_HIGHPRI |
					     WQ_MEM_RECLAIM, MAX_WORKERS, name);
	if (!backing->workqueue ||
	    lcp_space_init(&backing->space,
			   clamp_t(u64, blocks, LCP_FIRST_BLOCK, U32_MAX))) {
		lcp_backing_destroy(backing);
		return NULL;
	}
	return backing;
}

void lcp_backing_destroy(struct lcp_backing *backing)
{
	if (!backing)
		return;
	if (backing->workqueue)
		destroy_workqueue(backing->workqueue);
	lcp_space_destroy(&backing->space);
	kfree(backing);
}
