// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "nibbles.h"

/* The first plane, 64 literals, and a load past the second nibbles */
#define REACH		(LCP_NIBBLES_PLANE + LCP_LINE_SIZE + 8)

#define SAMPLE_WORDS	2	/* from each line */

/*
 * For each byte of the first plane: bits 0 and 1 say which of its nibbles call
 * for a second, and bits 32 and 33 which call for a literal.
 */
#define ESCAPE(n)	((n) == LCP_NIBBLE_LITERAL ? 1ULL << 32 : (n) >= LCP_NIBBLES_DIRECT)
#define ROW(high) \
	[16 * (high) ... 16 * (high) + 12] = 2 * ESCAPE(high), \
	2 * ESCAPE(high) + ESCAPE(13), 2 * ESCAPE(high) + ESCAPE(14), \
	2 * ESCAPE(high) + ESCAPE(15)

static const u64 escapes[256] = {
	ROW(0), ROW(1), ROW(2), ROW(3), ROW(4), ROW(5), ROW(6), ROW(7),
	ROW(8), ROW(9), ROW(10), ROW(11), ROW(12), ROW(13), ROW(14), ROW(15),
};

/* From the sums of escapes[] over the two halves of a line */
static __always_inline u64 seconds_of(const u64 *halves)
{
	return (u32)halves[0] | halves[1] << 32;
}

static __always_inline u64 literals_of(const u64 *halves)
{
	return halves[0] >> 32 | halves[1] >> 32 << 32;
}

struct decoder {
	/*
	 * For each byte of the first plane, its two bytes of the line. One that
	 * needs a second nibble gets its place in the table for now.
	 */
	u8 pairs[256][2];
	/* Indexed under a mask, since someone may be changing the line. */
	u8 table[64];
};

static __always_inline bool decode(void *coder, unsigned int entry,
				   const u8 *code, u8 *line)
{
	const u8 *next = code + LCP_NIBBLES_PLANE;
	u64 halves[2] = { 0 }, left;
	const struct decoder *d = coder;
	size_t i;

#pragma GCC unroll 32
	for (i = 1; i <= LCP_NIBBLES_PLANE; i++) {
		size_t at = LCP_NIBBLES_PLANE - i, both = code[at];

		lcp_put_le(line + 2 * at, lcp_get_le(d->pairs[both], 2), 2);
		halves[at / 16] = 4 * halves[at / 16] + escapes[both];
	}
	for (left = seconds_of(halves); left; left &= left - 1) {
		size_t both = *next++;

		i = __builtin_ctzll(left);
		line[i] = d->table[(line[i] + both % 16) % 64];
		left &= left - 1;
		if (!left)
			break;
		i = __builtin_ctzll(left);
		line[i] = d->table[(line[i] + both / 16) % 64];
	}
	left = literals_of(halves);
	lcp_take_each_bit(i, left)
		line[i] = *next++;
	return next - code <= (entry & LCP_MAX_EXTENT);
}

static noinline int read_scalar(const struct lcp_run *run, u8 *lines)
{
	u8 first[16] = { [13] = 13, [14] = 29 };
	u64 lows[4] = { 0 };
	struct decoder d;
	unsigned int i, j;

	memset(d.table, 0, sizeof(d.table));
	memcpy(d.table, run->table, LCP_NIBBLES_TABLE);
	memcpy(first, run->table, LCP_NIBBLES_DIRECT);
#pragma GCC unroll 16
	for (i = 0; i < 16; i++)
		lows[i / 4] |= (u64)first[i] << i % 4 * 16;
	for (i = 0; i < 16; i++) {
#pragma GCC unroll 4
		for (j = 0; j < 4; j++)
			lcp_put_le(d.pairs[16 * i + 4 * j],
				   lows[j] | first[i] * 0x0100010001000100ULL, 8);
	}
	return lcp_read_run(run, lines, REACH, &d, decode);
}

int lcp_nibbles_read(enum lcp_simd simd, const struct lcp_run *run, u8 *lines)
{
	if (lcp_has_avx512(simd))
		return lcp_nibbles_read_avx512(run, lines);
	if (lcp_has_avx2(simd))
		return lcp_nibbles_read_avx2(run, lines);
	return read_scalar(run, lines);
}

/* If the table has a byte twice, its first place counts. */
static void list_codes(const u8 *table, u8 *codes)
{
	unsigned int i;

	memset(codes, LCP_NIBBLE_LITERAL, 256);
	for (i = LCP_NIBBLES_TABLE - LCP_NIBBLES_DIRECT; i--;)
		codes[table[LCP_NIBBLES_DIRECT + i]] =
			(LCP_NIBBLES_DIRECT + i / 16) | i % 16 << 4;
	for (i = LCP_NIBBLES_DIRECT; i--;)
		codes[table[i]] = i;
}

