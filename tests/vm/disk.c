// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>

#include "disk.h"

void map_disk(size_t size, const char *target)
{
	const char *table = text_of("backing --table '0 %zu %s'", size / SECTOR, target);

	setenv("DM_DISABLE_UDEV", "1", 1);
	if (access(MAPPED, F_OK))
		run(text_of("modprobe dm-mod && dmsetup create %s", table));
	else
		run(text_of("dmsetup load %s && dmsetup resume backing", table));
}

void unmap_disk(void)
{
	if (!access(MAPPED, F_OK))
		run("DM_DISABLE_UDEV=1 dmsetup remove backing");
}

void stall_disk(bool stalled)
{
	run(stalled ? "dmsetup suspend --nolockfs backing" : "dmsetup resume backing");
}

u64 mapped_stat(unsigned int column)
{
	const char *at = read_file("/sys/block/dm-0/stat");
	u64 value;

	do
		value = strtoull(at, (char **)&at, 10);
	while (column--);
	return value;
}

void start_backed(struct device *device, const char *disk, u64 size,
		  const char *limit)
{
	device_set(device, "backing_dev", disk);
	device_set(device, "mem_limit", limit);
	device_start(device, size);
}

u64 on_disk(const struct device *device)
{
	return device_column(device, "bd_stat", BD_COUNT);
}

void write_all_back(const struct device *device)
{
	device_set(device, "idle", "all");
	device_set(device, "writeback", "idle");
}
