/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Makes room on a full disk, by moving the pages that are left in sparse blocks
 * into fewer blocks. It runs only then, so a disk with room is spared the wear.
 */
#ifndef LCP_BACKING_REPACK_H
#define LCP_BACKING_REPACK_H

#include "backing.h"

struct lcp_repacker *lcp_repacker_create(struct lcp_store *store);
void lcp_repacker_destroy(struct lcp_repacker *repacker);

/* For a worker with no open batch. Returns whether to try the disk again. */
bool lcp_repack(struct lcp_store *store);

#endif /* LCP_BACKING_REPACK_H */
