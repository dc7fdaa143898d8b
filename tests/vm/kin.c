// SPDX-License-Identifier: GPL-2.0 OR MIT
#include <err.h>
#include <linux/fs.h>
#include <stdlib.h>

#include "kin.h"

void kin_init(struct kin *kin, const struct device *device, u64 offset)
{
	*kin = (struct kin) {
		.device = device,
		.offset = offset,
		.seed = offset,
		.shadow = alloc_pages((KIN_PAGES + 1) * PAGE),
	};
}

static void request(struct kin *kin, bool may_fail)
{
	u64 at = next_random(&kin->seed) % KIN_PAGES * PAGE;
	unsigned int action = next_random(&kin->seed) % 16;
	u8 *data = kin->shadow + KIN_PAGES * PAGE;
	size_t size = action == 8 ? SECTOR : PAGE;

	if (action < 6) {
		check_at(kin->device->fd, kin->shadow + at, PAGE, kin->offset + at);
	} else if (action < 8) {
		device_clear(kin->device, BLKDISCARD, PAGE, kin->offset + at);
		memset(kin->shadow + at, 0, PAGE);
	} else {
		make_data(data, PAGE, DATA_KIN, next_random(&kin->seed) % FAMILY);
		if (!try_write_at(kin->device->fd, data, size, kin->offset + at))
			memcpy(kin->shadow + at, data, size);
		else if (!may_fail)
			err(EXIT_FAILURE, "write");
	}
}

void kin_run(struct kin *kin, unsigned int requests, bool may_fail)
{
	u64 identical;

	while (requests--)
		request(kin, may_fail);
	check_at(kin->device->fd, kin->shadow, KIN_PAGES * PAGE, kin->offset);
	if (may_fail)
		return;
	identical = device_stat(kin->device, "identical_pages");
	if (identical > kin->identical_pages)
		kin->identical_pages = identical;
}
