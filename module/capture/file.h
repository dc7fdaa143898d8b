/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_CAPTURE_FILE_H
#define LCP_CAPTURE_FILE_H

#include <linux/fs.h>

/* The inode's private data is the device's struct lcp_frontend. */
extern const struct file_operations lcp_capture_fops;

#endif /* LCP_CAPTURE_FILE_H */
