/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The driver never waits for a capture's reader, but a program that can afford
 * to wait may ask the reader itself. It connects to a socket that is named after
 * the device. The reader answers only when it has emptied the driver's buffer,
 * with that buffer's size, and hangs up.
 */
#ifndef LCPCTL_CAPTURE_PACE_H
#define LCPCTL_CAPTURE_PACE_H

#include <stddef.h>

#include "lcpctl/device/device.h"

/* The least that the module's parameter capture_buffer_kb allows */
#define MIN_CAPTURE_BUFFER	(64 << 10)

struct capture_pace {
	int listener;		/* readable when someone waits; -1 if there is none */
	size_t buffer_bytes;
};

/* For a capture that has just been opened. A failure is only a warning. */
void capture_pace_listen(struct capture_pace *pace, const struct device *device);
void capture_pace_answer(const struct capture_pace *pace);

/*
 * Waits until a capture of @device has caught up, if there is one, or a signal
 * is handled. Returns how many bytes of records may be caused before the next
 * call: at least MIN_CAPTURE_BUFFER.
 */
size_t capture_pace_wait(const struct device *device);

#endif /* LCPCTL_CAPTURE_PACE_H */
