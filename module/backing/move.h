/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_BACKING_MOVE_H
#define LCP_BACKING_MOVE_H

#include "packer.h"

/*
 * Says whether a locked cell's page is to go. It is asked again if the page could not be
 * packed at once, as the cell is unlocked meanwhile.
 */
typedef bool lcp_choose_fn(struct lcp_cell *cell, void *context);

/*
 * For the mover. Puts a page of the pool in a batch, if it is chosen, and repacks the
 * disk if that needs it. Once the caller has no more pages, it sends the open batch.
 */
enum lcp_disk_state lcp_move_out(struct lcp_backing *backing, struct lcp_cell *cell,
				 lcp_choose_fn *choose, void *context);
/* Rewrites, without it, the pages on the disk that keep an unwanted dictionary alive. */
void lcp_move_off_dictionaries(struct lcp_backing *backing);

#endif /* LCP_BACKING_MOVE_H */
