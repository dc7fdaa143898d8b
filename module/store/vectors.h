/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_STORE_VECTORS_H
#define LCP_STORE_VECTORS_H

#include "format/types.h"
#include "kernel.h"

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

#else /* A program always has the registers, so a coder keeps the path that it was given. */

#define lcp_vectors_begin(coder)	lcp_machine_encodes()
#define lcp_vectors_begin_load(coder)	((void)0)
#define lcp_vectors_end(coder)		((void)0)

#endif /* __KERNEL__ */

#endif /* LCP_STORE_VECTORS_H */
