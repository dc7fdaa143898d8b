/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A request of the block layer, seen as spans of the page store.
 */
#ifndef LCP_FRONTEND_BIO_SPAN_H
#define LCP_FRONTEND_BIO_SPAN_H

#include <linux/bio.h>
#include <linux/highmem.h>

#include "store/store.h"

static inline u64 lcp_iter_offset(const struct bvec_iter *iter)
{
	return (u64)iter->bi_sector << SECTOR_SHIFT;
}

/* The span that starts at @iter, without its data */
static inline struct lcp_span lcp_iter_span(const struct bvec_iter *iter)
{
	return lcp_span_at(lcp_iter_offset(iter), iter->bi_size);
}

/* Gathering keeps a page one request, however the caller's memory is split. */
static inline void lcp_bio_gather(struct bio *bio, struct bvec_iter iter,
				  const struct lcp_span *span)
{
	struct bio_vec piece;
	struct bvec_iter at;
	char *data = span->data;

	iter.bi_size = lcp_span_bytes(span);
	__bio_for_each_segment(piece, bio, at, iter) {
		memcpy_from_bvec(data, &piece);
		data += piece.bv_len;
	}
}

static inline void lcp_bio_scatter(struct bio *bio, struct bvec_iter iter,
				   const char *data, unsigned int size)
{
	struct bio_vec piece;
	struct bvec_iter at;

	iter.bi_size = size;
	__bio_for_each_segment(piece, bio, at, iter) {
		memcpy_to_bvec(&piece, data);
		data += piece.bv_len;
	}
}

#endif /* LCP_FRONTEND_BIO_SPAN_H */
