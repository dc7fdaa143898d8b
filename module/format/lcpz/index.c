// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "index.h"

/* The places that a key may take: four cache lines */
#define WINDOW		32

/* An index is made this full, and remade when it is this full. */
#define ROOMY_PERCENT	82
#define CROWDED_PERCENT	92

#define MOST_CAPACITY	(1U << 31)

/* Multiplications that are under way at once */
#define LANES		4

static __always_inline u64 stir(u64 value)
{
	value *= LCP_HASH_FACTOR;
	return value ^ value >> 32;
}

/* xxh64() multiplies each word twice, and so takes a quarter longer. */
u64 lcp_page_key(const u8 *page, u64 salt)
{
	u64 lanes[LANES] = { salt, salt, salt, salt }, key = 0;
	unsigned int i, lane;

	for (i = 0; i < LCP_PAGE_SIZE; i += 8 * LANES) {
#pragma GCC unroll 4
		for (lane = 0; lane < LANES; lane++)
			lanes[lane] = stir(lanes[lane] + lcp_get_le(page + i + 8 * lane, 8));
	}
	for (lane = 0; lane < LANES; lane++)
		key = stir(key + lanes[lane]);
	return stir(key);
}

u32 lcp_index_capacity_for(u64 keys)
{
	u64 capacity = keys * 100 / ROOMY_PERCENT + LCP_INDEX_LEAST;

	return capacity < MOST_CAPACITY ? capacity : MOST_CAPACITY;
}

u64 lcp_index_headroom(u32 capacity, u64 keys)
{
	u64 most = (u64)capacity * CROWDED_PERCENT / 100;

	return keys < most ? most - keys : 0;
}

size_t lcp_index_bytes(u32 capacity)
{
	return sizeof(struct lcp_index) + ((size_t)capacity + WINDOW) * sizeof(u64);
}

void lcp_index_init(struct lcp_index *index, u32 capacity, u64 nr_names)
{
	index->capacity = capacity;
	index->name_bits = lcp_bit_length(nr_names);
}

u32 lcp_index_places(const struct lcp_index *index)
{
	return index->capacity + WINDOW;
}

static u64 hint_mask(const struct lcp_index *index)
{
	return lcp_bit_mask(index->name_bits + LCP_STAMP_BITS);
}

/* From just the bits that an entry keeps, so that it can be moved to another index */
static size_t home(const struct lcp_index *index, u64 key)
{
	return ((key & ~hint_mask(index)) >> 32) * index->capacity >> 32;
}

lcp_hint_t lcp_index_find(const struct lcp_index *index, u64 key)
{
	const u64 *window = &index->entries[home(index, key)];
	u64 mask = hint_mask(index);
	unsigned int i;

#pragma GCC unroll 8
	for (i = 0; i < WINDOW; i++) {
		u64 entry = READ_ONCE(window[i]);

		if ((entry ^ key) <= mask)
			return entry & mask;
	}
	return 0;
}

void lcp_index_add(struct lcp_index *index, u64 key, lcp_hint_t hint)
{
	u64 *window = &index->entries[home(index, key)];
	u64 mask = hint_mask(index);
	/* If the window is full, any entry will do to lose. */
	unsigned int place = lcp_hash(key ^ hint, lcp_index_bits(WINDOW)), i = WINDOW;

#pragma GCC unroll 8
	while (i--) {
		u64 entry = READ_ONCE(window[i]);

		if ((entry ^ key) <= mask) {
			place = i;
			break;
		}
		place = entry ? place : i;
	}
	WRITE_ONCE(window[place], (key & ~mask) | hint);
}

lcp_hint_t lcp_index_hint_at(const struct lcp_index *index, u32 place)
{
	return READ_ONCE(index->entries[place]) & hint_mask(index);
}

void lcp_index_clear_at(struct lcp_index *index, u32 place)
{
	WRITE_ONCE(index->entries[place], 0);
}

void lcp_index_copy_at(struct lcp_index *to, const struct lcp_index *from, u32 place)
{
	u64 entry = READ_ONCE(from->entries[place]);

	if (entry)
		lcp_index_add(to, entry, entry & hint_mask(from));
}
