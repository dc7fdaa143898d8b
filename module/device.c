// SPDX-License-Identifier: GPL-2.0
/*
 * A device's life: created, given a size, reset any number of times, destroyed.
 */
#include <linux/file.h>
#include <linux/part_stat.h>
#include <linux/slab.h>

#include "compat.h"
#include "debugfs.h"
#include "device.h"
#include "format/md_set.h"
#include "lifetime.h"
#include "lines.h"
#include "sysfs.h"

static const struct lcp_settings default_settings = {
	.format = LCP_FORMAT_LCP,
	.classes = LCP_CLASSES_FINE,
	.md_cache_entries = LCP_MD_DEFAULT_ENTRIES,
	.recomp_formats = { [0 ... LCP_MAX_PRIORITY - 1] = LCP_NR_FORMATS },
	.backing.compressed = true,
};

static void free_device(struct lcp_device *device)
{
	lcp_deferred_destroy(&device->deferred);
	mempool_exit(&device->gather_pages);
	cleanup_srcu_struct(&device->line_writers);
	kfree(device);
}

static struct lcp_device *alloc_device(void)
{
	struct lcp_device *device = kzalloc(sizeof(*device), GFP_KERNEL);

	if (!device || init_srcu_struct(&device->line_writers)) {
		kfree(device);
		return NULL;
	}
	init_rwsem(&device->config_lock);
	device->settings = default_settings;
	if (lcp_deferred_init(&device->deferred) ||
	    mempool_init_kmalloc_pool(&device->gather_pages, 1, LCP_PAGE_SIZE)) {
		free_device(device);
		return NULL;
	}
	return device;
}

struct lcp_device *lcp_device_create(int major, int id)
{
	struct lcp_device *device = alloc_device();
	struct gendisk *disk;
	int err;

	if (!device)
		return ERR_PTR(-ENOMEM);
	disk = lcp_alloc_disk();
	if (IS_ERR(disk)) {
		err = PTR_ERR(disk);
		goto free_device;
	}
	disk->major = major;
	disk->first_minor = id;
	disk->minors = 1;
	disk->flags |= GENHD_FL_NO_PART;
	disk->fops = &lcp_block_ops;
	disk->private_data = device;
	snprintf(disk->disk_name, sizeof(disk->disk_name), "lcp%d", id);
	device->disk = disk;

	/* First, so that whoever sees the disk arrive finds its files. */
	lcp_debugfs_add(device);
	err = device_add_disk(NULL, disk, lcp_disk_groups);
	if (err)
		goto remove_debugfs;
	err = lcp_lines_add(device);
	if (err) {
		lcp_device_destroy(device);
		return ERR_PTR(err);
	}
	return device;

remove_debugfs:
	lcp_debugfs_remove(device);
	put_disk(disk);
free_device:
	free_device(device);
	return ERR_PTR(err);
}

int lcp_device_set_size(struct lcp_device *device, u64 bytes)
{
	struct lcp_store *store;
	int err = 0;

	down_write(&device->config_lock);
	if (device->store || device->dying) {
		err = -EBUSY;
		goto unlock;
	}
	store = lcp_store_create(device->disk->disk_name,
				 DIV_ROUND_UP(bytes, LCP_PAGE_SIZE),
				 &device->settings);
	if (!store) {
		err = -ENOMEM;
		goto unlock;
	}
	lcp_deferred_set_store(&device->deferred, store);
	lcp_disk_set_synchronous(device->disk, !store->backing);
	/* Pairs with lcp_device_store(). */
	smp_store_release(&device->store, store);
	set_capacity_and_notify(device->disk,
				lcp_store_bytes(store) >> SECTOR_SHIFT);
unlock:
	up_write(&device->config_lock);
	return err;
}

struct lcp_store *lcp_device_hold_store(struct lcp_device *device)
{
	struct lcp_store *store;

	down_read(&device->config_lock);
	store = device->store;
	if (store)
		atomic_inc(&store->holders);
	up_read(&device->config_lock);
	return store;
}

static void drop_contents(struct lcp_device *device, struct lcp_store *store)
{
	lcp_deferred_stop(&device->deferred);
	if (store)
		lcp_store_destroy(store);
	if (device->settings.backing.file)
		fput(device->settings.backing.file);
	device->settings = default_settings;
}

static int reset(struct lcp_device *device, bool retire)
{
	struct gendisk *disk = device->disk;
	struct lcp_store *store;
	bool busy;

	down_write(&device->config_lock);
	store = device->store;

	/* The last close has flushed the page cache, so no I/O is left. */
	mutex_lock(&disk->open_mutex);
	busy = disk_openers(disk) || device->captured ||
	       atomic_read_acquire(&device->line_users);
	if (!busy) {
		set_capacity_and_notify(disk, 0);
		device->store = NULL;
		device->dying |= retire;
	}
	mutex_unlock(&disk->open_mutex);

	if (!busy) {
		drop_contents(device, store);
		part_stat_set_all(disk->part0, 0);
	}
	up_write(&device->config_lock);
	return busy ? -EBUSY : 0;
}

int lcp_device_reset(struct lcp_device *device)
{
	return reset(device, false);
}

int lcp_device_retire(struct lcp_device *device)
{
	return reset(device, true);
}

void lcp_device_destroy(struct lcp_device *device)
{
	lcp_lines_remove(device);
	lcp_debugfs_remove(device);
	del_gendisk(device->disk);
	/* Only when the module unloads is there a store left. */
	drop_contents(device, device->store);
	put_disk(device->disk);
	free_device(device);
}
