/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_LINES_H
#define LCP_LINES_H

struct lcp_device;

int lcp_lines_init(void);
void lcp_lines_exit(void);
int lcp_lines_add(struct lcp_device *device);
void lcp_lines_remove(struct lcp_device *device);

#endif /* LCP_LINES_H */
