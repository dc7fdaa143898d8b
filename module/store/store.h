/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The page store: all that a device holds from the time its size is set.
 *
 * Any task but a worker of ours may be throttled or frozen when it sleeps, so it
 * sleeps holding nothing of the store's. These are the locks that it may take,
 * in order, and all of them spin (docs/architecture.md has the ones above):
 *	repacker->add_lock
 *	  cell lock		a bit spinlock; a second is only ever tried
 *	    buffer->lock
 *	      zsmalloc's locks, space->lock, batches->lock, an MD cache set's
 *	      lock, or capture->lock
 *
 * Workers wait for these, in order, and allocate with no more than GFP_NOIO:
 *	spiller->pages
 *	  a cell's claim
 *	    repacker->lock
 *	      a batch
 *	        the disk
 */
#ifndef LCP_STORE_STORE_H
#define LCP_STORE_STORE_H

#include <linux/mempool.h>
#include <linux/mm.h>
#include <linux/workqueue.h>

#include "cell.h"
#include "cpu_buffer.h"
#include "disk.h"
#include "md_cache.h"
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
	struct lcp_backing_settings backing;
};

struct lcp_recompressor {
	struct delayed_work work;
	enum lcp_format format;
	u32 after_seconds;
	u64 next_page;
};

struct lcp_releaser {
	struct delayed_work work;
	u64 next_page;
};

struct lcp_store {
	const char *name;
	const struct lcp_settings *settings;
	struct lcp_cell *cells;
	u64 nr_pages;
	struct lcp_coder coder;		/* scalar, and with no workspace */
	struct lcp_buffers buffers;
	struct lcp_md_cache md_cache;
	struct lcp_stats __percpu *stats;
	struct lcp_capture __rcu *capture;
	struct lcp_pool pool;
	struct lcp_recompressor recompressor;
	struct lcp_directory *directory;	/* NULL if no page can be shared */
	struct lcp_releaser releaser;
	atomic_t holders;		/* see lcp_device_hold_store() */
	bool stopping;			/* it is about to be destroyed */
	bool suspending;		/* the machine is going to sleep */

	/* All of these, or none */
	struct lcp_backing *backing;
	struct lcp_reader *reader;
	struct lcp_batches *batches;
	struct lcp_repacker *repacker;
	struct lcp_evictor *evictor;
	struct lcp_spiller *spiller;
	struct workqueue_struct *writeback_queue;
	/* Called when the pool may have grown. Does not sleep. */
	void (*evict_if_due)(struct lcp_store *store);
};

/*
 * An object cannot wait for memory in a per-CPU buffer. So a write that has to
 * lets go of everything, allocates a spare, and encodes its page again.
 */
struct lcp_spare {
	u64 handle;
	u16 size;	/* zero if there is none */
	u16 wanted;
};

/* Whole lines of one page, and where they come from or go */
struct lcp_span {
	u64 page;
	unsigned int first;
	unsigned int count;
	void *data;
	u32 owner;		/* of a whole page that is written */
};

/* The part of a line-aligned range that lies in its first page */
static inline struct lcp_span lcp_span_at(u64 offset, u64 length)
{
	unsigned int start = offset % LCP_PAGE_SIZE;

	return (struct lcp_span) {
		.page = offset / LCP_PAGE_SIZE,
		.first = start / LCP_LINE_SIZE,
		.count = min_t(u64, length, LCP_PAGE_SIZE - start) / LCP_LINE_SIZE,
	};
}

static inline struct lcp_span lcp_whole_page(u64 page, void *data)
{
	return (struct lcp_span) {
		.page = page,
		.count = LCP_PAGE_LINES,
		.data = data,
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

/* Whether background work is to leave the disk alone */
static inline bool lcp_store_is_paused(const struct lcp_store *store)
{
	return READ_ONCE(store->stopping) || READ_ONCE(store->suspending);
}

/* Asked for more, vmalloc would wake the OOM killer before it gave up. */
static inline bool lcp_can_spare(u64 bytes)
{
	return bytes >> PAGE_SHIFT <= si_mem_available() / 2;
}

/* With the cell locked: */
int lcp_store_decode(struct lcp_store *store, const struct lcp_entry *entry,
		     struct lcp_buffer *buffer, const struct lcp_span *span);
void lcp_store_replace(struct lcp_store *store, struct lcp_cell *cell,
		       const struct lcp_entry *entry);
bool lcp_store_end_claim(struct lcp_store *store, struct lcp_cell *cell,
			 const struct lcp_entry *entry);

int lcp_store_decode_object(struct lcp_store *store, const struct lcp_desc *desc,
			    const void *object, struct lcp_buffer *buffer,
			    const struct lcp_span *span);
/* For a caller that has lent @coder the vector registers, and keeps the entry alive */
int lcp_store_decode_with(struct lcp_store *store, const struct lcp_entry *entry,
			  const struct lcp_coder *coder, struct lcp_buffer *buffer,
			  const struct lcp_span *span);
bool lcp_spare_retry(struct lcp_store *store, struct lcp_spare *spare, int *err);
void lcp_store_release(struct lcp_store *store, const struct lcp_entry *entry);

#endif /* LCP_STORE_STORE_H */
