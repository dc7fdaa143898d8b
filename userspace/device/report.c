// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <inttypes.h>

#include "model/results.h"
#include "state.h"

/* zram's is the same, or larger if it keeps access times, which is not held against it. */
static u64 table_bytes(const struct lcp_device *device)
{
	return PAGE_ALIGN(device->extent * sizeof(struct lcp_cell));
}

static void put_bytes(struct lcp_results *results, const char *name, const char *label, u64 bytes)
{
	lcp_put_count(results, name, label, "bytes", bytes);
}

static void put_ram(const struct lcp_device *device, struct lcp_results *results)
{
	const struct census *fullest = &device->fullest;
	u64 table = table_bytes(device);
	u64 in_pool = fullest->pages - fullest->by_size[0] - fullest->disk_pages;

	put_bytes(results, "peak_ram_bytes", "RAM, peak", device->pool.peak + table);
	put_bytes(results, "mean_ram_bytes", "RAM, mean over time",
		  (u64)(lcp_history_mean(&device->pool) + 0.5) + table);
	put_bytes(results, "peak_pool_bytes", "pool, peak", device->pool.peak);
	put_bytes(results, "table_bytes", "table", table);
	put_bytes(results, "peak_data_bytes", "data held, peak", device->data.peak);
	put_bytes(results, "peak_same_filled_bytes", "same-filled data at the peak",
		  fullest->by_size[0] * LCP_PAGE_SIZE);
	if (in_pool)
		lcp_put_ratio(results, "peak_capacity", "capacity at the peak", "",
			      (double)in_pool * LCP_PAGE_SIZE,
			      (double)(fullest->pool_bytes + table));
}

static void put_requests(const struct lcp_device *device, struct lcp_results *results)
{
	lcp_put_ratio(results, "seconds", "time captured", "s",
		      (double)device->hosted.machine.now_ns, NS_PER_SECOND);
	lcp_put_count(results, "loads", "loads", "", device->loads);
	lcp_put_count(results, "stores", "stores", "", device->stores);
	put_bytes(results, "requested_bytes", "bytes requested", device->requested_bytes);
	put_bytes(results, "moved_bytes", "bytes moved", device->moved_bytes);
}

static void put_disk(const struct lcp_device *device, struct lcp_results *results)
{
	u64 reads = lcp_device_stat(device, LCP_STAT_DISK_READS);
	u64 writes = lcp_device_stat(device, LCP_STAT_DISK_WRITES);

	put_bytes(results, "mem_limit_bytes", "mem_limit", device->hosted.settings.mem_limit);
	put_bytes(results, "disk_read_bytes", "bytes read from disk",
		  device->zram ? reads * LCP_BLOCK_SIZE :
				 lcp_device_stat(device, LCP_STAT_DISK_BYTES_READ));
	put_bytes(results, "disk_written_bytes", "bytes written to disk",
		  device->zram ? writes * LCP_BLOCK_SIZE :
				 lcp_device_stat(device, LCP_STAT_DISK_BYTES_WRITTEN));
	lcp_put_count(results, "disk_reads", "pages read from disk", "", reads);
	lcp_put_count(results, "disk_writes", "pages written to disk", "", writes);
	put_bytes(results, "peak_disk_bytes", "disk in use, peak",
		  device->peak_disk_blocks * LCP_BLOCK_SIZE);
}

static void put_history(struct lcp_results *results, const char *name, const char *label,
			const struct history *history, u64 base)
{
	struct lcp_point points[HISTORY_POINTS];
	struct lcp_series series = { name, label, "seconds", "bytes", false, 0, points };

	series.count = lcp_history_points(history, base, points);
	lcp_put_series(results, &series);
}

/* The first two are the capture's, and read the same for every store. */
static void put_notes(const struct lcp_device *device, struct lcp_results *results)
{
	const struct lcp_store *store = device->hosted.store;

	if (device->lost_records)
		lcp_put_note(results, "The capture lost %" PRIu64 " records. Their requests are not counted, and a page that they changed may be out of date until its next use.",
			     device->lost_records);
	if (device->earlier_pages)
		lcp_put_note(results, "The capture does not show when %" PRIu64 " of its pages were stored, as the device held them before it began%s. Each counts only from when the capture shows its contents, so RAM and reads from the disk may be too low.",
			     device->earlier_pages,
			     device->lost_records ? " or the record was lost" : "");
	if (store->coder.classes != LCP_CLASSES_FINE)
		lcp_put_note(results, "%s has the captured device's size classes, %s. Any other format has the default, fine.",
			     lcp_format_name(store->coder.format),
			     lcp_size_classes_name(store->coder.classes));
	if (store->hints && device->pool.peak)
		lcp_put_note(results, "A capture does not say whose pages are whose, so lcpz and lcpz-dense share them as if all were one cgroup's. Pages of several cgroups may take more RAM.");
	if (lcp_device_stat(device, LCP_STAT_LIMIT_OVERRUNS))
		lcp_put_note(results, "Under so small a limit, the pool passes it while pages gather for the disk. With a disk that takes time, it may do so by up to 2 MiB.");
	if (lcp_device_stat(device, LCP_STAT_RECOMPRESSIONS))
		lcp_put_note(results, "As lcpctl sets %s up by default, pages that are idle for %u seconds are recompressed as %s. A device that is set up without that takes more RAM.",
			     lcp_format_name(store->coder.format), store->recompress_after,
			     lcp_format_name(store->cold_format));
	if (device->zram && device->line_requests)
		lcp_put_note(results, "zram takes only whole pages, so each request for less is counted as a read of its page and, for a store, a write of it.");
	if (device->zram && lcp_device_stat(device, LCP_STAT_DISK_WRITES))
		lcp_put_note(results, "zram itself fails writes at mem_limit. Its disk I/O here is what it would do if something wrote its coldest pages back just in time, by lcp's rule, with a block for each page.");
}

struct lcp_results *lcp_device_results(struct lcp_device *device, struct lcp_error *error)
{
	struct lcp_results *results = lcp_results_new();

	if (results) {
		lcp_put_section(results, "device", "Device");
		put_ram(device, results);
		put_requests(device, results);
		if (device->hosted.settings.mem_limit)
			put_disk(device, results);
		put_history(results, "ram_over_time", "RAM over time", &device->pool,
			    table_bytes(device));
		put_history(results, "data_over_time", "data held over time", &device->data, 0);
		lcp_put_histogram(results, "size_classes", "pages by stored size, at the peak",
				  "bytes, at most", "pages", device->fullest.by_size, LCP_SIZE_BINS,
				  LCP_SIZE_BIN_BYTES);
		put_notes(device, results);
	}
	if (!lcp_results_status(results, error))
		return results;
	lcp_results_free(results);
	return NULL;
}
