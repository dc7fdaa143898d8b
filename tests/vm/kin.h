/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Random requests on pages of which many are identical. Several
 * users with places of their own then share objects, and race for them.
 */
#ifndef LCP_TESTS_VM_KIN_H
#define LCP_TESTS_VM_KIN_H

#include "device.h"

#define KIN_PAGES 8

struct kin {
	const struct device *device;
	u64 offset, seed;
	u8 *shadow;
	/* The most that it has seen the device hold */
	u64 identical_pages;
};

/* The KIN_PAGES at @offset must be zeros. */
void kin_init(struct kin *kin, const struct device *device, u64 offset);
/* Reads, overwrites, writes of a sector, and discards. A write may fail if @may_fail. */
void kin_run(struct kin *kin, unsigned int requests, bool may_fail);

#endif /* LCP_TESTS_VM_KIN_H */
