/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What device.c counts, and report.c turns into results.
 */
#ifndef LCP_DEVICE_STATE_H
#define LCP_DEVICE_STATE_H

#include "device.h"
#include "history.h"
#include "table.h"

struct lcp_device {
	u64 limit;
	u64 now_ns;
	u64 extent;			/* in pages: the least that the device can have had */
	u64 loads, stores, line_requests;
	u64 requested_bytes, moved_bytes;
	u64 lost_records;
	u64 earlier_pages;		/* whose stores the capture does not show */
	/* The last search for freed bases */
	u64 searched_ns, events_since_search;
	struct history pool, data;
	/* When it held the most pages, and of such times the one with the largest pool */
	struct census fullest;
	u64 fullest_pool_bytes;
	struct table table;
};

#endif /* LCP_DEVICE_STATE_H */
