/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A device as swap. Those that return int print their errors, and return an
 * exit status.
 */
#ifndef LCPCTL_DEVICE_SWAP_H
#define LCPCTL_DEVICE_SWAP_H

#include <limits.h>
#include <stdint.h>
#include <sys/stat.h>

#include "device.h"

/* The kernel then chooses one below any that can be asked for. */
#define SWAP_LOWEST_PRIORITY	(-1)

/* A line of /proc/swaps */
struct swap_area {
	char path[PATH_MAX];
	uint64_t size, used;	/* in bytes */
	int priority;
};

/* Start with *@swaps NULL. It is closed after the last. */
bool swap_next_area(FILE **swaps, struct swap_area *area);
bool swap_find(const struct device *device, struct swap_area *area);
bool swap_is_on(const struct device *device);
bool swap_uses_file(const struct stat *file);
bool swap_has_label(const struct device *device, const char *label);

/* Overwrites the first page of the device, which is @size bytes long. */
int swap_on(const struct device *device, uint64_t size, int priority,
	    const char *label);
/* For a device that still has its header. setup/drain.h turns swap off. */
int swap_on_again(const struct device *device, int priority);

#define ZSWAP_FAULT	"zswap is on, and takes pages before they reach %s"
#define ZSWAP_CURE	"turn it off with 'echo N >/sys/module/zswap/parameters/enabled', and boot with zswap.enabled=0"
#define RIVAL_FAULT	"%s has priority %d, and takes pages from %s at %d"
#define RIVAL_CURE	"run 'swapoff %s', or give %s a higher priority"

bool swap_has_zswap_in_front(void);
/* Other swap that takes pages from a device of this priority */
bool swap_find_rival(int priority, struct swap_area *rival);
/* Warns of whatever will take the pages that are meant for the device. */
void swap_warn_of_rivals(const struct device *device);
/* The same for one that is not swap yet */
void swap_warn_of_rivals_to(const char *name, int priority);

#endif /* LCPCTL_DEVICE_SWAP_H */
