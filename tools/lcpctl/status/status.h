/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCPCTL_STATUS_H
#define LCPCTL_STATUS_H

#include "lcpctl/device/device.h"

/* What sysfs says of a device. Returns an object, or prints why not. */
json_t *status_read(const struct device *device);
/* Gives "" if there is no such text. */
const char *status_text(const json_t *status, const char *key);

#endif /* LCPCTL_STATUS_H */
