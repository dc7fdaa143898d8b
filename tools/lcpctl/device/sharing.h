/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Without the kernel's memory controller, "share = cgroup" can only mean "all".
 */
#ifndef LCPCTL_DEVICE_SHARING_H
#define LCPCTL_DEVICE_SHARING_H

#include "device.h"

/* False unless that is known for sure */
bool sharing_lacks_cgroups(void);
void sharing_warn_of_no_cgroups(void);

#endif /* LCPCTL_DEVICE_SHARING_H */
