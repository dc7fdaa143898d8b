// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "batches.h"

void *lcp_item_swap_context(struct lcp_batches *batches, struct lcp_batch_item *item,
			    void *context)
{
	spin_lock(&batches->lock);
	swap(item->context, context);
	spin_unlock(&batches->lock);
	return context;
}

void lcp_item_move_context(struct lcp_batches *batches, struct lcp_batch_item *to,
			   struct lcp_batch_item *from)
{
	spin_lock(&batches->lock);
	swap(to->context, from->context);
	spin_unlock(&batches->lock);
}

static void revoke_items(struct lcp_batches *batches, struct lcp_batch_item *items,
			 unsigned int count, lcp_revoke_fn *revoke, void *owner)
{
	spin_lock(&batches->lock);
	for (; count--; items++) {
		if (items->context && revoke(owner, items->context))
			items->context = NULL;
	}
	spin_unlock(&batches->lock);
}

void lcp_batches_revoke(struct lcp_batches *batches, struct lcp_batch_item *next,
			lcp_revoke_fn *revoke, void *owner)
{
	unsigned int i;

	revoke_items(batches, next, 1, revoke, owner);
	for (i = 0; i < LCP_NR_BATCHES; i++)
		revoke_items(batches, batches->all[i]->items, LCP_BATCH_ITEMS, revoke, owner);
}

void lcp_batches_count_in_flight(struct lcp_batches *batches, int change)
{
	spin_lock(&batches->lock);
	if (change < 0 || !batches->in_flight)
		batches->waiting_since = jiffies;
	batches->in_flight += change;
	spin_unlock(&batches->lock);
}

bool lcp_batches_are_stalled(struct lcp_batches *batches, unsigned long timeout)
{
	bool stalled;

	spin_lock(&batches->lock);
	stalled = batches->in_flight && time_is_before_jiffies(batches->waiting_since + timeout);
	spin_unlock(&batches->lock);
	return stalled;
}

struct lcp_batch *lcp_batch_get(struct lcp_batches *batches)
{
	struct lcp_batch *batch;

	down(&batches->available);
	spin_lock(&batches->lock);
	batch = batches->free;
	batches->free = batch->next_free;
	spin_unlock(&batches->lock);
	return batch;
}

void lcp_batch_put(struct lcp_batches *batches, struct lcp_batch *batch)
{
	spin_lock(&batches->lock);
	batch->next_free = batches->free;
	batches->free = batch;
	spin_unlock(&batches->lock);
	up(&batches->available);
}

u64 lcp_batches_ram_bytes(void)
{
	return LCP_NR_BATCHES * PAGE_ALIGN(sizeof(struct lcp_batch));
}

static void free_batches(struct lcp_batches *batches)
{
	unsigned int i;

	for (i = 0; i < LCP_NR_BATCHES; i++)
		kvfree_sensitive(batches->all[i], sizeof(struct lcp_batch));
	bioset_exit(&batches->bios);
	kfree(batches);
}

struct lcp_batches *lcp_batches_create(struct lcp_backing *backing)
{
	struct lcp_batches *batches = kzalloc(sizeof(*batches), GFP_KERNEL);
	unsigned int i;

	if (!batches)
		return NULL;
	batches->backing = backing;
	init_waitqueue_head(&batches->committed);
	sema_init(&batches->available, LCP_NR_BATCHES);
	spin_lock_init(&batches->lock);
	if (bioset_init(&batches->bios, BIO_POOL_SIZE, 0, BIOSET_NEED_BVECS))
		goto fail;
	for (i = 0; i < LCP_NR_BATCHES; i++) {
		struct lcp_batch *batch = __vmalloc(sizeof(*batch),
						    GFP_KERNEL | __GFP_ZERO | __GFP_NOWARN);

		if (!batch)
			goto fail;
		batches->all[i] = batch;
		batch->next_free = batches->free;
		batches->free = batch;
	}
	return batches;
fail:
	free_batches(batches);
	return NULL;
}

void lcp_batches_destroy(struct lcp_batches *batches)
{
	unsigned int i;

	if (!batches)
		return;
	for (i = 0; i < LCP_NR_BATCHES; i++)
		down(&batches->available);
	drain_workqueue(batches->backing->workqueue);
	free_batches(batches);
}
