/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Without the kernel's memory controller, "share = cgroup" can only mean "all".
 */
#ifndef LCPCTL_DEVICE_SHARING_H
#define LCPCTL_DEVICE_SHARING_H

#include "device.h"

#define NO_CGROUPS_FAULT "this kernel has no memory controller, so all programs' pages share, and they can learn of each other's memory"
#define NO_CGROUPS_CURE	"set share to off, or boot with the controller (on a Raspberry Pi, cgroup_enable=memory)"

/* False unless that is known for sure */
bool sharing_lacks_cgroups(void);

#endif /* LCPCTL_DEVICE_SHARING_H */
