// SPDX-License-Identifier: GPL-2.0
#include <linux/ktime.h>

#include "compat.h"
#include "release.h"
#include "remake.h"
#include "store/shared.h"

#define SLICE_NS	(10 * NSEC_PER_MSEC)
/* Cells to search between looks at the clock */
#define STRIDE		256

/* It takes 10% of one CPU if there is 1% of the pool to gain, and otherwise 1%. */
#define MUCH_PER_MILLE	10
#define SHORT_REST	9
#define LONG_REST	99

static bool release_page(struct lcp_store *store, struct lcp_cell *cell)
{
	struct lcp_entry entry;

	if (lcp_cell_encoding(cell) != LCP_ENC_BASED)
		return false;
	lcp_cell_lock(cell);
	lcp_cell_get(cell, &entry);
	if (!lcp_cell_has(cell, LCP_CELL_CLAIMED) && lcp_entry_keeps_orphan(store, &entry))
		return lcp_remake(store, cell, LCP_FORMAT_LCPZ_DENSE, false);
	lcp_cell_unlock(cell);
	return false;
}

static void run_slice(struct lcp_store *store, u64 deadline_ns)
{
	u64 page = store->releaser.next_page, remade = 0;

	do {
		remade += release_page(store, &store->cells[page++]);
		cond_resched();
	} while (page < store->nr_pages && (page % STRIDE || ktime_get_ns() < deadline_ns));
	store->releaser.next_page = page % store->nr_pages;
	lcp_stat_add(store->stats, LCP_STAT_REBASES, remade);
	if (remade)
		lcp_pool_compact(&store->pool);
}

static void release_work(struct work_struct *work)
{
	struct lcp_store *store = container_of(work, struct lcp_store, releaser.work.work);
	u64 bases = lcp_stat_read(store->stats, LCP_STAT_BASES_TO_RELEASE);
	u64 pages = lcp_stat_read(store->stats, LCP_STAT_PAGES);
	u64 start_ns = ktime_get_ns(), rest_ns;

	if (!bases)
		return;
	run_slice(store, start_ns + SLICE_NS);
	rest_ns = (ktime_get_ns() - start_ns) *
		  (lcp_per_mille(bases, pages) >= MUCH_PER_MILLE ? SHORT_REST : LONG_REST);
	if (!store->releaser.next_page)
		rest_ns = max_t(u64, rest_ns, NSEC_PER_SEC);
	/* It may have been queued meanwhile, for a later time. */
	if (!READ_ONCE(store->stopping))
		mod_delayed_work(lcp_unbound_wq, &store->releaser.work,
				 nsecs_to_jiffies(rest_ns) + 1);
}

void lcp_releaser_init(struct lcp_releaser *releaser)
{
	INIT_DELAYED_WORK(&releaser->work, release_work);
}

void lcp_releaser_destroy(struct lcp_releaser *releaser)
{
	cancel_delayed_work_sync(&releaser->work);
}
