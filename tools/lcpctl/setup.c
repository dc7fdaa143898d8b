// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "backing.h"
#include "check.h"
#include "common/cli.h"
#include "loop.h"
#include "setup.h"
#include "swap.h"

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
	if (loop_attach(loop, settings->backing_dev, settings->size))
		return EXIT_FAILURE;
	status = set(device, "backing_dev", loop->node);
	close(loop->fd);
	return status;
}

static int configure(const struct device *device, const struct settings *settings,
		     struct loop *loop)
{
	char old_share[ATTRIBUTE_SIZE];
	uint64_t seconds = settings_recompress_after(settings);
	int status = set(device, "comp_algorithm", settings->algorithm) ?:
		     set(device, "size_classes", settings->size_classes) ?:
		     set_number(device, "mem_limit", settings->mem_limit);

	/* An older module has no such file, and never shares. */
	if (!status && !sysfs_read(old_share, "block/%s/share", device->name))
		status = set(device, "share", settings->share);
	if (!status && seconds)
		status = set_number(device, "recompress_after", seconds);
	if (!status && *settings->backing_dev)
		status = set_backing(device, settings, loop);
	return status ?: set_number(device, "disksize", settings->size);
}

int setup_device(const struct device *device, const struct settings *settings,
		 const char *swap_label)
{
	struct loop loop = { .made_file = false };
	char why[USERS_TEXT_SIZE];
	int status;

	if (check_settings(settings, swap_label))
		return EXIT_FAILURE;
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
