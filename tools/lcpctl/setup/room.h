/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCPCTL_SETUP_ROOM_H
#define LCPCTL_SETUP_ROOM_H

#include <limits.h>

#include "lcpctl/device/device.h"

/* All in bytes */
struct room {
	uint64_t to_move;	/* what is swapped out to the devices, and is not also in RAM */
	uint64_t other_swap;	/* what other swap could take */
	int64_t left;		/* the RAM that would still be available; may be negative */
};

/* If @device were no longer swap, nor @other, which may be NULL */
struct room room_without(const struct device *device, const struct device *other);
/* Whether the pages fit in RAM and under every cgroup's limit. Prints why not, for @node. */
bool room_suffices(struct room room, const char *node);

#endif /* LCPCTL_SETUP_ROOM_H */
