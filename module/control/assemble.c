// SPDX-License-Identifier: GPL-2.0
/*
 * Assembles a page store from its parts, and takes it apart.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/slab.h>
#include <linux/vmalloc.h>
#include <linux/wait_bit.h>

#include "assemble.h"
#include "cold/evict.h"
#include "cold/recompress.h"
#include "cold/release.h"
#include "cold/spill.h"
#include "store/directory.h"
#include "store/disk_reader.h"
#include "store/disk_repack.h"

static int alloc_table(struct lcp_store *store)
{
	u64 bytes = lcp_store_table_bytes(store);

	if (!lcp_can_spare(bytes)) {
		pr_err("%s: that size needs a table of %llu MiB, more than half of the available memory\n",
		       store->name, bytes >> 20);
		return -ENOMEM;
	}
	store->cells = __vmalloc(bytes, GFP_KERNEL | __GFP_ZERO | __GFP_NOWARN);
	return store->cells ? 0 : -ENOMEM;
}

static int attach_directory(struct lcp_store *store)
{
	if (store->settings->share == LCP_SHARE_OFF ||
	    !(lcp_format_is_lcpz(store->coder.format) ||
	      lcp_format_is_lcpz(store->recompressor.format)))
		return 0;
	store->directory = lcp_directory_create(store);
	return store->directory ? 0 : -ENOMEM;
}

static int attach_backing(struct lcp_store *store, struct lcp_backing_settings *settings)
{
	if (!settings->file)
		return 0;
	store->backing = lcp_backing_create(settings, store->name, store->nr_pages,
					    store->stats);
	if (!store->backing)
		return -ENOMEM;
	store->reader = lcp_reader_create(store->backing);
	store->batches = lcp_batches_create(store->backing);
	store->repacker = lcp_repacker_create(store);
	store->spiller = lcp_spiller_create(store->name);
	store->writeback_queue = alloc_ordered_workqueue("%s_writeback", 0, store->name);
	store->evict_if_due = lcp_evict_if_due;
	store->evictor = lcp_evictor_create(store);
	return store->reader && store->batches && store->repacker && store->spiller &&
	       store->writeback_queue && store->evictor ? 0 : -ENOMEM;
}

/* Each part goes before those that its work calls on. */
static void stop_disk_work(struct lcp_store *store)
{
	if (store->writeback_queue)
		destroy_workqueue(store->writeback_queue);
	lcp_spiller_destroy(store->spiller);
	lcp_evictor_destroy(store->evictor);
	lcp_batches_destroy(store->batches);
	lcp_reader_destroy(store->reader);
	lcp_repacker_destroy(store->repacker);
}

u64 lcp_store_overhead_bytes(struct lcp_store *store)
{
	u64 bytes = sizeof(*store) + num_possible_cpus() * sizeof(struct lcp_stats) +
		    lcp_buffers_ram_bytes(&store->buffers) +
		    lcp_md_cache_ram_bytes(&store->md_cache) +
		    lcp_pool_overhead_bytes(&store->pool);

	if (store->directory)
		bytes += lcp_directory_least_bytes();
	if (store->backing)
		bytes += lcp_space_ram_bytes(&store->backing->space) +
			 lcp_reader_ram_bytes(store->reader) + lcp_batches_ram_bytes() +
			 store->spiller->pages.min_nr * LCP_PAGE_SIZE;
	return bytes;
}

struct lcp_store *lcp_store_create(const char *name, u64 nr_pages,
				   struct lcp_settings *settings)
{
	struct lcp_store *store;

	store = kzalloc(sizeof(*store), GFP_KERNEL);
	if (!store)
		return NULL;
	store->name = name;
	store->settings = settings;
	store->nr_pages = nr_pages;
	store->coder.format = settings->format;
	store->coder.classes = settings->classes;
	store->coder.same_filled = true;
	store->pool.limit = settings->mem_limit;
	lcp_recompressor_init(&store->recompressor, settings);
	lcp_releaser_init(&store->releaser);

	store->stats = alloc_percpu(struct lcp_stats);
	if (!store->stats || alloc_table(store) ||
	    lcp_pool_init(&store->pool, name) ||
	    lcp_buffers_init(&store->buffers, &store->coder) ||
	    lcp_md_cache_init(&store->md_cache, settings->md_cache_entries) ||
	    attach_directory(store) || attach_backing(store, &settings->backing) ||
	    lcp_recompress_after(store, settings->recompress_after)) {
		lcp_store_destroy(store);
		return NULL;
	}
	return store;
}

/* Takes a store that is only partly made, too. No request may be under way. */
void lcp_store_destroy(struct lcp_store *store)
{
	struct lcp_entry entry;
	u64 page;

	WRITE_ONCE(store->stopping, true);
	wait_var_event(&store->holders, !atomic_read_acquire(&store->holders));
	lcp_recompressor_destroy(&store->recompressor);
	lcp_releaser_destroy(&store->releaser);
	stop_disk_work(store);
	/* Again, as the last of the disk's work may have freed a base. */
	lcp_releaser_destroy(&store->releaser);
	lcp_directory_destroy(store->directory);
	for (page = 0; store->cells && page < store->nr_pages; page++) {
		lcp_cell_get(&store->cells[page], &entry);
		lcp_store_release(store, &entry);
		if (!(page % 1024))
			cond_resched();
	}
	lcp_backing_destroy(store->backing);
	lcp_md_cache_destroy(&store->md_cache);
	lcp_buffers_destroy(&store->buffers);
	lcp_pool_destroy(&store->pool);
	vfree(store->cells);
	free_percpu(store->stats);
	kfree(store);
}
