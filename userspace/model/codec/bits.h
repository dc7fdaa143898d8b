/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * Strings of bits, lowest first, in fields of up to 56. Both ends touch up to
 * LCP_CODE_SLACK bytes past the string.
 */
#ifndef LCP_MODEL_CODEC_BITS_H
#define LCP_MODEL_CODEC_BITS_H

#include "codec.h"
#include "format/bytes.h"

struct bit_writer {
	u8 *bytes;
	unsigned int bits;
	u64 pending;		/* the last byte, while it is incomplete */
};

struct bit_reader {
	const u8 *bytes;
	unsigned int size;
	unsigned int bits;
};

static inline u64 lcp_low_bits(u64 value, unsigned int count)
{
	return value & lcp_bit_mask(count);
}

static inline void lcp_put_bits(struct bit_writer *out, u64 value,
				unsigned int count)
{
	out->pending |= lcp_low_bits(value, count) << out->bits % 8;
	lcp_put_le(out->bytes + out->bits / 8, out->pending, 8);
	out->pending >>= (out->bits % 8 + count) & ~7U;
	out->bits += count;
}

static inline unsigned int lcp_bytes_put(const struct bit_writer *out)
{
	return DIV_ROUND_UP(out->bits, 8);
}

/* Returns -EINVAL if reading has gone past the end. */
static inline int lcp_bits_status(const struct bit_reader *in)
{
	return in->bits > 8 * in->size ? -EINVAL : 0;
}

/* Past the end, gives zeros. */
static inline u64 lcp_get_bits(struct bit_reader *in, unsigned int count)
{
	unsigned int at = in->bits;

	in->bits += count;
	if (lcp_bits_status(in))
		return 0;
	return lcp_low_bits(lcp_get_le(in->bytes + at / 8, 8) >> at % 8, count);
}

#endif /* LCP_MODEL_CODEC_BITS_H */
