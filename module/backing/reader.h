/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Reads blocks of the backing device, many at a time.
 */
#ifndef LCP_BACKING_READER_H
#define LCP_BACKING_READER_H

#include "backing.h"

struct lcp_block_read {
	u32 block;
	/* Runs in a worker, and must not wait. @data is NULL after an error. */
	void (*done)(struct lcp_block_read *read, const u8 *data);
	struct list_head link;	/* private */
};

struct lcp_reader *lcp_reader_create(struct lcp_backing *backing);
/* Every read must have been done. */
void lcp_reader_destroy(struct lcp_reader *reader);
u64 lcp_reader_ram_bytes(struct lcp_reader *reader);

/* Neither sleeps nor fails. */
void lcp_reader_queue(struct lcp_reader *reader, struct lcp_block_read *read);

#endif /* LCP_BACKING_READER_H */
