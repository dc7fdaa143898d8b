/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_BACKING_PACKER_H
#define LCP_BACKING_PACKER_H

#include "tier.h"

#define LCP_NR_BATCHES		16
#define LCP_BATCH_BLOCKS	32
/* What can be in flight. It keeps a disk that takes 5 ms busy at 400 MB/s. */
#define LCP_WINDOW_BYTES	((s64)LCP_NR_BATCHES * LCP_BATCH_BLOCKS * LCP_BLOCK_SIZE)

/* After each batch, in a worker that must not wait. @moved pages have left the pool. */
typedef void lcp_batch_over_fn(struct lcp_backing *backing, bool written, unsigned int moved);

struct lcp_packer *lcp_packer_create(struct lcp_backing *backing, lcp_batch_over_fn *over);
/* It must be idle. */
void lcp_packer_destroy(struct lcp_packer *packer);
u64 lcp_packer_ram_bytes(void);

/* Whether no batch is open or in flight. backing->progress is woken when that comes true. */
bool lcp_packer_is_idle(struct lcp_packer *packer);
/* So far. A mover tells by this whether any of its own has failed. */
unsigned int lcp_packer_failed_batches(struct lcp_packer *packer);

/* The rest are for the mover. */

enum lcp_packing {
	LCP_PACKED,		/* or passed over */
	LCP_BATCH_IS_FULL,
	LCP_NO_FREE_BLOCK,
	LCP_NO_BUDGET,
};

/* A page for the disk, whose cell is locked and not claimed */
struct lcp_parcel {
	struct lcp_cell *cell;
	struct lcp_desc desc;
	const void *object;
	struct lcp_dict *dict;	/* that the object needs, or NULL */
	unsigned int gain;	/* its share of the pool's bytes */
	bool may_use_spare;
};

/* Waits for a batch, unless one is open. Returns false if the disk is paused. */
bool lcp_packer_open(struct lcp_packer *packer);
/* Copies the object into the open batch, and claims the cell. Does not sleep. */
enum lcp_packing lcp_packer_pack(struct lcp_packer *packer, const struct lcp_parcel *parcel);
/* Sends off the open batch, if any. */
void lcp_packer_send(struct lcp_packer *packer);
/* Sends, and waits until every batch is over. */
void lcp_packer_drain(struct lcp_packer *packer);

#endif /* LCP_BACKING_PACKER_H */
