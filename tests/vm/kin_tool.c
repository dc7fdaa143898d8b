// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Usage: kin_tool DEVICE_NUMBER OFFSET SECONDS
 *
 * Prints the most identical pages that it saw.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "kin.h"

int main(int argc, char **argv)
{
	struct device device;
	struct kin kin;
	time_t end;

	if (argc != 4)
		errx(2, "usage: kin_tool DEVICE_NUMBER OFFSET SECONDS");
	device.id = (int)strtol(argv[1], NULL, 10);
	snprintf(device.node, sizeof(device.node), "/dev/lcp%d", device.id);
	device_open(&device);
	kin_init(&kin, &device, strtoull(argv[2], NULL, 10));
	end = time(NULL) + strtol(argv[3], NULL, 10);
	while (time(NULL) < end) {
		kin_run(&kin, 20, false);
		usleep(100000);
	}
	printf("%zu\n", (size_t)kin.identical_pages);
	return 0;
}
