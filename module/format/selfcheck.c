// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Compares a vector path with the scalar one, on made-up pages that between
 * them reach every vector routine. It is the compiler that is in doubt: the
 * module is built with whichever one, and whatever flags, the kernel brings.
 */
#include "bytes.h"
#include "page.h"

#define NR_PAGES	15

static u64 next_random(u64 *state)
{
	*state ^= *state << 13;
	*state ^= *state >> 7;
	*state ^= *state << 17;
	return *state;
}

/* Lanes of 2, 4 or 8 bytes that are small, or close to a base */
static u64 number_word(u64 random, unsigned int line)
{
	static const u64 spreads[] = {
		0, 0x3f, 0x3fff, 0x3fffffff, 0x0000003f0000003f,
		0x00003fff00003fff, 0x003f003f003f003f, 0x0000000700000000,
		0x7fff00007fff0000, ~0ULL,
	};
	u64 base = line & 1 ? 0x4140414041404140 : 0;

	random = base ^ (random & spreads[line / 2 % ARRAY_SIZE(spreads)]);
	return line % 7 ? random : ~random;
}

static u64 heap_word(u64 random, unsigned int column, unsigned int regions)
{
	unsigned int region = (column + (random % 8 ? 0 : random >> 8)) % regions;

	if (region == 5)
		return random;
	return ((u64)region << 40) +
	       ((random >> 16 & lcp_bit_mask(region * 5 % 23)) << region % 4);
}

/* Low values are the common ones, and some bytes can have any value. */
static u64 text_word(u64 *state)
{
	unsigned int i;
	u64 word = 0;

	for (i = 0; i < 8; i++) {
		u64 random = next_random(state);
		unsigned int values = random % 16 ? random % 4 ? 12 : 48 : 256;

		word = word << 8 | (u8)((random >> 8) % values * 37);
	}
	return word;
}

static void make_page(unsigned int number, u8 *page)
{
	u64 state = 0x9e3779b97f4a7c15ULL + number, word;
	unsigned int i;

	for (i = 0; i < LCP_PAGE_WORDS; i++) {
		unsigned int line = i / LCP_LINE_WORDS;

		if (number % 5 == 0)
			word = number_word(next_random(&state), line + number);
		else if (number % 5 == 1)
			word = heap_word(next_random(&state), i % 24, 2 * number);
		else if (number % 5 == 2)
			word = text_word(&state);
		else if (number % 5 == 3)
			word = next_random(&state) & 0x0000ffff0000ffff;
		else
			word = ((u64)(i % number) << 40) + i / number * 24;
		lcp_put_le(page + 8 * i, line == number ? 0 : word, 8);
	}
}

static bool paths_agree(const struct lcp_coder *coder, const u8 *page,
			u8 *expected, u8 *got)
{
	struct lcp_coder scalar = *coder;
	struct lcp_desc want, desc;

	scalar.simd = LCP_SIMD_SCALAR;
	lcp_page_encode(&scalar, page, &want, expected);
	lcp_page_encode(coder, page, &desc, got);
	return desc.encoding == want.encoding && desc.size == want.size &&
	       desc.slot_size == want.slot_size &&
	       !memcmp(got, expected, want.size) &&
	       !lcp_page_decode(coder, &want, expected, got) &&
	       !memcmp(got, page, LCP_PAGE_SIZE);
}

int lcp_simd_selfcheck(const struct lcp_coder *coder, void *scratch)
{
	struct lcp_coder trial = *coder;
	unsigned int number;
	u8 *page = scratch;

	trial.classes = LCP_CLASSES_FINE;
	for (number = 0; number < NR_PAGES; number++) {
		make_page(number, page);
		for (trial.format = 0; trial.format <= LCP_SELFCHECK_FORMAT; trial.format++) {
			if (!paths_agree(&trial, page, page + LCP_PAGE_SIZE,
					 page + 2 * LCP_PAGE_SIZE))
				return -EILSEQ;
		}
	}
	return 0;
}
