// SPDX-License-Identifier: GPL-2.0
/*
 * debugfs lcp/lcpN. Histograms are counted when they are read, by a walk of
 * the table, so that they cost the I/O path nothing.
 */
#include <linux/debugfs.h>
#include <linux/seq_file.h>
#include <linux/slab.h>

#include "backing/backing.h"
#include "capture/file.h"
#include "debugfs.h"
#include "device.h"
#include "frontend/cgroups.h"
#include "store/assemble.h"
#include "store/entry.h"
#include "store/scan.h"

struct dentry *lcp_debugfs_root;

/* The largest histogram is of sizes, to the byte. */
#define NR_BINS (LCP_PAGE_SIZE + 1)

struct histogram {
	const char *file;
	/* Whether count() needs the page's lines by kind */
	bool reads_objects;
	void (*count)(u64 *bins, const struct lcp_desc *desc, const u8 *lines);
	/* Names the bins, which are then shown even if empty; else numbers */
	const char *(*name)(unsigned int bin);
};

static void count_size(u64 *bins, const struct lcp_desc *desc, const u8 *lines)
{
	/* The page LZ's sizes are exact, and would make thousands of bins. */
	bins[round_up(desc->size, 8)]++;
}

static void count_slot_size(u64 *bins, const struct lcp_desc *desc,
			    const u8 *lines)
{
	if (desc->encoding == LCP_ENC_LCP)
		bins[desc->slot_size]++;
}

static void count_encoding(u64 *bins, const struct lcp_desc *desc,
			   const u8 *lines)
{
	bins[desc->encoding]++;
}

static void count_lines(u64 *bins, const struct lcp_desc *desc, const u8 *lines)
{
	unsigned int kind;

	for (kind = 0; kind < LCP_NR_LINE_KINDS; kind++)
		bins[kind] += lines[kind];
}

static void count_exceptions(u64 *bins, const struct lcp_desc *desc,
			     const u8 *lines)
{
	if (memchr_inv(lines, 0, LCP_NR_LINE_KINDS))
		bins[lines[LCP_LINE_EXCEPTION]]++;
}

static const struct histogram histograms[] = {
	{ "size_classes", false, count_size },
	{ "slot_sizes", false, count_slot_size },
	{ "page_encodings", false, count_encoding, lcp_encoding_name },
	{ "line_encodings", true, count_lines, lcp_line_kind_name },
	{ "exceptions_per_page", true, count_exceptions },
};

static void count_page(struct lcp_store *store, struct lcp_cell *cell,
		       const struct histogram *histogram, u64 *bins)
{
	u8 lines[LCP_NR_LINE_KINDS] = {};
	struct lcp_entry entry;
	const void *object;
	int err = 0;

	lcp_cell_lock(cell);
	lcp_cell_get(cell, &entry);
	if (histogram->reads_objects && entry.desc.size) {
		object = lcp_entry_map(store, &entry);
		err = lcp_page_census(&entry.desc, object, lines);
		lcp_entry_unmap(store, &entry, object);
	}
	lcp_cell_unlock(cell);
	if (!err && entry.tier == LCP_TIER_RAM)
		histogram->count(bins, &entry.desc, lines);
}

static int fill_bins(struct lcp_store *store, const struct histogram *histogram,
		     u64 *bins)
{
	int err = 0;
	u64 page;

	for (page = 0; !err && page < store->nr_pages; page++) {
		if (lcp_cell_tier(&store->cells[page]) == LCP_TIER_RAM)
			count_page(store, &store->cells[page], histogram, bins);
		if (page % 1024)
			continue;
		cond_resched();
		err = lcp_scan_check(store);
	}
	/* A device that is being reset is as good as empty. */
	if (err == -ECANCELED)
		memset(bins, 0, NR_BINS * sizeof(*bins));
	return err == -ECANCELED ? 0 : err;
}

static int histogram_show(struct seq_file *seq, void *unused)
{
	const char *file = seq->file->f_path.dentry->d_name.name;
	const struct histogram *histogram = histograms;
	struct lcp_store *store;
	unsigned int bin;
	int err = 0;
	u64 *bins;

	while (strcmp(histogram->file, file))
		histogram++;
	bins = kvcalloc(NR_BINS, sizeof(*bins), GFP_KERNEL);
	if (!bins)
		return -ENOMEM;

	store = lcp_device_hold_store(seq->private);
	if (store) {
		err = fill_bins(store, histogram, bins);
		lcp_store_let_go(store);
	}

	for (bin = 0; bin < NR_BINS; bin++) {
		if (!histogram->name && bins[bin])
			seq_printf(seq, "%u %llu\n", bin, bins[bin]);
		else if (histogram->name && histogram->name(bin))
			seq_printf(seq, "%s %llu\n", histogram->name(bin), bins[bin]);
	}
	kvfree(bins);
	return err;
}
DEFINE_SHOW_ATTRIBUTE(histogram);

/* The least age of each bin, in seconds */
static const u32 age_bins[] = { 0, 10, 60, 10 * 60, 60 * 60, 6 * 60 * 60, 24 * 60 * 60 };

