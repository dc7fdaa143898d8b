/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What is wrong. A finding is an object with a "kind", the "device" or null, the "problem"
 * and its "cure". The last two are clauses, with no capital and no full stop.
 */
#ifndef LCPCTL_DOCTOR_H
#define LCPCTL_DOCTOR_H

#include "lcpctl/device/device.h"

/* Takes @problem and @cure over. @device may be NULL. */
void doctor_report(json_t *findings, const char *kind, const struct device *device,
		   json_t *problem, json_t *cure);

/* These add their findings. Each device has been set up. */
void examine_device(json_t *findings, const struct device *device);
void examine_machine(json_t *findings, const struct device *devices, int count);
void examine_kernels(json_t *findings);

/* Prints one warning, if there is anything to say of these devices or the machine. */
void doctor_summarize(const struct device *devices, int count);

#endif /* LCPCTL_DOCTOR_H */
