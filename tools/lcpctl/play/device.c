// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#include "common/cli.h"
#include "common/units.h"
#include "device.h"
#include "format/port.h"
#include "lcpctl/device/users.h"
#include "lcpctl/status/status.h"

static const char *const counted[] = {
	"line_loads", "line_stores", "page_stores", "frees", "md_hits", "md_misses",
	"slot_to_slot", "slot_to_exception", "exception_to_exception",
	"exception_to_slot", "line_rewrites", "overflow_type1", "overflow_type2",
	"capture_records", "capture_lost",
};

static json_int_t number(const json_t *object, const char *key)
{
	return json_integer_value(json_object_get(object, key));
}

static int refuse(const struct play_device *device, const char *why)
{
	return cli_fail("cannot play on %s: %s", device->id.name, why);
}

/* A stand-in for sysfs has its own nodes, so that no real device is overwritten. */
static int open_node(const struct play_device *device, const char *suffix, int flags,
		     int *fd)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s%s%s", sysfs_is_stand_in() ? sysfs_root() : "",
		 device->id.node, suffix);
	*fd = open(path, flags | O_CLOEXEC | O_NOCTTY);
	if (*fd >= 0)
		return EXIT_SUCCESS;
	if (errno == EBUSY)
		return refuse(device, "it is busy, held by another program or mounted in another namespace");
	return cli_fail("cannot open %s: %m%s", path,
			errno == EACCES ? sysfs_cure(errno) : "");
}

/* The claim cannot be kept: it would fail our own line writes. */
static int refuse_claimed(const struct play_device *device)
{
	char why[USERS_TEXT_SIZE];
	int fd;

	if (users_in_kernel(&device->id, why))
		return refuse(device, why);
	if (open_node(device, "", O_RDONLY | O_EXCL, &fd))
		return EXIT_FAILURE;
	close(fd);
	return EXIT_SUCCESS;
}

static int open_nodes(struct play_device *device)
{
	if (open_node(device, "-lines", O_RDWR, &device->lines) ||
	    open_node(device, "", O_RDWR, &device->block))
		return EXIT_FAILURE;
	if (flock(device->lines, LOCK_EX | LOCK_NB))
		return refuse(device, "it is busy with another play");
	return EXIT_SUCCESS;
}

static int refuse_unless_empty(struct play_device *device)
{
	const char *name = device->id.name;
	u64 held;

	/* What waits in the page cache is data too. */
	fsync(device->block);
	device->status = status_read(&device->id);
	if (!device->status)
		return EXIT_FAILURE;
	device->size = number(device->status, "disksize");
	held = number(device->status, "orig_data_size");
	if (!device->size)
		return cli_fail("%s has no size; set it up with 'lcpctl create --algorithm lcp --size 1G %s'",
				name, name);
	if (held)
		return cli_fail("%s holds %s of data, which a play would overwrite; 'blkdiscard --force %s' drops it",
				name, human_bytes(held).text, device->id.node);
	return EXIT_SUCCESS;
}

/* A kernel that is locked down hides debugfs, but can still play. */
static int read_stats(struct play_device *device)
{
	int fd = sysfs_open(O_RDONLY, "kernel/debug/lcp/%s/stats", device->id.name);

	if (fd < 0) {
		cli_warn("the counters of %s are left out; 'lcpctl stats %s' says why",
			 device->id.name, device->id.name);
		return EXIT_SUCCESS;
	}
	close(fd);
	device->stats = device_read_counters(&device->id, "stats");
	return device->stats ? EXIT_SUCCESS : EXIT_FAILURE;
}

int play_device_open(struct play_device *device)
{
	int status;

	device->lines = -1;
	device->block = -1;
	status = refuse_claimed(device) ?: open_nodes(device) ?:
		 refuse_unless_empty(device) ?: read_stats(device);
	if (status)
		play_device_close(device);
	return status;
}

void play_device_close(struct play_device *device)
{
	if (device->lines >= 0)
		close(device->lines);
	if (device->block >= 0)
		close(device->block);
	json_decref(device->status);
	json_decref(device->stats);
}

static int add_exceptions(const struct play_device *device, json_t *counters)
{
	json_t *histogram = device_read_counters(&device->id, "exceptions_per_page");
	json_int_t total = 0;
	const char *count;
	json_t *pages;

	if (!histogram)
		return EXIT_FAILURE;
	json_object_foreach(histogram, count, pages)
		total += strtoll(count, NULL, 10) * json_integer_value(pages);
	json_decref(histogram);
	json_object_set_new(counters, "exceptions", json_integer(total));
	return EXIT_SUCCESS;
}

int play_device_count(const struct play_device *device, json_t **counters)
{
	json_t *now;
	size_t i;

	*counters = NULL;
	if (!device->stats)
		return EXIT_SUCCESS;
	now = device_read_counters(&device->id, "stats");
	if (!now)
		return EXIT_FAILURE;
	*counters = json_object();
	for (i = 0; i < ARRAY_SIZE(counted); i++)
		json_object_set_new(*counters, counted[i],
				    json_integer(number(now, counted[i]) -
						 number(device->stats, counted[i])));
	json_decref(now);
	return add_exceptions(device, *counters);
}
