// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <getopt.h>
#include <stdlib.h>

#include "common/cli.h"
#include "format/port.h"
#include "lcpctl/device/users.h"
#include "lcpctl/doctor/doctor.h"
#include "status.h"

/* The attributes that hold numbers, with zram's names for their columns */
static const struct {
	const char *attribute;
	const char *columns[10];
} numeric[] = {
	{ "disksize", { "disksize" } },
	{ "mm_stat", { "orig_data_size", "compr_data_size", "mem_used_total",
		       "mem_limit", "mem_used_max", "same_pages",
		       "pages_compacted", "huge_pages", "huge_pages_since" } },
	{ "io_stat", { "failed_reads", "failed_writes", "invalid_io",
		       "notify_free" } },
};

static int add_numbers(json_t *status, const struct device *device,
		       const char *attribute, const char *const *column)
{
	char value[ATTRIBUTE_SIZE], *at = value, *end;

	if (device_read(device, attribute, value))
		return EXIT_FAILURE;
	for (; *column; column++, at = end) {
		json_int_t number = strtoll(at, &end, 10);

		if (end == at)
			return cli_fail("%s/%s has no column %s", device->name,
					attribute, *column);
		json_object_set_new(status, *column, json_integer(number));
	}
	return EXIT_SUCCESS;
}

static int add_choice(json_t *status, const struct device *device,
		      const char *attribute, const char *key)
{
	char value[ATTRIBUTE_SIZE];

	if (device_read(device, attribute, value))
		return EXIT_FAILURE;
	json_object_set_new(status, key, json_string(device_choice_in(value)));
	return EXIT_SUCCESS;
}

static int add_backing(json_t *status, const struct device *device)
{
	static const char *const columns[] = {
		"bd_count", "bd_reads", "bd_writes", NULL
	};
	char path[ATTRIBUTE_SIZE];

	if (sysfs_read(path, "block/%s/backing_dev", device->name) ||
	    !strcmp(path, "none"))
		return EXIT_SUCCESS;
	json_object_set_new(status, "backing_dev", json_string(path));
	return add_numbers(status, device, "bd_stat", columns);
}

void status_add_savings(json_t *status, json_int_t held, json_int_t pool, json_int_t ram)
{
	json_object_set_new(status, "ratio", pool ? json_real((double)held / pool) : json_null());
	json_object_set_new(status, "saved_bytes", json_integer(held - ram));
}

/* An older module does not say what its buffers take. */
static void add_cost(json_t *status, const struct device *device)
{
	json_int_t pool = status_number(status, "mem_used_total"), ram;
	char value[ATTRIBUTE_SIZE];

	if (sysfs_read(value, "block/%s/ram_bytes", device->name))
		ram = pool + status_number(status, "disksize") / TABLE_SHARE;
	else
		ram = strtoll(value, NULL, 10);
	json_object_set_new(status, "ram_bytes", json_integer(ram));
	status_add_savings(status, status_number(status, "orig_data_size") -
			   status_number(status, "bd_count") * LCP_PAGE_SIZE, pool, ram);
}

json_t *status_read(const struct device *device)
{
	json_t *status = json_pack("{ss}", "name", device->name);
	char mount_point[PATH_MAX];
	size_t i;
	int err;

	err = add_choice(status, device, "comp_algorithm", "algorithm") ?:
	      add_choice(status, device, "size_classes", "size_classes");
	/* An older module has no such file. */
	if (!err && sysfs_exists("block/%s/share", device->name))
		err = add_choice(status, device, "share", "share");
	for (i = 0; !err && i < ARRAY_SIZE(numeric); i++)
		err = add_numbers(status, device, numeric[i].attribute,
				  numeric[i].columns);
	if (err || add_backing(status, device)) {
		json_decref(status);
		return NULL;
	}
	add_cost(status, device);
	json_object_set_new(status, "cgroup_limit",
			    json_boolean(device_number(device, "cgroup_limit", 1)));
	users_mount_point(device, mount_point);
	json_object_set_new(status, "mountpoint",
			    *mount_point ? json_string(mount_point) : json_null());
	return status;
}

