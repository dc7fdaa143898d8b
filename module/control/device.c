// SPDX-License-Identifier: GPL-2.0
/*
 * A device's life: created, given a size, reset any number of times, destroyed.
 */
#include <linux/file.h>
#include <linux/part_stat.h>
#include <linux/slab.h>

#include "default_format.h"
#include "device.h"
#include "frontend/block_device.h"
#include "frontend/line_device.h"
#include "frontend/owner.h"
#include "store/assemble.h"

#define ZRAM_WRITEBACK_BATCH_SIZE 32

void lcp_device_set_format(struct lcp_device *device, enum lcp_format format)
{
	device->settings.format = format;
	if (!device->recompress_after_written)
		device->settings.recompress_after = lcp_default_recompress_after(format);
}

static void restore_defaults(struct lcp_device *device)
{
	device->settings = lcp_default_settings;
	device->settings.has_accounts = lcp_owners_are_known();
	device->writeback_batch_size = ZRAM_WRITEBACK_BATCH_SIZE;
	device->recompress_after_written = false;
	lcp_device_set_format(device, lcp_default_format());
	device->backing = (struct lcp_backing_settings) { .compressed = true };
}

struct lcp_device *lcp_device_create(int major, int id)
{
	struct lcp_device *device = kzalloc(sizeof(*device), GFP_KERNEL);
	int err = device ? lcp_frontend_init(&device->front, major, id, &lcp_block_ops) : -ENOMEM;

	if (err) {
		kfree(device);
		return ERR_PTR(err);
	}
	init_rwsem(&device->config_lock);
	restore_defaults(device);
	return device;
}

int lcp_device_publish(struct lcp_device *device, const struct attribute_group **sysfs)
{
	int err = device_add_disk(NULL, device->front.disk, sysfs);

	if (err)
		return err;
	err = lcp_lines_add(&device->front);
	if (err)
		del_gendisk(device->front.disk);
	return err;
}

void lcp_device_unpublish(struct lcp_device *device)
{
	lcp_lines_remove(&device->front);
	del_gendisk(device->front.disk);
}

static void destroy_store(struct lcp_store *store)
{
	WRITE_ONCE(store->stopping, true);
	wait_var_event(&store->holders, !atomic_read_acquire(&store->holders));
	lcp_backing_detach(store);
	lcp_store_destroy(store);
}

static struct lcp_store *create_store(struct lcp_device *device, u64 nr_pages)
{
	struct file *file = device->backing.file;
	struct lcp_store *store;

	store = lcp_store_create(device->front.disk->disk_name, nr_pages, &device->settings);
	if (store && file && lcp_backing_attach(store, lcp_bdev_of(file), &device->backing)) {
		destroy_store(store);
		return NULL;
	}
	return store;
}

int lcp_device_set_size(struct lcp_device *device, u64 bytes)
{
	struct lcp_frontend *front = &device->front;
	struct lcp_store *store;
	int err = -EBUSY;

	down_write(&device->config_lock);
	if (!front->store && !front->dying) {
		store = create_store(device, DIV_ROUND_UP(bytes, LCP_PAGE_SIZE));
		if (store)
			lcp_frontend_attach(front, store);
		err = store ? 0 : -ENOMEM;
	}
	up_write(&device->config_lock);
	return err;
}

struct lcp_store *lcp_device_hold_store(struct lcp_device *device)
{
	struct lcp_store *store;

	down_read(&device->config_lock);
	store = device->front.store;
	if (store)
		atomic_inc(&store->holders);
	up_read(&device->config_lock);
	return store;
}

static void drop_contents(struct lcp_device *device, struct lcp_store *store)
{
	if (store)
		destroy_store(store);
	if (device->backing.file)
		fput(device->backing.file);
	restore_defaults(device);
}

static int reset(struct lcp_device *device, bool retire)
{
	struct lcp_store *store;
	int err;

	down_write(&device->config_lock);
	store = device->front.store;
	err = lcp_frontend_detach(&device->front, retire);
	if (!err) {
		drop_contents(device, store);
		part_stat_set_all(device->front.disk->part0, 0);
	}
	up_write(&device->config_lock);
	return err;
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
	/* Only when the module unloads is there a store left. */
	drop_contents(device, device->front.store);
	lcp_frontend_destroy(&device->front);
	kfree(device);
}
