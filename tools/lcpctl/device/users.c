// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <glob.h>
#include <mntent.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "swap.h"
#include "users.h"

void users_mount_point(const struct device *device, char path[PATH_MAX])
{
	FILE *mounts = setmntent("/proc/self/mounts", "re");
	const struct mntent *mount;

	snprintf(path, PATH_MAX, "%s", swap_is_on(device) ? "[SWAP]" : "");
	if (!mounts)
		return;
	while (!*path && (mount = getmntent(mounts))) {
		if (!strncmp(mount->mnt_fsname, "/dev/", strlen("/dev/")) &&
		    device_is_at(device, mount->mnt_fsname))
			snprintf(path, PATH_MAX, "%s", mount->mnt_dir);
	}
	endmntent(mounts);
}

/* A device-mapper or RAID device that is built on it */
static bool find_holder(const struct device *device, char *text)
{
	char pattern[PATH_MAX];
	glob_t holders;

	snprintf(pattern, sizeof(pattern), "%s/block/%s/holders/*", sysfs_root(),
		 device->name);
	if (glob(pattern, 0, NULL, &holders))
		return false;
	snprintf(text, USERS_TEXT_SIZE, "it is busy as part of %s; remove that first",
		 basename(holders.gl_pathv[0]));
	globfree(&holders);
	return true;
}

bool users_in_kernel(const struct device *device, char text[USERS_TEXT_SIZE])
{
	char path[PATH_MAX];

	users_mount_point(device, path);
	if (!*path)
		return find_holder(device, text);
	if (*path == '/')
		snprintf(text, USERS_TEXT_SIZE,
			 "it is busy, mounted on %s; unmount it first", path);
	else
		snprintf(text, USERS_TEXT_SIZE,
			 "it is busy as swap; 'lcpctl reset --swapoff %s' empties it first",
			 device->name);
	return true;
}

/* By name, since stat() can hang on another process's file. */
static bool leads_to(const char *link, const struct device *device)
{
	char target[PATH_MAX] = "", lines[64], capture[64];
	const char *tail;

	if (readlink(link, target, sizeof(target) - 1) < 0)
		return false;
	snprintf(lines, sizeof(lines), "%s-lines", device->node);
	snprintf(capture, sizeof(capture), "/lcp/%s/capture", device->name);
	tail = strstr(target, capture);
	return !strcmp(target, device->node) || !strcmp(target, lines) ||
	       (tail && !strcmp(tail, capture));
}

static void name_process(long pid, char *text)
{
	char path[64], name[32] = "";
	FILE *comm;

	snprintf(path, sizeof(path), "/proc/%ld/comm", pid);
	comm = fopen(path, "re");
	if (comm) {
		if (fgets(name, sizeof(name), comm))
			name[strcspn(name, "\n")] = '\0';
		fclose(comm);
	}
	snprintf(text, USERS_TEXT_SIZE,
		 "it is busy, open in process %ld (%s); end that first", pid, name);
}

void users_with_it_open(const struct device *device, char text[USERS_TEXT_SIZE])
{
	glob_t links;
	size_t i;

	snprintf(text, USERS_TEXT_SIZE,
		 "it is busy, but open in no process; look for a loop device on it or a mount in another namespace");
	if (glob("/proc/[0-9]*/fd/*", GLOB_NOSORT, NULL, &links))
		return;
	for (i = 0; i < links.gl_pathc; i++) {
		if (leads_to(links.gl_pathv[i], device)) {
			name_process(strtol(links.gl_pathv[i] + strlen("/proc/"),
					    NULL, 10), text);
			break;
		}
	}
	globfree(&links);
}
