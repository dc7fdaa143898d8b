/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The module as a whole. These print their errors, and return an exit status.
 */
#ifndef LCPCTL_DEVICE_DRIVER_H
#define LCPCTL_DEVICE_DRIVER_H

#include "device.h"

/* Does nothing if the module is there already. */
int driver_load(void);
/* Keeps any other lcpctl from changing a device until this one exits. */
int driver_lock(void);
/* Finds a device that nobody has set up, or adds one and sets *@added, unless that is NULL. */
int driver_free_device(struct device *device, bool *added);
/* Does nothing, silently, if it is in use. */
void driver_remove_device(const struct device *device);

/* As modprobe would. Prints nothing, and gives the kernel's negative errno. */
int driver_insert_module(const char *name);
/* @folder is such as /lib/modules/6.1.0, or NULL for the running kernel. */
bool driver_is_built_for(const char *folder);
/* Only a warning, as a dry run may check another machine's settings */
void driver_warn_if_missing(void);

#endif /* LCPCTL_DEVICE_DRIVER_H */
