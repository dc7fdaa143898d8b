// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "format/page.h"
#include "memory.h"

#define SECTOR_BYTES 512

uint64_t number_in_file(const char *path, const char *key, uint64_t fallback)
{
	FILE *file = fopen(path, "re");
	size_t length = strlen(key);
	char line[256], *number;

	if (!file)
		return fallback;
	while (fgets(line, sizeof(line), file)) {
		if (strncmp(line, key, length) != 0 || (length && line[length] != ' '))
			continue;
		number = line + length + strspn(line + length, " ");
		if (isdigit((unsigned char)*number))
			fallback = strtoull(number, NULL, 10);
		break;
	}
	fclose(file);
	return fallback;
}

uint64_t meminfo(const char *key)
{
	return number_in_file("/proc/meminfo", key, 0) << 10;
}

static uint64_t counter_of(const char *name, const char *key)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/kernel/debug/lcp/%s/stats", sysfs_root(), name);
	return number_in_file(path, key, 0);
}

uint64_t device_counter(const struct device *device, const char *key)
{
	return counter_of(device->name, key);
}

static void read_disk(struct pool *pool, const char *name)
{
	char path[ATTRIBUTE_SIZE], value[ATTRIBUTE_SIZE];
	struct stat node;

	sysfs_read(value, "block/%s/bd_stat", name);
	pool->data_on_disk = MIN(strtoull(value, NULL, 10) * LCP_PAGE_SIZE, pool->data);
	/* zram moves nothing to its disk unless it is told to. */
	if (strncmp(name, "lcp", strlen("lcp")) != 0 ||
	    sysfs_read(path, "block/%s/backing_dev", name) || *path != '/' || stat(path, &node))
		return;
	sysfs_read(value, "dev/block/%u:%u/size", major(node.st_rdev), minor(node.st_rdev));
	pool->disk_size = strtoull(value, NULL, 10) * SECTOR_BYTES;
	pool->disk_used = counter_of(name, "disk_bytes");
}

bool pool_read(struct pool *pool, const char *name)
{
	char value[ATTRIBUTE_SIZE], *at = value;

	*pool = (struct pool){ 0 };
	if (sysfs_read(value, "block/%s/mm_stat", name))
		return false;
	pool->data = strtoull(at, &at, 10);
	pool->compressed = strtoull(at, &at, 10);
	pool->used = strtoull(at, &at, 10);
	pool->limit = strtoull(at, &at, 10);
	read_disk(pool, name);
	return true;
}
