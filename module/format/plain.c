// SPDX-License-Identifier: GPL-2.0 OR MIT
#include "bytes.h"
#include "plain.h"

static bool line_is_filled(const u8 *line, u64 fill)
{
	unsigned int i;
	u64 differ = 0;

#pragma GCC unroll 16
	for (i = 0; i < LCP_LINE_SIZE; i += 8)
		differ |= lcp_get_le(line + i, 8) ^ fill;
	return !differ;
}

bool lcp_filled_encode(const struct lcp_coder *coder, const u8 *page,
		       struct lcp_desc *desc)
{
	u64 fill = lcp_get_le(page, 8);
	unsigned int i;

	if (fill && !coder->same_filled)
		return false;
	for (i = 0; i < LCP_PAGE_SIZE; i += LCP_LINE_SIZE) {
		if (!line_is_filled(page + i, fill))
			return false;
	}
	*desc = (struct lcp_desc){
		.fill = fill,
		.encoding = fill ? LCP_ENC_FILL : LCP_ENC_ZERO,
	};
	return true;
}

static u64 fill_of(const struct lcp_desc *desc)
{
	return desc->encoding == LCP_ENC_FILL ? desc->fill : 0;
}

static int filled_read(const struct lcp_coder *coder __maybe_unused,
		       const struct lcp_desc *desc,
		       const u8 *object __maybe_unused,
		       unsigned int first __maybe_unused, unsigned int count,
		       u8 *lines)
{
	u64 fill = fill_of(desc);

	if (!fill) {
		memset(lines, 0, count * LCP_LINE_SIZE);
		return 0;
	}
	for (; count; count--, lines += LCP_LINE_SIZE)
		lcp_fill_line(lines, fill);
	return 0;
}

static int filled_write(const struct lcp_coder *coder __maybe_unused,
			const struct lcp_desc *desc, u8 *object __maybe_unused,
			unsigned int index __maybe_unused, const u8 *line)
{
	return line_is_filled(line, fill_of(desc)) ? LCP_WRITE_SLOT_TO_SLOT :
						     -ENOSPC;
}

static int filled_locate(const struct lcp_desc *desc __maybe_unused,
			 const u8 *object __maybe_unused,
			 unsigned int index __maybe_unused,
			 struct lcp_line_place *place)
{
	place->home = LCP_HOME_NONE;
	return 0;
}

const struct lcp_layout lcp_filled_layout = {
	.read = filled_read,
	.write = filled_write,
	.locate = filled_locate,
};

void lcp_raw_encode(const u8 *page, struct lcp_desc *desc, u8 *object)
{
	*desc = (struct lcp_desc){
		.size = LCP_PAGE_SIZE,
		.encoding = LCP_ENC_RAW,
	};
	memcpy(object, page, LCP_PAGE_SIZE);
}

static int raw_read(const struct lcp_coder *coder __maybe_unused,
		    const struct lcp_desc *desc __maybe_unused,
		    const u8 *object, unsigned int first, unsigned int count,
		    u8 *lines)
{
	memcpy(lines, object + first * LCP_LINE_SIZE, count * LCP_LINE_SIZE);
	return 0;
}

static int raw_write(const struct lcp_coder *coder __maybe_unused,
		     const struct lcp_desc *desc __maybe_unused, u8 *object,
		     unsigned int index, const u8 *line)
{
	memcpy(object + index * LCP_LINE_SIZE, line, LCP_LINE_SIZE);
	return LCP_WRITE_EXCEPTION_TO_EXCEPTION;
}

static int raw_locate(const struct lcp_desc *desc __maybe_unused,
		      const u8 *object __maybe_unused, unsigned int index,
		      struct lcp_line_place *place)
{
	place->home = LCP_HOME_RAW;
	place->offset = index * LCP_LINE_SIZE;
	place->size = LCP_LINE_SIZE;
	return 0;
}

const struct lcp_layout lcp_raw_layout = {
	.read = raw_read,
	.write = raw_write,
	.locate = raw_locate,
};
