/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * What a capture's requests would have cost on a device of another kind, in RAM
 * and, under a mem_limit, in disk I/O. docs/captures.md explains the figures.
 *
 * Devices have nothing in common, so each may run on a thread of its own.
 */
#ifndef LCP_DEVICE_DEVICE_H
#define LCP_DEVICE_DEVICE_H

#include "format/port.h"
#include "lcp.h"

struct lcp_device;

/* The driver's formats, then "zram-lz4" and "zram-zstd". NULL past the last. */
const char *lcp_device_store_name(unsigned int index);

/* @info must be a capture's. As in sysfs, @mem_limit is rounded up to pages, and 0 is none. */
struct lcp_device *lcp_device_new(const char *store, const struct lcp_trace_info *info,
				  u64 mem_limit, struct lcp_error *error);
void lcp_device_free(struct lcp_device *device);

/*
 * How a capture is cut into batches makes no difference. After a failure the
 * device can only be freed.
 */
int lcp_device_feed(struct lcp_device *device, const struct lcp_event *events, size_t count,
		    struct lcp_error *error);

/*
 * The results so far, in the section "device". Only the caller can know that the
 * capture was cut short, from lcp_trace_warning(), so no note says so.
 */
struct lcp_results *lcp_device_results(struct lcp_device *device, struct lcp_error *error);

#endif /* LCP_DEVICE_DEVICE_H */
