// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * Every decoder, on any descriptor and object: none steps outside its buffers,
 * the paths agree, and a write that fails changes nothing.
 *
 * Input: a format, an encoding, a slot size, the first line and the number, the
 * object. Raw bytes seldom get past a header, so an encoding out of range means
 * instead that the rest is a page, to be encoded and then damaged.
 */
#include "formats.h"

#define HEADER	5

static void read_every_way(struct lcp_coder coder, const struct lcp_desc *desc,
			   const u8 *object, unsigned int first, unsigned int count)
{
	size_t size = count * LCP_LINE_SIZE;
	u8 *want = malloc(size), *got = malloc(size);
	int err;

	require(want && got);
	err = lcp_page_read_lines(&coder, desc, object, first, count, want);
	require(!err || err == -EINVAL);
	while (coder.simd--) {
		require(lcp_page_read_lines(&coder, desc, object, first, count, got) == err);
		require(err || !memcmp(got, want, size));
	}
	free(want);
	free(got);
}

static void probe(const struct lcp_coder *coder, const struct lcp_desc *desc,
		  const u8 *bytes, unsigned int first, unsigned int count,
		  const u8 *lines)
{
	u8 *object = exact_copy(bytes, desc->size);
	u8 census[LCP_NR_LINE_KINDS], spill[LCP_PAGE_SIZE];
	struct lcp_write_result result;
	struct lcp_line_place place;

	read_every_way(*coder, desc, object, 0, LCP_PAGE_LINES);
	read_every_way(*coder, desc, object, first, count);
	lcp_page_census(desc, object, census);
	if (!lcp_page_locate(desc, object, first, &place))
		require(place.offset + place.size <= desc->size &&
			place.metadata_offset + place.metadata_size <= desc->size);
	if (lcp_page_write_lines(coder, desc, object, first, count, lines, spill, &result))
		require(!memcmp(object, bytes, desc->size));
	free(object);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	u8 page[LCP_PAGE_SIZE], object[LCP_PAGE_SIZE];
	const u8 *rest = data + HEADER;
	unsigned int first, count;
	struct lcp_coder coder;
	struct lcp_desc desc;

	if (size <= HEADER)
		return 0;
	size -= HEADER;
	coder = codec_from(data[0]);
	first = data[3] % LCP_PAGE_LINES;
	count = 1 + data[4] % (LCP_PAGE_LINES - first);
	page_from(rest, size, data[2], page);

	if (data[1] <= LCP_NR_ENCODINGS) {
		desc = (struct lcp_desc){
			.encoding = data[1], .slot_size = data[2], .size = size
		};
		probe(&coder, &desc, rest, first, count, page);
		return 0;
	}
	lcp_page_encode(&coder, page, &desc, object);
	for (size_t i = 0; i < data[1] % 8 && 3 * i + 3 <= size && desc.size; i++)
		object[lcp_get_le(rest + 3 * i, 2) % desc.size] ^= rest[3 * i + 2];
	desc.size -= lcp_min(data[1] >= 224 ? data[1] % 32 : 0, desc.size);
	probe(&coder, &desc, object, first, count, page);
	return 0;
}
