/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Finding devices, and their files in sysfs and debugfs. A call that fails has
 * printed the cause and, where there is one, the cure.
 */
#ifndef LCPCTL_DEVICE_H
#define LCPCTL_DEVICE_H

#include <jansson.h>
#include <stdint.h>

#include "sysfs.h"

/* The module's table has 16 bytes for each page. */
#define TABLE_SHARE	256

struct device {
	char name[16];
	char node[24];
};

/* Fails unless the module is loaded. Returns an exit status. */
int device_check_module(void);

/*
 * Takes "lcp0" or "/dev/lcp0". NULL is the first device that is set up, as a reload may
 * have moved swap from lcp0. Returns an exit status.
 */
int device_find(struct device *device, const char *name);
/* The first that is set up, or that is not. Returns 1, 0 if there is none, or -1. */
int device_first(struct device *device, bool set_up);
/* Returns the number of devices, or -1. The caller frees *@devices. */
int device_list(struct device **devices);
/*
 * The devices named, or all if none is. Returns an exit status. The caller frees
 * *@devices, even after a failure.
 */
int device_select(char *const names[], struct device **devices, int *count);

/* Whether it has a size or a backing device */
bool device_is_set_up(const struct device *device);
/* Whether @path is a node of this device */
bool device_is_at(const struct device *device, const char *path);

/* Reads a sysfs attribute, less its newline. Returns an exit status. */
int device_read(const struct device *device, const char *attribute,
		char value[ATTRIBUTE_SIZE]);

/* Columns count from 1. Gives 0, silently, if there is no such attribute. */
uint64_t device_number(const struct device *device, const char *attribute, int column);
/* An attribute's @value lists choices, with the one in force in brackets. Cuts that out. */
char *device_choice_in(char *value);

/* Opens a debugfs file. Returns a descriptor, or -1. */
int device_open_debug(const struct device *device, const char *file, int flags);
/* The same, as a stream to read; or NULL */
FILE *device_read_debug(const struct device *device, const char *file);
/* Reads a debugfs file of "name value" lines. Returns an object, or NULL. */
json_t *device_read_counters(const struct device *device, const char *file);

#endif /* LCPCTL_DEVICE_H */
