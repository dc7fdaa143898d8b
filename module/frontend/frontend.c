// SPDX-License-Identifier: GPL-2.0
#include "compat.h"
#include "frontend.h"

int lcp_frontend_init(struct lcp_frontend *front, int major, int id,
		      const struct block_device_operations *ops)
{
	struct gendisk *disk;
	int err = init_srcu_struct(&front->line_writers);

	if (err)
		return err;
	err = mempool_init_kmalloc_pool(&front->gather_pages, 1, LCP_PAGE_SIZE);
	disk = err ? ERR_PTR(err) : lcp_alloc_disk();
	if (IS_ERR(disk)) {
		lcp_frontend_destroy(front);
		return PTR_ERR(disk);
	}
	disk->major = major;
	disk->first_minor = id;
	disk->minors = 1;
	disk->flags |= GENHD_FL_NO_PART;
	disk->fops = ops;
	disk->private_data = front;
	snprintf(disk->disk_name, sizeof(disk->disk_name), "lcp%d", id);
	front->disk = disk;
	return 0;
}

void lcp_frontend_destroy(struct lcp_frontend *front)
{
	if (front->disk)
		put_disk(front->disk);
	mempool_exit(&front->gather_pages);
	cleanup_srcu_struct(&front->line_writers);
}

void lcp_frontend_attach(struct lcp_frontend *front, struct lcp_store *store)
{
	/* Pairs with lcp_frontend_store(). */
	smp_store_release(&front->store, store);
	set_capacity_and_notify(front->disk, lcp_store_bytes(store) >> SECTOR_SHIFT);
}

int lcp_frontend_detach(struct lcp_frontend *front, bool for_good)
{
	struct gendisk *disk = front->disk;
	bool busy;

	/* The last close has flushed the page cache, so no I/O is left. */
	mutex_lock(&disk->open_mutex);
	busy = disk_openers(disk) || front->captured || front->line_users;
	if (!busy) {
		set_capacity_and_notify(disk, 0);
		front->store = NULL;
		front->dying |= for_good;
	}
	mutex_unlock(&disk->open_mutex);
	return busy ? -EBUSY : 0;
}
