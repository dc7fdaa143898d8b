// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Every encoder, on every path: the paths agree, and the page comes back, before
 * and after a write of some lines.
 *
 * Input: a format, a drift, the first line and the number to write, the page.
 */
#include "formats.h"

#define HEADER	4

static void require_page(struct lcp_coder coder, const struct lcp_desc *desc,
			 const u8 *object, const u8 *page, unsigned int line)
{
	u8 *exact = exact_copy(object, desc->size), back[LCP_PAGE_SIZE];

	for (coder.simd = 0; lcp_simd_supported(coder.simd); coder.simd++) {
		require(!lcp_page_decode(&coder, desc, exact, back));
		require(!memcmp(back, page, LCP_PAGE_SIZE));
		require(!lcp_page_read_lines(&coder, desc, exact, line, 1, back));
		require(!memcmp(back, page + line * LCP_LINE_SIZE, LCP_LINE_SIZE));
	}
	free(exact);
}

static void encode(struct lcp_coder coder, const u8 *page, struct lcp_desc *desc,
		   u8 *object)
{
	u8 other[LCP_PAGE_SIZE];
	struct lcp_desc same;

	lcp_page_encode(&coder, page, desc, object);
	while (coder.simd--) {
		memset(other, coder.simd + 1, sizeof(other));
		lcp_page_encode(&coder, page, &same, other);
		require(same.encoding == desc->encoding && same.size == desc->size &&
			same.slot_size == desc->slot_size &&
			!memcmp(other, object, desc->size));
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	u8 page[LCP_PAGE_SIZE], object[LCP_PAGE_SIZE], *lines, *exact;
	struct lcp_write_result result;
	unsigned int first, count;
	struct lcp_coder coder;
	struct lcp_desc desc;

	if (size <= HEADER)
		return 0;
	coder = codec_from(data[0]);
	first = data[2] % LCP_PAGE_LINES;
	count = 1 + data[3] % (LCP_PAGE_LINES - first);
	page_from(data + HEADER, size - HEADER, data[1], page);
	encode(coder, page, &desc, object);
	require_page(coder, &desc, object, page, first);

	/* The new lines are the end of the input. */
	lines = page + first * LCP_LINE_SIZE;
	for (size_t i = 0; i < count * LCP_LINE_SIZE; i++)
		lines[count * LCP_LINE_SIZE - 1 - i] = data[size - 1 - i % size];
	exact = exact_copy(object, desc.size);
	require(!lcp_page_write_lines(&coder, &desc, exact, first, count, lines,
				      object, &result));
	require_page(coder, &result.desc, result.moved ? object : exact, page, first);
	free(exact);
	return 0;
}
