// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "cold.h"

#define START_PERCENT	90
#define STOP_PERCENT	80

/* A pool no larger than the driver's batches cannot keep the disk busy. */
#define BATCHES_BYTES	(1152 << 10)
/* The most by which one object makes the pool grow */
#define STEP_BYTES	(8 * LCP_PAGE_SIZE)

static u64 bytes_above(const struct table *table, u64 limit, unsigned int percent)
{
	u64 bytes = lcp_table_pool_bytes(table), mark = limit / 100 * percent;

	return bytes > mark ? bytes - mark : 0;
}

static int evict_oldest(struct table *table, struct held_queue *queue, s64 *wanted)
{
	int err = 0;

	while (!err && *wanted > 0 && !TAILQ_EMPTY(queue)) {
		*wanted -= TAILQ_FIRST(queue)->entry.desc.size;
		err = lcp_table_move_to_disk(table, TAILQ_FIRST(queue));
	}
	lcp_disk_flush(&table->disk);
	return err;
}

/* A pass counts each page's size as freed, even one that shares, so it may fall short. */
static int run_pass(struct table *table, u64 limit)
{
	s64 wanted;
	int err;

	lcp_pool_compact(&table->pool);
	wanted = (s64)bytes_above(table, limit, STOP_PERCENT);
	err = evict_oldest(table, &table->huge, &wanted) ?:
	      evict_oldest(table, &table->others, &wanted);
	lcp_pool_compact(&table->pool);
	return err ?: table->set ? lcp_page_set_tidy(table->set) : 0;
}

int lcp_cold_evict(struct table *table, u64 limit)
{
	int err = 0;

	while (!err && limit && bytes_above(table, limit, START_PERCENT) &&
	       !(TAILQ_EMPTY(&table->huge) && TAILQ_EMPTY(&table->others)))
		err = run_pass(table, limit);
	return err;
}

int lcp_cold_admit(struct table *table, u64 limit, struct held_page *page)
{
	int err;

	if (!limit || lcp_table_pool_bytes(table) <= limit)
		return 0;
	if (lcp_is_in_pool(page) && (lcp_is_huge(table, page) || limit <= BATCHES_BYTES)) {
		table->lone_writes += !lcp_is_huge(table, page);
		err = lcp_table_move_to_disk(table, page);
		lcp_disk_flush(&table->disk);
		if (err || lcp_table_pool_bytes(table) <= limit)
			return err;
	}
	return lcp_cold_evict(table, limit);
}

int lcp_cold_promote(struct table *table, u64 limit, struct held_page *page)
{
	struct held_entry *entry = &page->entry;

	entry->was_read = !entry->was_read;
	/* zram leaves a page on the disk until it is written. */
	if (entry->was_read || table->zram || lcp_is_huge(table, page) ||
	    lcp_table_pool_bytes(table) + (u64)STEP_BYTES > limit)
		return 0;
	return lcp_table_decode(table, page) ?: lcp_table_store(table, page, table->page, false);
}

/* Returns how many pages it encoded. One that changes its queue is done with. */
static s64 release_for(struct table *table, struct held_queue *queue)
{
	struct held_page *page, *next;
	s64 remade = 0;
	int err;

	for (page = TAILQ_FIRST(queue); page; page = next) {
		next = TAILQ_NEXT(page, link);
		if (!page->entry.in_set ||
		    !lcp_page_set_keeps_orphan(table->set, page->entry.set_number))
			continue;
		err = lcp_table_decode(table, page) ?:
		      lcp_table_store(table, page, table->page, true);
		if (err)
			return err;
		remade++;
	}
	return remade;
}

int lcp_cold_release_bases(struct table *table)
{
	s64 others = release_for(table, &table->others);
	s64 huge = others < 0 ? others : release_for(table, &table->huge);

	if (huge < 0)
		return (int)huge;
	table->rebases += others + huge;
	if (others || huge)
		lcp_pool_compact(&table->pool);
	return 0;
}
