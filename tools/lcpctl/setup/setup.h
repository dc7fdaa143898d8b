/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Setting a device up, and undoing that. The caller holds driver_lock().
 */
#ifndef LCPCTL_SETUP_H
#define LCPCTL_SETUP_H

#include "lcpctl/device/users.h"
#include "settings.h"

/*
 * With a @swap_label, also swaps to the device. A failure leaves it reset.
 * Prints its errors, and returns an exit status.
 */
int setup_device(const struct device *device, const struct settings *settings,
		 const char *swap_label);
/* Its two halves. The first changes nothing. */
int setup_check(const struct settings *settings, const char *swap_label);
int setup_checked_device(const struct device *device, const struct settings *settings,
			 const char *swap_label);
/* Writes the settings that a running device takes. */
int setup_change(const struct device *device, const struct settings *settings);

/*
 * Waits a few seconds for passing users such as udev. The kernel refuses to
 * reset a device that is in use. Gives the reason if it fails.
 */
bool setup_undo(const struct device *device, char why[USERS_TEXT_SIZE]);

/* Prints the settings, with the errors and warnings that setup_device() would give. */
int setup_dry_run(const struct settings *settings, const char *swap_label, bool as_json);

#endif /* LCPCTL_SETUP_H */
