/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What the kernel says of memory. Nothing here prints.
 */
#ifndef LCPCTL_DEVICE_MEMORY_H
#define LCPCTL_DEVICE_MEMORY_H

#include "device.h"

/* The number after @key, on the first line that starts with that word; or @fallback */
uint64_t number_in_file(const char *path, const char *key, uint64_t fallback);
/* In bytes. @key is such as "MemAvailable:". */
uint64_t meminfo(const char *key);

/* From the device's debugfs stats, or 0 if they cannot be read */
uint64_t device_counter(const struct device *device, const char *key);

/* Of a device that keeps its pages in RAM, in bytes */
struct pool {
	uint64_t data, compressed, used, limit;
	uint64_t data_on_disk;
	uint64_t disk_size, disk_used;	/* the second is 0 unless debugfs can be read */
};

/* @name is an lcp device's, or zram's. Returns false for any other. */
bool pool_read(struct pool *pool, const char *name);

#endif /* LCPCTL_DEVICE_MEMORY_H */
