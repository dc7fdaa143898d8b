/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Writes objects to the backing device. A writer packs them into a batch, sends
 * that off, and fills another while it is in flight.
 *
 * Only workers may be writers: another task could be throttled or frozen while
 * it held a batch.
 */
#ifndef LCP_BACKING_WRITER_H
#define LCP_BACKING_WRITER_H

#include "batches.h"
#include "store/entry.h"

/*
 * Called for each item once its batch is written, in a worker that must not
 * wait. Unless there is an @err, it puts item->entry in a cell or releases it.
 */
typedef void lcp_commit_fn(struct lcp_writer *writer, struct lcp_batch_item *item,
			   const void *object, int err);

/* Set the first three, and clear the rest. */
struct lcp_writer {
	struct lcp_store *store;
	lcp_commit_fn *commit;
	bool uses_spare_blocks;
	struct lcp_batch *open;
	atomic_t in_flight;
	int err;		/* -EIO once a batch has failed */
};

/* Waits for a batch, unless the writer has one. */
void lcp_writer_open(struct lcp_writer *writer);

/*
 * Copies @object, which item->entry.desc describes, into the open batch. Does
 * not sleep. Fails with -EAGAIN if the batch is full, -ENOSPC if the disk is,
 * and -EDQUOT at writeback_limit. @buffer is for writing pages uncompressed.
 */
int lcp_writer_pack(struct lcp_writer *writer, struct lcp_batch_item *item,
		    const void *object, struct lcp_buffer *buffer);

/* Sends off the open batch, if any. Call it before waiting for anything else. */
void lcp_writer_send(struct lcp_writer *writer);
/* Sends, waits for every commit, and returns and clears writer->err. */
int lcp_writer_drain(struct lcp_writer *writer);

/* The commit of a page that was moved under a claim */
lcp_commit_fn lcp_commit_move;

#endif /* LCP_BACKING_WRITER_H */
