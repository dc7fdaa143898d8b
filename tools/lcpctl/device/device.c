// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "common/cli.h"
#include "device.h"

int device_check_module(void)
{
	if (sysfs_exists("module/lcp"))
		return EXIT_SUCCESS;
	return cli_fail("the lcp module is not loaded; run 'modprobe lcp' or 'lcpctl create' as root");
}

static bool parse_name(struct device *device, const char *name)
{
	size_t length = strlen(name);

	if (length <= 3 || length >= sizeof(device->name) ||
	    strncmp(name, "lcp", 3) != 0 ||
	    strspn(name + 3, "0123456789") != length - 3)
		return false;
	memcpy(device->name, name, length + 1);
	snprintf(device->node, sizeof(device->node), "/dev/%s", name);
	return true;
}

int device_first(struct device *device, bool set_up)
{
	struct device *devices;
	int i = 0, count = device_list(&devices);

	if (count < 0)
		return -1;
	while (i < count && device_is_set_up(&devices[i]) != set_up)
		i++;
	if (i < count)
		*device = devices[i];
	free(devices);
	return i < count;
}

int device_find(struct device *device, const char *name)
{
	if (!name && sysfs_exists("module/lcp") && device_first(device, true) > 0)
		return EXIT_SUCCESS;
	name = name ?: "lcp0";
	if (!parse_name(device, strncmp(name, "/dev/", 5) ? name : name + 5))
		return cli_usage("'%s' is not the name of an lcp device, such as lcp0",
				 name);
	if (sysfs_exists("block/%s", device->name))
		return EXIT_SUCCESS;
	return device_check_module() ?:
	       cli_fail("there is no device %s; 'lcpctl status' lists them",
			device->name);
}

int device_list(struct device **devices)
{
	struct dirent **entries;
	char path[PATH_MAX];
	int i, total, count = 0;

	if (device_check_module())
		return -1;
	snprintf(path, sizeof(path), "%s/block", sysfs_root());
	total = scandir(path, &entries, NULL, versionsort);
	if (total < 0) {
		cli_fail("cannot read %s: %m", path);
		return -1;
	}
	*devices = calloc(total + 1, sizeof(**devices));
	for (i = 0; i < total; i++) {
		if (*devices)
			count += parse_name(*devices + count,
					    entries[i]->d_name);
		free(entries[i]);
	}
	free(entries);
	if (!*devices) {
		cli_fail("out of memory");
		return -1;
	}
	return count;
}

int device_select(char *const names[], struct device **devices, int *count)
{
	int i, status = EXIT_SUCCESS;

	*devices = NULL;
	if (!names[0]) {
		*count = device_list(devices);
		return *count < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
	}
	for (*count = 0; names[*count]; ++*count)
		;
	*devices = calloc(*count, sizeof(**devices));
	if (!*devices)
		return cli_fail("out of memory");
	for (i = 0; !status && i < *count; i++)
		status = device_find(*devices + i, names[i]);
	return status;
}

int device_read(const struct device *device, const char *attribute,
		char value[ATTRIBUTE_SIZE])
{
	int err = sysfs_read(value, "block/%s/%s", device->name, attribute);

	if (err)
		return cli_fail("cannot read %s/block/%s/%s: %s%s", sysfs_root(),
				device->name, attribute, strerror(-err),
				sysfs_cure(-err));
	return EXIT_SUCCESS;
}

uint64_t device_number(const struct device *device, const char *attribute, int column)
{
	char value[ATTRIBUTE_SIZE], *at = value;
	uint64_t number = 0;

	sysfs_read(value, "block/%s/%s", device->name, attribute);
	while (column--)
		number = strtoull(at, &at, 10);
	return number;
}

char *device_choice_in(char *value)
{
	char *choice = strchr(value, '[');

	choice = choice ? choice + 1 : value;
	return strsep(&choice, "]");
}

bool device_is_set_up(const struct device *device)
{
	char value[ATTRIBUTE_SIZE];

	sysfs_read(value, "block/%s/initstate", device->name);
	return strcmp(value, "0") != 0 ||
	       (!sysfs_read(value, "block/%s/backing_dev", device->name) &&
		strcmp(value, "none") != 0);
}

bool device_is_at(const struct device *device, const char *path)
{
	char number[ATTRIBUTE_SIZE], found[32];
	struct stat node;

	if (stat(path, &node) || !S_ISBLK(node.st_mode))
		return false;
	snprintf(found, sizeof(found), "%u:%u", major(node.st_rdev),
		 minor(node.st_rdev));
	sysfs_read(number, "block/%s/dev", device->name);
	return !strcmp(number, found);
}

static const char *debug_cure(int err)
{
	switch (err) {
	case EPERM:
		return "; the kernel forbids this when it is locked down, as under Secure Boot, so boot without lockdown";
	case EBUSY:
		return "; another capture is running, and must end first";
	case ENODEV:
	case ENXIO:
		return "; give the device a disksize first";
	case ENOENT:
		if (!sysfs_exists("kernel/debug/lcp"))
			return "; mount debugfs with 'mount -t debugfs none /sys/kernel/debug'";
		return "; the module that is loaded may be older than this lcpctl";
	default:
		return sysfs_cure(err);
	}
}

int device_open_debug(const struct device *device, const char *file, int flags)
{
	int fd = sysfs_open(flags, "kernel/debug/lcp/%s/%s", device->name, file);

	if (fd >= 0)
		return fd;
	cli_fail("cannot open %s/kernel/debug/lcp/%s/%s: %s%s", sysfs_root(),
		 device->name, file, strerror(-fd), debug_cure(-fd));
	return -1;
}

FILE *device_read_debug(const struct device *device, const char *file)
{
	int fd = device_open_debug(device, file, O_RDONLY);
	FILE *stream;

	if (fd < 0)
		return NULL;
	stream = fdopen(fd, "r");
	if (!stream) {
		close(fd);
		cli_fail("out of memory");
	}
	return stream;
}

static bool add_counter(json_t *counters, char *line)
{
	char *number = strchr(line, ' '), *end;
	long long value;

	if (!number)
		return false;
	*number++ = '\0';
	errno = 0;
	value = strtoll(number, &end, 10);
	return !errno && end != number && *end == '\n' &&
	       !json_object_set_new(counters, line, json_integer(value));
}

json_t *device_read_counters(const struct device *device, const char *file)
{
	FILE *stream = device_read_debug(device, file);
	unsigned int number = 0;
	json_t *counters;
	char line[256];
	bool ok = true;

	if (!stream)
		return NULL;
	counters = json_object();
	for (; ok && fgets(line, sizeof(line), stream); number++)
		ok = add_counter(counters, line);
	if (!ok || ferror(stream)) {
		cli_fail("cannot read %s/%s: line %u: %s", device->name, file,
			 number, ok ? strerror(errno) :
				      "expected a name and a number");
		json_decref(counters);
		counters = NULL;
	}
	fclose(stream);
	return counters;
}
