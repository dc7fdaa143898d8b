// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Brings the service's swap into line with its file, while it stays swap.
 *
 * If one of the service's devices has the settings that cannot change, it is given the
 * rest. If none has, a new one is started. Then every other device is drained, and the
 * kernel swaps to the one that stays whatever does not fit in RAM. No step depends on a
 * record of the last, so a reload that is cut short is finished by the next.
 *
 * Two devices cannot have one backing device. A backing file is replaced, if there is room
 * for both: the old device keeps the old one open. Otherwise the pages go by way of a device
 * that has no disk.
 */
#include <getopt.h>
#include <stdlib.h>
#include <unistd.h>

#include "backing.h"
#include "common/cli.h"
#include "lcpctl/device/driver.h"
#include "lcpctl/device/swap.h"
#include "room.h"
#include "service.h"
#include "setup.h"

struct reload {
	struct settings settings;
	struct device *old;
	int nr_old;
	struct device current;	/* the one that stays */
	bool can_undo;		/* by retiring that one */
};

static bool has_fixed_settings(const struct device *device, const struct settings *wanted)
{
	const char *share = settings_share_more_than_asked(wanted) ? "all" : wanted->share;
	struct settings has;

	return swap_has_label(device, SERVICE_LABEL) && !settings_of_device(&has, device) &&
	       has.size == wanted->size && has.priority == wanted->priority &&
	       has.format == wanted->format &&
	       lcp_format_when_cold(has.format, has.second_format) ==
	       lcp_format_when_cold(wanted->format, wanted->second_format) &&
	       !strcmp(has.size_classes, wanted->size_classes) &&
	       !strcmp(has.share, share) &&
	       (*wanted->backing_dev ? backing_belongs_to(wanted->backing_dev, device) :
				       !*has.backing_dev);
}

/* Pages that are refused on their way in would get their cgroup's programs killed. */
static int start_device(struct device *device, const struct settings *settings)
{
	struct settings for_now = *settings;

	for_now.cgroup_limit = false;
	return driver_free_device(device, NULL) ?:
	       setup_checked_device(device, &for_now, SERVICE_LABEL);
}

/* The old file goes once it is known that the pages can leave it. */
static int start_on_new_file(struct reload *reload, const struct device *holder, const char *aside)
{
	const char *path = reload->settings.backing_dev;
	int status = start_device(&reload->current, &reload->settings);

	if (!status && !room_suffices(room_without(holder, NULL), holder->node)) {
		service_retire(&reload->current);
		status = EXIT_FAILURE;
	}
	backing_end_replacing(path, aside, !status);
	return status;
}

/* The device in between takes the holder's place among the old ones. */
static int start_on_freed_disk(struct reload *reload, struct device *holder)
{
	struct settings in_ram = reload->settings;
	enum drain_result result;
	struct device between;

	in_ram.mem_limit = 0;
	*in_ram.backing_dev = '\0';
	if (start_device(&between, &in_ram))
		return EXIT_FAILURE;
	result = service_retire(holder);
	if (result == DRAIN_FAILED) {
		cli_fail("the pages must fit in RAM, compressed, while %s changes hands; or name another backing-dev",
			 reload->settings.backing_dev);
		service_retire(&between);
	}
	if (result != DRAINED)
		return EXIT_FAILURE;
	*holder = between;
	reload->can_undo = false;
	return start_device(&reload->current, &reload->settings);
}

static int start_current(struct reload *reload)
{
	const char *path = reload->settings.backing_dev;
	char aside[PATH_MAX];

	for (int i = 0; *path && i < reload->nr_old; i++) {
		if (!backing_belongs_to(path, &reload->old[i]))
			continue;
		if (backing_begin_replacing(path, aside))
			return start_on_new_file(reload, &reload->old[i], aside);
		return start_on_freed_disk(reload, &reload->old[i]);
	}
	return start_device(&reload->current, &reload->settings);
}

static int find_or_start_current(struct reload *reload)
{
	for (int i = 0; i < reload->nr_old; i++) {
		if (has_fixed_settings(&reload->old[i], &reload->settings)) {
			reload->current = reload->old[i];
			reload->old[i] = reload->old[--reload->nr_old];
			return EXIT_SUCCESS;
		}
	}
	reload->can_undo = true;
	return start_current(reload);
}

/* If there is no room, a new device is taken away again, and nothing has changed. */
static int retire_old_devices(struct reload *reload)
{
	for (int i = 0; i < reload->nr_old; i++) {
		enum drain_result result = service_retire(&reload->old[i]);

		if (result == DRAINED)
			continue;
		if (result == DRAIN_FAILED && reload->can_undo && !i &&
		    service_retire(&reload->current) == DRAINED)
			return cli_fail("%s keeps its old settings; a larger size or a denser algorithm would leave its pages more room",
					reload->old[i].name);
		return cli_fail("%s and %s are both swap; reload again to finish",
				reload->old[i].name, reload->current.name);
	}
	return EXIT_SUCCESS;
}

static int run_reload(int argc, char **argv)
{
	static const struct option no_options[] = { { 0 } };
	struct reload reload = { .old = NULL };
	int status;

	if (cli_flags(argc, argv, no_options))
		return EXIT_USAGE;
	if (argc - optind != 1)
		return cli_usage("give one configuration file, such as /etc/lcp/swap.conf");
	settings_init(&reload.settings);
	if (settings_load(&reload.settings, argv[optind]))
		return EXIT_FAILURE;
	settings_resolve(&reload.settings);
	if (driver_load() || driver_lock())
		return EXIT_FAILURE;
	reload.nr_old = service_devices(&reload.old);
	if (reload.nr_old < 0)
		return EXIT_FAILURE;
	status = setup_check(&reload.settings, SERVICE_LABEL) ?: find_or_start_current(&reload) ?:
		 retire_old_devices(&reload) ?: setup_change(&reload.current, &reload.settings);
	free(reload.old);
	return status ?: puts(reload.current.node) < 0;
}

DEFINE_COMMAND(reload,
	.summary = "Apply an edited configuration file, without emptying swap",
	.help =
"Usage: lcpctl reload FILE\n"
"Give the swap that 'lcpctl start' set up the settings in FILE, and print its\n"
"device. 'systemctl reload lcp-swap' runs this on /etc/lcp/swap.conf. Needs root.\n"
"\n"
"mem-limit, cgroup-limit and recompress-after change in place. For any other\n"
"setting, the pages move to a second device, so they need not fit in RAM. A bad\n"
"file changes nothing. If it is interrupted, swap goes on working; run it again.\n",
	.run = run_reload);
