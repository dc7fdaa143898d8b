/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The memory in which pages travel to the backing device. A store has a fixed
 * number of batches, made ahead because they are needed when memory is short.
 */
#ifndef LCP_BACKING_BATCHES_H
#define LCP_BACKING_BATCHES_H

#include "backing.h"

/* 1 MiB in flight keeps a disk that takes 5 ms busy at 200 MB/s. */
#define LCP_NR_BATCHES		8
#define LCP_BATCH_BLOCKS	32
/* Fills a batch with pages that compress to an eighth */
#define LCP_BATCH_ITEMS	(8 * LCP_BATCH_BLOCKS)

/* One page in a batch */
struct lcp_batch_item {
	u64 page;
	struct lcp_entry entry;
	void *context;		/* moves with the page, and is NULL once it is gone */
};

struct lcp_batch {
	u8 data[LCP_BATCH_BLOCKS][LCP_BLOCK_SIZE];	/* first, to be aligned */
	struct lcp_batch *next_free;
	struct lcp_writer *writer;
	struct work_struct work;
	atomic_t pending;
	bool failed;
	unsigned int nr_blocks;
	unsigned int nr_items;
	u16 filled[LCP_BATCH_BLOCKS];
	u32 places[LCP_BATCH_BLOCKS];			/* on the disk */
	/* Each ref gives a block of @data, until the item is committed. */
	struct lcp_batch_item items[LCP_BATCH_ITEMS];
};

struct lcp_batches {
	struct lcp_backing *backing;
	struct bio_set bios;
	atomic_t generation;
	wait_queue_head_t committed;
	struct semaphore available;	/* serves writers in turn */
	struct lcp_batch *all[LCP_NR_BATCHES];
	spinlock_t lock;		/* guards the rest, and items' contexts */
	struct lcp_batch *free;
	unsigned int in_flight;
	unsigned long waiting_since;	/* in jiffies */
};

struct lcp_batches *lcp_batches_create(struct lcp_backing *backing);
/* Waits for those in flight. */
void lcp_batches_destroy(struct lcp_batches *batches);
u64 lcp_batches_ram_bytes(void);

/* Waits for one. */
struct lcp_batch *lcp_batch_get(struct lcp_batches *batches);
void lcp_batch_put(struct lcp_batches *batches, struct lcp_batch *batch);

void lcp_batches_count_in_flight(struct lcp_batches *batches, int change);
/* Whether the disk has had batches for this many jiffies, and written none */
bool lcp_batches_are_stalled(struct lcp_batches *batches, unsigned long timeout);

/*
 * A context can be revoked until its commit takes it out of the item. That
 * clears it in each item, of the batches' and @next, for which revoke() is true.
 */
void *lcp_item_swap_context(struct lcp_batches *batches, struct lcp_batch_item *item,
			    void *context);
void lcp_item_move_context(struct lcp_batches *batches, struct lcp_batch_item *to,
			   struct lcp_batch_item *from);
typedef bool lcp_revoke_fn(void *owner, void *context);
void lcp_batches_revoke(struct lcp_batches *batches, struct lcp_batch_item *next,
			lcp_revoke_fn *revoke, void *owner);

#endif /* LCP_BACKING_BATCHES_H */
