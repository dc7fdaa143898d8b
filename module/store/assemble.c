// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Assembles a page store from its parts, and takes it apart.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include "assemble.h"
#include "entry.h"
#include "format/md_set.h"
#include "learning.h"
#include "pressure.h"
#include "recompress.h"

const struct lcp_settings lcp_default_settings = {
	.format = LCP_FORMAT_LCP,
	.classes = LCP_CLASSES_FINE,
	.md_cache_entries = LCP_MD_DEFAULT_ENTRIES,
	.recomp_formats = { [0 ... LCP_MAX_PRIORITY - 1] = LCP_NR_FORMATS },
};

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

static int attach_hints(struct lcp_store *store)
{
	if (store->settings->share == LCP_SHARE_OFF ||
	    !(lcp_format_is_lcpz(store->coder.format) ||
	      lcp_format_is_lcpz(store->cold_format)))
		return 0;
	store->hints = lcp_hints_create(store);
	return store->hints ? 0 : -ENOMEM;
}

static int attach_dictionaries(struct lcp_store *store)
{
	if (!store->hints || (store->coder.format != LCP_FORMAT_LCPZ_DENSE &&
			      store->cold_format != LCP_FORMAT_LCPZ_DENSE))
		return 0;
	store->dicts = lcp_dicts_create(store);
	store->learner = lcp_learner_create(store);
	return store->dicts && store->learner ? 0 : -ENOMEM;
}

u64 lcp_store_overhead_bytes(struct lcp_store *store)
{
	u64 bytes = sizeof(*store) + num_possible_cpus() * sizeof(struct lcp_stats) +
		    lcp_buffers_ram_bytes(&store->buffers) +
		    lcp_md_tags_ram_bytes(&store->md_tags) +
		    lcp_pool_overhead_bytes(&store->pool) +
		    lcp_accounts_ram_bytes(&store->accounts, store->nr_pages);

	if (store->dicts)
		bytes += sizeof(*store->dicts) + lcp_learner_ram_bytes(store->learner);
	return store->hints ? bytes + lcp_hints_least_bytes() : bytes;
}

struct lcp_store *lcp_store_create(const char *name, u64 nr_pages,
				   const struct lcp_settings *settings)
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
	store->cold_format = lcp_cold_format(settings);
	xa_init_flags(&store->records, XA_FLAGS_ALLOC);
	lcp_accounts_init(&store->accounts);
	lcp_walks_init(store);

	store->stats = alloc_percpu(struct lcp_stats);
	if (!store->stats || alloc_table(store) ||
	    (settings->has_accounts && lcp_accounts_enable(&store->accounts, nr_pages)) ||
	    lcp_pool_init(&store->pool, name) ||
	    lcp_buffers_init(&store->buffers, &store->coder) ||
	    lcp_md_tags_init(&store->md_tags, settings->md_cache_entries) ||
	    attach_hints(store) || attach_dictionaries(store) ||
	    lcp_recompress_after(store, settings->recompress_after) || lcp_pressure_attach(store)) {
		lcp_store_destroy(store);
		return NULL;
	}
	return store;
}

/* Takes a store that is only partly made, too. Nothing else may be using it. */
void lcp_store_destroy(struct lcp_store *store)
{
	static const struct lcp_entry none;
	struct lcp_entry entry;
	u64 page;

	WRITE_ONCE(store->stopping, true);
	lcp_pressure_detach(store);
	lcp_dicts_stop(store->dicts);
	lcp_walks_stop(store);
	lcp_learner_destroy(store->learner);
	lcp_hints_destroy(store->hints);
	for (page = 0; store->cells && page < store->nr_pages; page++) {
		lcp_cell_lock(&store->cells[page]);
		lcp_cell_get(&store->cells[page], &entry);
		lcp_cell_set(&store->cells[page], &none);
		lcp_cell_unlock(&store->cells[page]);
		lcp_entry_release(store, &entry);
		if (!(page % 1024))
			cond_resched();
	}
	xa_destroy(&store->records);
	lcp_accounts_destroy(&store->accounts);
	lcp_dicts_destroy(store->dicts);
	lcp_md_tags_destroy(&store->md_tags);
	lcp_buffers_destroy(&store->buffers);
	lcp_pool_destroy(&store->pool);
	vfree(store->cells);
	free_percpu(store->stats);
	kfree(store);
}
