// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <inttypes.h>
#include <stdlib.h>
#include <sys/param.h>

#include "cold.h"
#include "error.h"
#include "names.h"
#include "state.h"

/* A search of all the pages is paid for by an event for each so many of them. */
#define PAGES_PER_EVENT	64

const char *lcp_device_store_name(unsigned int index)
{
	static const char *const zram_names[] = {
		[LCP_ZRAM_LZ4] = "zram-lz4",
		[LCP_ZRAM_ZSTD] = "zram-zstd",
	};

	if (index < LCP_NR_FORMATS)
		return lcp_format_name(index);
	index -= LCP_NR_FORMATS;
	return index < ARRAY_SIZE(zram_names) ? zram_names[index] : NULL;
}

/* The captured format keeps its size classes, and the others get the default. */
static enum lcp_size_classes classes_for(int store, const struct lcp_trace_info *info)
{
	int classes = lcp_name_index(lcp_size_classes_name, info->size_classes);

	return classes >= 0 && store == lcp_name_index(lcp_format_name, info->format) ?
	       classes : LCP_CLASSES_FINE;
}

struct lcp_device *lcp_device_new(const char *store, const struct lcp_trace_info *info,
				  u64 mem_limit, struct lcp_error *error)
{
	int index = lcp_name_index(lcp_device_store_name, store);
	struct lcp_device *device;

	if (index < 0) {
		lcp_refuse_name("store", store, lcp_device_store_name, error);
		return NULL;
	}
	if (info->source != LCP_SOURCE_CAPTURE || !info->has_data) {
		lcp_set_error(error, EINVAL, "this trace is not a capture of a device");
		return NULL;
	}
	device = calloc(1, sizeof(*device));
	if (!device || lcp_table_init(&device->table, index, classes_for(index, info))) {
		lcp_device_free(device);
		lcp_set_error(error, ENOMEM, "out of memory");
		return NULL;
	}
	device->limit = DIV_ROUND_UP(mem_limit, LCP_PAGE_SIZE) * LCP_PAGE_SIZE;
	return device;
}

void lcp_device_free(struct lcp_device *device)
{
	if (device)
		lcp_table_exit(&device->table);
	free(device);
}

static void take_stock(struct lcp_device *device)
{
	const struct census *census = &device->table.census;
	struct pool *pool = &device->table.pool;
	u64 pool_bytes = lcp_table_pool_bytes(&device->table);
	u64 briefly = pool_bytes - pool->bytes + pool->peak_bytes;

	/* A page's old and new objects were there together, if the limit allowed it. */
	if (!device->limit || briefly <= device->limit)
		lcp_history_set(&device->pool, device->now_ns, briefly);
	pool->peak_bytes = pool->bytes;
	lcp_history_set(&device->pool, device->now_ns, pool_bytes);
	lcp_history_set(&device->data, device->now_ns, census->pages * LCP_PAGE_SIZE);
	if (census->pages > device->fullest.pages ||
	    (census->pages == device->fullest.pages && pool_bytes >= device->fullest_pool_bytes)) {
		device->fullest = *census;
		device->fullest_pool_bytes = pool_bytes;
	}
}

static unsigned int first_line(const struct lcp_event *event)
{
	return event->address % LCP_PAGE_SIZE / LCP_LINE_SIZE;
}

static void count_request(struct lcp_device *device, const struct lcp_event *event, u64 moved)
{
	device->loads += event->type == LCP_EVENT_LOAD;
	device->stores += event->type == LCP_EVENT_STORE;
	device->line_requests += event->size < LCP_PAGE_SIZE;
	device->requested_bytes += event->size;
	device->moved_bytes += moved;
}

static int load(struct lcp_device *device, const struct lcp_event *event)
{
	struct table *table = &device->table;
	struct held_page *page = lcp_table_find(table, event->address / LCP_PAGE_SIZE);
	unsigned int lines = event->size / LCP_LINE_SIZE;

	count_request(device, event,
		      page ? lcp_table_bytes_of(table, page, first_line(event), lines) : 0);
	if (!page)
		return 0;
	lcp_table_touch(table, page);
	if (!page->entry.block)
		return 0;
	table->disk.pages_read++;
	return lcp_cold_promote(table, device->limit, page);
}

