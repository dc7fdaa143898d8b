// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <search.h>
#include <stdlib.h>
#include <sys/param.h>

#include "format/plain.h"
#include "table.h"
#include "workspace.h"

static int compare_numbers(const void *a, const void *b)
{
	u64 x = *(const u64 *)a, y = *(const u64 *)b;

	return (x > y) - (x < y);
}

static struct held_queue *queue_of(struct table *table, const struct held_page *page)
{
	if (!lcp_is_in_pool(page))
		return NULL;
	return lcp_is_huge(table, page) ? &table->huge : &table->others;
}

static void count_entry(struct census *census, const struct held_entry *entry, int sign)
{
	census->pages += sign;
	census->disk_pages += entry->block ? sign : 0;
	census->by_size[DIV_ROUND_UP(entry->desc.size, SIZE_BIN_BYTES)] += sign;
}

static void release(struct table *table, const struct held_entry *entry)
{
	if (entry->in_set) {
		lcp_page_set_remove(table->set, entry->set_number);
		return;
	}
	if (entry->place)
		lcp_pool_free(&table->pool, entry->place);
	if (entry->block)
		lcp_disk_free(&table->disk, entry->block);
	free(entry->object);
}

/* Moving a page within the pool is not using it, so it keeps its turn. */
static void replace(struct table *table, struct held_page *page, const struct held_entry *entry)
{
	struct held_queue *from = queue_of(table, page), *to;

	count_entry(&table->census, &page->entry, -1);
	release(table, &page->entry);
	page->entry = *entry;
	count_entry(&table->census, entry, 1);
	to = queue_of(table, page);
	if (from && from != to)
		TAILQ_REMOVE(from, page, link);
	if (to && from != to)
		TAILQ_INSERT_TAIL(to, page, link);
}

struct held_page *lcp_table_find(const struct table *table, u64 number)
{
	struct held_page **node = tfind(&number, &table->tree, compare_numbers);

	return node ? *node : NULL;
}

struct held_page *lcp_table_get(struct table *table, u64 number)
{
	struct held_page *page = lcp_table_find(table, number);

	if (page)
		return page;
	page = calloc(1, sizeof(*page));
	if (!page)
		return NULL;
	page->number = number;
	if (!tsearch(page, &table->tree, compare_numbers)) {
		free(page);
		return NULL;
	}
	count_entry(&table->census, &page->entry, 1);
	return page;
}

void lcp_table_remove(struct table *table, struct held_page *page)
{
	replace(table, page, &(struct held_entry){ 0 });
	count_entry(&table->census, &page->entry, -1);
	tdelete(page, &table->tree, compare_numbers);
	free(page);
}

void lcp_table_touch(struct table *table, struct held_page *page)
{
	struct held_queue *queue = queue_of(table, page);

	if (!queue)
		return;
	TAILQ_REMOVE(queue, page, link);
	TAILQ_INSERT_TAIL(queue, page, link);
}

/* Into table->object */
static void encode_alone(struct table *table, const u8 *data, struct lcp_desc *desc)
{
	size_t size;

	if (!table->zram) {
		lcp_page_encode(&table->coder, data, desc, table->object);
		return;
	}
	if (lcp_filled_encode(&table->coder, data, desc))
		return;
	size = lcp_zram_compress(table->zram, data, table->object);
	/* To the rest of this file, either algorithm's is just a stream. */
	if (size && size < table->pool.huge_size)
		*desc = (struct lcp_desc){ .size = size, .encoding = LCP_ENC_LZ4 };
	else
		lcp_raw_encode(data, desc, table->object);
}

int lcp_table_decode(struct table *table, const struct held_page *page)
{
	const struct held_entry *entry = &page->entry;

	if (entry->in_set)
		return lcp_page_set_read(table->set, entry->set_number, 0, LCP_PAGE_LINES,
					 table->page);
	if (table->zram && entry->desc.encoding == LCP_ENC_LZ4)
		return lcp_zram_decompress(table->zram, entry->object, entry->desc.size,
					   table->page);
	return lcp_page_decode(&table->coder, &entry->desc, entry->object, table->page);
}

/* Gives the page a copy of @object that is all its own. */
static int put(struct table *table, struct held_page *page, const struct lcp_desc *desc,
	       const u8 *object, bool on_disk)
{
	struct held_entry entry = { .desc = *desc };

	if (desc->size) {
		entry.object = malloc(desc->size);
		if (!entry.object)
			return -ENOMEM;
		memcpy(entry.object, object, desc->size);
		/* zram gives each page a block, whatever its size. */
		if (on_disk)
			entry.block = lcp_disk_write(&table->disk,
						     table->zram ? DISK_BLOCK_SIZE : desc->size);
		else
			entry.place = lcp_pool_alloc(&table->pool, desc->size);
		if (!entry.block && !entry.place) {
			free(entry.object);
			return -ENOMEM;
		}
	}
	replace(table, page, &entry);
	return 0;
}

