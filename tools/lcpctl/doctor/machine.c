// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * What can be wrong with the machine around the devices: its load, its sysctls, and the
 * kernels that it has.
 */
#include <glob.h>
#include <inttypes.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "common/progress.h"
#include "common/units.h"
#include "doctor.h"
#include "lcpctl/device/driver.h"
#include "lcpctl/device/memory.h"
#include "lcpctl/device/sharing.h"
#include "lcpctl/device/swap.h"

/* Thrashing is so many bytes a second in and as many out, while tasks wait so much. */
#define THRASHING_RATE		(2 << 20)
#define THRASHING_STALL		0.05
#define GLANCE_US		200000
#define WATCH_US		1800000

#define LOW_SWAPPINESS		10
#define USUAL_PAGE_CLUSTER	3

#define DKMS_TREE		"/var/lib/dkms/lcp"

/* Thrashing */

struct traffic {
	double seconds, in, out;
	double stalled;		/* in seconds; negative if the kernel does not say */
};

static double seconds_stalled(void)
{
	FILE *pressure = fopen("/proc/pressure/memory", "re");
	char line[128], *total = NULL;

	if (!pressure)
		return -1;
	if (fgets(line, sizeof(line), pressure))
		total = strstr(line, "total=");
	fclose(pressure);
	return total ? strtod(total + strlen("total="), NULL) / 1e6 : -1;
}

/* From the block layer's counts of sectors, which anyone may read */
static struct traffic traffic_so_far(const struct device *devices, int count)
{
	struct traffic traffic = { .seconds = seconds_now(), .stalled = seconds_stalled() };
	char value[ATTRIBUTE_SIZE];
	uint64_t in, out;

	for (int i = 0; i < count; i++) {
		if (swap_is_on(&devices[i]) && !sysfs_read(value, "block/%s/stat", devices[i].name) &&
		    sscanf(value, "%*u %*u %" SCNu64 " %*u %*u %*u %" SCNu64, &in, &out) == 2) {
			traffic.in += in << 9;
			traffic.out += out << 9;
		}
	}
	return traffic;
}

/* Each a second, since @start */
static struct traffic traffic_after(useconds_t wait, const struct traffic *start,
				    const struct device *devices, int count)
{
	struct traffic now;

	usleep(wait);
	now = traffic_so_far(devices, count);
	now.seconds -= start->seconds;
	now.in = (now.in - start->in) / now.seconds;
	now.out = (now.out - start->out) / now.seconds;
	if (now.stalled >= 0)
		now.stalled = (now.stalled - start->stalled) / now.seconds;
	return now;
}

static void check_thrashing(json_t *findings, const struct device *devices, int count)
{
	struct traffic start = traffic_so_far(devices, count), rates;

	rates = traffic_after(GLANCE_US, &start, devices, count);
	if (MAX(rates.in, rates.out) < THRASHING_RATE)
		return;
	rates = traffic_after(WATCH_US, &start, devices, count);
	if (MIN(rates.in, rates.out) < THRASHING_RATE ||
	    (rates.stalled >= 0 && rates.stalled < THRASHING_STALL))
		return;
	doctor_report(findings, "thrashing", NULL,
		      json_sprintf("the machine is thrashing: each second, %s is swapped in and %s out",
				   human_bytes(rates.in).text, human_bytes(rates.out).text),
		      json_string("the programs that are running need more RAM than they have, so stop one, raise its cgroup's memory.max, or add RAM; 'lcpctl top' shows who is swapped out"));
}

/* Settings */

static void check_sysctls(json_t *findings)
{
	uint64_t swappiness = number_in_file("/proc/sys/vm/swappiness", "", UINT64_MAX);
	uint64_t cluster = number_in_file("/proc/sys/vm/page-cluster", "", 0);

	if (swappiness <= LOW_SWAPPINESS)
		doctor_report(findings, "swappiness", NULL,
			      json_sprintf("vm.swappiness is %" PRIu64 ", so the kernel drops files that are in use rather than swap",
					   swappiness),
			      json_string("run 'sysctl vm.swappiness=150', and change it in /etc/sysctl.d"));
	if (cluster > USUAL_PAGE_CLUSTER)
		doctor_report(findings, "page_cluster", NULL,
			      json_sprintf("vm.page-cluster is %" PRIu64 ", so faults decompress many pages that nobody asked for",
					   cluster),
			      json_string("run 'sysctl vm.page-cluster=0', and change it in /etc/sysctl.d"));
}

static bool attribute_has(const struct device *devices, int count, const char *attribute,
			  const char *text)
{
	char value[ATTRIBUTE_SIZE];

	for (int i = 0; i < count; i++) {
		if (!sysfs_read(value, "block/%s/%s", devices[i].name, attribute) && strstr(value, text))
			return true;
	}
	return false;
}

static void check_memory_controller(json_t *findings, const struct device *devices, int count)
{
	if (!count || !sharing_lacks_cgroups())
		return;
	if (attribute_has(devices, count, "share", "[all]"))
		doctor_report(findings, "no_memory_controller", NULL, json_string(NO_CGROUPS_FAULT),
			      json_string(NO_CGROUPS_CURE));
	else if (attribute_has(devices, count, "cgroup_limit", "1"))
		doctor_report(findings, "no_memory_controller", NULL,
			      json_string("this kernel has no memory controller, so cgroup-limit has no effect"),
			      json_string("boot with the controller (on a Raspberry Pi, cgroup_enable=memory)"));
}

void examine_machine(json_t *findings, const struct device *devices, int count)
{
	bool has_swap = false;

	if (!sysfs_exists("module/lcp"))
		doctor_report(findings, "no_module", NULL, json_string("the lcp module is not loaded"),
			      json_string("run 'systemctl enable --now lcp-swap' or 'modprobe lcp' as root"));
	for (int i = 0; i < count; i++)
		has_swap |= swap_is_on(&devices[i]);
	if (has_swap) {
		check_thrashing(findings, devices, count);
		check_sysctls(findings);
	}
	check_memory_controller(findings, devices, count);
}

/* Kernels */

static void check_kernel(json_t *findings, const char *folder, const char *release)
{
	char headers[PATH_MAX];

	if (driver_is_built_for(folder))
		return;
	snprintf(headers, sizeof(headers), "%s/build", folder);
	doctor_report(findings, "dkms", NULL,
		      json_sprintf("DKMS has not built lcp for kernel %s, which will boot without it",
				   release),
		      access(headers, F_OK) ?
		      json_sprintf("install linux-headers-%s, and run 'dkms autoinstall -k %s'",
				   release, release) :
		      json_sprintf("run 'dkms autoinstall -k %s', which says why if it cannot",
				   release));
}

/*
 * Older kernels than this one are not booted unasked. One that has been removed may leave
 * its folder behind, but not its modules.
 */
void examine_kernels(json_t *findings)
{
	struct utsname system;
	glob_t kernels;

	if (sysfs_is_stand_in() || access(DKMS_TREE, F_OK) || uname(&system) ||
	    glob("/lib/modules/*/kernel", 0, NULL, &kernels))
		return;
	for (size_t i = 0; i < kernels.gl_pathc; i++) {
		const char *folder = dirname(kernels.gl_pathv[i]);
		const char *release = strrchr(folder, '/') + 1;

		if (strverscmp(release, system.release) >= 0)
			check_kernel(findings, folder, release);
	}
	globfree(&kernels);
}
