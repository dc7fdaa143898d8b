// SPDX-License-Identifier: GPL-2.0
#include "compat.h"
#include "nodes.h"

int lcp_nodes_init(struct lcp_nodes *nodes, int major, int id,
		   const struct block_device_operations *ops)
{
	struct gendisk *disk;
	int err = init_srcu_struct(&nodes->line_writers);

	if (err)
		return err;
	err = lcp_deferred_init(&nodes->deferred) ?:
	      mempool_init_kmalloc_pool(&nodes->gather_pages, 1, LCP_PAGE_SIZE);
	disk = err ? ERR_PTR(err) : lcp_alloc_disk();
	if (IS_ERR(disk)) {
		lcp_nodes_destroy(nodes);
		return PTR_ERR(disk);
	}
	disk->major = major;
	disk->first_minor = id;
	disk->minors = 1;
	disk->flags |= GENHD_FL_NO_PART;
	disk->fops = ops;
	disk->private_data = nodes;
	snprintf(disk->disk_name, sizeof(disk->disk_name), "lcp%d", id);
	nodes->disk = disk;
	return 0;
}

void lcp_nodes_destroy(struct lcp_nodes *nodes)
{
	if (nodes->disk)
		put_disk(nodes->disk);
	lcp_deferred_destroy(&nodes->deferred);
	mempool_exit(&nodes->gather_pages);
	cleanup_srcu_struct(&nodes->line_writers);
}

void lcp_nodes_attach(struct lcp_nodes *nodes, struct lcp_store *store)
{
	lcp_deferred_set_store(&nodes->deferred, store);
	lcp_disk_set_synchronous(nodes->disk, !store->backing);
	/* Pairs with lcp_nodes_store(). */
	smp_store_release(&nodes->store, store);
	set_capacity_and_notify(nodes->disk, lcp_store_bytes(store) >> SECTOR_SHIFT);
}

int lcp_nodes_detach(struct lcp_nodes *nodes, bool for_good)
{
	struct gendisk *disk = nodes->disk;
	bool busy;

	/* The last close has flushed the page cache, so no I/O is left. */
	mutex_lock(&disk->open_mutex);
	busy = disk_openers(disk) || nodes->captured || nodes->line_users;
	if (!busy) {
		set_capacity_and_notify(disk, 0);
		nodes->store = NULL;
		nodes->dying |= for_good;
	}
	mutex_unlock(&disk->open_mutex);
	return busy ? -EBUSY : 0;
}
