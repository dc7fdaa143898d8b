// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The entry points: checks what all encodings share, hands each page to its
 * layout, and deals with overflows.
 */
#include "format/lcpx/choose.h"
#include "format/lcpx/extents.h"
#include "format/lcpz/choose.h"
#include "format/stream/stream.h"
#include "format/thesis/slots.h"
#include "page.h"
#include "plain.h"
#include "workspace.h"

static bool is_stream(const struct lcp_desc *desc)
{
	return desc->encoding == LCP_ENC_LZ4 || desc->encoding == LCP_ENC_ZSTD ||
	       desc->encoding >= LCP_ENC_LZ;
}

bool lcp_decode_needs_workspace(const struct lcp_desc *desc, unsigned int count)
{
	return is_stream(desc) && (desc->encoding != LCP_ENC_LZ || count < LCP_PAGE_LINES);
}

/* NULL if the descriptor or the range of lines is impossible */
static const struct lcp_layout *layout_of(const struct lcp_desc *desc,
					  unsigned int first,
					  unsigned int count)
{
	if (first > LCP_PAGE_LINES || count > LCP_PAGE_LINES - first)
		return NULL;

	switch (desc->encoding) {
	case LCP_ENC_ZERO:
	case LCP_ENC_FILL:
		return desc->size ? NULL : &lcp_filled_layout;
	case LCP_ENC_RAW:
		return desc->size == LCP_PAGE_SIZE ? &lcp_raw_layout : NULL;
	case LCP_ENC_LCP:
		return desc->size < LCP_PAGE_SIZE ? &lcp_slots_layout : NULL;
	case LCP_ENC_BASES:
	case LCP_ENC_BASES32:
	case LCP_ENC_NIBBLES:
		return desc->size < LCP_PAGE_SIZE ? &lcp_extent_layout : NULL;
	case LCP_ENC_LZ4:
	case LCP_ENC_ZSTD:
		return desc->size < LCP_PAGE_SIZE ? &lcp_stream_layout : NULL;
	case LCP_ENC_LZ:
	case LCP_ENC_HUFFMAN:
	case LCP_ENC_BASED:
		return desc->size < LCP_PAGE_SIZE ? &lcp_lz_layout : NULL;
	case LCP_ENC_LEARNED:
		return desc->size < LCP_PAGE_SIZE ? &lcp_learned_layout : NULL;
	default:
		return NULL;
	}
}

static void encode_workspace_page(const struct lcp_coder *coder,
				  struct lcp_desc *desc, u8 *object)
{
	struct lcp_workspace *work = coder->workspace;
	bool encoded;

	if (lcp_filled_encode(coder, work->page, desc))
		return;
	if (lcp_format_is_thesis(coder->format))
		encoded = lcp_slots_encode(coder, work->page, desc, object);
	else if (lcp_format_is_lcpz(coder->format))
		encoded = lcp_lcpz_encode(coder, lcp_largest_object(coder->classes), desc, object);
	else
		encoded = lcp_lcpx_encode(coder, desc, object);
	if (!encoded)
		lcp_raw_encode(work->page, desc, object);
}

void lcp_page_encode(const struct lcp_coder *coder, const void *page,
		     struct lcp_desc *desc, void *object)
{
	struct lcp_workspace *work = coder->workspace;

	memcpy(work->page, page, LCP_PAGE_SIZE);
	encode_workspace_page(coder, desc, object);
}

int lcp_page_read_lines(const struct lcp_coder *coder,
			const struct lcp_desc *desc, const void *object,
			unsigned int first, unsigned int count, void *lines)
{
	const struct lcp_layout *layout = layout_of(desc, first, count);

	if (!layout)
		return -EINVAL;
	return layout->read(coder, desc, object, first, count, lines);
}

int lcp_page_decode(const struct lcp_coder *coder, const struct lcp_desc *desc,
		    const void *object, void *page)
{
	return lcp_page_read_lines(coder, desc, object, 0, LCP_PAGE_LINES, page);
}

static int write_in_place(const struct lcp_coder *coder,
			  const struct lcp_desc *desc, u8 *object,
			  unsigned int index)
{
	const struct lcp_layout *layout = layout_of(desc, index, 1);
	struct lcp_workspace *work = coder->workspace;

	return layout->write ? layout->write(coder, desc, object, index, work->line) : -ENOSPC;
}

