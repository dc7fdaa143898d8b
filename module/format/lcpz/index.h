/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Finds stored pages by their keys. It gives only hints: it may lose a key, or
 * name a page that has since changed. So it needs no lock, even to be written.
 *
 * An entry is one word: the high bits of a key, a stamp, and a number that names
 * the page. The caller keeps the stamp too, which shows up most stale entries. A key
 * lies within a few places of its home, and homes are in the order of their keys.
 */
#ifndef LCP_FORMAT_LCPZ_INDEX_H
#define LCP_FORMAT_LCPZ_INDEX_H

#include "format/bytes.h"

#define LCP_STAMP_BITS		4
#define LCP_INDEX_LEAST		2048

struct lcp_index {
	u32 capacity;
	u32 name_bits;
	u64 entries[];
};

/* A page's name and its stamp, plus one; zero for none */
typedef u64 lcp_hint_t;

static inline lcp_hint_t lcp_hint(u64 name, unsigned int stamp)
{
	return (name << LCP_STAMP_BITS | stamp) + 1;
}

static inline u64 lcp_hint_name(lcp_hint_t hint)
{
	return (hint - 1) >> LCP_STAMP_BITS;
}

static inline unsigned int lcp_hint_stamp(lcp_hint_t hint)
{
	return (hint - 1) & lcp_bit_mask(LCP_STAMP_BITS);
}

/* The same page with another @salt gets an unrelated key. */
u64 lcp_page_key(const u8 *page, u64 salt);

/* From the bits that an index does not keep */
static inline unsigned int lcp_key_stamp(u64 key)
{
	return key & lcp_bit_mask(LCP_STAMP_BITS);
}

/* The capacity for so many keys, and how many more may come before it is crowded */
u32 lcp_index_capacity_for(u64 keys);
u64 lcp_index_headroom(u32 capacity, u64 keys);
size_t lcp_index_bytes(u32 capacity);
/* @index is all zeros. Names are below @nr_names. */
void lcp_index_init(struct lcp_index *index, u32 capacity, u64 nr_names);

lcp_hint_t lcp_index_find(const struct lcp_index *index, u64 key);
/* Replaces the key's page, if it has one. */
void lcp_index_add(struct lcp_index *index, u64 key, lcp_hint_t hint);

/* For walks of the entries, whose @place is below lcp_index_places() */
u32 lcp_index_places(const struct lcp_index *index);
lcp_hint_t lcp_index_hint_at(const struct lcp_index *index, u32 place);
void lcp_index_clear_at(struct lcp_index *index, u32 place);
void lcp_index_copy_at(struct lcp_index *to, const struct lcp_index *from, u32 place);

#endif /* LCP_FORMAT_LCPZ_INDEX_H */
