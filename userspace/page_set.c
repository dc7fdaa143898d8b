// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "hosted.h"
#include "page_set.h"
#include "store/recompress.h"
#include "store/requests.h"
#include "store/sharing.h"

#define FIRST_PAGES	64

struct lcp_page_set {
	struct lcp_hosted hosted;
	void *own_workspace;	/* the store's, while it works in the caller's */
	u32 nr_numbers;		/* that have ever been given out */
	u32 nr_free, *free;	/* those to give out again */
};

static int reserve_number(struct lcp_page_set *set)
{
	u64 old = set->hosted.store->nr_pages;
	u32 *list;

	if (set->nr_free)
		return 0;
	if (set->nr_numbers == old) {
		list = reallocarray(set->free, 2 * old, sizeof(*list));
		set->free = list ?: set->free;
		if (!list || lcp_hosted_reach(&set->hosted, old))
			return -ENOMEM;
	}
	set->free[set->nr_free++] = set->nr_numbers++;
	return 0;
}

int lcp_page_set_add(struct lcp_page_set *set, const void *page, struct lcp_set_page *added)
{
	struct lcp_store *store = lcp_hosted_enter(&set->hosted);
	u64 twins = lcp_stat_read(store->stats, LCP_STAT_IDENTICAL_PAGES);
	struct lcp_entry entry;
	struct lcp_span span;

	if (reserve_number(set))
		return -ENOMEM;
	span = lcp_whole_page(set->free[set->nr_free - 1], (void *)page);
	span.owner = LCP_ONLY_OWNER;
	if (lcp_write(store, &span))
		return -ENOMEM;
	/* The clock stands still, so this only tidies the index, and learns. */
	lcp_hosted_run(&set->hosted, 0);

	added->number = set->free[--set->nr_free];
	added->object = lcp_hosted_peek(&set->hosted, added->number, &entry);
	added->desc = entry.desc;
	added->identical = lcp_stat_read(store->stats, LCP_STAT_IDENTICAL_PAGES) > twins;
	return 0;
}

void lcp_page_set_remove(struct lcp_page_set *set, u32 number)
{
	lcp_free(lcp_hosted_enter(&set->hosted), number);
	set->free[set->nr_free++] = number;
}

int lcp_page_set_read(struct lcp_page_set *set, u32 number, unsigned int first,
		      unsigned int count, void *lines)
{
	struct lcp_span span = { .page = number, .first = first, .count = count, .data = lines };

	return lcp_read(lcp_hosted_enter(&set->hosted), &span) ? -EINVAL : 0;
}

int lcp_page_set_recompress(struct lcp_page_set *set)
{
	struct lcp_store *store = lcp_hosted_enter(&set->hosted);
	struct lcp_scan scan = lcp_scan_all(store);
	int err;

	/* The store may replace its workspace, to fit the cold format. */
	swap(store->buffers.each->coder.workspace, set->own_workspace);
	err = lcp_recompress(store, &scan, U64_MAX);
	swap(store->buffers.each->coder.workspace, set->own_workspace);
	lcp_hosted_run(&set->hosted, 0);
	return err;
}

bool lcp_page_set_shares(struct lcp_page_set *set, u32 number)
{
	return lcp_cell_users(&lcp_hosted_enter(&set->hosted)->cells[number]) > 1;
}

struct lcp_set_usage lcp_page_set_usage(const struct lcp_page_set *set)
{
	const struct lcp_store *store = set->hosted.store;
	u64 objects = lcp_stat_read(store->stats, LCP_STAT_COMPRESSED_BYTES);
	u64 trailers = lcp_zs_object_bytes(store->pool.zs) - objects;

	return (struct lcp_set_usage){
		.object_bytes = objects,
		.index_bytes = trailers + store->pool.charged,
		.dictionary_bytes = lcp_stat_read(store->stats, LCP_STAT_DICTIONARY_BYTES),
		.dictionaries = lcp_stat_read(store->stats, LCP_STAT_DICTIONARIES),
	};
}

struct lcp_page_set *lcp_page_set_new(const struct lcp_coder *coder)
{
	struct lcp_page_set *set = calloc(1, sizeof(*set));
	struct lcp_store *store;

	if (!set)
		return NULL;
	lcp_hosted_init(&set->hosted, coder->format);
	set->hosted.settings.md_cache_entries = 0;
	set->free = calloc(FIRST_PAGES, sizeof(*set->free));
	if (!set->free || lcp_hosted_start(&set->hosted, FIRST_PAGES, 0)) {
		lcp_page_set_free(set);
		return NULL;
	}
	store = set->hosted.store;
	set->own_workspace = store->buffers.each->coder.workspace;
	store->buffers.each->coder = store->coder = *coder;
	return set;
}

void lcp_page_set_free(struct lcp_page_set *set)
{
	if (!set)
		return;
	if (set->own_workspace)
		set->hosted.store->buffers.each->coder.workspace = set->own_workspace;
	lcp_hosted_stop(&set->hosted);
	free(set->free);
	free(set);
}
