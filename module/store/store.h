/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The page store: all that a device holds from the time its size is set.
 *
 * Each page has a cell in a table, which says where the page is and how it is
 * encoded. The encoded bytes are an object, in the pool or on the backing device.
 * A cell's contents, unpacked, are an entry. A write encodes its page into a draft,
 * gives that its place in the pool, and only then locks the cell to put the new
 * entry in. A read decodes the object with the cell locked.
 *
 * Any task but a worker of ours may be throttled or frozen when it sleeps, so it
 * sleeps holding nothing of the store's. These are the locks that it may take,
 * in order, and all of them spin (docs/architecture.md has the ones above):
 *	cell lock		a bit spinlock; a second is only ever tried
 *	  buffer->lock
 *	    the lock of store->records, or of store->accounts
 *	      zsmalloc's locks, an MD cache set's, capture->lock, or one of the disk tier's
 */
#ifndef LCP_STORE_STORE_H
#define LCP_STORE_STORE_H

#include "accounts.h"
#include "cpu_buffer.h"
#include "pool.h"
#include "stats.h"

/* zram numbers its second algorithms from 1 to this. */
#define LCP_MAX_PRIORITY 3

enum lcp_share {
	LCP_SHARE_CGROUP,
	LCP_SHARE_ALL,
	LCP_SHARE_OFF,
};

/* Pages share only with those of the same owner, and never without one. */
#define LCP_NO_OWNER	0
#define LCP_ONLY_OWNER	1

struct lcp_settings {
	enum lcp_format format;
	enum lcp_size_classes classes;
	enum lcp_share share;
	u32 md_cache_entries;
	u32 recompress_after;		/* in seconds; zero for never */
	/* Each is a format, or LCP_NR_FORMATS if it is not set. */
	enum lcp_format recomp_formats[LCP_MAX_PRIORITY];
	u64 mem_limit;
	bool has_accounts;		/* else every page is nobody's */
	bool cgroup_limit;		/* accounts are held to their limits; it may change */
};

/* Background work that goes round the table, a slice at a time */
struct lcp_walk {
	struct delayed_work work;
	u64 next_page;
};

struct lcp_store;

/* What the store has to tell the disk tier. Neither sleeps. */
struct lcp_disk_ops {
	/* An object on the disk is no longer wanted. */
	void (*release_entry)(struct lcp_store *store, const struct lcp_entry *entry);
	/* Pages on the disk may be keeping an unwanted dictionary alive. */
	void (*release_dictionaries)(struct lcp_store *store);
};

struct lcp_store {
	const char *name;
	const struct lcp_settings *settings;
	struct lcp_cell *cells;
	u64 nr_pages;
	struct lcp_coder coder;		/* scalar, and with no workspace */
	struct lcp_buffers buffers;
	struct lcp_md_tags md_tags;
	struct lcp_stats __percpu *stats;
	struct lcp_capture __rcu *capture;
	struct lcp_pool pool;
	struct lcp_accounts accounts;
	struct lcp_hints *hints;	/* NULL if no page can be shared */
	struct xarray records;		/* each struct lcp_shared, by its number */
	struct lcp_dicts *dicts;	/* NULL if no page can use a dictionary, */
	struct lcp_learner *learner;	/* and so is this */
	struct lcp_backing *backing;	/* or NULL. Only the layers above look inside. */
	const struct lcp_disk_ops *disk_ops;	/* set along with that */
	enum lcp_format cold_format;
	u32 recompress_after;		/* as in the settings, unless there is nothing to gain */
	struct lcp_walk recompression;
	struct lcp_walk dictionary_release;
	struct lcp_pressure *pressure;	/* NULL if there is nothing to gain */
	atomic_t holders;		/* see lcp_device_hold_store() */
	bool stopping;			/* it is about to be destroyed */
};

/* An object that has been read from the disk, and the entry that led to it */
struct lcp_fetched {
	struct lcp_entry entry;
	const void *object;
};

/* Whole lines of one page, and where they come from or go */
struct lcp_span {
	u64 page;
	unsigned int first;
	unsigned int count;
	void *data;
	u32 owner;		/* of what is written */
	struct lcp_account *account;	/* which pays for it, and is held; or NULL */
	int node;		/* where a write would like its RAM */
	bool may_pass_limit;
	const struct lcp_fetched *fetched;	/* or NULL */
};

/* The part of a line-aligned range that lies in its first page */
static inline struct lcp_span lcp_span_at(u64 offset, u64 length)
{
	unsigned int start = offset % LCP_PAGE_SIZE;

	return (struct lcp_span) {
		.page = offset / LCP_PAGE_SIZE,
		.first = start / LCP_LINE_SIZE,
		.count = min_t(u64, length, LCP_PAGE_SIZE - start) / LCP_LINE_SIZE,
		.node = NUMA_NO_NODE,
	};
}

static inline struct lcp_span lcp_whole_page(u64 page, void *data)
{
	return (struct lcp_span) {
		.page = page,
		.count = LCP_PAGE_LINES,
		.data = data,
		.node = NUMA_NO_NODE,
	};
}

static inline struct lcp_span lcp_span_of_zeros(const struct lcp_span *place)
{
	struct lcp_span span = *place;

	span.data = page_address(ZERO_PAGE(0));
	return span;
}

static inline unsigned int lcp_span_bytes(const struct lcp_span *span)
{
	return span->count * LCP_LINE_SIZE;
}

static inline bool lcp_span_is_page(const struct lcp_span *span)
{
	return span->count == LCP_PAGE_LINES;
}

static inline u64 lcp_store_bytes(const struct lcp_store *store)
{
	return store->nr_pages * LCP_PAGE_SIZE;
}

static inline u64 lcp_store_table_bytes(const struct lcp_store *store)
{
	return PAGE_ALIGN(store->nr_pages * sizeof(*store->cells));
}

static inline bool lcp_store_limits_cgroups(const struct lcp_store *store)
{
	return READ_ONCE(store->settings->cgroup_limit);
}

/* Of a locked cell that holds a page */
static inline struct lcp_account *lcp_cell_account(struct lcp_store *store,
						   const struct lcp_cell *cell)
{
	return lcp_account_of(&store->accounts, cell - store->cells);
}

/* The walk for pages to recompress stops when there are none. This starts it again. */
static inline void lcp_store_has_warm_pages(struct lcp_store *store)
{
	unsigned long seconds = READ_ONCE(store->recompress_after);

	if (seconds && !delayed_work_pending(&store->recompression.work))
		queue_delayed_work(lcp_unbound_wq, &store->recompression.work, seconds * HZ);
}

/* Asked for more, vmalloc would wake the OOM killer before it gave up. */
static inline bool lcp_can_spare(u64 bytes)
{
	return bytes >> PAGE_SHIFT <= si_mem_available() / 2;
}

#endif /* LCP_STORE_STORE_H */
