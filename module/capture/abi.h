/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The byte stream of debugfs lcp/lcpN/capture, in the machine's byte order.
 *
 * Opening the file starts a capture. Writing "stop" ends it; reads then drain
 * what is left and return 0. The stream is one header, then records. A read
 * may end anywhere within either.
 */
#ifndef LCP_CAPTURE_ABI_H
#define LCP_CAPTURE_ABI_H

#include <linux/types.h>

#define LCP_CAPTURE_MAGIC	0x5041434c	/* "LCAP" */
#define LCP_CAPTURE_VERSION	1

struct lcp_capture_header {
	__u32 magic;
	__u32 version;
	__u64 disksize;
	char format[16];	/* comp_algorithm, NUL-terminated */
	char size_classes[8];	/* likewise */
	__u32 md_cache_entries;
	__u32 reserved;
};

enum lcp_capture_type {
	LCP_CAPTURE_LOAD	= 1,
	LCP_CAPTURE_STORE	= 2,	/* followed by its data */
	LCP_CAPTURE_FREE	= 3,	/* a whole page; it now reads as zeros */
	/*
	 * Followed by a whole page that the stream has not shown: it was stored
	 * before the capture began, or its record was lost. Not an access.
	 */
	LCP_CAPTURE_CONTENTS	= 4,
	LCP_CAPTURE_GAP		= 5,	/* @offset records were lost here */
};

/* A record covers whole lines of one page. */
struct lcp_capture_record {
	__u64 time_ns;		/* since the capture began; never decreases */
	__u64 offset;		/* in bytes from the start of the device */
	__u32 length;
	__u32 type;
};

#endif /* LCP_CAPTURE_ABI_H */
