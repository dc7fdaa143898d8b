// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Setting a device up takes three steps. The settings are checked against this
 * machine, which changes nothing. They are written to sysfs, with the size last,
 * since that starts the device. Then it is made swap, if that was asked for. If
 * a step fails, the device is reset. A dry run takes the first step alone, and
 * so says what a real one would.
 */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "backing.h"
#include "common/cli.h"
#include "common/units.h"
#include "lcpctl/device/driver.h"
#include "lcpctl/device/memory.h"
#include "lcpctl/device/sharing.h"
#include "lcpctl/device/swap.h"
#include "lcpctl/quantity.h"
#include "setup.h"

/* Less than both of these was meant in a unit 1,024 times as large. */
#define TINY_BYTES	(32 << 20)
#define TINY_SHARE	32
/* No format shrinks memory so far; the unit is 1,024 times too large. */
#define HUGE_FACTOR	16

static void doubt_unit(const char *key, uint64_t bytes, uint64_t most)
{
	if (bytes > most || (bytes && bytes < TINY_BYTES && bytes < ram_bytes() / TINY_SHARE))
		cli_warn("%s is %s, on a machine with %s of RAM; is its unit right?", key,
			 human_bytes(bytes).text, human_bytes(ram_bytes()).text);
}

static void warn_about_swap(const struct settings *settings)
{
	/* A disk can hold any amount. */
	doubt_unit("size", settings->size,
		   *settings->backing_dev ? UINT64_MAX : HUGE_FACTOR * ram_bytes());
	doubt_unit("mem-limit", settings->mem_limit, ram_bytes());
	if (settings->mem_limit && !*settings->backing_dev)
		cli_warn("swapping will fail at the memory limit; add a backing device, or choose a smaller size instead");
	swap_warn_of_rivals_to("the lcp device", settings->priority);
}

int setup_check(const struct settings *settings, const char *swap_label)
{
	int status = EXIT_SUCCESS;

	if (settings->size / TABLE_SHARE > (meminfo("MemAvailable:") ?: ram_bytes()) / 2)
		status = cli_fail("a size of %s needs a table of %s, more than half of the RAM that is available; choose a smaller size",
				  human_bytes(settings->size).text,
				  human_bytes(settings->size / TABLE_SHARE).text);
	if (*settings->backing_dev)
		status |= backing_check(settings->backing_dev, settings->size,
					swap_label && *swap_label ? swap_label : NULL);
	if (settings_share_more_than_asked(settings))
		cli_warn(NO_CGROUPS_FAULT "; " NO_CGROUPS_CURE);
	if (settings->cgroup_limit && sharing_lacks_cgroups())
		cli_warn("cgroup-limit has no effect, as this kernel has no memory controller");
	if (swap_label)
		warn_about_swap(settings);
	return status;
}

int setup_dry_run(const struct settings *settings, const char *swap_label,
		  bool as_json)
{
	struct settings in_effect = *settings;
	int status;

	if (settings_share_more_than_asked(settings))
		in_effect.share = "all";
	status = settings_print(&in_effect, as_json);
	/* So that the messages come last on a terminal and in a pipe alike */
	fflush(stdout);
	driver_warn_if_missing();
	return setup_check(settings, swap_label) ?: status;
}

#define RESET_TRIES	100
#define RESET_PAUSE_US	30000

static const char *cure(const char *attribute, int err)
{
	if (err == ENOENT || (err == EINVAL && !strcmp(attribute, "comp_algorithm")))
		return "; the module that is loaded is older than this lcpctl, so reload it";
	if (err == ENOMEM && !strcmp(attribute, "disksize"))
		return "; its table takes 1/256 of that in RAM, so choose a smaller size";
	return sysfs_cure(err);
}

static int set(const struct device *device, const char *attribute,
	       const char *value)
{
	int err = sysfs_write(value, "block/%s/%s", device->name, attribute);

	if (err)
		return cli_fail("cannot set the %s of %s to %s: %s%s", attribute,
				device->name, value, strerror(-err),
				cure(attribute, -err));
	return EXIT_SUCCESS;
}

static int set_number(const struct device *device, const char *attribute,
		      uint64_t number)
{
	char value[24];

	snprintf(value, sizeof(value), "%" PRIu64, number);
	return set(device, attribute, value);
}

static int set_backing(const struct device *device, const struct settings *settings,
		       struct loop *loop)
{
	int status;

	if (!backing_is_file(settings->backing_dev))
		return set(device, "backing_dev", settings->backing_dev);
	if (backing_attach(loop, settings->backing_dev, settings->size))
		return EXIT_FAILURE;
	status = set(device, "backing_dev", loop->node);
	close(loop->fd);
	return status;
}

/* An older module has no cgroup_limit, which matters only if it is wanted. */
int setup_change(const struct device *device, const struct settings *settings)
{
	int status = EXIT_SUCCESS;

	if (settings->cgroup_limit || sysfs_exists("block/%s/cgroup_limit", device->name))
		status = set_number(device, "cgroup_limit", settings->cgroup_limit);
	return status ?: set_number(device, "recompress_after", settings->recompress_after) ?:
	       set_number(device, "mem_limit", settings->mem_limit);
}

static int set_second_format(const struct device *device, enum lcp_format format)
{
	char value[32];

	if (format == LCP_NR_FORMATS)
		return EXIT_SUCCESS;
	snprintf(value, sizeof(value), "algo=%s", lcp_format_name(format));
	return set(device, "recomp_algorithm", value);
}

static int configure(const struct device *device, const struct settings *settings,
		     struct loop *loop)
{
	char old_share[ATTRIBUTE_SIZE];
	int status = set(device, "comp_algorithm", lcp_format_name(settings->format)) ?:
		     set_second_format(device, settings->second_format) ?:
		     set(device, "size_classes", settings->size_classes) ?:
		     setup_change(device, settings);

	/* An older module has no such file, and never shares. */
	if (!status && !sysfs_read(old_share, "block/%s/share", device->name))
		status = set(device, "share", settings->share);
	if (!status && *settings->backing_dev)
		status = set_backing(device, settings, loop);
	return status ?: set_number(device, "disksize", settings->size);
}

int setup_checked_device(const struct device *device, const struct settings *settings,
			 const char *swap_label)
{
	struct loop loop = { .made_file = false };
	char why[USERS_TEXT_SIZE];
	int status;

	status = configure(device, settings, &loop);
	if (!status && swap_label)
		status = swap_on(device, settings->size, settings->priority,
				 swap_label);
	if (status && !setup_undo(device, why))
		cli_warn("%s is left half set up: %s", device->name, why);
	if (status && loop.made_file)
		unlink(settings->backing_dev);
	return status;
}

int setup_device(const struct device *device, const struct settings *settings,
		 const char *swap_label)
{
	return setup_check(settings, swap_label) ?:
	       setup_checked_device(device, settings, swap_label);
}

bool setup_undo(const struct device *device, char why[USERS_TEXT_SIZE])
{
	int err, tries = RESET_TRIES;

	if (users_in_kernel(device, why))
		return false;
	while ((err = sysfs_write("1", "block/%s/reset", device->name)) == -EBUSY &&
	       --tries)
		usleep(RESET_PAUSE_US);
	if (err == -EBUSY)
		users_with_it_open(device, why);
	else if (err)
		snprintf(why, USERS_TEXT_SIZE, "%s%s", strerror(-err),
			 sysfs_cure(-err));
	return !err;
}
