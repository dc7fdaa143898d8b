// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "tokens.h"

struct lcp_token_tables lcp_tokens __ro_after_init;

/*
 * The commonest short matches have a token each. By source and by number of
 * literals, bit n - 1 is set if a match of n bytes has one.
 */
static const u32 short_matches[LCP_NR_SOURCES][LCP_PAIRED_LITERALS + 1] = {
	{ 0x8082cffc, 0x4444, 0x2020, 0x1010, 0x808, 0x404, 0x200, 0, 0 },
	{ 0x81fffc, 0x4044fffc, 0x20203a7c, 0x1034, 0x8, 0x4004, 0x20, 0, 0x8000 },
	{ 0x8089fffc, 0x404464, 0x2260, 0x1014, 0x8, 0x4, 0, 0, 0x8000 },
	{ 0x888ffff0, 0x404267f0, 0x202270, 0x101070, 0x890, 0x50, 0x220, 0x110, 0x80 },
	{ 0x8bfff0, 0x47f0, 0x22f0, 0x370, 0x1b0, 0x170, 0x230, 0x130, 0xb0 },
};

static u8 add(unsigned int *count, unsigned int literals, unsigned int match,
	      enum lcp_source source)
{
	lcp_tokens.meaning[*count] = (struct lcp_token){
		.literals = literals,
		.match = match,
		.source = source,
		.extras = source == LCP_FROM_NEAR,
		.fars = 2 * (source == LCP_FROM_FAR),
	};
	return (*count)++;
}

void lcp_tokens_init(void)
{
	unsigned int count = 0, source, literals, bit;

	add(&count, LCP_LONG, 0, LCP_FROM_ZEROS);
	for (literals = 1; literals <= LCP_SHORT_LITERALS; literals++)
		lcp_tokens.literals_alone[literals] = add(&count, literals, 0, LCP_FROM_ZEROS);
	for (source = 0; source < LCP_NR_SOURCES; source++) {
		for (literals = 0; literals <= LCP_LONG_PAIRED; literals++)
			lcp_tokens.long_match[source][literals] =
				add(&count, literals, LCP_LONG, source);
		for (literals = 0; literals <= LCP_PAIRED_LITERALS; literals++) {
			u64 lengths = short_matches[source][literals];

			lcp_take_each_bit(bit, lengths)
				lcp_tokens.short_match[source][literals][bit + 1] =
					add(&count, literals, bit + 1, source);
		}
	}
}
