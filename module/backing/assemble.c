// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Gives a store its disk tier, and takes that away.
 */
#include "assemble.h"
#include "evict.h"
#include "reader.h"
#include "repack.h"
#include "spill.h"

/* Beyond one a page: a page on its way to the disk may briefly have two. */
#define EXTRA_BLOCKS	4096

/* Enough to decode beside a submission that waits for the disk's queue */
#define MAX_WORKERS	4

int lcp_backing_attach(struct lcp_store *store, struct block_device *bdev,
		       struct lcp_backing_settings *settings)
{
	u64 blocks = min_t(u64, bdev_nr_bytes(bdev) / LCP_BLOCK_SIZE,
			   store->nr_pages + EXTRA_BLOCKS);
	struct lcp_backing *backing = kzalloc(sizeof(*backing), GFP_KERNEL);

	if (!backing)
		return -ENOMEM;
	store->backing = backing;
	backing->store = store;
	backing->bdev = bdev;
	backing->settings = settings;
	backing->workqueue = alloc_workqueue("%s_io", WQ_UNBOUND | WQ_HIGHPRI | WQ_MEM_RECLAIM,
					     MAX_WORKERS, store->name);
	if (!backing->workqueue ||
	    lcp_space_init(&store->space, clamp_t(u64, blocks, LCP_FIRST_BLOCK, U32_MAX)))
		return -ENOMEM;

	backing->reader = lcp_reader_create(backing);
	backing->batches = lcp_batches_create(backing);
	backing->repacker = lcp_repacker_create(store);
	backing->spiller = lcp_spiller_create(store->name);
	backing->writeback_queue = alloc_ordered_workqueue("%s_writeback", 0, store->name);
	backing->evictor = lcp_evictor_create(store);
	return backing->reader && backing->batches && backing->repacker && backing->spiller &&
	       backing->writeback_queue && backing->evictor ? 0 : -ENOMEM;
}

/* Each part goes before those that its work calls on. */
void lcp_backing_detach(struct lcp_store *store)
{
	struct lcp_backing *backing = store->backing;

	if (!backing)
		return;
	WRITE_ONCE(store->stopping, true);
	if (backing->writeback_queue)
		destroy_workqueue(backing->writeback_queue);
	lcp_spiller_destroy(backing->spiller);
	lcp_evictor_destroy(backing->evictor);
	lcp_batches_destroy(backing->batches);
	lcp_reader_destroy(backing->reader);
	lcp_repacker_destroy(backing->repacker);
	if (backing->workqueue)
		destroy_workqueue(backing->workqueue);
	store->backing = NULL;
	kfree(backing);
}

u64 lcp_backing_overhead_bytes(struct lcp_store *store)
{
	struct lcp_backing *backing = store->backing;

	if (!backing)
		return 0;
	return lcp_space_ram_bytes(&store->space) + lcp_reader_ram_bytes(backing->reader) +
	       lcp_batches_ram_bytes() + backing->spiller->pages.min_nr * LCP_PAGE_SIZE;
}
