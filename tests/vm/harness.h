/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The kernel's kselftest harness, with a fixture that gives each case a new
 * device, which has no size yet. A CASE finds the module's default format in it.
 * An LCPZ_CASE runs twice, and finds lcpz and then lcpz-dense, which users swap to.
 */
#ifndef LCP_TESTS_VM_HARNESS_H
#define LCP_TESTS_VM_HARNESS_H

#include <fcntl.h>
#include <linux/fs.h>

#include "device.h"
#include "disk.h"
#include "format/page.h"
#include "pressure.h"

/* After port.h, which defines ARRAY_SIZE without asking first */
#include "kselftest_harness.h"

/* Long enough for the debug kernel, under emulation, on a busy host */
#define CASE_SECONDS 1800

FIXTURE(lcp) {
	struct device device;
};

FIXTURE_SETUP(lcp)
{
	device_add(&self->device);
}

FIXTURE_TEARDOWN_PARENT(lcp)
{
	device_remove(&self->device);
	unmap_disk();
}

FIXTURE(lcpz) {
	struct device device;
};

FIXTURE_VARIANT(lcpz) {
	bool dense;
};

FIXTURE_VARIANT_ADD(lcpz, plain) { .dense = false };
FIXTURE_VARIANT_ADD(lcpz, dense) { .dense = true };

#define VARIANT_FORMAT	(variant->dense ? "lcpz-dense" : "lcpz")

FIXTURE_SETUP(lcpz)
{
	device_add(&self->device);
	device_set(&self->device, "comp_algorithm", VARIANT_FORMAT);
}

FIXTURE_TEARDOWN_PARENT(lcpz)
{
	device_remove(&self->device);
	unmap_disk();
}

#define CASE(name)	TEST_F_TIMEOUT(lcp, name, CASE_SECONDS)
#define LCPZ_CASE(name)	TEST_F_TIMEOUT(lcpz, name, CASE_SECONDS)
#define DEVICE		(&self->device)

#define for_each_format(format) \
	for ((format) = 0; (format) < LCP_NR_FORMATS; (format)++)

#define SWAPPED_KIN	(MIB / 4)

/* Returns SWAPPED_KIN bytes of DATA_KIN, from seed 0, which share in the swap device. */
static inline u8 *swap_out_kin(const struct device *device)
{
	u8 *pages = alloc_pages(SWAPPED_KIN);

	make_pages(pages, SWAPPED_KIN, DATA_KIN, 0);
	page_out(pages, SWAPPED_KIN);
	device_await(device, "identical_pages", 1, UINT64_MAX);
	device_set(device, "recompress", "\n");
	return pages;
}

#endif /* LCP_TESTS_VM_HARNESS_H */
