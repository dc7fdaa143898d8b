/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_FRONTEND_LINE_DEVICE_H
#define LCP_FRONTEND_LINE_DEVICE_H

struct lcp_frontend;

int lcp_lines_init(void);
void lcp_lines_exit(void);
int lcp_lines_add(struct lcp_frontend *front);
void lcp_lines_remove(struct lcp_frontend *front);

#endif /* LCP_FRONTEND_LINE_DEVICE_H */
