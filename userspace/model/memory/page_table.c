// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "model/line.h"
#include "page_table.h"

#define FIRST_SLOTS	1024

void lcp_page_table_exit(struct page_table *table)
{
	struct page *page;
	size_t i;

	lcp_for_each_page(page, i, table) {
		free(page->object);
		free(page);
	}
	free(table->slots);
}

/* Where the page is, or would go */
static struct page_slot *probe(const struct page_table *table, u64 number)
{
	size_t i = number * LCP_HASH_FACTOR >>
		   (64 - __builtin_ctzll(table->nr_slots));

	while (table->slots[i].page && table->slots[i].number != number)
		i = (i + 1) & (table->nr_slots - 1);
	return &table->slots[i];
}

struct page *lcp_page_table_find(const struct page_table *table, u64 number)
{
	return table->slots ? probe(table, number)->page : NULL;
}

static int grow(struct page_table *table)
{
	struct page_table larger = *table;
	struct page *page;
	size_t i;

	larger.nr_slots = table->nr_slots ? 2 * table->nr_slots : FIRST_SLOTS;
	larger.slots = calloc(larger.nr_slots, sizeof(*larger.slots));
	if (!larger.slots)
		return -ENOMEM;
	lcp_for_each_page(page, i, table)
		*probe(&larger, page->number) = table->slots[i];
	free(table->slots);
	*table = larger;
	return 0;
}

struct page *lcp_page_table_get(struct page_table *table, u64 number)
{
	struct page *page = lcp_page_table_find(table, number);

	if (page)
		return page;
	if (2 * table->nr_pages >= table->nr_slots && grow(table))
		return NULL;
	page = calloc(1, sizeof(*page));
	if (!page)
		return NULL;
	page->number = number;
	page->ordinal = table->nr_pages;
	*probe(table, number) = (struct page_slot){ number, page };
	table->nr_pages++;
	return page;
}
