// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Sends a capture's requests to the driver's own store, one at a time, and follows
 * the RAM that it takes. The store's clock is the capture's, so recompression and
 * the other background work run when they would have. The disk takes no time.
 *
 * For zram, the store only holds what LZ4 or zstd has made of each page. So it lends
 * its pool and its choice of pages to evict, and never decodes anything.
 *
 * A capture does not say how large its device was, and may use little of it. So the
 * store's table grows by chunks, in the order in which the capture first uses them.
 */
#include <inttypes.h>

#include "backing/pace.h"
#include "error.h"
#include "format/plain.h"
#include "names.h"
#include "state.h"
#include "store/entry.h"

#define CHUNK_PAGES	64
/* The disk is never full with so many blocks beyond one for each page. */
#define EXTRA_BLOCKS	1024

struct chunk {
	u64 number;		/* in the captured device; first, as it is the key */
	u64 first_page;		/* in the store */
};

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

static int start(struct lcp_device *device, int index, const struct lcp_trace_info *info,
		 u64 mem_limit)
{
	struct lcp_settings *settings = &device->hosted.settings;
	bool zram = index >= LCP_NR_FORMATS;

	lcp_hosted_init(&device->hosted, zram ? LCP_FORMAT_LCP : index);
	settings->classes = classes_for(index, info);
	settings->md_cache_entries = 0;
	settings->mem_limit = PAGE_ALIGN(mem_limit);
	settings->recompress_after = lcp_formats[settings->format].recompress_after;
	if (lcp_hosted_start(&device->hosted, CHUNK_PAGES,
			     mem_limit ? CHUNK_PAGES + EXTRA_BLOCKS : 0))
		return -ENOMEM;
	if (!zram)
		return 0;
	device->zram = lcp_zram_new(index - LCP_NR_FORMATS);
	return device->zram ? 0 : -ENOMEM;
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
	if (!device || start(device, index, info, mem_limit)) {
		lcp_device_free(device);
		lcp_set_error(error, ENOMEM, "out of memory");
		return NULL;
	}
	return device;
}

void lcp_device_free(struct lcp_device *device)
{
	if (!device)
		return;
	lcp_hosted_stop(&device->hosted);
	lcp_zram_free(device->zram);
	tdestroy(device->chunks, free);
	free(device);
}

static int compare_numbers(const void *a, const void *b)
{
	u64 x = *(const u64 *)a, y = *(const u64 *)b;

	return (x > y) - (x < y);
}

/* Gives @span the store's number for its page. */
static int renumber(struct lcp_device *device, struct lcp_span *span)
{
	u64 number = span->page / CHUNK_PAGES, first = device->nr_chunks * CHUNK_PAGES;
	struct chunk **found = tfind(&number, &device->chunks, compare_numbers), *chunk;

	if (!found) {
		if (lcp_hosted_reach(&device->hosted, first + CHUNK_PAGES - 1))
			return -ENOMEM;
		chunk = malloc(sizeof(*chunk));
		if (!chunk)
			return -ENOMEM;
		*chunk = (struct chunk){ number, first };
		found = tsearch(chunk, &device->chunks, compare_numbers);
		if (!found) {
			free(chunk);
			return -ENOMEM;
		}
		device->nr_chunks++;
	}
	span->page = (*found)->first_page + span->page % CHUNK_PAGES;
	return 0;
}

/* Time, and the figures that follow it */

static void take_stock(struct lcp_device *device)
{
	struct lcp_store *store = device->hosted.store;
	u64 now_ns = device->hosted.machine.now_ns;
	struct census now = {
		.pages = lcp_device_stat(device, LCP_STAT_PAGES),
		.disk_pages = lcp_device_stat(device, LCP_STAT_DISK_PAGES),
		.pool_bytes = lcp_pool_bytes(&store->pool),
	};
	u64 blocks = lcp_backing_disk_bytes(store) / LCP_BLOCK_SIZE;

	/* A page's old and new objects are briefly there together. */
	lcp_history_set(&device->pool, now_ns, xchg(&store->pool.peak, 0));
	lcp_history_set(&device->pool, now_ns, now.pool_bytes);
	lcp_history_set(&device->data, now_ns, now.pages * LCP_PAGE_SIZE);
	device->peak_disk_blocks = max(device->peak_disk_blocks,
				       device->zram ? now.disk_pages : blocks);
	if (now.pages > device->fullest.pages ||
	    (now.pages == device->fullest.pages && now.pool_bytes >= device->fullest.pool_bytes)) {
		memcpy(now.by_size, device->hosted.machine.pages_by_size, sizeof(now.by_size));
		device->fullest = now;
	}
}

