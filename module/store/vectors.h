/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_STORE_VECTORS_H
#define LCP_STORE_VECTORS_H

#include "format/types.h"

/* In liblcp, the shim stands in for the rest. */
#ifdef __KERNEL__

/* Chooses the best path, unless one has been chosen. */
int lcp_vectors_init(void);
/* Each checks the path against the scalar one first. A named one serves loads too. */
int lcp_vectors_choose(enum lcp_simd simd);
int lcp_vectors_choose_best(void);
/* LCP_NR_SIMD until one is chosen */
enum lcp_simd lcp_vectors_path(void);

/* Sets coder->simd to a path that may run here. Atomic until the end. */
void lcp_vectors_begin(struct lcp_coder *coder);
void lcp_vectors_begin_load(struct lcp_coder *coder);
void lcp_vectors_end(struct lcp_coder *coder);

#endif /* __KERNEL__ */

#endif /* LCP_STORE_VECTORS_H */
