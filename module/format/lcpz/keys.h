/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * The keys by which a page finds its like. One is a hash of the whole page. The
 * others are a sketch: 8-byte windows are hashed into a few bins, and a
 * bin keeps its least hash. Two pages agree in a bin about as often as a window
 * of either is in both.
 */
#ifndef LCP_FORMAT_LCPZ_KEYS_H
#define LCP_FORMAT_LCPZ_KEYS_H

#include "index.h"

/* More bins find better bases, but their keys take more RAM than that saves. */
#define LCP_SKETCH_BITS	1
#define LCP_SKETCH_KEYS	(1 << LCP_SKETCH_BITS)

struct lcp_keys {
	u64 whole;
	u64 sketch[LCP_SKETCH_KEYS];
	unsigned int nr_sketch;
};

/* Pages with another @salt get unrelated keys. */
u64 lcp_whole_key(const u8 *page, u64 salt);
void lcp_sketch(const u8 *page, u64 salt, struct lcp_keys *keys);

/* From the bits that an index does not keep */
static inline unsigned int lcp_keys_stamp(const struct lcp_keys *keys)
{
	return keys->whole & lcp_bit_mask(LCP_STAMP_BITS);
}

/* The page that most keys of the sketch name, other than @self */
lcp_hint_t lcp_keys_vote(const struct lcp_keys *keys, const struct lcp_index *index, u64 self);
void lcp_keys_add(const struct lcp_keys *keys, struct lcp_index *index, u64 page);

#endif /* LCP_FORMAT_LCPZ_KEYS_H */