const char *status_text(const json_t *status, const char *key)
{
	return json_string_value(json_object_get(status, key)) ?: "";
}

json_int_t status_number(const json_t *status, const char *key)
{
	return json_integer_value(json_object_get(status, key));
}

struct number_text status_ratio(const json_t *status)
{
	const json_t *ratio = json_object_get(status, "ratio");

	return human_ratio(json_real_value(ratio), json_is_real(ratio));
}

struct number_text status_saved(const json_t *status)
{
	json_int_t bytes = status_number(status, "saved_bytes");
	struct number_text out;

	snprintf(out.text, sizeof(out.text), "%s%.20s", bytes < 0 ? "-" : "",
		 human_bytes(llabs(bytes)).text);
	return out;
}

static struct number_text size_of(const json_t *status, const char *key, u64 unit)
{
	return human_bytes(status_number(status, key) * unit);
}

static void print_table(const json_t *list)
{
	static const char row[] = "%-5s %-10s %10s %10s %10s %10s %10s %6s %10s%s%s\n";
	json_t *status;
	size_t i;

	printf(row, "NAME", "ALGORITHM", "DISKSIZE", "DATA", "RAM-USED",
	       "RAM-LIMIT", "ON-DISK", "RATIO", "SAVED", " ", "MOUNTPOINT");
	json_array_foreach(list, i, status) {
		const char *mount_point = status_text(status, "mountpoint");

		printf(row, status_text(status, "name"),
		       status_text(status, "algorithm"),
		       size_of(status, "disksize", 1).text,
		       size_of(status, "orig_data_size", 1).text,
		       size_of(status, "mem_used_total", 1).text,
		       status_number(status, "mem_limit") ?
		       size_of(status, "mem_limit", 1).text : "none",
		       json_object_get(status, "bd_count") ?
		       size_of(status, "bd_count", LCP_PAGE_SIZE).text : "-",
		       status_ratio(status).text, status_saved(status).text,
		       *mount_point ? " " : "", mount_point);
	}
}

static int run_status(int argc, char **argv)
{
	int as_json = 0, err, count, i;
	const struct option options[] = {
		{ "json", no_argument, &as_json, 1 },
		{ 0 }
	};
	struct device *devices;
	json_t *list;

	if (cli_flags(argc, argv, options))
		return EXIT_USAGE;
	list = json_array();
	err = device_select(argv + optind, &devices, &count);
	for (i = 0; !err && i < count; i++) {
		if (json_array_append_new(list, status_read(&devices[i])))
			err = EXIT_FAILURE;
	}
	if (!err && as_json)
		err = cli_print_json(json_pack("{sO}", "devices", list));
	else if (!err)
		print_table(list);
	if (!err && !fflush(stdout))
		doctor_summarize(devices, count);
	json_decref(list);
	free(devices);
	return err;
}

DEFINE_COMMAND(status,
	.summary = "List devices, with the data they hold and the RAM they use",
	.help =
"Usage: lcpctl status [--json] [DEVICE]...\n"
"List the devices named, or all of them. Warn if 'lcpctl doctor' finds anything.\n"
"\n"
"  DISKSIZE   the most data that the device can hold; not RAM set aside\n"
"  DATA       the data that it holds, before compression\n"
"  RAM-USED   the RAM that this takes; its table adds 1/256 of DISKSIZE\n"
"  RAM-LIMIT  the most that RAM-USED may be\n"
"  ON-DISK    the part of DATA that is on its backing device\n"
"  RATIO      the rest of DATA, divided by RAM-USED\n"
"  SAVED      the rest of DATA, less all the RAM that the device takes\n"
"\n"
"  --json     print JSON, with share and every column of mm_stat, io_stat and\n"
"             bd_stat\n",
	.run = run_status);
