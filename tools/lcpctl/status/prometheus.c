// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Prometheus's text format. The histograms are left out: reading one walks the
 * whole device, which a scrape should not do.
 */
#include <fnmatch.h>
#include <stdlib.h>

#include "common/cli.h"
#include "format/port.h"
#include "lcpctl/device/cgroups.h"
#include "stats.h"
#include "status.h"

#define PER_MILLE	"*_x1000"
#define NANOSECONDS	"*_ns"

/* Names that count what is there now. All the others only grow. */
static const char *const gauges[] = { "pages", "*_pages", "*_bytes", "bytes_*", "bases_*" };

static bool matches(const char *pattern, const char *key)
{
	return !fnmatch(pattern, key, 0);
}

static bool is_gauge(const char *key)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(gauges); i++) {
		if (matches(gauges[i], key))
			return true;
	}
	return false;
}

/* Prints @key of each device's object @from, or of the device itself. */
static void print_family(const json_t *list, const char *from, const char *key,
			 const char *name, const char *type, const char *help)
{
	json_t *status, *value;
	size_t i;

	printf("# HELP lcp_%s %s\n# TYPE lcp_%s %s\n", name, help, name, type);
	json_array_foreach(list, i, status) {
		value = json_object_get(from ? json_object_get(status, from) : status,
					key);
		printf("lcp_%s{device=\"%s\"} ", name, status_text(status, "name"));
		if (matches(PER_MILLE, key))
			printf("%.3f\n", json_number_value(value) / 1e3);
		else if (matches(NANOSECONDS, key))
			printf("%.9f\n", json_number_value(value) / 1e9);
		else
			printf("%lld\n", json_integer_value(value));
	}
}

static void print_counter(const json_t *list, const char *key)
{
	int stem = (strrchr(key, '_') ?: key) - key;
	const char *type = "gauge";
	char name[128], help[160];

	if (matches(PER_MILLE, key)) {
		snprintf(name, sizeof(name), "%.*s_ratio", stem, key);
	} else if (matches(NANOSECONDS, key)) {
		snprintf(name, sizeof(name), "%.*s_seconds_total", stem, key);
		type = "counter";
	} else if (matches("bytes_*", key)) {
		snprintf(name, sizeof(name), "%s_bytes", key + strlen("bytes_"));
	} else if (is_gauge(key)) {
		snprintf(name, sizeof(name), "%s", key);
	} else {
		snprintf(name, sizeof(name), "%s_total", key);
		type = "counter";
	}
	snprintf(help, sizeof(help), "From %s in the device's debugfs stats.", key);
	print_family(list, "stats", key, name, type, help);
}

/* It has no newline, as it is printable. */
static void print_label(const char *text)
{
	for (; *text; text++) {
		if (*text == '\\' || *text == '"')
			putchar('\\');
		putchar(*text);
	}
}

/* All are gauges, as a row goes with its cgroup's last page. */
static void print_cgroups(const json_t *list, const char *key, const char *help)
{
	json_t *status, *row;
	const char *cgroup;
	size_t i;

	printf("# HELP lcp_cgroup_%s %s\n# TYPE lcp_cgroup_%s gauge\n", key, help, key);
	json_array_foreach(list, i, status) {
		json_object_foreach(json_object_get(status, "cgroups"), cgroup, row) {
			printf("lcp_cgroup_%s{device=\"%s\",cgroup=\"", key, status_text(status, "name"));
			print_label(cgroup);
			printf("\"} %lld\n", status_number(row, key));
		}
	}
}

static void print_metrics(const json_t *list)
{
	json_t *status, *value;
	const char *key;
	size_t i;

	puts("# HELP lcp_device_info The device's settings.");
	puts("# TYPE lcp_device_info gauge");
	json_array_foreach(list, i, status)
		printf("lcp_device_info{device=\"%s\",algorithm=\"%s\",size_classes=\"%s\"} 1\n",
		       status_text(status, "name"), status_text(status, "algorithm"),
		       status_text(status, "size_classes"));
	print_family(list, NULL, "disksize", "disksize_bytes", "gauge",
		     "The most data that the device can hold.");
	print_family(list, NULL, "mem_limit", "mem_limit_bytes", "gauge",
		     "The most RAM that its pages may take, or 0.");
	print_family(list, NULL, "saved_bytes", "saved_bytes", "gauge",
		     "The data in RAM, less all the RAM that the device takes.");
	json_object_foreach(json_object_get(json_array_get(list, 0), "stats"), key,
			    value)
		print_counter(list, key);
	print_cgroups(list, "pages", "The cgroup's pages, in RAM or on the disk.");
	print_cgroups(list, "ram_bytes", "The RAM that they take.");
	print_cgroups(list, "disk_pages", "Those of them that are on the disk.");
	print_cgroups(list, "disk_bytes", "The bytes that those take there.");
	print_cgroups(list, "limit_bytes", "The lowest memory.max above it, or 0.");
	print_cgroups(list, "refused_writes", "Its writes that cgroup_limit refused.");
}

/* An older module does not count by cgroup. */
static int add_cgroups(json_t *status, const struct device *device)
{
	json_t *rows = json_object();

	if (json_object_set_new(status, "cgroups", rows))
		return cli_fail("out of memory");
	return sysfs_exists("kernel/debug/lcp/%s/cgroups", device->name) ?
	       cgroups_add(rows, device) : EXIT_SUCCESS;
}

int prometheus_print(const struct device *devices, int count)
{
	json_t *status, *list = json_array();
	int i, err = 0;

	for (i = 0; !err && i < count; i++) {
		status = status_read(&devices[i]);
		err = json_array_append_new(list, status) ?:
		      json_object_set_new(status, "stats",
					  device_read_counters(&devices[i], "stats")) ?:
		      add_cgroups(status, &devices[i]);
	}
	if (!err)
		print_metrics(list);
	json_decref(list);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
