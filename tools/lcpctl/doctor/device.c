// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What can be wrong with one device.
 */
#include <sys/param.h>

#include "common/units.h"
#include "doctor.h"
#include "format/port.h"
#include "lcpctl/device/memory.h"
#include "lcpctl/device/swap.h"

#define NEARLY_FULL_PERCENT	90
/* Pages that stay this large are hardly worth their time. */
#define POOR_PERCENT		80
#define LEAST_TO_JUDGE		(4 << 20)
/* A disk that keeps up leaves so much in the pool beyond NEARLY_FULL_PERCENT of the limit. */
#define IN_FLIGHT		(9 << 18)

struct patient {
	json_t *findings;
	const struct device *device;
	const char *name;
	struct pool pool;
};

#define FIND(patient, kind, problem, cure) \
	doctor_report((patient)->findings, kind, (patient)->device, problem, cure)

static int percent(uint64_t part, uint64_t whole)
{
	return whole ? 100.0 * part / whole : 0;
}

static void check_writes(const struct patient *patient)
{
	static const struct {
		const char *counter, *cause, *cure;
	} causes[] = {
		{ "limit_failures", " at its memory limit",
		  "raise mem-limit, or give the device a backing-dev that has room" },
		{ "cgroup_limit_failures", " from cgroups that had reached cgroup-limit",
		  "find them with 'lcpctl top', and raise their memory.max or add a backing-dev if they should have more" },
		{ "alloc_failures", " for lack of RAM",
		  "run fewer programs, choose a smaller size, or add a backing-dev" },
	};
	uint64_t left = device_number(patient->device, "io_stat", 2);

	for (size_t i = 0; left && i < ARRAY_SIZE(causes); i++) {
		uint64_t count = device_counter(patient->device, causes[i].counter);

		if (count)
			FIND(patient, "failed_writes",
			     json_sprintf("%s has had %s failed writes%s", patient->name,
					  human_count(count).text, causes[i].cause),
			     json_string(causes[i].cure));
		left -= MIN(count, left);
	}
	if (left)
		FIND(patient, "failed_writes",
		     json_sprintf("%s has had %s failed writes", patient->name, human_count(left).text),
		     json_string("run 'dmesg' as root, which gives the cause"));
}

static void check_reads(const struct patient *patient)
{
	uint64_t failures = device_number(patient->device, "io_stat", 1);
	uint64_t disk_errors = device_counter(patient->device, "disk_errors");

	if (failures)
		FIND(patient, "failed_reads",
		     json_sprintf("%s has had %s failed reads, so programs may have been killed",
				  patient->name, human_count(failures).text),
		     json_string("run 'dmesg' as root, which gives the cause"));
	if (disk_errors)
		FIND(patient, "disk_errors",
		     json_sprintf("the backing device of %s has given errors for %s pages",
				  patient->name, human_count(disk_errors).text),
		     json_string("check that disk, and name another as backing-dev if it is failing"));
}

static void check_limit(const struct patient *patient)
{
	const struct pool *pool = &patient->pool;
	uint64_t usual = pool->disk_size ? pool->limit / 100 * NEARLY_FULL_PERCENT + IN_FLIGHT : 0;

	if (pool->limit && pool->used > MAX(pool->limit, usual))
		FIND(patient, "over_limit",
		     json_sprintf("the pool of %s takes %s, which is over its limit of %s",
				  patient->name, human_bytes(pool->used).text,
				  human_bytes(pool->limit).text),
		     json_string(pool->disk_size ?
				 "give it a larger or faster backing-dev, or raise mem-limit; 'dmesg' says why the disk does not keep up" :
				 "raise mem-limit, or add a backing-dev; until then, writes fail"));
	else if (!pool->disk_size && percent(pool->used, pool->limit) >= NEARLY_FULL_PERCENT)
		FIND(patient, "near_limit",
		     json_sprintf("the pool of %s is at %d%% of its limit, where writes fail",
				  patient->name, percent(pool->used, pool->limit)),
		     json_string("raise mem-limit, or add a backing-dev"));
}

/* Swap keeps a place for a page of zeros, and may never write it. */
static void check_fullness(const struct patient *patient)
{
	struct swap_area area;
	bool is_swap = swap_find(patient->device, &area);
	int full = is_swap ? percent(area.used, area.size) :
			     percent(patient->pool.data, device_number(patient->device, "disksize", 1));

	if (full >= NEARLY_FULL_PERCENT)
		FIND(patient, "device_full", json_sprintf("%s is %d%% full", patient->name, full),
		     json_string(is_swap ?
				 "raise size in swap.conf and run 'systemctl reload lcp-swap', or see in 'lcpctl top' who holds it; once swap is full, programs are killed" :
				 "discard what is not needed, as with fstrim, or use a larger device"));
}

static void check_disk(const struct patient *patient)
{
	int full = percent(patient->pool.disk_used, patient->pool.disk_size);

	if (full >= NEARLY_FULL_PERCENT)
		FIND(patient, "disk_full",
		     json_sprintf("the backing device of %s is %d%% full", patient->name, full),
		     json_string("name a larger backing-dev; once it is full, pages stay in RAM"));
	if (patient->pool.disk_size && device_number(patient->device, "writeback_limit_enable", 1) &&
	    !device_number(patient->device, "writeback_limit", 1))
		FIND(patient, "writeback_limit",
		     json_sprintf("%s has spent its writeback_limit, so no page can go to its disk",
				  patient->name),
		     json_sprintf("write a number of pages to /sys/block/%s/writeback_limit",
				  patient->name));
}

static void check_compression(const struct patient *patient)
{
	const struct pool *pool = &patient->pool;
	uint64_t in_ram = pool->data - pool->data_on_disk;

	if (in_ram >= LEAST_TO_JUDGE && percent(pool->compressed, in_ram) >= POOR_PERCENT)
		FIND(patient, "incompressible",
		     json_sprintf("the memory in %s does not compress: %s of it takes %s",
				  patient->name, human_bytes(in_ram).text, human_bytes(pool->used).text),
		     json_string("see in 'lcpctl top' whose it is; if it is encrypted or already compressed, set mem-limit and backing-dev to send it to a disk, and otherwise use algorithm = lcpz-dense"));
}

static void check_rivals(const struct patient *patient)
{
	struct swap_area ours, other;

	if (!swap_find(patient->device, &ours))
		return;
	if (swap_has_zswap_in_front())
		FIND(patient, "zswap", json_sprintf(ZSWAP_FAULT, patient->name),
		     json_string(ZSWAP_CURE));
	if (swap_find_rival(ours.priority, &other))
		FIND(patient, "priority",
		     json_sprintf(RIVAL_FAULT, other.path, other.priority, patient->name,
				  ours.priority),
		     json_sprintf(RIVAL_CURE, other.path, patient->name));
}

void examine_device(json_t *findings, const struct device *device)
{
	struct patient patient = { .findings = findings, .device = device, .name = device->name };

	pool_read(&patient.pool, device->name);
	check_reads(&patient);
	check_writes(&patient);
	check_limit(&patient);
	check_fullness(&patient);
	check_disk(&patient);
	check_compression(&patient);
	check_rivals(&patient);
}
