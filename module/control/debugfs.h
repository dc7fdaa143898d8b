/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_CONTROL_DEBUGFS_H
#define LCP_CONTROL_DEBUGFS_H

#include <linux/fs.h>

struct lcp_device;

extern struct dentry *lcp_debugfs_root;

void lcp_debugfs_init(void);
void lcp_debugfs_exit(void);
void lcp_debugfs_add(struct lcp_device *device);
void lcp_debugfs_remove(struct lcp_device *device);

#endif /* LCP_CONTROL_DEBUGFS_H */
