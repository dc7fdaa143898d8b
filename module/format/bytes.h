/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Little-endian words at any alignment, and bit counts.
 */
#ifndef LCP_FORMAT_BYTES_H
#define LCP_FORMAT_BYTES_H

#include "port.h"

#define LCP_EACH_BYTE	0x0101010101010101ULL

/* Visits each set bit of @mask, lowest first, and leaves @mask zero. */
#define lcp_take_each_bit(bit, mask) \
	for (; (mask) && ((bit) = __builtin_ctzll(mask), true); \
	     (mask) &= (mask) - 1)

static __always_inline u64 lcp_little_endian(u64 value)
{
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
	return __builtin_bswap64(value);
#else
	return value;
#endif
}

/* A @size of 1, 2, 4 or 8 that is constant makes one instruction. */
static __always_inline u64 lcp_get_le(const void *from, unsigned int size)
{
	u64 value = 0;

	__builtin_memcpy(&value, from, size);
	return lcp_little_endian(value);
}

static __always_inline void lcp_put_le(void *to, u64 value, unsigned int size)
{
	value = lcp_little_endian(value);
	__builtin_memcpy(to, &value, size);
}

/* The low @bits of @value, 1 to 64 of them, read as signed */
static __always_inline s64 lcp_signed(u64 value, unsigned int bits)
{
	return (s64)(value << (64 - bits)) >> (64 - bits);
}

/* The kernel has no libgcc for the builtin to fall back on. */
static __always_inline unsigned int lcp_popcount(u64 value)
{
#if defined(__KERNEL__) && !defined(__POPCNT__)
	return hweight64(value);
#else
	return __builtin_popcountll(value);
#endif
}

static __always_inline unsigned int lcp_min(unsigned int a, unsigned int b)
{
	return a < b ? a : b;
}

/* About what a decoder writes while a line comes from DRAM */
#define LCP_PREFETCH_AHEAD	512U

/* Asks for all the lines at once, so that their misses overlap. */
static __always_inline void lcp_prefetch(const void *bytes, unsigned int size)
{
	unsigned int i;

	for (i = 0; i < size; i += LCP_LINE_SIZE)
		__builtin_prefetch(bytes + i);
}

/* The number of bits up to the highest that is set */
static __always_inline unsigned int lcp_bit_length(u64 value)
{
	return 64 - __builtin_clzll(value | 1) - !value;
}

/* How many bits tell @count things apart */
static __always_inline unsigned int lcp_index_bits(unsigned int count)
{
	return lcp_bit_length(count - !!count);
}

/* The low @bits, 0 to 64 of them, set */
static __always_inline u64 lcp_bit_mask(unsigned int bits)
{
	return ((1ULL << bits % 64) - 1) | -(u64)(bits / 64);
}

/* Fibonacci hashing, to @bits bits */
#define LCP_HASH_FACTOR	0x9e3779b97f4a7c15ULL

static __always_inline unsigned int lcp_hash(u64 value, unsigned int bits)
{
	return value * LCP_HASH_FACTOR >> (64 - bits);
}

static __always_inline bool lcp_line_is_zero(const u8 *line)
{
	unsigned int i;
	u64 any = 0;

#pragma GCC unroll 16
	for (i = 0; i < LCP_LINE_SIZE; i += 8)
		any |= lcp_get_le(line + i, 8);
	return !any;
}

static __always_inline void lcp_fill_line(u8 *line, u64 word)
{
	unsigned int i;

#pragma GCC unroll 16
	for (i = 0; i < LCP_LINE_SIZE; i += 8)
		lcp_put_le(line + i, word, 8);
}

#endif /* LCP_FORMAT_BYTES_H */
