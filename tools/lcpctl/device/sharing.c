// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <stdlib.h>
#include <string.h>

#include "sharing.h"

static bool read_choices(char choices[ATTRIBUTE_SIZE])
{
	struct device *devices;
	int count = sysfs_exists("module/lcp") ? device_list(&devices) : -1;
	bool found = count > 0 && !sysfs_read(choices, "block/%s/share", devices->name);

	if (count >= 0)
		free(devices);
	return found;
}

/* The module knows best, but a dry run may come before it is loaded. */
bool sharing_lacks_cgroups(void)
{
	char words[ATTRIBUTE_SIZE];

	if (read_choices(words))
		return strstr(words, "off") && !strstr(words, "cgroup");
	return !sysfs_read(words, "fs/cgroup/cgroup.controllers") && !strstr(words, "memory");
}
