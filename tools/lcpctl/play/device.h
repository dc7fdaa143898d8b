/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The device that a play overwrites. A call that fails has printed the cause.
 */
#ifndef LCPCTL_PLAY_DEVICE_H
#define LCPCTL_PLAY_DEVICE_H

#include <stdint.h>

#include "lcpctl/device/device.h"

struct play_device {
	struct device id;
	json_t *status;		/* as 'lcpctl status' had it, before the play */
	json_t *stats;		/* likewise, from debugfs; NULL without that */
	uint64_t size;
	int lines;
	int block;		/* only this node can free a page */
};

/* Refuses a device that is in use or holds data. Returns an exit status. */
int play_device_open(struct play_device *device);
void play_device_close(struct play_device *device);

/* Sets *@counters to what it has counted since, or NULL. Returns an exit status. */
int play_device_count(const struct play_device *device, json_t **counters);

#endif /* LCPCTL_PLAY_DEVICE_H */
