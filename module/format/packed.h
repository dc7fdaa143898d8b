/* SPDX-License-Identifier: GPL-2.0 OR MIT */
/*
 * A page for owners that keep only its length. The rest of the descriptor goes
 * first: a byte of encoding and a byte of slot size. The object or the fill
 * word follows.
 */
#ifndef LCP_FORMAT_PACKED_H
#define LCP_FORMAT_PACKED_H

#include "page.h"

#define LCP_PACKED_HEADER	2
#define LCP_PACKED_MAX		(LCP_PACKED_HEADER + LCP_PAGE_SIZE)

/* @packed has room for LCP_PACKED_MAX bytes. Returns how many are used. */
static inline unsigned int lcp_page_pack(const struct lcp_coder *coder,
					 const void *page, struct lcp_desc *desc,
					 u8 *packed)
{
	lcp_page_encode(coder, page, desc, packed + LCP_PACKED_HEADER);
	packed[0] = desc->encoding;
	packed[1] = desc->slot_size;
	if (desc->encoding != LCP_ENC_FILL)
		return LCP_PACKED_HEADER + desc->size;
	memcpy(packed + LCP_PACKED_HEADER, &desc->fill, sizeof(desc->fill));
	return LCP_PACKED_HEADER + sizeof(desc->fill);
}

/* As lcp_page_read_lines(), from @size packed bytes */
static inline int lcp_packed_read_lines(const struct lcp_coder *coder,
					const u8 *packed, size_t size,
					unsigned int first, unsigned int count,
					void *lines)
{
	struct lcp_desc desc = { 0 };

	if (size < LCP_PACKED_HEADER || size > LCP_PACKED_MAX)
		return -EINVAL;
	desc.encoding = packed[0];
	desc.slot_size = packed[1];
	desc.size = size - LCP_PACKED_HEADER;
	if (desc.encoding == LCP_ENC_FILL) {
		if (desc.size != sizeof(desc.fill))
			return -EINVAL;
		memcpy(&desc.fill, packed + LCP_PACKED_HEADER, sizeof(desc.fill));
		desc.size = 0;
	}
	return lcp_page_read_lines(coder, &desc, packed + LCP_PACKED_HEADER, first,
				   count, lines);
}

#endif /* LCP_FORMAT_PACKED_H */