/* Returns the stored bytes that it read and wrote. */
static int write_to(struct table *table, struct held_page *page, const struct lcp_event *event)
{
	unsigned int first = first_line(event), lines = event->size / LCP_LINE_SIZE, old = 0;
	int moved;

	if (lines == LCP_PAGE_LINES) {
		moved = lcp_table_store(table, page, event->data, true);
	} else {
		old = lcp_table_bytes_of(table, page, 0, LCP_PAGE_LINES);
		table->disk.pages_read += page->entry.block != NULL;
		moved = lcp_table_store_lines(table, page, first, lines, event->data);
	}
	if (moved < 0)
		return moved;
	return (int)(moved ? old + page->entry.desc.size :
			     lcp_table_bytes_of(table, page, first, lines));
}

static int store(struct lcp_device *device, const struct lcp_event *event)
{
	struct table *table = &device->table;
	struct held_page *page = lcp_table_get(table, event->address / LCP_PAGE_SIZE);
	int moved = page ? write_to(table, page, event) : -ENOMEM;

	if (moved < 0)
		return moved;
	if (event->type == LCP_EVENT_STORE)
		count_request(device, event, moved);
	else	/* Every swap device begins with its header, which is not worth a note. */
		device->earlier_pages += page->number != 0;
	lcp_table_touch(table, page);
	return lcp_cold_admit(table, device->limit, page);
}

static int free_page(struct lcp_device *device, const struct lcp_event *event)
{
	struct table *table = &device->table;
	struct held_page *page = lcp_table_find(table, event->address / LCP_PAGE_SIZE);

	if (!page) {
		device->earlier_pages++;
		return 0;
	}
	lcp_table_remove(table, page);
	return table->set ? lcp_page_set_tidy(table->set) : 0;
}

/* The driver's worker searches once a second. */
static int release_bases_if_due(struct lcp_device *device)
{
	struct table *table = &device->table;

	if (table->coder.format != LCP_FORMAT_LCPZ_DENSE ||
	    ++device->events_since_search < table->census.pages / PAGES_PER_EVENT ||
	    device->now_ns - device->searched_ns < NS_PER_SECOND)
		return 0;
	device->searched_ns = device->now_ns;
	device->events_since_search = 0;
	return lcp_cold_release_bases(table) ?: lcp_cold_evict(table, device->limit);
}

static int run_event(struct lcp_device *device, const struct lcp_event *event)
{
	int err;

	device->now_ns = MAX(device->now_ns, event->clock);
	if (event->type == LCP_EVENT_GAP) {
		device->lost_records += event->address;
		return 0;
	}
	device->extent = MAX(device->extent, event->address / LCP_PAGE_SIZE + 1);
	err = release_bases_if_due(device);
	if (err)
		return err;
	if (event->type == LCP_EVENT_LOAD)
		err = load(device, event);
	else if (event->type == LCP_EVENT_FREE)
		err = free_page(device, event);
	else
		err = store(device, event);
	take_stock(device);
	if (err || !device->limit)
		return err;
	err = lcp_cold_evict(&device->table, device->limit);
	take_stock(device);
	return err;
}

static bool is_from_a_device(const struct lcp_event *event)
{
	bool is_lines = event->size && !((event->address | event->size) % LCP_LINE_SIZE) &&
			event->address % LCP_PAGE_SIZE + event->size <= LCP_PAGE_SIZE;

	switch (event->type) {
	case LCP_EVENT_LOAD:
		return is_lines;
	case LCP_EVENT_STORE:
	case LCP_EVENT_CONTENTS:
		return is_lines && event->data;
	case LCP_EVENT_FREE:
		return is_lines && event->size == LCP_PAGE_SIZE;
	default:
		return event->type == LCP_EVENT_GAP;
	}
}

int lcp_device_feed(struct lcp_device *device, const struct lcp_event *events, size_t count,
		    struct lcp_error *error)
{
	for (const struct lcp_event *event = events; event < events + count; event++) {
		int err;

		if (!is_from_a_device(event))
			return lcp_fail(error, EINVAL,
					"the event of %u bytes at %#" PRIx64 " is not a device's: those are whole lines of one page, with any data that is stored",
					event->size, event->address);
		err = run_event(device, event);
		if (err == -ENOMEM)
			return lcp_fail(error, ENOMEM, "out of memory for the device's pages");
		if (err)
			return lcp_fail(error, EILSEQ, "a page that was stored does not decode");
	}
	return 0;
}
