/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_BACKING_PACE_H
#define LCP_BACKING_PACE_H

#include "tier.h"

/* Before a write. Waits, for a bounded time, and says what has become of the disk. */
enum lcp_disk_state lcp_pace(struct lcp_backing *backing, const struct lcp_account *account,
			     bool is_swap);
/* After it, with what lcp_pace() gave */
void lcp_pace_note_write(struct lcp_backing *backing, enum lcp_disk_state state);
/* An lcp_batch_over_fn */
void lcp_pace_note_batch(struct lcp_backing *backing, bool written, unsigned int moved);

#endif /* LCP_BACKING_PACE_H */