static int store_in_set(struct table *table, struct held_page *page, const u8 *data)
{
	struct lcp_set_page added;
	int err = page->entry.in_set ?
		  lcp_page_set_add_successor(table->set, page->entry.set_number, data, &added) :
		  lcp_page_set_add(table->set, data, &added);

	if (err)
		return err;
	replace(table, page, &(struct held_entry){
		.desc = added.desc,
		.object = lcp_page_set_object(table->set, added.number),
		.set_number = added.number,
		.in_set = true,
	});
	return 0;
}

int lcp_table_store(struct table *table, struct held_page *page, const u8 *data, bool may_share)
{
	struct lcp_desc desc;

	if (table->set && may_share)
		return store_in_set(table, page, data);
	encode_alone(table, data, &desc);
	return put(table, page, &desc, table->object, false);
}

int lcp_table_store_lines(struct table *table, struct held_page *page, unsigned int first,
			  unsigned int count, const u8 *lines)
{
	const struct held_entry *entry = &page->entry;
	struct lcp_write_result result;
	int err;

	if (table->zram || entry->block ||
	    (entry->in_set && lcp_page_set_shares(table->set, entry->set_number))) {
		err = lcp_table_decode(table, page);
		if (err)
			return err;
		memcpy(table->page + (size_t)first * LCP_LINE_SIZE, lines,
		       (size_t)count * LCP_LINE_SIZE);
		return lcp_table_store(table, page, table->page, false) ?: 1;
	}
	err = lcp_page_write_lines(&table->coder, &entry->desc, entry->object, first, count, lines,
				   table->object, &result);
	if (err || !result.moved)
		return err;
	return put(table, page, &result.desc, table->object, false) ?: 1;
}

int lcp_table_move_to_disk(struct table *table, struct held_page *page)
{
	struct lcp_desc desc = page->entry.desc;
	int err;

	if (desc.encoding != LCP_ENC_BASED)
		return put(table, page, &desc, page->entry.object, true);
	/* The disk holds no page that needs another. */
	err = lcp_table_decode(table, page);
	if (err)
		return err;
	encode_alone(table, table->page, &desc);
	return put(table, page, &desc, table->object, true);
}

unsigned int lcp_table_bytes_of(const struct table *table, const struct held_page *page,
				unsigned int first, unsigned int count)
{
	const struct held_entry *entry = &page->entry;
	unsigned int size = entry->desc.size, bytes = 0, metadata = 0;
	struct lcp_line_place place;

	if (entry->desc.encoding == LCP_ENC_BASED) {
		lcp_page_set_base(table->set, entry->set_number, &bytes);
		return size + bytes;
	}
	if (count == LCP_PAGE_LINES || table->zram || entry->block)
		return size;
	for (unsigned int line = first; line < first + count; line++) {
		if (lcp_page_locate(&entry->desc, entry->object, line, &place) ||
		    place.home == LCP_HOME_STREAM)
			return size;
		bytes += place.size;
		metadata = MAX(metadata, place.metadata_size);
	}
	return MIN(bytes + metadata, size);
}

u64 lcp_table_pool_bytes(const struct table *table)
{
	return table->pool.bytes + (table->set ? lcp_page_set_charge(table->set) : 0);
}

static void *alloc_for_set(struct lcp_set_pool *set_pool, unsigned int size)
{
	return lcp_pool_alloc(&((struct table *)set_pool)->pool, size);
}

static void free_for_set(struct lcp_set_pool *set_pool, void *place)
{
	lcp_pool_free(&((struct table *)set_pool)->pool, place);
}

int lcp_table_init(struct table *table, unsigned int store, enum lcp_size_classes classes)
{
	TAILQ_INIT(&table->huge);
	TAILQ_INIT(&table->others);
	lcp_pool_init(&table->pool);
	table->coder = (struct lcp_coder){
		.classes = classes, .simd = lcp_simd_best(), .same_filled = true,
	};
	if (store >= LCP_NR_FORMATS) {
		table->zram = lcp_zram_new(store - LCP_NR_FORMATS);
		return table->zram ? 0 : -ENOMEM;
	}
	table->coder.format = store;
	table->coder.workspace = lcp_workspace_new(store);
	if (!table->coder.workspace)
		return -ENOMEM;
	if (!lcp_format_is_lcpz(store))
		return 0;
	table->set = lcp_page_set_new(&table->coder);
	if (!table->set)
		return -ENOMEM;
	table->set_pool = (struct lcp_set_pool){ alloc_for_set, free_for_set };
	lcp_page_set_use_pool(table->set, &table->set_pool);
	return 0;
}

void lcp_table_exit(struct table *table)
{
	while (table->tree)
		lcp_table_remove(table, *(struct held_page **)table->tree);
	lcp_page_set_free(table->set);
	lcp_zram_free(table->zram);
	free(table->coder.workspace);
}