static int count_ages(struct lcp_store *store, u64 *bins)
{
	u32 now = lcp_now();
	int err = 0;
	u64 page;

	for (page = 0; !err && page < store->nr_pages; page++) {
		/* A copy, since a page that moves to the disk has its checksum for an age */
		struct lcp_cell cell = { .state = READ_ONCE(store->cells[page].state) };
		unsigned int bin = ARRAY_SIZE(age_bins) - 1;

		if (lcp_cell_tier(&cell) == LCP_TIER_RAM) {
			while (lcp_cell_age(&cell, now) / LCP_TICKS_PER_SECOND < age_bins[bin])
				bin--;
			bins[bin]++;
		}
		if (page % 1024)
			continue;
		cond_resched();
		err = lcp_scan_check(store);
	}
	return err == -ECANCELED ? 0 : err;
}

static int ages_show(struct seq_file *seq, void *unused)
{
	struct lcp_store *store = lcp_device_hold_store(seq->private);
	u64 bins[ARRAY_SIZE(age_bins)] = {};
	unsigned int bin;
	int err = 0;

	if (store) {
		err = count_ages(store, bins);
		lcp_store_let_go(store);
	}
	for (bin = 0; bin < ARRAY_SIZE(age_bins); bin++)
		seq_printf(seq, "%u %llu\n", age_bins[bin], bins[bin]);
	return err;
}
DEFINE_SHOW_ATTRIBUTE(ages);

static int cgroups_show(struct seq_file *seq, void *unused)
{
	struct lcp_store *store = lcp_device_hold_store(seq->private);
	int err = lcp_cgroups_show(seq, store);

	if (store)
		lcp_store_let_go(store);
	return err;
}
DEFINE_SHOW_ATTRIBUTE(cgroups);

static int stats_show(struct seq_file *seq, void *unused)
{
	struct lcp_device *device = seq->private;
	struct lcp_store *store;
	u64 pool = 0, table = 0, overhead = 0, disk = 0, index = 0, ram, held, same;
	u64 value[LCP_NR_STATS];
	unsigned int stat;

	down_read(&device->config_lock);
	for (stat = 0; stat < LCP_NR_STATS; stat++)
		value[stat] = lcp_device_stat(device, stat);
	store = device->front.store;
	if (store) {
		pool = lcp_pool_bytes(&store->pool);
		index = atomic64_read(&store->pool.charged);
		table = lcp_store_table_bytes(store);
		overhead = lcp_store_overhead_bytes(store) + lcp_backing_overhead_bytes(store);
		disk = lcp_backing_disk_bytes(store);
	}
	up_read(&device->config_lock);

	index -= min(value[LCP_STAT_DICTIONARY_BYTES], index);
	ram = pool + table + overhead;
	held = value[LCP_STAT_PAGES] * LCP_PAGE_SIZE;
	held -= min(value[LCP_STAT_DISK_PAGES] * LCP_PAGE_SIZE, held);
	same = min(value[LCP_STAT_SAME_FILLED_PAGES] * LCP_PAGE_SIZE, held);
	seq_printf(seq, "capacity_x1000 %llu\n", lcp_per_mille(held, ram));
	seq_printf(seq, "capacity_no_same_filled_x1000 %llu\n",
		   lcp_per_mille(held - same, ram));
	seq_printf(seq, "bytes_held %llu\n", held);
	seq_printf(seq, "ram_bytes %llu\n", ram);
	seq_printf(seq, "pool_bytes %llu\n", pool);
	seq_printf(seq, "table_bytes %llu\n", table);
	seq_printf(seq, "overhead_bytes %llu\n", overhead);
	seq_printf(seq, "disk_bytes %llu\n", disk);
	seq_printf(seq, "index_bytes %llu\n", index);
	for (stat = 0; stat < LCP_NR_STATS; stat++)
		seq_printf(seq, "%s %llu\n", lcp_stat_name(stat), value[stat]);
	return 0;
}
DEFINE_SHOW_ATTRIBUTE(stats);

void lcp_debugfs_add(struct lcp_device *device)
{
	struct dentry *dir;
	unsigned int i;

	dir = debugfs_create_dir(device->front.disk->disk_name, lcp_debugfs_root);
	debugfs_create_file("stats", 0444, dir, device, &stats_fops);
	debugfs_create_file("ages", 0444, dir, device, &ages_fops);
	debugfs_create_file("cgroups", 0400, dir, device, &cgroups_fops);
	debugfs_create_file("capture", 0600, dir, &device->front, &lcp_capture_fops);
	for (i = 0; i < ARRAY_SIZE(histograms); i++)
		debugfs_create_file(histograms[i].file, 0444, dir, device,
				    &histogram_fops);
	device->debugfs = dir;
}

void lcp_debugfs_remove(struct lcp_device *device)
{
	debugfs_remove(device->debugfs);
}

void __init lcp_debugfs_init(void)
{
	lcp_debugfs_root = debugfs_create_dir(KBUILD_MODNAME, NULL);
}

void lcp_debugfs_exit(void)
{
	debugfs_remove(lcp_debugfs_root);
}
