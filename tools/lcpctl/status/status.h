/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCPCTL_STATUS_H
#define LCPCTL_STATUS_H

#include "common/units.h"
#include "lcpctl/device/device.h"

/* What sysfs says of a device. Returns an object, or prints why not. */
json_t *status_read(const struct device *device);
/* Gives "" if there is no such text. */
const char *status_text(const json_t *status, const char *key);
/* Gives 0 if there is no such number. */
json_int_t status_number(const json_t *status, const char *key);

/* Adds "ratio" and "saved_bytes", for @held bytes in @pool bytes, of @ram in all. */
void status_add_savings(json_t *status, json_int_t held, json_int_t pool, json_int_t ram);
struct number_text status_ratio(const json_t *status);
struct number_text status_saved(const json_t *status);

#endif /* LCPCTL_STATUS_H */
