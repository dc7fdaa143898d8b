// SPDX-License-Identifier: GPL-2.0
#include <linux/highmem.h>

#include "evict.h"
#include "fetch.h"
#include "place.h"

/* Other writers may take the room that eviction makes. */
#define MAX_TRIES 4

static int write_through(struct lcp_store *store, const void *page,
			 struct lcp_entry *entry)
{
	struct lcp_backing *backing = store->backing;
	struct lcp_block_io io = {};
	int err;

	err = lcp_backing_alloc(backing, &io.ref);
	if (err)
		return err;
	io.page = mempool_alloc(&backing->bounce_pages, GFP_NOIO);
	memcpy_to_page(io.page, 0, page, LCP_PAGE_SIZE);
	lcp_backing_transfer(backing, REQ_OP_WRITE, &io, 1);
	mempool_free(io.page, &backing->bounce_pages);
	if (io.err) {
		lcp_backing_free(backing, io.ref);
		return io.err;
	}
	*entry = (struct lcp_entry) { .tier = LCP_TIER_DISK, .ref = io.ref };
	lcp_stat_inc(store->stats, LCP_STAT_WRITE_THROUGHS);
	return 0;
}

/*
 * At the limit, a writer waits for colder pages to leave. Sending new pages to
 * the disk instead would leave RAM to the ones that came first.
 */
int lcp_place(struct lcp_store *store, const void *page, struct lcp_entry *entry)
{
	unsigned int tries = 0;
	int err, disk_err;

	do {
		err = lcp_store_encode(store, page, store->codec.format,
				       LCP_PAGE_SIZE, GFP_NOIO, entry);
		if (!store->backing)
			return err;
		lcp_evict_if_due(store);
		if (!err)
			return 0;
	} while (err == -ENOSPC && entry->desc.size < store->pool.huge_size &&
		 ++tries < MAX_TRIES && lcp_evict_wait(store));

	disk_err = write_through(store, page, entry);
	return disk_err == -ENOSPC ? err : disk_err;
}

/* One read proves nothing: swap frees most pages straight after it. */
bool lcp_is_hot_again(struct lcp_store *store, const struct lcp_slot *slot)
{
	if (!lcp_slot_has(slot, LCP_SLOT_READ))
		return false;
	if (lcp_slot_tier(slot) == LCP_TIER_DISK)
		return READ_ONCE(store->pool.limit);
	return lcp_slot_has(slot, LCP_SLOT_COLD) &&
	       READ_ONCE(store->recompressor.after_seconds);
}

/* It fetches the page again, as the reader's copy may be in user memory. */
static void promote_claimed(struct lcp_store *store, u64 page, void *data)
{
	struct lcp_slot *slot = &store->slots[page];
	size_t max_size = LCP_PAGE_SIZE;
	struct lcp_entry entry;
	int err;

	/* A huge page would be the first to go back. */
	if (lcp_slot_tier(slot) == LCP_TIER_DISK)
		max_size = store->pool.huge_size - 1;
	err = lcp_fetch_page(store, page, data) ?:
	      lcp_store_encode(store, data, store->codec.format, max_size,
			       GFP_NOIO | __GFP_NORETRY, &entry);

	lcp_slot_lock(slot);
	if (lcp_store_end_claim(store, slot, err ? NULL : &entry))
		lcp_stat_inc(store->stats, LCP_STAT_PROMOTIONS);
	else
		lcp_slot_update(slot, LCP_SLOT_READ, 0);
	lcp_slot_unlock(slot);
}

void lcp_promote(struct lcp_store *store, u64 page)
{
	void *data = mempool_alloc(&store->peek_pages, GFP_NOIO);
	struct lcp_slot *slot = &store->slots[page];
	bool claimed;

	lcp_slot_lock(slot);
	claimed = lcp_is_hot_again(store, slot) && lcp_slot_claim(slot);
	lcp_slot_unlock(slot);
	if (claimed)
		promote_claimed(store, page, data);
	mempool_free(data, &store->peek_pages);
	lcp_evict_if_due(store);
}