static unsigned int pack(const u8 *codes, const u8 *line, u8 *code)
{
	u8 *next = code + LCP_NIBBLES_PLANE;
	u64 halves[2] = { 0 }, left;
	size_t i;

#pragma GCC unroll 32
	for (i = 1; i <= LCP_NIBBLES_PLANE; i++) {
		size_t at = LCP_NIBBLES_PLANE - i;
		u8 both = (codes[line[2 * at]] & 15) | codes[line[2 * at + 1]] << 4;

		code[at] = both;
		halves[at / 16] = 4 * halves[at / 16] + escapes[both];
	}
	for (left = seconds_of(halves); left; left &= left - 1) {
		*next++ = codes[line[__builtin_ctzll(left)]] >> 4;
		left &= left - 1;
		if (!left)
			break;
		next[-1] |= codes[line[__builtin_ctzll(left)]] & 0xf0;
	}
	left = literals_of(halves);
	lcp_take_each_bit(i, left)
		*next++ = line[i];
	return next - code;
}

u8 lcp_nibbles_encode_line(const u8 *table, const u8 *line, u8 *code)
{
	u8 codes[256];

	list_codes(table, codes);
	return lcp_entry_of(LCP_ENTRY_CODE, pack(codes, line, code));
}

unsigned int lcp_nibbles_encode(enum lcp_simd simd,
				const struct lcp_alphabet *alphabet,
				const u8 *page, u64 lines, u8 *object,
				unsigned int limit)
{
	unsigned int total = LCP_TABLE_OFFSET + LCP_NIBBLES_TABLE, size, i;
	u8 *code = object + total;

	memset(object, LCP_ENTRY_ZERO, LCP_PAGE_LINES);
	memcpy(object + LCP_TABLE_OFFSET, alphabet->table, LCP_NIBBLES_TABLE);
	lcp_take_each_bit(i, lines) {
		const u8 *line = page + i * LCP_LINE_SIZE;

		if (lcp_has_avx512(simd))
			size = lcp_nibbles_pack_avx512(alphabet->codes, line, code);
		else if (lcp_has_avx2(simd))
			size = lcp_nibbles_pack_avx2(alphabet->codes, line, code);
		else
			size = pack(alphabet->codes, line, code);
		object[i] = lcp_entry_of(LCP_ENTRY_CODE, size);
		code += object[i] & LCP_MAX_EXTENT;
		total += lcp_min(size, LCP_LINE_SIZE);
		if (total > limit)
			return 0;
	}
	return lcp_append_exceptions(page, object, code);
}

static unsigned int count_bytes(u16 *counts, const u8 *page, u64 lines)
{
	unsigned int total = 0, line, i, j;

	memset(counts, 0, 256 * sizeof(*counts));
	lcp_take_each_bit(line, lines) {
		for (i = 0; i < SAMPLE_WORDS; i++, total += 8) {
			const u8 *word = page + line * LCP_LINE_SIZE +
					 (lcp_sample_column(line) + 3 * i) % LCP_LINE_WORDS * 8;

#pragma GCC unroll 8
			for (j = 0; j < 8; j++)
				counts[word[j]]++;
		}
	}
	return total;
}

/* Counts above this are all alike to the sort: they are sure of a place. */
#define MANY	127

/* A counting sort, in which the lower byte wins a tie */
static void choose_table(struct lcp_alphabet *alphabet)
{
	u16 places[MANY + 1] = { 0 };
	unsigned int ahead = 0, i;
	u8 seen[256];
	unsigned int nr_seen = 0;

	for (i = 0; i < 256; i++) {
		seen[nr_seen] = i;
		nr_seen += !!alphabet->counts[i];
	}
	for (i = 0; i < nr_seen; i++)
		places[lcp_min(alphabet->counts[seen[i]], MANY)]++;
	for (i = MANY; i; i--) {
		unsigned int count = places[i];

		places[i] = ahead;
		ahead += count;
	}
	memset(alphabet->table, 0, sizeof(alphabet->table));
	for (i = 0; i < nr_seen; i++) {
		unsigned int place = places[lcp_min(alphabet->counts[seen[i]], MANY)]++;

		alphabet->table[lcp_min(place, LCP_NIBBLES_TABLE)] = seen[i];
	}
}

unsigned int lcp_nibbles_plan(struct lcp_alphabet *alphabet, const u8 *page,
			      u64 lines)
{
	unsigned int total = count_bytes(alphabet->counts, page, lines);
	unsigned int nibbles = 3 * total, i;

	choose_table(alphabet);
	list_codes(alphabet->table, alphabet->codes);
	for (i = 0; i < LCP_NIBBLES_TABLE; i++) {
		u16 *count = &alphabet->counts[alphabet->table[i]];

		nibbles -= *count << (i < LCP_NIBBLES_DIRECT);
		*count = 0;
	}
	return LCP_TABLE_OFFSET + LCP_NIBBLES_TABLE +
	       nibbles * LCP_LINE_WORDS / SAMPLE_WORDS / 2;
}
