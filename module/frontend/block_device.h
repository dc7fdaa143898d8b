/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_FRONTEND_BLOCK_DEVICE_H
#define LCP_FRONTEND_BLOCK_DEVICE_H

#include <linux/blkdev.h>

/* The disk's private data is its struct lcp_frontend. */
extern const struct block_device_operations lcp_block_ops;

#endif /* LCP_FRONTEND_BLOCK_DEVICE_H */
