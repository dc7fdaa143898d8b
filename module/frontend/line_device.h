/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_FRONTEND_LINE_DEVICE_H
#define LCP_FRONTEND_LINE_DEVICE_H

struct lcp_nodes;

int lcp_lines_init(void);
void lcp_lines_exit(void);
int lcp_lines_add(struct lcp_nodes *nodes);
void lcp_lines_remove(struct lcp_nodes *nodes);

#endif /* LCP_FRONTEND_LINE_DEVICE_H */
