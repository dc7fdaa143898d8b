/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Backing devices. MAPPED is a mapping that a test can shrink, break or stall.
 */
#ifndef LCP_TESTS_VM_DISK_H
#define LCP_TESTS_VM_DISK_H

#include "device.h"

#define MAPPED		"/dev/dm-0"

/* The VM's second disk, and targets for it */
#define SECOND_DISK	"/dev/vdb"
#define WORKING		"linear " SECOND_DISK " 0"
#define FAILING		"error"

/* By how much swap may take the pool past a small limit, with a few objects' chains of pages */
#define IN_FLIGHT	(2 * MIB + 64 * KERNEL_PAGE)

void map_disk(size_t size, const char *target);
void unmap_disk(void);
/* While it is stalled, its requests neither fail nor finish. */
void stall_disk(bool stalled);

/* Columns of its "stat" in sysfs */
enum { STAT_WRITES = 4, STAT_SECTORS_WRITTEN = 6 };

u64 mapped_stat(unsigned int column);

void start_backed(struct device *device, const char *disk, u64 size,
		  const char *limit);
u64 on_disk(const struct device *device);
void write_all_back(const struct device *device);

#endif /* LCP_TESTS_VM_DISK_H */
