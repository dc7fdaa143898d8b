/* SPDX-License-Identifier: GPL-2.0 OR MIT */
#ifndef LCP_BACKING_READER_H
#define LCP_BACKING_READER_H

#include "store/requests.h"
#include "tier.h"

struct lcp_slot;

struct lcp_reader *lcp_reader_create(struct lcp_backing *backing);
/* Waits for the reads that are in flight. */
void lcp_reader_destroy(struct lcp_reader *reader);
u64 lcp_reader_ram_bytes(void);

/* Has the next lcp_reader_get() start to read this block too, if there is room for it. */
void lcp_reader_expect(struct lcp_reader *reader, u32 block);
/* Waits for the block. Put the slot back, even if it has no data. */
struct lcp_slot *lcp_reader_get(struct lcp_reader *reader, u32 block);
/* NULL if the disk failed */
const u8 *lcp_slot_data(struct lcp_reader *reader, const struct lcp_slot *slot);
/* @used bytes of it will not be wanted again. */
void lcp_reader_put(struct lcp_reader *reader, struct lcp_slot *slot, unsigned int used);
/* For a block that has been written, before any cell points to it */
void lcp_reader_forget(struct lcp_reader *reader, u32 block);

/* A page's object, from the disk */
struct lcp_fetch {
	struct lcp_fetched fetched;
	struct lcp_slot *slot;
};

/*
 * Waits for the disk, and reads ahead: at least the next @more_pages. With LCP_DONE,
 * @fetch must be ended, and has no object if the page has left the disk.
 */
enum lcp_result lcp_fetch(struct lcp_backing *backing, u64 page, u64 more_pages,
			  struct lcp_fetch *fetch);
void lcp_fetch_end(struct lcp_backing *backing, struct lcp_fetch *fetch);

#endif /* LCP_BACKING_READER_H */