/* Once the background work has long had no page to encode, the rest of a lull is skipped. */
static void pass_time(struct lcp_device *device, u64 until_ns)
{
	u64 patience_ns = 2 * (device->hosted.settings.recompress_after + 1) * NSEC_PER_SEC;
	struct lcp_machine *machine = &device->hosted.machine;
	u64 busy_ns = machine->now_ns;

	while (lcp_machine_step(min(until_ns, busy_ns + patience_ns))) {
		take_stock(device);
		if (machine->work_ns)
			busy_ns = machine->now_ns;
	}
	machine->now_ns = until_ns;
	lcp_hosted_run(&device->hosted, until_ns);
}

/* zram */

/* It takes only whole pages, and leaves one on the disk until it is written. */
static void zram_read(struct lcp_store *store, const struct lcp_span *span)
{
	struct lcp_cell *cell = &store->cells[span->page];

	lcp_cell_lock(cell);
	if (lcp_cell_tier(cell) == LCP_TIER_DISK)
		lcp_stat_inc(store->stats, LCP_STAT_DISK_READS);
	lcp_cell_touch(cell, false);
	lcp_cell_unlock(cell);
}

/* Makes in @page what the page will be once @span is written. */
static int zram_merge(struct lcp_device *device, const struct lcp_span *span, u8 *page)
{
	struct lcp_store *store = device->hosted.store;
	struct lcp_entry entry;
	const u8 *object = lcp_hosted_peek(&device->hosted, span->page, &entry);
	int err = 0;

	if (!lcp_span_is_page(span)) {
		zram_read(store, span);
		err = entry.desc.encoding == LCP_ENC_LZ4 ?
		      lcp_zram_decompress(device->zram, object, entry.desc.size, page) :
		      lcp_page_decode(&store->coder, &entry.desc, object, page);
	}
	memcpy(page + span->first * LCP_LINE_SIZE, span->data, lcp_span_bytes(span));
	return err;
}

/* To the store, either algorithm's output is just a stream. */
static void zram_encode(struct lcp_device *device, const u8 *page, struct lcp_desc *desc,
			u8 *object)
{
	struct lcp_store *store = device->hosted.store;
	size_t size;

	if (lcp_filled_encode(&store->coder, page, desc))
		return;
	size = lcp_zram_compress(device->zram, page, object);
	if (size && size < store->pool.huge_size)
		*desc = (struct lcp_desc){ .size = size, .encoding = LCP_ENC_LZ4 };
	else
		lcp_raw_encode(page, desc, object);
}

static int zram_write(struct lcp_device *device, const struct lcp_span *span)
{
	struct lcp_store *store = device->hosted.store;
	struct lcp_cell *cell = &store->cells[span->page];
	const struct lcp_place anywhere = { LCP_PAST_LIMIT, NUMA_NO_NODE };
	struct lcp_entry entry = { .tier = LCP_TIER_RAM };
	u8 page[LCP_PAGE_SIZE], object[LCP_ZRAM_BUFFER];
	int err = zram_merge(device, span, page);

	if (err)
		return err;
	if (store->backing)
		lcp_pace(store->backing, NULL, true);
	zram_encode(device, page, &entry.desc, object);
	if (entry.desc.size) {
		if (lcp_pool_alloc(&store->pool, entry.desc.size, GFP_NOIO, anywhere, &entry.ref))
			return -ENOMEM;
		lcp_pool_write(&store->pool, entry.ref, object, entry.desc.size);
	}
	lcp_cell_lock(cell);
	lcp_cell_replace(store, cell, &entry, NULL);
	lcp_cell_touch(cell, true);
	lcp_cell_unlock(cell);
	lcp_backing_reconsider(store);
	return 0;
}

/* Requests */

/* The disk neither fills nor fails, unless there is no memory for it. */
static int error_of(enum lcp_result result)
{
	if (result == LCP_DONE)
		return 0;
	return result == LCP_CORRUPT ? -EILSEQ : -ENOMEM;
}

