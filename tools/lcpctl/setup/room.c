// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Works out whether a device's pages have somewhere to go.
 *
 * They can have the RAM that is available, and the RAM that the device gives back. Other
 * swap takes what it has room for, of these pages or of others that make way for them. If
 * that swap is in RAM itself, its pages are taken to shrink as the ones it holds have, or
 * else as these have.
 *
 * A page also returns to its cgroup. Unless other swap can take some, a cgroup that ends
 * up over its limit has a program killed, however much RAM is free.
 */
#include <ftw.h>
#include <stdlib.h>
#include <sys/param.h>

#include "common/cli.h"
#include "common/units.h"
#include "format/port.h"
#include "lcpctl/device/cgroups.h"
#include "lcpctl/device/memory.h"
#include "lcpctl/device/swap.h"
#include "lcpctl/quantity.h"
#include "room.h"

/* So much of RAM is kept for whatever else the machine is doing. */
#define RESERVE_SHARE	32
#define MOST_RESERVE	(256 << 20)

/* What an allocator adds to compressed pages */
#define PACKING		1.06
/* With less, a device does not yet show how well its format does. */
#define FAIR_SAMPLE	(8 << 20)

#define OPEN_FOLDERS	16
#define CURE		"it keeps its pages, so free some memory or add other swap, and try again"

/* The machine */

/* Without debugfs, pages on the disk are taken not to have shrunk. */
static uint64_t bytes_on_disk(const struct pool *pool)
{
	return pool->disk_used ?: pool->data_on_disk;
}

/* The bytes that a device stores for each that is swapped to it */
static double cost_of(const struct pool *pool, uint64_t swapped)
{
	double stored = pool->compressed * PACKING + bytes_on_disk(pool);

	return swapped ? MIN(stored / swapped, 1) : 1;
}

/* Returns how much of @wanted the area can take, and adds the RAM that this needs to @ram. */
static uint64_t offer(const struct swap_area *area, uint64_t wanted, double cost, double *ram)
{
	uint64_t taken = MIN(wanted, area->size - area->used);
	double disk_free;
	struct pool pool;

	if (!pool_read(&pool, basename(area->path)))
		return taken;
	if (area->used >= FAIR_SAMPLE)
		cost = cost_of(&pool, area->used);
	if (pool.limit && !pool.disk_size && cost > 0)
		taken = MIN(taken, (pool.limit - MIN(pool.used, pool.limit)) / cost);
	disk_free = pool.disk_size - MIN(bytes_on_disk(&pool), pool.disk_size);
	*ram += MAX(taken * cost - disk_free, 0);
	return taken;
}

/* Adds what the device holds to @sum, and returns the bytes that are swapped to it. */
static uint64_t add_pool(struct pool *sum, const struct device *device)
{
	struct swap_area area;
	struct pool pool;

	if (!device || !swap_find(device, &area) || !pool_read(&pool, device->name))
		return 0;
	sum->compressed += pool.compressed;
	sum->used += pool.used;
	sum->data_on_disk += bytes_on_disk(&pool);
	return area.used;
}

struct room room_without(const struct device *device, const struct device *other)
{
	uint64_t swapped, wanted, all = 0;
	struct pool pool = { 0 };
	struct room room = { 0 };
	struct swap_area area;
	FILE *swaps = NULL;
	double ram = 0;

	swapped = add_pool(&pool, device) + add_pool(&pool, other);
	/* The other half of what programs have in RAM may be in use. */
	wanted = swapped + (meminfo("Active(anon):") + meminfo("Inactive(anon):")) / 2;
	while (swap_next_area(&swaps, &area)) {
		all += area.used;
		if (!device_is_at(device, area.path) && !(other && device_is_at(other, area.path)))
			room.other_swap += offer(&area, wanted - room.other_swap,
						 cost_of(&pool, swapped), &ram);
	}
	if (all)
		room.to_move = swapped * MAX(1 - (double)meminfo("SwapCached:") / all, 0);
	room.left = meminfo("MemAvailable:") + pool.used + room.other_swap - room.to_move -
		    (int64_t)ram;
	return room;
}

/* Its cgroups */

/* The names of version 2, and of version 1. The last three are in memory.stat. */
static const struct cgroup_files {
	const char *root, *limit, *usage, *swap;
	const char *swap_in_stat, *active_file, *inactive_file;
} versions[] = {
	{ "fs/cgroup", "memory.max", "memory.current", "memory.swap.current",
	  "swap", "active_file", "inactive_file" },
	{ "fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "none",
	  "total_swap", "total_active_file", "total_inactive_file" },
};

/* nftw() passes nothing on. */
static struct {
	const struct cgroup_files *files;
	uint64_t to_move;
	size_t root_length;
	uint64_t excess;	/* of the worst cgroup so far */
	char name[PATH_MAX];
} walk;

static uint64_t number_of(const char *folder, const char *file, const char *key, uint64_t fallback)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", folder, file);
	return number_in_file(path, key, fallback);
}

static uint64_t stat_of(const char *folder, const char *key)
{
	return number_of(folder, "memory.stat", key, 0);
}

static int weigh_cgroup(const char *folder, const struct stat *node __maybe_unused, int type,
			struct FTW *place __maybe_unused)
{
	const struct cgroup_files *files = walk.files;
	int64_t limit = type == FTW_D ? number_of(folder, files->limit, "", INT64_MAX) : INT64_MAX;
	int64_t swapped, excess;

	if (limit > (int64_t)ram_bytes())
		return 0;
	swapped = number_of(folder, files->swap, "", stat_of(folder, files->swap_in_stat));
	swapped = MIN(swapped - (int64_t)stat_of(folder, "swapcached"), (int64_t)walk.to_move);
	excess = number_of(folder, files->usage, "", 0) - stat_of(folder, files->active_file) -
		 stat_of(folder, files->inactive_file) + swapped - limit;
	if (swapped > 0 && excess > (int64_t)walk.excess) {
		walk.excess = excess;
		snprintf(walk.name, sizeof(walk.name), "%s", folder + walk.root_length);
	}
	return 0;
}

static bool cgroups_have_room(const struct room *room, const char *node)
{
	char root[PATH_MAX], *name;

	walk.to_move = room->to_move;
	walk.excess = 0;
	for (size_t i = 0; i < ARRAY_SIZE(versions); i++) {
		walk.files = &versions[i];
		walk.root_length = snprintf(root, sizeof(root), "%s/%s", sysfs_root(),
					    versions[i].root);
		nftw(root, weigh_cgroup, OPEN_FOLDERS, FTW_PHYS | FTW_MOUNT);
	}
	if (walk.excess <= room->other_swap)
		return true;
	name = cgroup_printable(walk.name);
	cli_fail("cannot stop swapping to %s: the cgroup %s would be %s over its memory limit; it keeps its pages, so raise that limit, stop the cgroup or add other swap, and try again",
		 node, name && *name ? name : "/", human_bytes(walk.excess - room->other_swap).text);
	free(name);
	return false;
}

bool room_suffices(struct room room, const char *node)
{
	int64_t reserve = MIN(MIN(ram_bytes() / RESERVE_SHARE, MOST_RESERVE), room.to_move);

	if (!room.to_move)
		return true;
	if (room.left >= reserve)
		return cgroups_have_room(&room, node);
	cli_fail("cannot stop swapping to %s: its %s of pages need %s more than RAM and other swap can give; " CURE,
		 node, human_bytes(room.to_move).text, human_bytes(reserve - room.left).text);
	return false;
}
