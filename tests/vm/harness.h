/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The kernel's kselftest harness, with a fixture that gives each case a new
 * device, which has no size yet.
 */
#ifndef LCP_TESTS_VM_HARNESS_H
#define LCP_TESTS_VM_HARNESS_H

#include <fcntl.h>
#include <linux/fs.h>

#include "device.h"
#include "disk.h"
#include "format/page.h"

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

#define CASE(name)	TEST_F_TIMEOUT(lcp, name, CASE_SECONDS)
#define DEVICE		(&self->device)

#define for_each_format(format) \
	for ((format) = 0; (format) < LCP_NR_FORMATS; (format)++)

#endif /* LCP_TESTS_VM_HARNESS_H */
