// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * bench-capture CAPTURE DEVICE [--paced]: sends a swap capture's requests to a block
 * device, which that overwrites. They go one at a time, and with --paced no sooner
 * than they did in the capture.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/fs.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "lcp.h"

#define NS_PER_SECOND	1000000000ULL

static uint64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

static void sleep_until(uint64_t ns)
{
	struct timespec then = { (time_t)(ns / NS_PER_SECOND), (long)(ns % NS_PER_SECOND) };

	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &then, NULL);
}

static bool send_event(int fd, const struct lcp_event *event)
{
	static uint8_t page[LCP_PAGE_SIZE] __attribute__((aligned(LCP_PAGE_SIZE)));
	uint64_t range[] = { event->address, event->size };

	if (event->type == LCP_EVENT_GAP)
		errx(EXIT_FAILURE, "the capture lost records");
	if (event->size != LCP_PAGE_SIZE)
		errx(EXIT_FAILURE, "the capture has a request that is not for one page");
	if (event->type == LCP_EVENT_FREE)
		return !ioctl(fd, BLKDISCARD, range);
	if (event->type == LCP_EVENT_LOAD)
		return pread(fd, page, sizeof(page), (off_t)event->address) == LCP_PAGE_SIZE;
	if (!event->data)
		errx(EXIT_FAILURE, "the capture has no data");
	memcpy(page, event->data, sizeof(page));
	return pwrite(fd, page, sizeof(page), (off_t)event->address) == LCP_PAGE_SIZE;
}

int main(int argc, char **argv)
{
	bool paced = argc == 4 && !strcmp(argv[3], "--paced");
	const struct lcp_event *events;
	uint64_t start_ns = now_ns();
	struct lcp_trace *trace;
	struct lcp_error error;
	int fd, count;

	if (argc != 3 && !paced)
		errx(2, "usage: bench-capture CAPTURE DEVICE [--paced]");
	trace = lcp_trace_open(argv[1], &error);
	if (!trace)
		errx(EXIT_FAILURE, "%s", error.message);
	/* O_EXCL refuses a device that is mounted, or is swap. */
	fd = open(argv[2], O_RDWR | O_DIRECT | O_EXCL);
	if (fd < 0)
		err(EXIT_FAILURE, "%s", argv[2]);
	while ((count = lcp_trace_read(trace, &events, &error)) > 0) {
		for (int i = 0; i < count; i++) {
			if (paced)
				sleep_until(start_ns + events[i].clock);
			if (!send_event(fd, &events[i]))
				err(EXIT_FAILURE, "%s", argv[2]);
		}
	}
	if (count < 0)
		errx(EXIT_FAILURE, "%s", error.message);
	lcp_trace_close(trace);
	return EXIT_SUCCESS;
}
