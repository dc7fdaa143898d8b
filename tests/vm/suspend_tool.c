// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Usage: suspend_tool CAPTURE_FILE
 *
 * Starts writing out the dirty pages of standard input, and suspends at once, with
 * pm_test set. Prints how many pages the device stored while tasks were frozen.
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "capture/abi.h"
#include "suspend_log.h"

#define MS_NS 1000000

/* The stores come first, since only reading the capture adds the old contents. */
static unsigned int count_stores(FILE *stream, u64 from_ms, u64 to_ms)
{
	struct lcp_capture_header header;
	struct lcp_capture_record record;
	unsigned int count = 0;
	u8 page[PAGE];

	if (write(fileno(stream), "stop", 4) != 4 || !fread(&header, sizeof(header), 1, stream))
		err(EXIT_FAILURE, "capture");
	while (fread(&record, sizeof(record), 1, stream) && record.type == LCP_CAPTURE_STORE &&
	       fread(page, record.length, 1, stream))
		count += record.time_ns > from_ms * MS_NS && record.time_ns < to_ms * MS_NS;
	return count;
}

int main(int argc, char **argv)
{
	u64 entry_ms, frozen_ms, thawed_ms;
	struct suspend_log log;
	FILE *stream;

	suspend_log_start(&log);
	stream = argc == 2 ? fopen(argv[1], "r+") : NULL;
	if (!stream)
		err(EXIT_FAILURE, "capture");
	if (sync_file_range(STDIN_FILENO, 0, 0, SYNC_FILE_RANGE_WRITE))
		err(EXIT_FAILURE, "sync_file_range");
	write_file("/sys/power/state", "freeze");
	if (fsync(STDIN_FILENO))
		err(EXIT_FAILURE, "fsync");

	/* The capture's times count from somewhere between the start and the entry. */
	entry_ms = suspend_log_find(&log, "suspend entry");
	frozen_ms = suspend_log_find(&log, "debug: Waiting for");
	thawed_ms = suspend_log_find(&log, "Restarting tasks");
	printf("%u\n", count_stores(stream, frozen_ms, thawed_ms - entry_ms));
	fclose(stream);
	return EXIT_SUCCESS;
}
