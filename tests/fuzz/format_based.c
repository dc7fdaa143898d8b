// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Pages that share: each comes back, whatever it was coded against, and after that
 * has gone. Then the decoder of based pages gets a damaged object, and raw bytes.
 *
 * Input: a format, a drift, a shift, and the bytes that all the pages are made from.
 */
#include "format/lcpz/based.h"
#include "formats.h"
#include "page_set.h"

#define HEADER	3
#define PAGES	4

static void read_anyhow(const struct lcp_coder *coder, const u8 *bytes, size_t size)
{
	struct lcp_desc desc = { .encoding = LCP_ENC_BASED, .size = size };
	u8 *object = exact_copy(bytes, size), back[LCP_PAGE_SIZE];
	int err = lcp_based_read_lines(coder, &desc, object, 0, LCP_PAGE_LINES, back);

	require(!err || err == -EINVAL);
	free(object);
}

static void read_damaged(const struct lcp_coder *coder, const struct lcp_set_page *added,
			 const u8 *last)
{
	u8 object[LCP_PAGE_SIZE];

	memcpy(object, added->object, added->desc.size);
	object[lcp_get_le(last - 2, 2) % added->desc.size] ^= *last;
	read_anyhow(coder, object, added->desc.size);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	u8 pages[PAGES][LCP_PAGE_SIZE], back[LCP_PAGE_SIZE];
	struct lcp_set_page added[PAGES];
	struct lcp_page_set *set;
	struct lcp_coder coder;

	if (size <= HEADER)
		return 0;
	coder = codec_from(data[0]);
	coder.format = data[0] % 8 ? LCP_FORMAT_LCPZ_DENSE : LCP_FORMAT_LCPZ;
	set = lcp_page_set_new(&coder);
	require(set);
	for (size_t i = 0; i < PAGES; i++) {
		size_t skip = i / 2 * data[2] % (size - HEADER);

		page_from(data + HEADER + skip, size - HEADER - skip, i % 2 * data[1], pages[i]);
		require(!lcp_page_set_add(set, pages[i], &added[i]));
	}
	for (size_t i = 0; i < PAGES; i++) {
		require(!lcp_page_set_read(set, added[i].number, 0, LCP_PAGE_LINES, back));
		require(!memcmp(back, pages[i], LCP_PAGE_SIZE));
		if (added[i].desc.encoding == LCP_ENC_BASED)
			read_damaged(&coder, &added[i], data + size - 1);
		lcp_page_set_remove(set, added[i].number);
	}
	require(!lcp_page_set_usage(set).object_bytes);
	lcp_page_set_free(set);
	read_anyhow(&coder, data + HEADER, size - HEADER);
	return 0;
}
