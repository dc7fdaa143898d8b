// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Starts writing out the dirty pages of standard input, and suspends at once.
 */
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "device.h"
#include "pressure.h"

int main(void)
{
	run_on_cpu(0);
	if (sync_file_range(STDIN_FILENO, 0, 0, SYNC_FILE_RANGE_WRITE))
		err(EXIT_FAILURE, "sync_file_range");
	/* Older kernels spin through the freezer's test, and would hold the writes up. */
	run_on_cpu(1);
	write_file("/sys/power/state", "freeze");
	return EXIT_SUCCESS;
}
