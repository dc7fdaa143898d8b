// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Makes a view from the devices' files. Their figures are added up, so that the view stays
 * whole while a reload moves pages from one device to another.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/cli.h"
#include "common/progress.h"
#include "format/page.h"
#include "lcpctl/device/cgroups.h"
#include "lcpctl/status/status.h"
#include "top.h"

/* A histogram walks the whole table, so it rests this many times as long as it took. */
#define HISTOGRAM_REST	20

/* The most bytes of each bin */
static const char *const size_bins[] = { "0", "256", "512", "1024", "2048", "3072", "4096" };

static void add_to(json_t *sums, const char *key, json_int_t amount)
{
	json_object_set_new(sums, key, json_integer(status_number(sums, key) + amount));
}

static const char *size_bin(const char *bytes)
{
	size_t bin = 0;

	while (bin + 1 < ARRAY_SIZE(size_bins) &&
	       strtol(size_bins[bin], NULL, 10) < strtol(bytes, NULL, 10))
		bin++;
	return size_bins[bin];
}

static int add_histograms(struct sampler *sampler, const struct device *device)
{
	json_t *pages, *ages = device_read_counters(device, "ages");
	json_t *sizes = ages ? device_read_counters(device, "size_classes") : NULL;
	const char *bin;

	json_object_foreach(ages, bin, pages)
		add_to(sampler->ages, bin, json_integer_value(pages));
	json_object_foreach(sizes, bin, pages)
		add_to(sampler->sizes, size_bin(bin), json_integer_value(pages));
	json_decref(ages);
	json_decref(sizes);
	return sizes ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int refresh_histograms(struct sampler *sampler, const struct device *devices, int count)
{
	int status = EXIT_SUCCESS;
	double start = seconds_now();

	if (start < sampler->histograms_due)
		return EXIT_SUCCESS;
	json_decref(sampler->ages);
	json_decref(sampler->sizes);
	sampler->ages = json_object();
	sampler->sizes = json_object();
	for (size_t bin = 0; bin < ARRAY_SIZE(size_bins); bin++)
		add_to(sampler->sizes, size_bins[bin], 0);
	for (int i = 0; !status && i < count; i++)
		status = add_histograms(sampler, &devices[i]);
	sampler->histograms_due = start + (seconds_now() - start) * HISTOGRAM_REST;
	return status;
}

/* A reset in between has started the counter again from zero. */
static json_int_t bytes_since(json_t *last, const struct device *device, json_int_t pages)
{
	json_int_t before = status_number(last, device->name);

	json_object_set_new(last, device->name, json_integer(pages));
	return (pages < before ? pages : pages - before) * LCP_PAGE_SIZE;
}

static int add_device(struct sampler *sampler, json_t *view, json_t *rows,
		      const struct device *device)
{
	json_t *stats = device_read_counters(device, "stats");
	int err = stats ? cgroups_add(rows, device) : EXIT_FAILURE;

	json_array_append_new(json_object_get(view, "devices"), json_string(device->name));
	add_to(view, "disksize", device_number(device, "disksize", 1));
	add_to(view, "data_bytes", status_number(stats, "pages") * LCP_PAGE_SIZE);
	add_to(view, "held_bytes", status_number(stats, "bytes_held"));
	add_to(view, "pool_bytes", status_number(stats, "pool_bytes"));
	add_to(view, "ram_bytes", status_number(stats, "ram_bytes"));
	add_to(view, "disk_bytes", status_number(stats, "disk_bytes"));
	add_to(view, "swap_in_rate",
	       bytes_since(sampler->last_loads, device, status_number(stats, "page_loads")));
	add_to(view, "swap_out_rate",
	       bytes_since(sampler->last_stores, device, status_number(stats, "page_stores")));
	json_decref(stats);
	return err;
}

static void make_rate(json_t *view, const char *key, double seconds)
{
	json_object_set_new(view, key, seconds > 0 ?
			    json_integer(llround(status_number(view, key) / seconds)) : json_null());
}

static int largest_first(const void *first, const void *second)
{
	static const char *const keys[] = { "ram_bytes", "disk_bytes", "pages" };
	const json_t *a = *(json_t *const *)first, *b = *(json_t *const *)second;

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		if (status_number(a, keys[i]) != status_number(b, keys[i]))
			return status_number(a, keys[i]) < status_number(b, keys[i]) ? 1 : -1;
	}
	return strcmp(status_text(a, "cgroup"), status_text(b, "cgroup"));
}

static json_t *sorted(json_t *rows)
{
	json_t *row, *list, **order = calloc(json_object_size(rows) + 1, sizeof(json_t *));
	const char *name;
	size_t count = 0;

	if (!order)
		return NULL;
	json_object_foreach(rows, name, row)
		order[count++] = row;
	qsort(order, count, sizeof(json_t *), largest_first);
	list = json_array();
	for (size_t i = 0; i < count; i++)
		json_array_append(list, order[i]);
	free(order);
	return list;
}

static int sum_up(struct sampler *sampler, json_t *view, const struct device *devices, int count)
{
	double now = seconds_now(), seconds = sampler->sampled_at ? now - sampler->sampled_at : 0;
	int status = EXIT_SUCCESS;
	json_t *rows = json_object();

	for (int i = 0; !status && i < count; i++)
		status = add_device(sampler, view, rows, &devices[i]);
	status = status ?: refresh_histograms(sampler, devices, count);
	sampler->sampled_at = now;
	make_rate(view, "swap_in_rate", seconds);
	make_rate(view, "swap_out_rate", seconds);
	status_add_savings(view, status_number(view, "held_bytes"), status_number(view, "pool_bytes"),
			   status_number(view, "ram_bytes"));
	json_object_set(view, "ages", sampler->ages);
	json_object_set(view, "sizes", sampler->sizes);
	if (!status && json_object_set_new(view, "cgroups", sorted(rows)))
		status = cli_fail("out of memory");
	json_decref(rows);
	return status;
}

json_t *sampler_take(struct sampler *sampler)
{
	json_t *view = json_pack("{s[] si si si si si si}", "devices", "disksize", 0, "data_bytes", 0,
				 "held_bytes", 0, "pool_bytes", 0, "ram_bytes", 0, "disk_bytes", 0);
	struct device *devices;
	int total, count = 0, status = device_select(sampler->names, &devices, &total);

	sampler->last_loads = sampler->last_loads ?: json_object();
	sampler->last_stores = sampler->last_stores ?: json_object();
	for (int i = 0; !status && i < total; i++) {
		if (*sampler->names || device_is_set_up(&devices[i]))
			devices[count++] = devices[i];
	}
	status = status ?: sum_up(sampler, view, devices, count);
	free(devices);
	if (!status)
		return view;
	json_decref(view);
	return NULL;
}

void sampler_end(struct sampler *sampler)
{
	json_decref(sampler->last_loads);
	json_decref(sampler->last_stores);
	json_decref(sampler->ages);
	json_decref(sampler->sizes);
}
