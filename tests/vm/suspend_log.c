// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <err.h>
#include <stdlib.h>

#include "kernel_log.h"
#include "suspend_log.h"

#define START "a test is about to suspend\n"

/* A message begins "level,number,microseconds,". */
static u64 find_us(int fd, const char *text)
{
	char message[8192];
	ssize_t size;

	while ((size = read(fd, message, sizeof(message) - 1)) > 0) {
		message[size] = '\0';
		if (strstr(message, text))
			return strtoull(strchr(strchr(message, ',') + 1, ',') + 1, NULL, 10);
	}
	errx(EXIT_FAILURE, "the kernel did not log '%s'", text);
}

void suspend_log_start(struct suspend_log *log)
{
	log->fd = kernel_log_open();
	write_file("/dev/kmsg", START);
	log->start_us = find_us(log->fd, START);
}

u64 suspend_log_find(const struct suspend_log *log, const char *text)
{
	return (find_us(log->fd, text) - log->start_us) / 1000;
}
