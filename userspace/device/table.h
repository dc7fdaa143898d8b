/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The pages that a device holds, and where each is: in the pool, on the disk, or
 * in its entry alone, if it is same-filled. Calls that fail give -ENOMEM, or
 * -EINVAL for an object that does not decode.
 */
#ifndef LCP_DEVICE_TABLE_H
#define LCP_DEVICE_TABLE_H

#include "disk.h"
#include "page_set.h"
#include "pool.h"
#include "zram.h"

#define SIZE_BIN_BYTES	256
#define SIZE_BINS	(LCP_PAGE_SIZE / SIZE_BIN_BYTES + 1)

/* An entry with a size has one of @in_set, @place and @block. */
struct held_entry {
	struct lcp_desc desc;
	u8 *object;			/* the set's, if @in_set */
	struct pool_object *place;
	struct disk_block *block;
	u32 set_number;
	bool in_set;
	bool was_read;			/* since it went to the disk */
};

struct held_page {
	u64 number;
	struct held_entry entry;
	TAILQ_ENTRY(held_page) link;	/* while it is in the pool */
};

TAILQ_HEAD(held_queue, held_page);

struct census {
	u64 pages, disk_pages;
	/* By stored size, rounded up. The first are the same-filled pages. */
	u64 by_size[SIZE_BINS];
};

struct table {
	struct lcp_set_pool set_pool;	/* first, to lead back here */
	struct lcp_coder coder;
	struct lcp_zram *zram;		/* if not NULL, it stands in for @coder */
	struct lcp_page_set *set;	/* if the format's pages share */
	void *tree;			/* of tsearch() */
	struct held_queue huge, others;	/* the least recently used first */
	struct census census;
	u64 lone_writes;		/* compressed pages that went straight to the disk */
	u64 rebases;			/* pages encoded again, to release a freed base */
	struct pool pool;
	struct disk disk;
	u8 page[LCP_PAGE_SIZE], object[LCP_ZRAM_BUFFER];
};

/* @table is all zeros, and @store an index of lcp_device_store_name(). Exit it either way. */
int lcp_table_init(struct table *table, unsigned int store, enum lcp_size_classes classes);
void lcp_table_exit(struct table *table);

struct held_page *lcp_table_find(const struct table *table, u64 number);
/* Adds a page of zeros if need be. NULL if out of memory. */
struct held_page *lcp_table_get(struct table *table, u64 number);
void lcp_table_remove(struct table *table, struct held_page *page);
/* Makes it the most recently used. */
void lcp_table_touch(struct table *table, struct held_page *page);

/* These two put the page in RAM. @data may be table->page. */
int lcp_table_store(struct table *table, struct held_page *page, const u8 *data, bool may_share);
/* Returns 1 if that made a new object, and 0 if the old one took the lines. */
int lcp_table_store_lines(struct table *table, struct held_page *page, unsigned int first,
			  unsigned int count, const u8 *lines);
/* Into table->page */
int lcp_table_decode(struct table *table, const struct held_page *page);
/* Adds a page that is in the pool to the disk's batch. */
int lcp_table_move_to_disk(struct table *table, struct held_page *page);

/* The stored bytes that hold these lines, and what is needed to decode them */
unsigned int lcp_table_bytes_of(const struct table *table, const struct held_page *page,
				unsigned int first, unsigned int count);
/* What mem_limit applies to: the third column of mm_stat */
u64 lcp_table_pool_bytes(const struct table *table);

static inline bool lcp_is_in_pool(const struct held_page *page)
{
	return page->entry.desc.size && !page->entry.block;
}

static inline bool lcp_is_huge(const struct table *table, const struct held_page *page)
{
	return page->entry.desc.size >= table->pool.huge_size;
}

#endif /* LCP_DEVICE_TABLE_H */
