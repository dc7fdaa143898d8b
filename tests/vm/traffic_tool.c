// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Usage: traffic_tool PAGES REQUESTS NODE
 *
 * Stores, loads and frees whole pages, as swap does, on any block device. It
 * sends the same requests every time.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/fs.h>
#include <stdlib.h>
#include <unistd.h>

#include "device.h"

/* Eviction goes by ages in ticks of 40 ms, so a run must span many on any machine. */
#define GAP_US 200

/* Pages of every size, and some that are identical or similar to others */
static void make_page(u8 *page, u64 *seed)
{
	u64 choice = next_random(seed) % 8, lines = next_random(seed) % (PAGE / LINE);

	if (choice < 2) {
		make_data(page, PAGE, DATA_KIN, next_random(seed) % (8 * FAMILY));
		return;
	}
	make_data(page, PAGE, DATA_ANY, next_random(seed));
	if (choice < 6)
		memset(page, 0, lines * LINE);
}

int main(int argc, char **argv)
{
	u64 pages, requests, seed = 1;
	u8 *page = alloc_pages(PAGE);
	struct device device;

	if (argc != 4)
		errx(2, "usage: traffic_tool PAGES REQUESTS NODE");
	pages = strtoull(argv[1], NULL, 10);
	requests = strtoull(argv[2], NULL, 10);
	device.fd = open(argv[3], O_RDWR | O_DIRECT);
	if (device.fd < 0)
		err(EXIT_FAILURE, "%s", argv[3]);
	for (u64 i = 0; i < pages + requests; i++) {
		/* Each page is stored in turn, and then the earlier ones are used more. */
		u64 reach = 1 + next_random(&seed) % pages;
		u64 offset = (i < pages ? i : next_random(&seed) % reach) * PAGE;
		u64 action = i < pages ? 0 : next_random(&seed) % 8;

		usleep(GAP_US);
		if (action < 3) {
			make_page(page, &seed);
			write_at(device.fd, page, PAGE, offset);
		} else if (action < 7) {
			read_at(device.fd, page, PAGE, offset);
		} else {
			device_clear(&device, BLKDISCARD, PAGE, offset);
		}
	}
	return EXIT_SUCCESS;
}
