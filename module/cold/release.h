/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Releases freed bases that few pages need, by encoding those pages again. A base
 * does not list its dependents, so this walks the table in the background.
 */
#ifndef LCP_COLD_RELEASE_H
#define LCP_COLD_RELEASE_H

#include "store/store.h"

void lcp_releaser_init(struct lcp_releaser *releaser);
void lcp_releaser_destroy(struct lcp_releaser *releaser);

#endif /* LCP_COLD_RELEASE_H */