/* Type-1: adds an exception slot or more, unless that would fill a page. */
static bool grow(const struct lcp_coder *coder, struct lcp_desc *desc,
		 u8 *object)
{
	unsigned int size;

	if (desc->encoding == LCP_ENC_FILL || is_stream(desc))
		return false;
	if (desc->encoding == LCP_ENC_ZERO) {
		lcp_slots_encode_zeros(coder, desc, object);
		if (desc->size > LCP_LINE_SIZE)
			return true;
	}
	size = lcp_size_class(coder->classes, desc->size + LCP_LINE_SIZE);
	if (size == LCP_PAGE_SIZE)
		return false;
	memset(object + desc->size, 0, size - desc->size);
	desc->size = size;
	return true;
}

/* Type-2. A page that has taken one line write is kept fit for the next. */
static int recompress(const struct lcp_coder *coder, struct lcp_desc *desc,
		      u8 *object, unsigned int index)
{
	struct lcp_workspace *work = coder->workspace;
	int err = lcp_page_decode(coder, desc, object, work->page);
	struct lcp_coder by_lines = *coder;

	if (err)
		return err;
	memcpy(work->page + index * LCP_LINE_SIZE, work->line, LCP_LINE_SIZE);
	if (!lcp_format_is_thesis(coder->format))
		by_lines.format = LCP_FORMAT_LCPX;
	encode_workspace_page(&by_lines, desc, object);
	return LCP_WRITE_SLOT_TO_EXCEPTION;
}

/* Writes the workspace's line into the copy of the page that is in @spill. */
static int write_spilled(const struct lcp_coder *coder, u8 *spill,
			 unsigned int index, struct lcp_write_result *result)
{
	struct lcp_desc *desc = &result->desc;
	int event = write_in_place(coder, desc, spill, index);

	if (event != -ENOSPC)
		return event;
	result->moved = true;
	if (grow(coder, desc, spill)) {
		event = write_in_place(coder, desc, spill, index);
		if (event != -ENOSPC) {
			result->events[LCP_WRITE_OVERFLOW_TYPE1]++;
			return event;
		}
	}
	result->events[LCP_WRITE_OVERFLOW_TYPE2]++;
	return recompress(coder, desc, spill, index);
}

static int count_event(struct lcp_write_result *result, int event)
{
	if (event < 0)
		return event;
	result->events[event]++;
	return 0;
}

int lcp_page_write_lines(const struct lcp_coder *coder,
			 const struct lcp_desc *desc, void *object,
			 unsigned int first, unsigned int count,
			 const void *lines, void *spill,
			 struct lcp_write_result *result)
{
	struct lcp_workspace *work = coder->workspace;
	unsigned int i;
	int err;

	if (!layout_of(desc, first, count))
		return -EINVAL;
	*result = (struct lcp_write_result){ .desc = *desc };

	/* One line is written whole or not at all, so it needs no trial run. */
	if (count == 1) {
		memcpy(work->line, lines, LCP_LINE_SIZE);
		err = write_in_place(coder, desc, object, first);
		if (err != -ENOSPC)
			return count_event(result, err);
	}

	if (desc->size)
		memcpy(spill, object, desc->size);
	for (i = 0; i < count; i++) {
		memcpy(work->line, lines + i * LCP_LINE_SIZE, LCP_LINE_SIZE);
		err = count_event(result,
				  write_spilled(coder, spill, first + i, result));
		if (err)
			return err;
	}
	if (!result->moved && desc->size)
		memcpy(object, spill, desc->size);
	return 0;
}

int lcp_page_locate(const struct lcp_desc *desc, const void *object,
		    unsigned int line, struct lcp_line_place *place)
{
	const struct lcp_layout *layout = layout_of(desc, line, 1);

	*place = (struct lcp_line_place){ .home = LCP_HOME_NONE };
	return layout ? layout->locate(desc, object, line, place) : -EINVAL;
}

int lcp_page_census(const struct lcp_desc *desc, const void *object,
		    u8 lines[LCP_NR_LINE_KINDS])
{
	const struct lcp_layout *layout = layout_of(desc, 0, 0);

	memset(lines, 0, LCP_NR_LINE_KINDS);
	if (!layout)
		return -EINVAL;
	return layout->census ? layout->census(desc, object, lines) : 0;
}
