/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What device.c counts, and report.c turns into results.
 */
#ifndef LCP_DEVICE_STATE_H
#define LCP_DEVICE_STATE_H

#include "device.h"
#include "history.h"
#include "hosted.h"
#include "zram.h"

struct census {
	u64 pages, disk_pages, pool_bytes;
	/* By stored size, rounded up. The first are the same-filled pages. */
	u64 by_size[LCP_SIZE_BINS];
};

struct lcp_device {
	struct lcp_hosted hosted;
	struct lcp_zram *zram;		/* if not NULL, it stands in for the store's format */
	void *chunks;			/* of tsearch() */
	u64 nr_chunks;
	u64 extent;			/* in pages: the least that the device can have had */
	u64 loads, stores, line_requests;
	u64 requested_bytes, moved_bytes;
	u64 lost_records;
	u64 earlier_pages;		/* whose stores the capture does not show */
	u64 peak_disk_blocks;
	struct history pool, data;
	/* When it held the most pages, and of such times the one with the largest pool */
	struct census fullest;
};

static inline u64 lcp_device_stat(const struct lcp_device *device, enum lcp_stat stat)
{
	return lcp_stat_read(device->hosted.store->stats, stat);
}

#endif /* LCP_DEVICE_STATE_H */
