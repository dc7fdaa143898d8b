/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LCP_FRONTEND_ZSWAP_H
#define LCP_FRONTEND_ZSWAP_H

struct dentry;

#ifdef CONFIG_ZSWAP
int lcp_zswap_init(struct dentry *debugfs);
void lcp_zswap_exit(void);
#else
static inline int lcp_zswap_init(struct dentry *debugfs) { return 0; }
static inline void lcp_zswap_exit(void) { }
#endif

#endif /* LCP_FRONTEND_ZSWAP_H */
