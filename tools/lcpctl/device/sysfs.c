// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sysfs.h"

bool sysfs_is_stand_in(void)
{
	return secure_getenv("LCP_SYSFS");
}

const char *sysfs_root(void)
{
	return secure_getenv("LCP_SYSFS") ?: "/sys";
}

static int open_path(int flags, const char *format, va_list args)
{
	char name[NAME_MAX], path[PATH_MAX];
	int fd;

	vsnprintf(name, sizeof(name), format, args);
	snprintf(path, sizeof(path), "%s/%s", sysfs_root(), name);
	fd = open(path, flags | O_CLOEXEC | O_NOCTTY);
	return fd < 0 ? -errno : fd;
}

/* Opens the path that the caller's arguments from @format on make. */
#define OPEN_PATH(flags, format)			\
({							\
	va_list args;					\
	int opened;					\
							\
	va_start(args, format);				\
	opened = open_path(flags, format, args);	\
	va_end(args);					\
	opened;						\
})

int sysfs_open(int flags, const char *path, ...)
{
	return OPEN_PATH(flags, path);
}

bool sysfs_exists(const char *path, ...)
{
	int fd = OPEN_PATH(O_PATH, path);

	return fd >= 0 && !close(fd);
}

int sysfs_read(char value[ATTRIBUTE_SIZE], const char *path, ...)
{
	int err = 0, fd = OPEN_PATH(O_RDONLY, path);
	ssize_t size;

	value[0] = '\0';
	if (fd < 0)
		return fd;
	size = read(fd, value, ATTRIBUTE_SIZE - 1);
	if (size < 0)
		err = -errno;
	else
		value[size - (size && value[size - 1] == '\n')] = '\0';
	close(fd);
	return err;
}

int sysfs_write(const char *value, const char *path, ...)
{
	int err = 0, fd = OPEN_PATH(O_WRONLY | O_TRUNC, path);

	if (fd < 0)
		return fd;
	if (write(fd, value, strlen(value)) < 0)
		err = -errno;
	close(fd);
	return err;
}

const char *sysfs_cure(int err)
{
	if (err == EACCES)
		return "; run this as root";
	if (err == EROFS)
		return "; /sys is read-only, as in a container, so run this on the host";
	return "";
}
