// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "format/workspace.h"
#include "stream.h"
#include "stride.h"

#define FILTER		2
#define HEADER_SIZE	3

/* Both libraries give up a little before their room is full. */
#define SPARE_ROOM	32

unsigned int lcp_stream_encode(const struct lcp_coder *coder,
			       enum lcp_encoding encoding, u8 filter,
			       const u8 *page, u8 *object, unsigned int limit)
{
	struct lcp_workspace *work = coder->workspace;
	unsigned int size;

	if (filter) {
		lcp_filter_apply(filter, page, work->filtered);
		page = work->filtered;
	}
	size = lcp_library_compress(&work->libraries, encoding, page,
				    object + HEADER_SIZE, limit + SPARE_ROOM);
	if (!size || HEADER_SIZE + size > limit)
		return 0;
	lcp_put_le(object, size, 2);
	object[FILTER] = filter;
	return HEADER_SIZE + size;
}

static int stream_size(const struct lcp_desc *desc, const u8 *object)
{
	if (desc->size < HEADER_SIZE ||
	    HEADER_SIZE + lcp_get_le(object, 2) > desc->size ||
	    !lcp_filter_is_valid(object[FILTER]))
		return -EINVAL;
	return lcp_get_le(object, 2);
}

static int stream_read(const struct lcp_coder *coder,
		       const struct lcp_desc *desc, const u8 *object,
		       unsigned int first, unsigned int count, u8 *lines)
{
	struct lcp_workspace *work = coder->workspace;
	int size = stream_size(desc, object);
	u8 *page;

	if (size < 0 || !work || !lcp_library_decodes(&work->libraries, desc->encoding))
		return -EINVAL;
	page = count == LCP_PAGE_LINES ? lines : work->rival;
	if (lcp_library_decompress(&work->libraries, desc->encoding,
				   object + HEADER_SIZE, size,
				   object[FILTER] ? work->filtered : page))
		return -EINVAL;
	if (object[FILTER])
		lcp_filter_undo(object[FILTER], work->filtered, page);
	if (page != lines)
		memcpy(lines, page + first * LCP_LINE_SIZE, count * LCP_LINE_SIZE);
	return 0;
}

static int stream_locate(const struct lcp_desc *desc, const u8 *object,
			 unsigned int index __maybe_unused,
			 struct lcp_line_place *place)
{
	int size = stream_size(desc, object);

	if (size < 0)
		return size;
	place->home = LCP_HOME_STREAM;
	place->size = HEADER_SIZE + size;
	return 0;
}

const struct lcp_layout lcp_stream_layout = {
	.read = stream_read,
	.locate = stream_locate,
};
