// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "keys.h"

/* Multiplications that are under way at once */
#define LANES	4

/* Like pages are laid out alike, so windows at other places find no more of them. */
#define WINDOW_STEP	4

static __always_inline u64 stir(u64 value)
{
	value *= LCP_HASH_FACTOR;
	return value ^ value >> 32;
}

/* xxh64() multiplies each word twice, and so takes a quarter longer. */
u64 lcp_whole_key(const u8 *page, u64 salt)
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

void lcp_sketch(const u8 *page, u64 salt, struct lcp_keys *keys)
{
	u64 least[LCP_SKETCH_KEYS], bar = ~0ULL;
	unsigned int i, bin;

	memset(least, 0xff, sizeof(least));
#pragma GCC unroll 8
	for (i = 0; i <= LCP_PAGE_SIZE - 8; i += WINDOW_STEP) {
		/* Less one, so that a window of zeros is never the least */
		u64 hash = lcp_get_le(page + i, 8) * LCP_HASH_FACTOR - 1;

		if (likely(hash >= bar))
			continue;
		bin = lcp_hash(stir(hash), LCP_SKETCH_BITS);
		if (hash >= least[bin])
			continue;
		least[bin] = hash;
		for (bar = 0, bin = 0; bin < LCP_SKETCH_KEYS; bin++)
			bar = least[bin] > bar ? least[bin] : bar;
	}
	keys->nr_sketch = 0;
	for (bin = 0; bin < LCP_SKETCH_KEYS; bin++) {
		if (least[bin] != ~0ULL)
			keys->sketch[keys->nr_sketch++] = stir(stir(least[bin] + salt));
	}
}

lcp_hint_t lcp_keys_vote(const struct lcp_keys *keys, const struct lcp_index *index, u64 self)
{
	lcp_hint_t hints[LCP_SKETCH_KEYS], best = 0;
	unsigned int most = 0, i, other;

	for (i = 0; i < keys->nr_sketch; i++)
		lcp_index_prefetch(index, keys->sketch[i]);
	for (i = 0; i < keys->nr_sketch; i++) {
		unsigned int votes = 0;

		hints[i] = lcp_index_find(index, keys->sketch[i]);
		if (!hints[i] || lcp_hint_page(hints[i]) == self)
			continue;
		for (other = 0; other <= i; other++)
			votes += hints[other] == hints[i];
		if (votes > most) {
			most = votes;
			best = hints[i];
		}
	}
	return best;
}

void lcp_keys_add(const struct lcp_keys *keys, struct lcp_index *index, u64 page)
{
	lcp_hint_t hint = lcp_hint(page, lcp_keys_stamp(keys));
	unsigned int i;

	lcp_index_add(index, keys->whole, hint);
	for (i = 0; i < keys->nr_sketch; i++)
		lcp_index_add(index, keys->sketch[i], hint);
}
