// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "based.h"
#include "expand.h"
#include "format/workspace.h"
#include "layout.h"

#define HEADER_SIZE	6
#define LENGTH_BITS	12

unsigned int lcp_lz_size(const struct lcp_lz_streams *streams)
{
	return HEADER_SIZE + streams->sizes[LCP_LITERALS] + streams->sizes[LCP_EXTRAS] +
	       streams->sizes[LCP_FARS] + streams->sizes[LCP_TOKENS];
}

void lcp_lz_pack(const struct lcp_lz_streams *streams, u8 *object)
{
	u8 *next = object + HEADER_SIZE;
	unsigned int stream;
	u64 header = 0;

	for (stream = 0; stream < LCP_NR_STREAMS; stream++) {
		header |= (u64)streams->sizes[stream] << stream * LENGTH_BITS;
		memcpy(next, lcp_lz_stream(streams, stream), streams->sizes[stream]);
		next += streams->sizes[stream];
	}
	lcp_put_le(object, header, HEADER_SIZE);
}

/* A lone fault finds the table out of the cache, and would miss on it line by line. */
static void prefetch_tokens(void)
{
	lcp_prefetch(lcp_tokens.meaning, sizeof(lcp_tokens.meaning));
}

static int decode_plain(const struct lcp_desc *desc, const u8 *object, u8 *page)
{
	unsigned int stream, total = HEADER_SIZE;
	u16 sizes[LCP_NR_STREAMS];

	if (desc->size < HEADER_SIZE)
		return -EINVAL;
	lcp_prefetch(object, desc->size + LCP_LINE_SIZE - 1);
	prefetch_tokens();
	for (stream = 0; stream < LCP_NR_STREAMS; stream++) {
		sizes[stream] = lcp_get_le(object, HEADER_SIZE) >> stream * LENGTH_BITS &
				lcp_bit_mask(LENGTH_BITS);
		total += sizes[stream];
	}
	return total > desc->size ? -EINVAL :
	       lcp_lz_expand(object + HEADER_SIZE, sizes, page, 0);
}

static int decode_coded(struct lcp_lz_space *space, const struct lcp_desc *desc,
			const u8 *object, u8 *page, unsigned int history)
{
	u16 sizes[LCP_NR_STREAMS];

	if (desc->size < LCP_HUFFMAN_HEADER)
		return -EINVAL;
	prefetch_tokens();
	memcpy(space->coded, object, desc->size);
	return lcp_huffman_decode(space->coded, desc->size, space->decoded, sizes) ?:
	       lcp_lz_expand(space->decoded, sizes, page, history);
}

static int lz_read(const struct lcp_coder *coder, const struct lcp_desc *desc,
		   const u8 *object, unsigned int first, unsigned int count, u8 *lines)
{
	struct lcp_workspace *work = coder->workspace;
	u8 *page;

	if (desc->encoding == LCP_ENC_LZ && count == LCP_PAGE_LINES)
		return decode_plain(desc, object, lines);
	if (desc->encoding == LCP_ENC_BASED || !work || !work->lz)
		return -EINVAL;
	page = count == LCP_PAGE_LINES ? lines : work->rival;
	if (desc->encoding == LCP_ENC_LZ ? decode_plain(desc, object, page) :
					   decode_coded(work->lz, desc, object, page, 0))
		return -EINVAL;
	if (page != lines)
		memcpy(lines, page + first * LCP_LINE_SIZE, count * LCP_LINE_SIZE);
	return 0;
}

u8 *lcp_base_page(const struct lcp_coder *coder)
{
	return ((struct lcp_workspace *)coder->workspace)->lz->base;
}

int lcp_based_read_lines(const struct lcp_coder *coder, const struct lcp_desc *desc,
			 const void *object, unsigned int first, unsigned int count,
			 void *lines)
{
	struct lcp_lz_space *space = ((struct lcp_workspace *)coder->workspace)->lz;

	if (desc->encoding != LCP_ENC_BASED || desc->size >= LCP_PAGE_SIZE ||
	    first > LCP_PAGE_LINES || count > LCP_PAGE_LINES - first ||
	    decode_coded(space, desc, object, space->page, LCP_PAGE_SIZE))
		return -EINVAL;
	memcpy(lines, space->page + first * LCP_LINE_SIZE, count * LCP_LINE_SIZE);
	return 0;
}

int lcp_locate_in_stream(const struct lcp_desc *desc, const u8 *object __maybe_unused,
			 unsigned int index __maybe_unused, struct lcp_line_place *place)
{
	place->home = LCP_HOME_STREAM;
	place->size = desc->size;
	return 0;
}

const struct lcp_layout lcp_lz_layout = {
	.read = lz_read,
	.locate = lcp_locate_in_stream,
};
