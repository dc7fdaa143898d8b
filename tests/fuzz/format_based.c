// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The decoder of based pages gets raw bytes, and then the same bytes as a page that
 * was encoded alone and damaged, which it reads much further into. It must stay
 * within its memory, and leave the base as it was.
 *
 * Input: a format, a drift, and the bytes of the object and of the base.
 */
#include "format/lcpz/based.h"
#include "formats.h"

#define HEADER	2

static void read_anyhow(const struct lcp_coder *coder, const u8 *base, const u8 *bytes,
			size_t size)
{
	struct lcp_desc desc = { .encoding = LCP_ENC_BASED, .size = size };
	u8 *object = exact_copy(bytes, size), back[LCP_PAGE_SIZE];
	int err;

	memcpy(lcp_base_page(coder), base, LCP_PAGE_SIZE);
	err = lcp_based_read_lines(coder, &desc, object, 0, LCP_PAGE_LINES, back);
	require(!err || err == -EINVAL);
	require(!memcmp(lcp_base_page(coder), base, LCP_PAGE_SIZE));
	free(object);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	u8 base[LCP_PAGE_SIZE], object[LCP_PAGE_SIZE];
	struct lcp_coder coder;
	struct lcp_desc desc;

	if (size <= HEADER)
		return 0;
	coder = codec_from(data[0]);
	coder.format = LCP_FORMAT_LCPZ_DENSE;
	page_from(data + HEADER, size - HEADER, data[1], base);
	read_anyhow(&coder, base, data + HEADER, size - HEADER);

	lcp_page_encode(&coder, base, &desc, object);
	if (desc.encoding != LCP_ENC_HUFFMAN)
		return 0;
	object[lcp_get_le(data + size - 3, 2) % desc.size] ^= data[size - 1];
	read_anyhow(&coder, base, object, desc.size);
	return 0;
}
