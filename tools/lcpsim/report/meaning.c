// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <fnmatch.h>

#include "format/port.h"
#include "meaning.h"

const struct headline headlines[] = {
	{ .key = "system.weighted_speedup", .otherwise = "system.ipc" },
	{ .key = "llc.mpki", .otherwise = "llc.misses" },
	{ .key = "llc.effective_capacity", .is_detail = true },
	{ .key = "memory.effective_capacity" },
	{ .key = "link.bpki", .otherwise = "link.bytes" },
	{ .key = "link.toggles", .is_detail = true },
	{ .key = "energy.total" },

	{ .key = "device.peak_ram_bytes" },
	{ .key = "device.mean_ram_bytes" },
	{ .key = "device.peak_capacity", .is_detail = true },
	{ .key = "device.moved_bytes" },
	{ .key = "device.disk_written_bytes" },
	{ .key = "device.disk_read_bytes" },
	{ 0 }
};

/* A count of hits or accesses is in neither: it also grows with the work. */
static const char *const gains[] = {
	"*.ipc", "*.weighted_speedup", "*capacity*", "*.compression_ratio",
	"*hit_rate",
};

static const char *const costs[] = {
	"*.cycles", "*misses", "*.miss_rate", "*.mpki", "*.bpki", "*.bytes",
	"*.toggles", "*overflow*", "energy.*", "llc.storage_bytes",
	"memory.peak_bytes",
	"memory.compressed_bytes", "memory.page_faults", "memory.page_outs",
	"memory.wasted_reads", "dram.read_latency", "dram.energy",
	"dram.reads", "dram.writes", "dram.move_bytes",
	"memory.extra_accesses", "memory.split_accesses", "memory.metadata_bursts",
	"device.*ram_*", "device.moved_bytes", "device.disk_*",
};

static bool matches(const char *key, const char *const patterns[], size_t count)
{
	while (count && fnmatch(patterns[count - 1], key, 0))
		count--;
	return count;
}

enum direction direction_of(const char *key)
{
	if (matches(key, gains, ARRAY_SIZE(gains)))
		return HIGHER_IS_BETTER;
	return matches(key, costs, ARRAY_SIZE(costs)) ? LOWER_IS_BETTER : NO_DIRECTION;
}

bool is_multiple(const char *key)
{
	static const char *const multiples[] = { "*capacity*", "*.compression_ratio" };

	return matches(key, multiples, ARRAY_SIZE(multiples));
}
