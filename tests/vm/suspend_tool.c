// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Starts writing out the dirty pages of standard input, and suspends at once.
 */
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "device.h"

int main(void)
{
	if (sync_file_range(STDIN_FILENO, 0, 0, SYNC_FILE_RANGE_WRITE))
		err(EXIT_FAILURE, "sync_file_range");
	write_file("/sys/power/state", "freeze");
	return EXIT_SUCCESS;
}