/* The stored bytes that hold these lines, and what is needed to decode them */
static unsigned int bytes_of(struct lcp_device *device, const struct lcp_span *span)
{
	unsigned int bytes = 0, metadata = 0;
	struct lcp_line_place place;
	struct lcp_entry entry;
	const u8 *object = lcp_hosted_peek(&device->hosted, span->page, &entry);

	if (lcp_span_is_page(span) || device->zram || entry.tier == LCP_TIER_DISK)
		return entry.desc.size;
	for (unsigned int line = span->first; line < span->first + span->count; line++) {
		if (lcp_page_locate(&entry.desc, object, line, &place) ||
		    place.home == LCP_HOME_STREAM)
			return entry.desc.size;
		bytes += place.size;
		metadata = max(metadata, place.metadata_size);
	}
	return lcp_min(bytes + metadata, entry.desc.size);
}

static int load(struct lcp_device *device, const struct lcp_span *span)
{
	u8 lines[LCP_PAGE_SIZE];
	struct lcp_span into = *span;

	device->loads++;
	device->moved_bytes += bytes_of(device, span);
	if (device->zram) {
		zram_read(device->hosted.store, span);
		return 0;
	}
	into.data = lines;
	return error_of(lcp_serve_read(device->hosted.store, &into, 0));
}

/* Returns the stored bytes that it read and wrote. */
static int write_span(struct lcp_device *device, const struct lcp_span *span)
{
	struct lcp_span whole = lcp_whole_page(span->page, NULL);
	unsigned int read = lcp_span_is_page(span) ? 0 : bytes_of(device, &whole);
	struct lcp_entry old, new;
	int err;

	lcp_hosted_peek(&device->hosted, span->page, &old);
	err = device->zram ? zram_write(device, span) :
	      error_of(lcp_serve_write(device->hosted.store, span, true));
	if (err)
		return err;
	lcp_hosted_peek(&device->hosted, span->page, &new);
	if (lcp_span_is_page(span) || new.ref == old.ref)
		return (int)bytes_of(device, span);
	return (int)(read + new.desc.size);
}

static int write_and_count(struct lcp_device *device, const struct lcp_event *event,
			   const struct lcp_span *span)
{
	int moved = write_span(device, span);

	if (moved < 0)
		return moved;
	if (event->type == LCP_EVENT_STORE) {
		device->stores++;
		device->moved_bytes += moved;
	} else {
		/* Every swap device begins with its header, which is not worth a note. */
		device->earlier_pages += event->address >= LCP_PAGE_SIZE;
	}
	return 0;
}

static int serve(struct lcp_device *device, const struct lcp_event *event,
		 const struct lcp_span *span)
{
	if (event->type == LCP_EVENT_FREE) {
		device->earlier_pages +=
			lcp_cell_tier(&device->hosted.store->cells[span->page]) == LCP_TIER_NONE;
		lcp_free(device->hosted.store, span->page);
		return 0;
	}
	if (event->type != LCP_EVENT_CONTENTS) {
		device->line_requests += !lcp_span_is_page(span);
		device->requested_bytes += event->size;
	}
	if (event->type == LCP_EVENT_LOAD)
		return load(device, span);
	return write_and_count(device, event, span);
}

static int run_event(struct lcp_device *device, const struct lcp_event *event)
{
	u64 now_ns = clamp_t(u64, event->clock, device->hosted.machine.now_ns, S64_MAX);
	struct lcp_span span = lcp_span_at(event->address, event->size);
	int err;

	pass_time(device, now_ns);
	if (event->type == LCP_EVENT_GAP) {
		device->lost_records += event->address;
		return 0;
	}
	device->extent = max(device->extent, span.page + 1);
	span.data = (void *)event->data;
	span.owner = LCP_ONLY_OWNER;
	err = renumber(device, &span) ?: serve(device, event, &span);
	take_stock(device);
	/* Eviction, if the request has made it due */
	pass_time(device, now_ns);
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
	lcp_hosted_enter(&device->hosted);
	for (const struct lcp_event *event = events; event < events + count; event++) {
		int err;

		if (!is_from_a_device(event))
			return lcp_fail(error, EINVAL,
					"the event of %u bytes at %#" PRIx64 " is not a device's: those are whole lines of one page, with any data that is stored",
					event->size, event->address);
		err = run_event(device, event);
		if (err == -EILSEQ || err == -EINVAL)
			return lcp_fail(error, EILSEQ, "a page that was stored does not decode");
		if (err)
			return lcp_fail(error, ENOMEM, "out of memory for the device's pages");
	}
	return 0;
}
