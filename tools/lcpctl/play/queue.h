/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Gives the model's requests to a device, in batches and in order, and checks
 * what each load returns. A call that fails has printed the cause.
 */
#ifndef LCPCTL_PLAY_QUEUE_H
#define LCPCTL_PLAY_QUEUE_H

#include "device.h"
#include "model/tap.h"

/* The requests that the device has served rightly, by enum lcp_event_type */
struct play_counts {
	u64 of[LCP_EVENT_GAP];
	u64 all;
};

struct play_queue;

/* Falls back on plain I/O if io_uring is forbidden. NULL: out of memory. */
struct play_queue *play_queue_create(const struct play_device *device, bool want_uring);
void play_queue_destroy(struct play_queue *queue);
const char *play_queue_io_name(const struct play_queue *queue);
const struct play_counts *play_queue_counts(const struct play_queue *queue);

/* These return an exit status. The failure may be that of an earlier request. */
int play_queue_add(struct play_queue *queue, const struct lcp_tapped *request);
int play_queue_flush(struct play_queue *queue);

#endif /* LCPCTL_PLAY_QUEUE_H */
