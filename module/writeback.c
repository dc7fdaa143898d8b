// SPDX-License-Identifier: GPL-2.0
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/sched/mm.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#include "fetch.h"
#include "writeback.h"

/* 256 KiB a request keeps a disk streaming. */
#define BATCH_PAGES 64

/* Allocated ahead, because it is needed when memory is short */
struct lcp_batch {
	struct mutex lock;
	unsigned int count;
	struct lcp_slot *slots[BATCH_PAGES];
	struct lcp_block_io ios[BATCH_PAGES];
};

struct lcp_batch *lcp_batch_create(void)
{
	struct lcp_batch *batch = kvzalloc(sizeof(*batch), GFP_KERNEL);
	unsigned int i;

	if (!batch)
		return NULL;
	mutex_init(&batch->lock);
	for (i = 0; i < BATCH_PAGES; i++) {
		struct lcp_block_io *io = &batch->ios[i];

		io->offset = offset_in_page(i * LCP_PAGE_SIZE);
		io->page = io->offset ? io[-1].page : alloc_page(GFP_KERNEL);
		if (!io->page) {
			lcp_batch_destroy(batch);
			return NULL;
		}
	}
	return batch;
}

void lcp_batch_destroy(struct lcp_batch *batch)
{
	unsigned int i;

	for (i = 0; batch && i < BATCH_PAGES && batch->ios[i].page; i++) {
		if (!batch->ios[i].offset)
			__free_page(batch->ios[i].page);
	}
	kvfree(batch);
}

static int gather(struct lcp_store *store, struct lcp_scan *scan, s64 wanted)
{
	struct lcp_batch *batch = store->batch;
	struct lcp_slot *slot;
	int err;

	batch->count = 0;
	while (batch->count < BATCH_PAGES && wanted > 0 &&
	       (slot = lcp_scan_claim(store, scan))) {
		struct lcp_block_io *io = &batch->ios[batch->count];

		err = lcp_fetch_page(store, slot - store->slots,
				     page_address(io->page) + io->offset) ?:
		      lcp_backing_alloc(store->backing, &io->ref);
		if (!err) {
			batch->slots[batch->count++] = slot;
			wanted -= lcp_slot_size(slot);
			continue;
		}
		lcp_slot_lock(slot);
		lcp_slot_unclaim(slot);
		lcp_slot_unlock(slot);
		/* One page that cannot be read must not keep the rest in RAM. */
		if (err == -ENOSPC)
			return err;
	}
	return 0;
}

/* Returns the bytes that left the pool. */
static unsigned int commit(struct lcp_store *store, struct lcp_slot *slot,
			   const struct lcp_block_io *io)
{
	struct lcp_entry entry = { .tier = LCP_TIER_DISK, .ref = io->ref };
	unsigned int size;

	if (io->err)
		lcp_store_release(store, &entry);
	lcp_slot_lock(slot);
	size = lcp_slot_size(slot);
	if (!lcp_store_end_claim(store, slot, io->err ? NULL : &entry))
		size = 0;
	lcp_slot_unlock(slot);
	return size;
}

int lcp_writeback_batch(struct lcp_store *store, struct lcp_scan *scan,
			s64 *wanted)
{
	struct lcp_batch *batch = store->batch;
	unsigned int i, flags;
	int err;

	/* Reclaim may be waiting for this batch, or for one of its claims. */
	flags = memalloc_noio_save();
	mutex_lock(&batch->lock);
	err = gather(store, scan, *wanted);
	lcp_backing_transfer(store->backing, REQ_OP_WRITE, batch->ios, batch->count);
	for (i = 0; i < batch->count; i++) {
		*wanted -= commit(store, batch->slots[i], &batch->ios[i]);
		err = batch->ios[i].err ?: err;
	}
	mutex_unlock(&batch->lock);
	memalloc_noio_restore(flags);

	if (err == -EIO)
		pr_warn_ratelimited("%s: the backing device failed a write; the pages stay in RAM\n",
				    store->name);
	return err;
}

int lcp_writeback(struct lcp_store *store, struct lcp_scan *scan)
{
	s64 wanted = S64_MAX;
	int err = 0;

	while (!err && scan->next < scan->end)
		err = fatal_signal_pending(current) ? -EINTR :
		      lcp_writeback_batch(store, scan, &wanted);
	lcp_pool_compact(&store->pool);
	return err;
}
